package store

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"testing"

	"github.com/headway-hw/headway/internal/output/result"
)

// FuzzRead wants an error, or results that can be written and then read again.
func FuzzRead(f *testing.F) {
	text, err := os.ReadFile(stored)
	check(f, err)
	f.Add(text)
	f.Add([]byte(`{"format":1,"shard":{"index":1,"count":2},"designs":[{"path":"a","properties":[
		{"name":"p","verdict":"proved","ranking":[{"node":{"a":"1"},"descriptor":[1,"n",0]}],"graph":[[0,0]],"certificate":"a/p.json"}]}]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		var designs []result.Design
		head, err := decodeRun(json.NewDecoder(bytes.NewReader(data)), func(d *result.Design, _ span) { designs = append(designs, *d) })
		if err != nil {
			return
		}
		check(t, writeJUnit(io.Discard, head, All(designs)))
		var written bytes.Buffer
		check(t, WriteJSON(&written, head, All(designs)))
		count := 0
		_, err = decodeRun(json.NewDecoder(&written), func(*result.Design, span) { count++ })
		if err != nil || count != len(designs) {
			t.Fatalf("%d of %d designs came back: %v", count, len(designs), err)
		}
	})
}
