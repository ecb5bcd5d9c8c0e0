package rewrite

import (
	"errors"
	"flag"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/headway-hw/headway/internal/front/verilog"
)

var mutants = flag.Int("mutants", 50, "how many broken copies to make of each source")

// TestBrokenSources drops, copies and replaces tokens. Each result is rewritten, or refused with a line.
func TestBrokenSources(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, whole := range sources(t) {
		for range *mutants {
			broken := slices.Clone(whole)
			for range 1 + random.IntN(3) {
				switch at, other := random.IntN(len(broken)), whole[random.IntN(len(whole))]; random.IntN(3) {
				case 0:
					broken = slices.Delete(broken, at, min(at+1+random.IntN(3), len(broken)))
				case 1:
					broken = slices.Insert(broken, at, other)
				default:
					broken[at] = other
				}
			}
			for _, slang := range []bool{false, true} {
				_, err := Rewrite(&verilog.Unit{Tokens: broken}, Options{Slang: slang})
				if fault, ok := errors.AsType[*verilog.Error](err); err != nil && (!ok || fault.Line == 0) {
					t.Fatalf("%v, for %s", err, join(broken))
				}
			}
		}
	}
}

// sources returns the tokens of the sources with which the whole front end is tested.
func sources(t *testing.T) (all []tokens) {
	archives, _ := filepath.Glob("../testdata/*.txtar")
	path := filepath.Join(t.TempDir(), "top.sv")
	for _, name := range archives {
		archive, err := txtar.ParseFile(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range archive.Files {
			if err := os.WriteFile(path, file.Data, 0o600); err != nil {
				t.Fatal(err)
			}
			if unit, err := verilog.Preprocess(t.Context(), verilog.Options{Files: []string{path}}); err == nil && len(unit.Tokens) > 10 {
				all = append(all, unit.Tokens)
			}
		}
	}
	if len(all) == 0 {
		t.Fatal("there are no sources")
	}
	return all
}
