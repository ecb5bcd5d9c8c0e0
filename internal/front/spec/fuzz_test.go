package spec

import (
	"io"
	"strings"
	"testing"
)

// FuzzRead wants an error that names the file, or a file that can be written again.
func FuzzRead(f *testing.F) {
	f.Add([]byte(sample))
	f.Add([]byte("design = 'a'\nproperty = [{often = \"x\", fair = ['a', \"\"\"b\"\"\"], reset = 'r', reset_cycles = 0x2}]"))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := parse("s", data)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "s:") {
				t.Fatalf("the error names no file: %v", err)
			}
			return
		}
		if err := Write(io.Discard, file); err != nil {
			t.Fatal(err)
		}
	})
}
