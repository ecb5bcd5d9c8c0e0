package lift

import (
	"math/rand/v2"
	"testing"

	"github.com/headway-hw/headway/netlist"
)

// comparisons returns random comparisons of words that are moved, masked and spoilt in single bits.
func comparisons(rng *rand.Rand, n *netlist.Netlist) (roots []netlist.Lit) {
	var wires []netlist.Lit
	for range 12 {
		wires = append(wires, n.AddInput(""))
	}
	wire := func() netlist.Lit { return wires[rng.IntN(len(wires))].NotIf(rng.IntN(2) == 0) }
	width := narrowestWord + rng.IntN(3)
	words := []netlist.Vec{netlist.Uint(rng.Uint64(), width), make(netlist.Vec, width), make(netlist.Vec, width)}
	for i := range width {
		words[1][i], words[2][i] = wire(), wire()
	}
	word := func() netlist.Vec { return words[rng.IntN(len(words))] }
	for range 12 {
		moved := n.Select(wire(), word(), word())
		switch rng.IntN(6) {
		case 0:
			moved[rng.IntN(width)] = n.And(wire(), wire())
		case 1:
			moved = netlist.Bitwise(n.Xor, moved, word())
		case 2:
			moved = netlist.Bitwise(n.Or, moved, word()).Not()
		}
		words = append(words, moved)
		roots = append(roots, n.And(n.Equal(moved, word()), wire()), n.Any(moved...), n.Equal(word(), word()))
		wires = append(wires, roots[rng.IntN(len(roots))])
	}
	return roots
}

// table returns the value of each variable under 64 of the assignments to 12 inputs.
func table(n *netlist.Netlist, inputs []netlist.Lit, page int) func(netlist.Lit) uint64 {
	values := make([]uint64, n.NumVars())
	at := func(l netlist.Lit) uint64 { return values[l.Var()] ^ -uint64(l&1) }
	for i, l := range inputs {
		for row := range 64 {
			values[l.Var()] |= uint64((64*page+row)>>i&1) << row
		}
	}
	for v := range netlist.Var(len(values)) {
		if n.Kind(v) == netlist.KindAnd {
			a, b := n.Operands(v)
			values[v] = at(a) & at(b)
		}
	}
	return at
}

func TestLiftingKeepsEveryFunction(t *testing.T) {
	changed := 0
	for seed := range uint64(300) {
		n := netlist.New()
		roots := comparisons(rand.New(rand.NewPCG(seed, 8)), n)
		lifted := New(n)
		var inputs, copies []netlist.Lit
		for _, input := range n.Inputs {
			inputs, copies = append(inputs, input.Lit), append(copies, lifted.Lit(input.Lit))
		}
		for _, root := range roots {
			lifted.Lit(root)
		}
		for page := range 64 {
			before, after := table(n, inputs, page), table(lifted.Netlist, copies, page)
			for i, root := range roots {
				if before(root) != after(lifted.Lit(root)) {
					t.Fatalf("seed %d: root %d has another function", seed, i)
				}
			}
		}
		if lifted.NumGates() > n.NumGates() {
			changed++
		}
	}
	if changed < 200 {
		t.Errorf("only %d netlists were lifted", changed)
	}
}

func TestAMovedWordIsComparedWhereItRests(t *testing.T) {
	n := netlist.New()
	word := func() (v netlist.Vec) {
		for range 32 {
			v = append(v, n.AddInput(""))
		}
		return v
	}
	a, b, c, tag, on := word(), word(), word(), word(), word()
	moved := n.Equal(n.Select(on[0], a, n.Select(on[1], b, c)), tag)
	resting := n.Mux(on[0], n.Equal(a, tag), n.Mux(on[1], n.Equal(b, tag), n.Equal(c, tag)))
	l := New(n)
	l.Lit(moved)
	before := l.NumGates()
	// The conjunctions may be in another order, but no bit is compared again.
	if l.Lit(resting); l.NumGates()-before > 3*len(tag)+6 {
		t.Errorf("the words at rest took %d more gates", l.NumGates()-before)
	}
}

func TestChangesSaysThatASumDiffers(t *testing.T) {
	for seed := range uint64(200) {
		rng, n := rand.New(rand.NewPCG(seed, 9)), netlist.New()
		var inputs []netlist.Lit
		for range 6 {
			inputs = append(inputs, n.AddInput(""))
		}
		width, addends := 1+rng.IntN(4), make([]Addend, 1+rng.IntN(6))
		for i := range addends {
			for range 1 + rng.IntN(2)*rng.IntN(4) {
				addends[i].Now = append(addends[i].Now, inputs[rng.IntN(6)].NotIf(rng.IntN(4) == 0))
				addends[i].Next = append(addends[i].Next, inputs[rng.IntN(6)])
			}
			addends[i].Negative = rng.IntN(3) == 0
		}
		changes := Changes(n, width, addends)
		at := table(n, inputs, 0)
		for row := range 64 {
			gain := 0
			for _, a := range addends {
				for bit := range a.Now {
					step := int(at(a.Next[bit])>>row&1) - int(at(a.Now[bit])>>row&1)
					if a.Negative {
						step = -step
					}
					gain += step << bit
				}
			}
			if (gain%(1<<width) != 0) != (at(changes)>>row&1 == 1) {
				t.Fatalf("seed %d, row %d: the sum gains %d in %d bits", seed, row, gain, width)
			}
		}
	}
}
