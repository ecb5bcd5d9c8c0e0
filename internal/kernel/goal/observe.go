package goal

import (
	"errors"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/netlist"
)

// Names by which a proof, but never a claim, can speak of the goal itself.
const (
	// GoodName is the goal's Good.
	GoodName = "$good"
	// FairName has a bit for each of the goal's Fair: justice, then fairness signals.
	FairName = "$fair"
	// TiedName says that each latch read so far whose reset value is a function has it.
	TiedName = "$tied"
	// NextName is a function: the value of its argument in the next step.
	NextName = "$next"
)

// own returns the bits of GoodName, FairName or TiedName, or nil.
func (g *Goal) own(name string) (bits netlist.Vec) {
	if name == GoodName {
		return netlist.Vec{g.Good}
	}
	if n := g.Netlist; name == TiedName {
		tied := netlist.True
		for _, l := range n.Latches {
			if l.Init > netlist.True {
				tied = n.And(tied, n.Xor(l.Lit, l.Init).Not())
			}
		}
		return netlist.Vec{tied}
	}
	for i := 0; name == FairName && i < len(g.Fair); i++ {
		bits = append(bits, g.Fair[i].Lit)
	}
	return bits
}

// next evaluates a call of NextName.
func (s scope) next(args []string) (netlist.Vec, error) {
	if len(args) != 1 || s.inNext {
		return nil, errors.New(NextName + " takes one argument, which has no " + NextName + " itself")
	}
	s.inNext = true
	bits, err := expr.Compile(args[0], s)
	if err != nil {
		return nil, err
	}
	after, ok := inNextStep(s.g.Netlist, bits)
	if !ok {
		return nil, errors.New("the argument of " + NextName + " reads an input, whose next value is unknown")
	}
	return after, nil
}

// inNextStep returns the values that bits will have, unless they read an input.
func inNextStep(n *netlist.Netlist, bits netlist.Vec) (netlist.Vec, bool) {
	later := map[netlist.Var]netlist.Lit{0: netlist.False}
	at := func(l netlist.Lit) netlist.Lit { return later[l.Var()].NotIf(l.Negated()) }
	for stack := slices.Clone(bits); len(stack) > 0; {
		v := stack[len(stack)-1].Var()
		if _, done := later[v]; done {
			stack = stack[:len(stack)-1]
			continue
		}
		switch n.Kind(v) {
		case netlist.KindInput:
			return nil, false
		case netlist.KindLatch:
			later[v] = n.Latch(v.Lit()).Next
		default:
			a, b := n.Operands(v)
			_, hasA := later[a.Var()]
			if _, hasB := later[b.Var()]; hasA && hasB {
				later[v] = n.And(at(a), at(b))
			} else {
				stack = append(stack, a, b)
			}
		}
	}
	after := make(netlist.Vec, len(bits))
	for i, l := range bits {
		after[i] = at(l)
	}
	return after, true
}
