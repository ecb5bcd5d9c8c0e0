package randprop

import (
	"fmt"
	"math/rand/v2"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/netlist"
)

// relation is one relation in two forms that share no code.
type relation struct {
	text  string
	holds func(a, b explicit.Step) bool
}

// NewRelation returns the circuit and the assumptions of [New], with the claim that a
// random relation is well-founded.
func NewRelation(seed uint64, options ...explicit.Option) Case {
	c, rng := New(seed, options...), rand.New(rand.NewPCG(seed, 3))
	words := c.Design.Netlist.Words()
	pick := func() netlist.Word { return words[rng.IntN(len(words))] }
	clause := func() relation {
		r := comparison(rng, pick(), pick())
		for rng.IntN(2) == 0 {
			left, right := r, guard(rng, pick())
			if rng.IntN(3) == 0 {
				right = comparison(rng, pick(), pick())
			}
			r = relation{left.text + " && " + right.text, func(a, b explicit.Step) bool { return left.holds(a, b) && right.holds(a, b) }}
		}
		return r
	}
	r := clause()
	for rng.IntN(2) == 0 {
		left, right := r, clause()
		r = relation{left.text + " || " + right.text, func(a, b explicit.Step) bool { return left.holds(a, b) || right.holds(a, b) }}
	}
	c.Property, c.Trigger = spec.Property{Claim: claim.Of(claim.WellFounded, r.text)}.Under(c.Property.Settings()), netlist.True
	c.Holds = func(n *netlist.Netlist) bool { return explicit.WellFounded(n, c.Question, r.holds) }
	return c
}

// comparison relates x in a to x in b, or now and then to other.
func comparison(rng *rand.Rand, x, other netlist.Word) relation {
	y := x
	if rng.IntN(5) == 0 {
		y = other
	}
	mask := 1<<max(len(x.Bits), len(y.Bits)) - 1
	forms := []struct {
		text  string
		holds func(a, b int) bool
	}{
		{"a.%s < b.%s", func(a, b int) bool { return a < b }},
		{"a.%s > b.%s", func(a, b int) bool { return a > b }},
		{"a.%s != b.%s", func(a, b int) bool { return a != b }},
		{"a.%s == b.%s", func(a, b int) bool { return a == b }},
		{"a.%s == b.%s + 1", func(a, b int) bool { return a == (b+1)&(1<<len(y.Bits)-1) }},
	}
	if mask != 1<<len(y.Bits)-1 {
		forms = forms[:len(forms)-1] // the sum would be narrower than the comparison
	}
	form := forms[rng.IntN(len(forms))]
	return relation{fmt.Sprintf(form.text, x.Name, y.Name), func(a, b explicit.Step) bool { return form.holds(value(a, x), value(b, y)) }}
}

// guard is a condition on one copy.
func guard(rng *rand.Rand, w netlist.Word) relation {
	not := rng.IntN(1 << len(w.Bits))
	if rng.IntN(2) == 0 {
		return relation{fmt.Sprintf("a.%s != %d", w.Name, not), func(a, _ explicit.Step) bool { return value(a, w) != not }}
	}
	return relation{fmt.Sprintf("b.%s != %d", w.Name, not), func(_, b explicit.Step) bool { return value(b, w) != not }}
}

func value(s explicit.Step, w netlist.Word) (v int) {
	for i, l := range w.Bits {
		if s(l) {
			v |= 1 << i
		}
	}
	return v
}
