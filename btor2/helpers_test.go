package btor2

import (
	"math/big"
	"strings"
	"testing"

	"github.com/headway-hw/headway/netlist"
)

// lines lets a test write a file on one line, with " / " for each line end.
func lines(text string) string { return strings.ReplaceAll(text, " / ", "\n") + "\n" }

func mustRead(t testing.TB, text string) *Model {
	t.Helper()
	m, err := Read(strings.NewReader(lines(text)), "t.btor2")
	if err != nil {
		t.Fatalf("%v\n%s", err, lines(text))
	}
	return m
}

// word returns the bits of the one word called name.
func word(t testing.TB, n *circuit, name string) vec {
	t.Helper()
	found := n.Lookup(name)
	if len(found) != 1 {
		t.Fatalf("%d words are called %s, want 1", len(found), name)
	}
	return found[0].Bits
}

func newSim(t testing.TB, n *circuit) *netlist.Sim {
	t.Helper()
	s, err := netlist.NewSim(n)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func set(s *netlist.Sim, bits vec, value *big.Int) {
	for i, l := range bits {
		s.Set(l, -uint64(value.Bit(i)))
	}
}

func get(s *netlist.Sim, bits vec) *big.Int {
	value := new(big.Int)
	for i, l := range bits {
		value.SetBit(value, i, uint(s.Value(l)&1))
	}
	return value
}
