package aiger_test

import (
	"errors"
	"fmt"
	"runtime/debug"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/headway-hw/headway/aiger"
	"github.com/headway-hw/headway/netlist"
)

// One circuit with every section and every kind of reset, in both formats.
const (
	everyList   = "12\n13\n3\n2\n0\n4\n15\n7\n"
	everySymbol = "i0 in\nl0 zero\nl3 fn\no0 out\nb0 bad\nc0 keep\nj1 empty set\nf0 fair\n"
	everyASCII  = "aag 7 1 4 1 2 1 1 2 1\n2\n4 12\n6 4 1\n8 7 8\n10 14 13\n" + everyList + "12 4 2\n14 13 9\n"
	everyBinary = "aig 7 1 4 1 2 1 1 2 1\n12\n4 1\n7 8\n14 13\n" + everyList + "\x08\x02\x01\x04"
)

func read(t testing.TB, text string) *netlist.Netlist {
	t.Helper()
	n, err := aiger.Read(strings.NewReader(text), "f")
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func write(t testing.TB, n *netlist.Netlist, format aiger.Format) string {
	t.Helper()
	var b strings.Builder
	if err := aiger.Write(&b, n, format); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestEverySection(t *testing.T) {
	want := &netlist.Netlist{
		Inputs: []netlist.Signal{{Name: "in", Lit: 2}},
		Latches: []netlist.Latch{
			{Name: "zero", Lit: 4, Next: 12}, {Lit: 6, Next: 4, Init: 1},
			{Lit: 8, Next: 7, Init: 8}, {Name: "fn", Lit: 10, Next: 14, Init: 13},
		},
		Outputs:     []netlist.Signal{{Name: "out", Lit: 12}},
		Bad:         []netlist.Signal{{Name: "bad", Lit: 13}},
		Constraints: []netlist.Signal{{Name: "keep", Lit: 3}},
		Justice:     []netlist.Justice{{Lits: []netlist.Lit{4, 15}}, {Name: "empty set"}},
		Fairness:    []netlist.Signal{{Name: "fair", Lit: 7}},
	}
	files := map[aiger.Format]string{aiger.ASCII: everyASCII + everySymbol, aiger.Binary: everyBinary + everySymbol}
	for _, text := range files {
		n := read(t, text+"c\nany \x00 comment")
		if diff := cmp.Diff(want, n, cmpopts.IgnoreUnexported(netlist.Netlist{}), cmpopts.EquateEmpty()); diff != "" {
			t.Error(diff)
		}
		for format, want := range files {
			if got := write(t, n, format); got != want {
				t.Errorf("wrote %q, want %q", got, want)
			}
		}
	}
}

func TestAcceptedForms(t *testing.T) {
	const and = "aag 3 2 0 1 1\n2\n4\n6\n6 4 2\n"
	for _, c := range []struct{ name, text, want string }{
		{"empty circuit", "aig 0 0 0 0 0\n", "aag 0 0 0 0 0\n"},
		{"all counts", "aag 0 0 0 0 0 0 0 0 0\n", "aag 0 0 0 0 0\n"},
		{"constants", "aag 0 0 0 2 0\n0\n1\n", "aag 0 0 0 2 0\n0\n1\n"},
		{"stated zero reset", "aag 1 0 1 0 0\n2 3 0\n", "aag 1 0 1 0 0\n2 3\n"},
		{"CRLF", strings.ReplaceAll(and+"i0 x\nc\n", "\n", "\r\n"), and + "i0 x\n"},
		{"loose blanks", "\naag 3  2 0 1 1 \n\n2\n\t4\n6\n6 2 4\n\n", and},
		{"sparse variables", "aag 2000000000 2 0 1 1\n4000000000\n8\n2\n2 8 4000000000\n", and},
		{"trivial gate first", "aag 4 2 0 1 2\n2\n4\n6\n6 8 1\n8 2 4\n", and},
		{"equal gates", "aag 5 2 0 1 3\n2\n4\n10\n6 2 4\n8 4 2\n10 6 8\n", and},
		{"ABC's extensions", "aig 3 2 0 1 1\n6\n\x02\x02cn\x00\x00\x00\x04top\x00", and},
	} {
		if got := write(t, read(t, c.text), aiger.ASCII); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func checkFault(t *testing.T, err error, want string) {
	t.Helper()
	var fault *aiger.Error
	if !errors.As(err, &fault) || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestMalformed(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"", "f:1: the file is empty"},
		{"1 sort bitvec 1\n", "f:1: expected an AIGER header"},
		{"aag 1 1 0\n", "f:1: expected the number of outputs"},
		{"aag 0 0 0 0 0 0 0 0 0 0\n", "f:1: expected the end of the line"},
		{"aag 1 -1 0 0 0\n", "f:1: expected the number of inputs"},
		{"aag 4294967296 0 0 0 0\n", "f:1: the greatest variable index does not fit"},
		{"aag 4294967295 0 0 0 0\n", "f:1: the greatest variable index is 4294967295; the limit"},
		{"aag 1 2 0 0 0\n", "f:1: the header has 2 inputs"},
		{"aig 2 1 0 0 0\n", "f:1: the header has 1 inputs"},
		{"aig 40000000 0 0 0 40000000\n", "f:1: the header claims 40000000 inputs, latches and gates"},
		{"aig 5000000 5000000 0 0 0\n", "f:1: the header claims 5000000 inputs;"},
		{"aag 0 0 0 0 0 0 0 1\n4000000000\n", "f:2: the file claims more outputs"},
		{"aag 1 1 0 0 0\r2\r", "f:1: lines end in a bare carriage return"},
		{"aag 1 1 0 0 0\n3\n", "f:2: the literal of an input must be even"},
		{"aag 1 0 1 0 0\n0 0\n", "f:2: the literal of a latch must be even"},
		{"aag 2 1 0 0 1\n2\n2 1 1\n", "f:3: literal 2 is defined twice"},
		{"aag 1 0 1 0 0\n2\n", "f:2: expected the next state of a latch"},
		{"aag 1 0 1 0 0\n2 2 2 2\n", "f:2: expected the end of the line"},
		{"aag 1 1 0 1 0\n2\n4\n", "f:3: literal 4 is out of range"},
		{"aag 2 1 0 1 0\n2\n5\n", "f:3: literal 5 is not defined"},
		{"aag 2 0 0 0 1\n2 4 1\n", "f:2: literal 4 is not defined"},
		{"aag 2 0 1 0 0\n2 2 4\n", "f:2: literal 4 is not defined"},
		{"aag 1 0 0 0 1\n2 3 1\n", "f:2: combinational loop"},
		{"aag 3 0 0 0 3\n2 4 1\n4 1 6\n6 0 3\n", "f:4: combinational loop"},
		{"aag 1 0 1 0 0\n2 2 3\n", "f:2: the reset value of latch 0 depends on itself"},
		{"aag 4 0 3 0 1\n2 2 8\n4 4 2\n6 6 6\n8 4 6\n", "f:3: the reset value of latch 1 depends on itself"},
		{"aag 1 1 0 0 0\n2\n2\n", "f:3: the file has more lines"},
		{"aag 1 1 0 0 0\n2\nx0 a\n", "f:3: expected a symbol"},
		{"aag 1 1 0 0 0\n2\ni1 a\n", "f:3: the symbol names i1"},
		{"aag 1 1 0 0 0\n2\ni0a\n", "f:3: expected a blank"},
		{"aag 1 1 0 0 0\n2\ni0 a\ni0 b\n", "f:4: i0 has two symbols"},
		{"aag 6 1 0 1 1\n2\n12\n12 2", "f:4: the file is cut short"},
		{"aag 1 1 0 0 0\n2\ni0 ", "f:3: the file is cut short"},
		{"aig 20000000 0 0 0 20000000\n\x01", "f: byte 29: the file is cut short"},
		{"aig 2 1 0 0 1\n\x02\x80", "f: byte 16: the file is cut short in gate 1"},
		{"aig 2 1 0 0 1\n\x00\x01", "f: byte 14: gate 1 of 1 has an operand"},
		{"aig 2 1 0 0 1\n\x02\x03", "f: byte 15: gate 1 of 1 has an operand"},
		{"aig 9 8 0 0 1\r\n\r\n\x01", "f: byte 15: binary AIGER damaged by a line-end conversion"},
		{"aig 6 5 0 0 1\r\n\r\n\x01", "f: byte 15: binary AIGER damaged by a line-end conversion"},
		{"aig 70 69 0 0 1\n\u0082\x01\x01", "f: byte 16: binary AIGER damaged by a conversion to UTF-8"},
		{"aig 2 1 0 0 1\n\uFFFD\x01", "f: byte 14: binary AIGER damaged by a conversion to UTF-8"},
	} {
		_, err := aiger.Read(strings.NewReader(c.text), "f")
		checkFault(t, err, c.want)
	}
}

func TestTheLastLineNeedsNoBreak(t *testing.T) {
	for _, text := range []string{everyASCII, everyASCII + "i0 name\n", everyBinary + "i0 name\n", "aag 0 0 0 0 0\n", "aig 1 1 0 1 0\n2\n"} {
		var want, got strings.Builder
		err := errors.Join(aiger.Write(&want, read(t, text), aiger.ASCII), aiger.Write(&got, read(t, text[:len(text)-1]), aiger.ASCII))
		if err != nil || got.String() != want.String() {
			t.Errorf("%q became %q, %v", text, &got, err)
		}
	}
}

// A cut within the very last number leaves a whole file, so that one is left out.
func TestEveryCutIsRefused(t *testing.T) {
	for _, text := range []string{everyASCII[:strings.LastIndexByte(everyASCII, ' ')+2], everyBinary} {
		for size := len("aag"); size < len(text); size++ {
			if _, err := aiger.Read(strings.NewReader(text[:size]), "f"); err == nil || !strings.Contains(err.Error(), "cut short") {
				t.Errorf("%q: got %v", text[:size], err)
			}
		}
	}
}

func TestReadPassesOnIOErrors(t *testing.T) {
	broken := errors.New("broken")
	if _, err := aiger.Read(iotest.ErrReader(broken), "f"); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}

// Each gate reads the one on the next line, which would overflow the small stack
// of a reader that recursed.
func TestDeepChainInReverse(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	const gates = 200_000
	text := fmt.Appendf(nil, "aag %d 2 0 0 %d\n2\n4\n", gates+2, gates)
	for v := gates + 2; v > 2; v-- {
		text = fmt.Appendf(text, "%d %d 2\n", 2*v, 2*v-1)
	}
	if got := read(t, string(text)).NumGates(); got != gates {
		t.Errorf("got %d gates, want %d", got, gates)
	}
}
