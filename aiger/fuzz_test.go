package aiger_test

import (
	"errors"
	"regexp"
	"strings"
	"testing"

	"github.com/headway-hw/headway/aiger"
	"github.com/headway-hw/headway/netlist"
)

// manyInputs matches a header that is valid at no cost in bytes, but slow to fuzz.
var manyInputs = regexp.MustCompile(`^\s*aig\s+\d{5}`)

func checkOutcome(t *testing.T, n *netlist.Netlist, err error) {
	t.Helper()
	var fault *aiger.Error
	if err == nil {
		aiger.Expose(n)
		checkRoundTrip(t, n)
	} else if !errors.As(err, &fault) {
		t.Fatalf("a fault without a place: %v", err)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(everyASCII + everySymbol)
	f.Add(everyBinary + everySymbol)
	f.Add(selected + "i0 init:a[0]\nl0 a[0]\n")
	f.Add(zeroed + "l0 !a[0] !m[1][0]\nl1 a[2]\no0 x = y\nc\n")
	f.Fuzz(func(t *testing.T, text string) {
		if manyInputs.MatchString(text) {
			t.Skip()
		}
		n, err := aiger.Read(strings.NewReader(text), "f")
		checkOutcome(t, n, err)
	})
}

func FuzzReadMapped(f *testing.F) {
	f.Add(zeroed+"l0 q[0]\n", "input 0 0 in\nlatch 0 4 q\ninvlatch 1 5 q\noutput 1 -1 y\n")
	f.Add(selected, "init 0 0 u\nlatch 0 0 u\nwire 13 0 u\nninitff 1\n")
	f.Fuzz(func(t *testing.T, text, mapText string) {
		if manyInputs.MatchString(text) {
			t.Skip()
		}
		n, err := readMapped(text, mapText)
		checkOutcome(t, n, err)
	})
}
