package expr_test

import (
	"errors"
	"iter"
	"slices"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/netlist"
)

// oneSignal is a scope with just the signal s.
type oneSignal struct {
	n *netlist.Netlist
	expr.Symbol
}

func (o oneSignal) Netlist() *netlist.Netlist { return o.n }

func (o oneSignal) Resolve(name string) []expr.Symbol {
	if name != "s" {
		return nil
	}
	return []expr.Symbol{o.Symbol}
}

func (oneSignal) Names() iter.Seq[string] { return slices.Values([]string{"s"}) }

func (oneSignal) Call(string, []string) (netlist.Vec, error) { return nil, errors.ErrUnsupported }

// Proofs spell bits by Selects, and traces by Leaves. Each must read back as those bits.
func TestSpelledMembersReadBack(t *testing.T) {
	type ranges = []design.Range
	inner := &design.Type{Members: []design.Member{
		{Name: "flag", Offset: 3},
		{Name: "up", Shape: design.Shape{Packed: ranges{{Left: 1, Right: 3}}, Signed: true}},
	}}
	outer := &design.Type{Members: []design.Member{
		{Name: "pair", Offset: 6, Shape: design.Shape{Packed: ranges{{Left: -1, Right: 0}, {Left: 3}}, Type: inner}},
		{Name: "list", Offset: 2, Shape: design.Shape{Unpacked: ranges{{Right: 1}}, Packed: ranges{{Left: 1}}, Signed: true}},
		{Name: "bits", Shape: design.Shape{Unpacked: ranges{{Right: 1}}}},
	}}
	shape, n := design.Shape{Packed: ranges{{Left: 2, Right: 1}, {Left: 13}}, Type: outer}, netlist.New()
	var bits netlist.Vec
	for range shape.Bits() {
		bits = append(bits, n.AddInput(""))
	}
	scope := oneSignal{n, expr.Symbol{Width: len(bits), Bit: func(i int) netlist.Lit { return bits[i] }, Shape: shape}}
	for high := range bits {
		for low := range high + 1 {
			selects := scope.Selects(high, low)
			text := "{s" + strings.Join(selects, ", s") + "}"
			if len(selects) == 1 {
				text = "s" + selects[0]
			}
			if v, err := expr.Evaluate(text, scope); err != nil || v.Signed || !slices.Equal(v.Bits, bits[low:high+1]) {
				t.Errorf("the bits %d to %d are spelled %s, which is %v, %v", high, low, text, v, err)
			}
		}
	}
	end := len(bits)
	shape.Leaves(func(selects string, low int, leaf design.Shape) {
		if v, err := expr.Evaluate("s"+selects, scope); err != nil || v.Signed != leaf.Signed || !slices.Equal(v.Bits, bits[low:end]) {
			t.Errorf("s%s is %v, %v", selects, v, err)
		}
		end = low
	})
	if end != 0 {
		t.Errorf("%d bits are in no leaf", end)
	}
}
