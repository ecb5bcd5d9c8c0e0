package monitor

import (
	"maps"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/internal/kernel/sva/leaf"
	"github.com/headway-hw/headway/netlist"
)

// Sought is the monitor that seeks an attempt: one that fails an assertion, or meets a cover.
type Sought struct {
	// Found can hold, by some choices, in the first step whose past settles that there is one.
	Found netlist.Lit
	// A run has one just if, for some choices, Good holds finitely often and each of Fair
	// infinitely often. They are made only for a property that is not safety.
	Good netlist.Lit
	Fair netlist.Vec
	// Trigger holds when the one wait of a response property begins. It is True for any other.
	Trigger netlist.Lit
	// Begins holds in a step after which an attempt waits, which may be one before Good is false.
	Begins netlist.Lit
}

// Seek adds the monitor of an assertion or a cover, whose attempts begin in the steps with allowed.
func Seek(layer *leaf.Layer, d sva.Directive, safety bool, allowed netlist.Lit, host Host) Sought {
	// A mark suits the ranking. But simulation seldom hits it, and a finite trace may be long.
	markable := choose(safety, 0, leaf.Set(1)<<len(layer.Locals)-1)
	c := newCircuit(automaton(layer, d, false, markable), host, func(*state) bool { return false })
	allowed = c.g.And(c.attempts(allowed), layer.Tick)
	lasting := slices.DeleteFunc(slices.Clone(c.states), func(s *state) bool { return s.of.strong || !c.mayLast(s.of) })
	if safety && len(lasting) > 0 {
		sva.Fail(lasting[0].of.pos, "the model lists this as a safety property, but it can wait for ever")
	}
	m := Sought{Trigger: netlist.True}
	if len(lasting) <= 1 && c.isDeterministic() {
		c.seekAll(&m, allowed, lasting)
	} else {
		c.seekOne(&m, allowed, safety)
	}
	if safety {
		m.Good = netlist.True
	} else if m.Found != netlist.False {
		found := host.Register("found", 1)[0]
		c.g.Latch(found).Next = c.g.Or(found, m.Found)
		m.Good = c.g.And(m.Good, c.g.Latch(found).Next.Not())
	}
	return m
}

// isDeterministic reports whether an attempt is in one state at a time, which is all that it knows.
func (b *builder) isDeterministic() bool {
	return b.choices == 0 && !slices.ContainsFunc(b.withRoot(), func(s *state) bool {
		for i, m := range s.moves {
			if slices.ContainsFunc(s.moves[:i], func(other move) bool { return other.to != m.to && !b.exclusive(m.guard, other.guard) }) {
				return true
			}
		}
		return s.live != 0
	})
}

// seekAll follows all attempts at once. One is sought that is done, or stays in the lasting state.
func (c *circuit) seekAll(m *Sought, allowed netlist.Lit, lasting []*state) {
	c.active[c.root], m.Good = allowed, netlist.True
	m.Found = c.some(c.withRoot(), func(s step) netlist.Lit { return s.done })
	if len(c.states) == 1 && len(lasting) == 1 && c.respond(m, lasting[0]) {
		return
	}
	if c.drive(netlist.True); len(lasting) == 1 {
		m.Good, m.Begins = c.stays(lasting[0]).Not(), c.taken(lasting[0], anyState)
	}
}

// respond drives the only state as the monitor of --when is driven, if a wait begins only in a step
// in which it would go on.
func (c *circuit) respond(m *Sought, s *state) bool {
	if len(c.root.moves) != 1 || len(s.moves) != 1 {
		return false
	}
	stay, enter := c.implied(s.moves[0].guard), c.implied(c.root.moves[0].guard)
	isAtom := func(l netlist.Lit) bool { return l.Negated() || c.n.Kind(l.Var()) != netlist.KindAnd }
	for l := range stay {
		if isAtom(l) && !enter[l] {
			return false
		}
	}
	m.Trigger = c.active[c.root]
	for _, l := range slices.Sorted(maps.Keys(enter)) {
		if isAtom(l) && !stay[l] {
			m.Trigger = c.g.And(m.Trigger, c.guards.Lit(l))
		}
	}
	waiting := c.g.And(c.g.Or(c.active[s], m.Trigger), c.guards.Lit(s.moves[0].guard))
	c.g.Latch(c.active[s]).Next, m.Good = waiting, waiting.Not()
	return true
}

// seekOne follows an attempt that a choice picks. If that turns out not to be the one sought, all
// threads end and another may be picked, so no run of the design is ruled out.
func (c *circuit) seekOne(m *Sought, allowed netlist.Lit, safety bool) {
	busy := c.some(c.states, isActive)
	if c.active[c.root] = c.g.And(allowed, busy.Not()); !c.layer.Initial {
		c.active[c.root] = c.g.And(c.active[c.root], c.host.Choice())
	}
	ok := c.some(c.withRoot(), fails).Not()
	open := c.drive(ok)
	m.Found, m.Good = c.g.All(c.g.Or(busy, c.active[c.root]), ok, open.Not()), open.Not()
	m.Begins = open
	for _, p := range c.sites {
		switch {
		case !c.mustEnd(p) || safety:
		case p.once:
			m.Good = c.g.Or(m.Good, c.leaves(p).Not())
			for _, s := range c.members[p] {
				m.Begins = c.g.And(m.Begins, c.taken(s, anyState).Not())
			}
		default:
			m.Fair = append(m.Fair, c.leaves(p))
		}
	}
}
