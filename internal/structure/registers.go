package structure

import (
	"context"
	"math/big"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/deadline"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// The indices for "not any" and "more than one".
const (
	none    = -1
	several = -2
)

// Register is a word of latches, and what is known of how the design uses it.
type Register struct {
	term.Term
	// Nameless says that the design has no name for its latches, and Monitor that the
	// goal adds them to the design.
	Nameless, Monitor bool
	// Recovered says that it was put together from single latches.
	Recovered bool
	// Distance is 0 if the goal or a fairness signal reads the register, and else 1
	// more than that of the nearest register that reads it.
	Distance int
	// Equals lists the constants k for which the design asks "register == k", and
	// Bounds those for which it asks "register >= k".
	Equals, Bounds []*big.Int
	// Peers lists the registers, by index, that the design compares with this one or
	// subtracts from it.
	Peers []int
	// Aliases are the design's own wires that equal the register in most steps.
	Aliases []term.Term

	// A named register is the bits of wire at the positions picked.
	wire   *wire
	picked []int
}

// IsMachine reports whether r looks like the state of a state machine: the design asks for
// many of its values.
func (r Register) IsMachine() bool { return len(r.Equals) > 2 }

// IsCounter reports whether r, a register of n, has a carry chain: its top bit follows
// from most of the others.
func (r Register) IsCounter(n *netlist.Netlist) bool {
	top := r.Bits().Sign()
	if n.Kind(top.Var()) != netlist.KindLatch {
		return false
	}
	read := slices.Collect(term.Sources(n, netlist.Vec{n.Latch(top).Next}, map[netlist.Var]bool{}))
	unread := slices.DeleteFunc(slices.Clone(r.Bits()), func(l netlist.Lit) bool { return slices.Contains(read, l.Var()) })
	return 4*len(unread) <= r.Width()
}

// IsNumber reports whether r counts, or is compared with another register.
func (r Register) IsNumber(n *netlist.Netlist) bool { return r.Peers != nil || r.IsCounter(n) }

// Find returns the registers of g, nearest to the goal first. Every latch of
// g.Netlist is in exactly one, and g is not changed. If ctx ends, the result keeps
// these promises but knows less, or is nil if there are too many latches even to name.
func Find(ctx context.Context, g *goal.Goal) []Register {
	return findAll(ctx, g, func(c *circuit, registers []Register) []Register { return recoverWords(ctx, c, registers) })
}

// FindWith is like [Find], but recovers just the given words. No name may cover two of their latches.
func FindWith(ctx context.Context, g *goal.Goal, words []netlist.Vec) []Register {
	return findAll(ctx, g, func(c *circuit, registers []Register) []Register { return join(c, registers, words) })
}

func findAll(ctx context.Context, g *goal.Goal, recovered func(*circuit, []Register) []Register) []Register {
	defer deadline.Catch(new(error))
	registers := sortByDistance(g, named(g, deadline.Watch(ctx)))
	if ctx.Err() == nil {
		c := newCircuit(g)
		registers = sortByDistance(g, recovered(c, registers))
		findComparisons(ctx, c, registers)
	}
	return registers
}

// circuit is a netlist in which reset wrappers stand for their latches.
type circuit struct {
	*netlist.Netlist
	// state gives, for a latch or its wrapper, the latch literal that it stands
	// for. It is False for all other variables.
	state []netlist.Lit
	// outputs are the literals that the goal itself reads.
	outputs []netlist.Lit
	// sinks gives the position of the one latch whose next value a variable feeds,
	// or none, or several.
	sinks []int32
}

func newCircuit(g *goal.Goal) *circuit {
	n := g.Netlist
	c := &circuit{Netlist: n, state: make([]netlist.Lit, n.NumVars())}
	c.outputs = append(append(logic.Claimed(&g.Goal), g.Trigger), g.Constraints...)
	readers := make([]int32, n.NumVars())
	for v := range netlist.Var(n.NumVars()) {
		if n.Kind(v) == netlist.KindAnd {
			a, b := n.Operands(v)
			readers[a.Var()]++
			readers[b.Var()]++
		}
	}
	// private marks the logic just above a latch that has only one reader.
	private := make([]uint8, n.NumVars())
	for v := range netlist.Var(n.NumVars()) {
		switch n.Kind(v) {
		case netlist.KindLatch:
			c.state[v], private[v] = v.Lit(), 4
		case netlist.KindAnd:
			a, b := n.Operands(v)
			if height := max(private[a.Var()], private[b.Var()]); height > 0 {
				private[v] = height - 1
				if l := goal.LatchBehind(n, v.Lit()); l != netlist.Missing && c.leadsTo(v, l.Var(), private) {
					c.state[v] = l
				}
			}
		default:
		}
		if readers[v] != 1 {
			private[v] = 0
		}
	}
	c.findSinks()
	return c
}

func (c *circuit) findSinks() {
	c.sinks = slices.Repeat([]int32{none}, c.NumVars())
	feed := func(l netlist.Lit, sink int32) {
		if old := &c.sinks[l.Var()]; *old == none {
			*old = sink
		} else if *old != sink {
			*old = several
		}
	}
	for i, latch := range c.Latches {
		feed(latch.Next, int32(i))
	}
	for _, l := range c.outputs {
		feed(l, several)
	}
	for v := netlist.Var(c.NumVars() - 1); v > 0; v-- {
		if c.sinks[v] != none && c.Kind(v) == netlist.KindAnd {
			a, b := c.Operands(v)
			feed(a, c.sinks[v])
			feed(b, c.sinks[v])
		}
	}
}

// leadsTo reports whether all that reads latch does so through the gate v.
func (c *circuit) leadsTo(v, latch netlist.Var, private []uint8) bool {
	if c.Kind(v) != netlist.KindAnd {
		return v == latch
	}
	a, b := c.Operands(v)
	return private[a.Var()] > 0 && c.leadsTo(a.Var(), latch, private) ||
		private[b.Var()] > 0 && c.leadsTo(b.Var(), latch, private)
}

// isGate reports whether v is a gate and no wrapper.
func (c *circuit) isGate(v netlist.Var) bool {
	return c.state[v] == netlist.False && c.Kind(v) == netlist.KindAnd
}

// sortByDistance sets each Distance, and returns the registers in that order.
func sortByDistance(g *goal.Goal, registers []Register) []Register {
	n := g.Netlist
	owner := make([]int, len(n.Latches))
	for r := range registers {
		for _, l := range registers[r].Bits() {
			owner[n.Position(l.Var())] = r
		}
	}
	walk, reached := logic.NewWalk(n), make([]bool, len(registers))
	layer := logic.Claimed(&g.Goal)
	sorted := make([]Register, 0, len(registers))
	distance := 0
	for ; len(layer) > 0; distance++ {
		var level []int
		for v := range walk.Below(layer) {
			if n.Kind(v) == netlist.KindLatch && !reached[owner[n.Position(v)]] {
				reached[owner[n.Position(v)]] = true
				level = append(level, owner[n.Position(v)])
			}
		}
		slices.Sort(level)
		layer = nil
		for _, r := range level {
			registers[r].Distance = distance
			sorted = append(sorted, registers[r])
			for _, l := range registers[r].Bits() {
				layer = append(layer, n.Latch(l).Next, n.Latch(l).Init)
			}
		}
		if distance == 0 {
			layer = append(append(layer, g.Constraints...), g.Trigger)
		}
	}
	for r := range registers {
		if !reached[r] { // only a hint reads it
			registers[r].Distance = distance
			sorted = append(sorted, registers[r])
		}
	}
	return sorted
}
