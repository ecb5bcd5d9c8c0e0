package cert_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/sat"
)

// Every release must accept this file as it is. It uses each part of format 1.
const format1 = "testdata/format1.cert.json"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func readText(t testing.TB, text []byte) (*cert.Certificate, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "c.json")
	if err := os.WriteFile(path, text, 0o666); err != nil {
		t.Fatal(err)
	}
	return cert.Read(path)
}

func written(t testing.TB, c *cert.Certificate) []byte {
	t.Helper()
	var text bytes.Buffer
	if err := cert.Write(&text, c); err != nil {
		t.Fatal(err)
	}
	return text.Bytes()
}

func TestFormat1IsAccepted(t *testing.T) {
	proof := must(cert.Bind(must(design.Load("testdata/format1.btor2", "")), must(cert.Read(format1))))
	if err := proof.Check(t.Context(), sat.New); err != nil {
		t.Error(err)
	}
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	large := must(cert.Read(format1))
	for range 30000 {
		large.Invariant = append(large.Invariant, `!\a"<é> || $l7`)
	}
	list := []*cert.Certificate{large, {Format: 1, Claim: claim.Of(claim.Builtin, "c")}}
	for _, p := range proofs(t, 40) {
		list = append(list, p.certificate)
	}
	for _, c := range list {
		want := written(t, c)
		got := must(readText(t, want))
		if diff := cmp.Diff(c.Claim, got.Claim); diff != "" || len(got.Invariant) != len(c.Invariant) || !bytes.Equal(want, written(t, got)) {
			t.Fatalf("the certificate changed: %s\n%.500s", diff, want)
		}
	}
}

func TestEveryCutIsRefused(t *testing.T) {
	whole := bytes.TrimSpace(must(os.ReadFile(format1)))
	for size := 1; size < len(whole); size++ {
		if _, err := readText(t, whole[:size]); err == nil || !strings.Contains(err.Error(), "cut short") {
			t.Fatalf("%d bytes: %v", size, err)
		}
	}
}

func TestBadFilesAreRefusedWithThePlace(t *testing.T) {
	const head = "{\"format\": 1,\n"
	for text, want := range map[string]string{
		"":                                         "is empty",
		"aag 0 0 0 0 0":                            "is no certificate",
		`{"name": "x"}`:                            `has no "format"`,
		`{"format": 1, "designs": []}`:             "holds results",
		`{"new": [], "format": 4}`:                 "has format 4, and this Headway reads up to format 3",
		`{"format": 99999999999999999999999}`:      "use a newer one",
		`{"format": "1"}`:                          `:1:12: "format" must be a whole number`,
		`{"format": 0}`:                            `:1:12: "format" must be a whole number`,
		head + `"claim": {}}`:                      `:1:1: a certificate needs the field "ranking"`,
		head + `"claim": {}, "ranking": []} x`:     ":2:29: malformed JSON",
		head + "\"claim\": {\"often\": \"\xe9\"}}": ":2:21: this byte is not UTF-8",
		head + `"claim" {}}`:                       ":2:9: malformed JSON",
		head + `"format": 1}`:                      `:2:1: "format" stands twice`,
		head + `"claim": {"often": "a", "always": "b"}}`:            `:2:25: the claim has both "often" and "always"`,
		head + `"claim": null}`:                                     ":2:10: the claim must be an object",
		head + `"claim": {"unless": "a"}}`:                          `:2:11: "unless" is no field of the claim`,
		head + `"claim": {"Assume": ["0"]}}`:                        `:2:11: "Assume" is no field of the claim`,
		head + `"claim": {"assume": "0"}}`:                          `:2:21: "assume" must be a list`,
		head + `"claim": {"reset_cycles": -1}}`:                     `:2:27: "reset_cycles" must be`,
		head + `"claim": {"fair": [], "f\u0061ir": []}}`:            `:2:23: "fair" stands twice in the claim`,
		head + `"invariant": [null]}`:                               `:2:15: "invariant" needs a string`,
		head + `"ranking": [{"node": {"a": "0", "a": "1"}}]}`:       `:2:33: "a" stands twice in a node`,
		head + `"ranking": [{"node": {"a": 0}}]}`:                   `:2:28: "a" needs a string`,
		head + `"ranking": [{"descriptor": [1, 0]}]}`:               `:2:13: an entry of the ranking needs the field "node"`,
		head + `"ranking": [{"node": {}, "descriptor": [1.5, 0]}]}`: ":2:41: a descriptor holds whole numbers",
	} {
		if _, err := readText(t, []byte(text)); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "c.json:") {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}
