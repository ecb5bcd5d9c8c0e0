package aiger_test

import (
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/aiger"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/netlist"
)

// roots lists every literal that a file states, section by section.
func roots(n *netlist.Netlist) []netlist.Lit {
	var lits []netlist.Lit
	for _, latch := range n.Latches {
		lits = append(lits, latch.Next, latch.Init)
	}
	for _, s := range slices.Concat(n.Outputs, n.Bad, n.Constraints, n.Fairness) {
		lits = append(lits, s.Lit)
	}
	for _, justice := range n.Justice {
		lits = append(lits, justice.Lits...)
	}
	return lits
}

// signature evaluates lits on 256 random values of the inputs and latches, which
// depend on their positions alone.
func signature(t testing.TB, n *netlist.Netlist, lits []netlist.Lit) []uint64 {
	t.Helper()
	s, err := netlist.NewSim(n)
	if err != nil {
		t.Fatal(err)
	}
	rng := rand.New(rand.NewPCG(5, 6))
	var values []uint64
	for range 4 {
		for _, input := range n.Inputs {
			s.Set(input.Lit, rng.Uint64())
		}
		for _, latch := range n.Latches {
			s.Set(latch.Lit, rng.Uint64())
		}
		s.Eval()
		for _, l := range lits {
			values = append(values, s.Value(l))
		}
	}
	return values
}

// checkRoundTrip returns n as read back, having checked that it is the same
// circuit in both formats.
func checkRoundTrip(t testing.TB, n *netlist.Netlist) (back *netlist.Netlist) {
	t.Helper()
	for _, format := range []aiger.Format{aiger.ASCII, aiger.Binary} {
		text := write(t, n, format)
		back = read(t, text)
		if !slices.Equal(signature(t, n, roots(n)), signature(t, back, roots(back))) {
			t.Fatalf("another circuit came back from %q", text)
		}
		if diff := cmp.Diff(text, write(t, back, format)); diff != "" {
			t.Fatal(diff)
		}
	}
	return back
}

func TestRandomCircuitsKeepLogicAndWords(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for round := range 500 {
		n := explicit.Random(rng, explicit.MaxLatches(20), explicit.MaxInputs(6))
		mixed := make(netlist.Vec, 1+rng.IntN(5))
		for i := range mixed {
			mixed[i] = netlist.Lit(rng.IntN(2 * n.NumVars()))
		}
		n.AddWord(netlist.Word{Name: "top.mem[3]", Bits: mixed})
		aiger.Expose(n)
		back := checkRoundTrip(t, n)
		for _, w := range n.Words() {
			got := back.Lookup(w.Name)
			if len(got) != 1 || !slices.Equal(signature(t, n, w.Bits), signature(t, back, got[0].Bits)) {
				t.Fatalf("circuit %d: %v came back as %v", round, w, got)
			}
		}
	}
}

func TestExpose(t *testing.T) {
	for _, c := range []struct {
		text, mapText, want string
		outputs             int
	}{
		{zeroed + "l0 !a[0]\nl1 a[2]\n", "", "a=[5 ? 6]", 3},
		{zeroed, "latch 0 0 a\nlatch 0 0 b\nwire 11 2 a\n", "a=[4 ? 11] b=[4]", 4},
		{zeroed, "invlatch 0 0 a\n", "a=[5]", 4},
		{selected, "init 0 0 u\nlatch 0 0 u\n", "u=[13]", 1},
		{selected + "i0 init:u\nl0 u\n", "wire 4 0 raw\n", "u=[13] raw=[4]", 1},
	} {
		n, err := readMapped(c.text, c.mapText)
		if err != nil {
			t.Fatal(err)
		}
		aiger.Expose(n)
		if got := words(checkRoundTrip(t, n)); got != c.want || len(n.Outputs) != c.outputs {
			t.Errorf("got %s with %d outputs, want %s with %d", got, len(n.Outputs), c.want, c.outputs)
		}
	}
}

func TestWriteFailures(t *testing.T) {
	n := read(t, zeroed)
	r, closed := io.Pipe()
	r.Close()
	if aiger.Write(closed, n, aiger.Binary) == nil {
		t.Error("a failed write went unreported")
	}
	n.Inputs[0].Name = "two\nlines"
	var b strings.Builder
	if err := aiger.Write(&b, n, aiger.ASCII); err == nil || b.Len() > 0 {
		t.Errorf("wrote %q with error %v", b.String(), err)
	}
}

func TestWitness(t *testing.T) {
	init, rows := []bool{false, true}, [][]bool{{true}, {false}}
	for _, c := range []struct {
		property string
		trace    netlist.Trace
		want     string // empty for a refusal
	}{
		{"b3", netlist.Trace{Init: init, Inputs: rows, Loop: netlist.NoLoop}, "1\nb3\n01\n1\n0\n.\n"},
		{"j0", netlist.Trace{Init: init, Inputs: [][]bool{{}}}, "1\nj0\n01\n\n.\n"},
		{"j0", netlist.Trace{Init: init, Inputs: rows, Loop: netlist.NoLoop}, ""},
		{"o0", netlist.Trace{Init: init, Inputs: rows}, ""},
		{"b0", netlist.Trace{Init: init}, ""},
	} {
		var b strings.Builder
		if err := aiger.WriteWitness(&b, c.property, &c.trace); b.String() != c.want || (err != nil) != (c.want == "") {
			t.Errorf("%s: wrote %q with error %v, want %q", c.property, b.String(), err, c.want)
		}
	}
}
