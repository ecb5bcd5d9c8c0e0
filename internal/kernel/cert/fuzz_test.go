package cert

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/design"
)

// FuzzRead wants an error that names the file, or a certificate that survives being
// written and that Bind takes or refuses without a panic.
func FuzzRead(f *testing.F) {
	d, err := design.Load("testdata/format1.btor2", "")
	if err != nil {
		f.Fatal(err)
	}
	stored, err := os.ReadFile("testdata/format1.cert.json")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(stored)
	f.Add([]byte(`{"format":2,"claim":{"often":"done"},"monitors":[{"name":"m","width":2,"next":"count"}],
		"modules":[{"name":"a","signals":{"x":3},"invariant":["x<6"],"ranking":[{"node":{"x":"0"},"descriptor":[1,0]}]}],
		"uses":[{"claim":{"always":"count<6"},"invariant":["count<6"],"ranking":[]}],"ranking":[{"node":{},"descriptor":[1,"count",0]}]}`))
	f.Add([]byte(`{"format":3,"claim":{"often":"done"},"ranking":[{"node":{},"descriptor":[1,"count",1,0]}],
		"bound":{"most":"9","invariant":["count <= 3"],"spans":[{"at":[1],"rule":"between","low":"1","high":"3","alone":true}]}}`))
	f.Add([]byte(`{"format":3,"claim":{"often":"done"},"ranking":[],"bound":{"most":"2","count":{"invariant":["$waited < 2"],"ranking":[]}}}`))
	f.Add([]byte(`{"format":1,"claim":{"well_founded":"go"},"ranking":[{"node":{"$l0":"1"},"descriptor":[1,0]}]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		c, err := parse("c.json", data)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "c.json:") {
				t.Fatalf("the error names no file: %v", err)
			}
			return
		}
		var first, second bytes.Buffer
		if err := Write(&first, c); err != nil {
			t.Fatal(err)
		}
		again, err := parse("again", first.Bytes())
		if err != nil {
			t.Fatalf("%v in %s", err, &first)
		}
		if err := Write(&second, again); err != nil || first.String() != second.String() {
			t.Fatalf("%s became %s, %v", &first, &second, err)
		}
		if proof, err := Bind(d, c); (proof == nil) == (err == nil) {
			t.Fatalf("got the proof %v and the error %v", proof, err)
		}
	})
}
