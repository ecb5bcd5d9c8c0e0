package main

import (
	"bytes"
	"encoding/json"
	"testing"
)

func TestAScreenSpellsOutControlsHoweverTheTextIsSplit(t *testing.T) {
	const text, want = "é\x1b[0m\u009b\x9b€\u202e\r\n", `é\x1b[0m\u009b\x9b€\u202e\x0d` + "\n"
	for at := range len(text) {
		var got bytes.Buffer
		s := newScreen(&got)
		for _, part := range []string{text[:at], text[at:]} {
			if n, err := s.Write([]byte(part)); n != len(part) || err != nil {
				t.Fatal(n, err)
			}
		}
		if got.String() != want {
			t.Errorf("split at %d: got %q, want %q", at, &got, want)
		}
	}
}

func TestJSONKeepsItsValueOnAScreen(t *testing.T) {
	want, got := "a\x1b\t\n\x7f\u009b\u202e\u2028\\é", ""
	var text bytes.Buffer
	if err := writeJSON(newScreen(&text), &want); err != nil || json.Unmarshal(text.Bytes(), &got) != nil || got != want {
		t.Errorf("%s reads as %q (%v)", &text, got, err)
	}
}
