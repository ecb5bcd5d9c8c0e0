package monitor

import (
	"slices"

	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/internal/kernel/sva/leaf"
	"github.com/headway-hw/headway/netlist"
)

// Host is the goal to which a monitor is added.
type Host struct {
	Netlist *netlist.Netlist
	// Register adds latches that start at 0, under a name that it makes of this one.
	Register func(name string, width int) netlist.Vec
	// Choice adds a free input.
	Choice func() netlist.Lit
}

// Assumed is the monitor of an assumption. A run has the property just if, for some choices, Holds
// is true in every step and each of Fair infinitely often. A finite trace has not broken it yet
// just if, for some choices, Holds is true in every step.
type Assumed struct {
	Holds netlist.Lit
	Fair  netlist.Vec
	// Guesses says that Holds can be false through a wrong choice alone.
	Guesses bool
}

// circuit is an automaton while it is added to a goal.
type circuit struct {
	*builder
	host Host
	g    *netlist.Netlist
	// guards copies from the automaton's netlist to the goal's.
	guards *leaf.Copier
	// active says whether a state or the root asks something of this step.
	active map[*state]netlist.Lit
	// sites lists the operators that have states.
	sites     []*prop
	members   map[*prop][]*state
	registers map[register]netlist.Vec
	into      map[*state][]arc
}

// register holds a variable for one state, or for all if that is nil.
type register struct {
	state    *state
	variable int
}

type arc struct {
	from *state
	move
}

// newCircuit gives each state a latch, unless it is always active.
func newCircuit(b *builder, host Host, always func(*state) bool) *circuit {
	c := &circuit{
		builder: b, host: host, g: host.Netlist, active: map[*state]netlist.Lit{}, members: map[*prop][]*state{},
		registers: map[register]netlist.Vec{}, into: map[*state][]arc{},
	}
	for _, s := range c.withRoot() {
		for _, m := range s.moves {
			c.into[m.to] = append(c.into[m.to], arc{s, m})
		}
	}
	for _, s := range b.states {
		if c.members[s.of] == nil {
			c.sites = append(c.sites, s.of)
		}
		c.members[s.of] = append(c.members[s.of], s)
	}
	for _, p := range c.sites {
		var latched []*state
		for _, s := range slices.Backward(c.members[p]) { // so that the word falls as a thread goes on
			if c.active[s] = netlist.True; !always(s) {
				latched = append(latched, s)
			}
		}
		if len(latched) > 0 {
			for i, l := range host.Register("pending", len(latched)) {
				c.active[latched[i]] = l
			}
		}
	}
	c.guards = leaf.NewCopier(b.n, c.g, func(v netlist.Var) netlist.Lit {
		switch s := b.sources[b.n.Position(v)]; {
		case s.state != nil:
			return c.register(s.state, s.variable)[s.bit]
		case s.signal != netlist.False:
			return s.signal
		}
		return host.Choice()
	})
	return c
}

func (b *builder) withRoot() []*state { return append([]*state{b.root}, b.states...) }

func (c *circuit) register(s *state, index int) netlist.Vec {
	v := c.variables[index]
	r := register{choose(v.split, s, nil), index}
	if c.registers[r] == nil {
		name := "count"
		if !v.counts {
			name = "local_" + c.layer.Name(v.bit())
		}
		c.registers[r] = c.host.Register(name, v.width)
		for i := 0; c.marked.Has(index) && i < v.width; i++ {
			c.g.Latch(c.registers[r][i]).Init = c.registers[r][i]
		}
	}
	return c.registers[r]
}

// on returns the literal for "the arc is taken in this step".
func (c *circuit) on(a arc) netlist.Lit { return c.g.And(c.active[a.from], c.guards.Lit(a.guard)) }

// taken returns the literal for "an arc to s is taken, from a state for which from holds".
func (c *circuit) taken(s *state, from func(*state) netlist.Lit) netlist.Lit {
	some := netlist.False
	for _, a := range c.into[s] {
		if condition := from(a.from); condition != netlist.False {
			some = c.g.Or(some, c.g.And(condition, c.on(a)))
		}
	}
	return some
}

func anyState(*state) netlist.Lit { return netlist.True }

// stays returns the literal for "a thread stays in s".
func (c *circuit) stays(s *state) netlist.Lit {
	return c.taken(s, func(from *state) netlist.Lit { return netlist.False.NotIf(from == s) })
}

// some returns the literal for "an active state has what part gives".
func (c *circuit) some(states []*state, part func(step) netlist.Lit) netlist.Lit {
	some := netlist.False
	for _, s := range states {
		some = c.g.Or(some, c.g.And(c.active[s], c.guards.Lit(part(s.step))))
	}
	return some
}

func isActive(step) netlist.Lit { return netlist.True }
func fails(s step) netlist.Lit  { return s.ok.Not() }

// drive gives the latches their next values. Without goOn all threads end. It returns the literal
// for "some state is active in the next step".
func (c *circuit) drive(goOn netlist.Lit) (open netlist.Lit) {
	for _, s := range c.states {
		if l := c.active[s]; l != netlist.True {
			next := c.g.And(goOn, c.taken(s, anyState))
			c.g.Latch(l).Next, open = next, c.g.Or(open, next)
		}
	}
	for i, v := range c.variables {
		var order []register
		loads := map[register][]arc{}
		for _, s := range c.states {
			if r := (register{choose(v.split, s, nil), i}); s.live.Has(i) {
				if loads[r] == nil {
					order = append(order, r)
				}
				loads[r] = append(loads[r], c.into[s]...)
			}
		}
		for _, r := range order {
			c.load(c.register(loads[r][0].to, i), v, loads[r])
		}
	}
	return open
}

// load gives a register the value of an arc that is taken, or else 0. Such arcs agree, unless one
// supersedes: where each match counts that is the thread which has just begun, and else the other.
func (c *circuit) load(latches netlist.Vec, v *variable, arcs []arc) {
	next := make(netlist.Vec, len(latches))
	for _, winners := range []bool{false, true} {
		for _, a := range arcs {
			if (v.begins(a.move) == (a.to.of.op == propEach)) == winners {
				next = c.g.Select(c.on(a), c.guards.Vec(a.values[v.index]), next)
			}
		}
	}
	for i, l := range latches {
		c.g.Latch(l).Next = next[i]
	}
}

// leaves returns a signal that recurs just if no thread stays in the states of p for ever.
func (c *circuit) leaves(p *prop) netlist.Lit {
	states := c.members[p]
	if p.once {
		return c.some(states, isActive).Not()
	} else if len(states) == 1 {
		return c.stays(states[0]).Not()
	}
	// The threads that were there at the last breakpoint owe an end. When none does, all do.
	latches, owes := c.host.Register("owing", len(states)), map[*state]netlist.Lit{}
	paid := c.g.Any(latches...).Not()
	for i, s := range states {
		owes[s] = c.g.Or(paid, latches[i])
	}
	for i, s := range states {
		next := c.taken(s, func(from *state) netlist.Lit { return owes[from] })
		c.g.Latch(latches[i]).Next = next
	}
	return paid
}

// attempts returns the literal for "an attempt may begin, if the clock ticks": from a step with
// allowed on, and only once if the property is initial.
func (c *circuit) attempts(allowed netlist.Lit) netlist.Lit {
	if !c.layer.Initial {
		return allowed
	}
	begun := c.host.Register("begun", 1)[0]
	c.g.Latch(begun).Next = c.g.Or(begun, c.g.And(allowed, c.layer.Tick))
	return c.g.And(allowed, begun.Not())
}

// Assume adds the monitor of an assumption.
func Assume(layer *leaf.Layer, host Host) Assumed {
	b := automaton(layer, sva.Assume, !layer.Initial, 0)
	// A state that asks just what each new attempt asks needs no latch, as in s_eventually a.
	c := newCircuit(b, host, func(s *state) bool {
		same := func(x, y move) bool { return x.guard == y.guard && x.to == y.to && x.to.live == 0 }
		return !layer.Initial && b.ticks == netlist.True && s.live == 0 &&
			s.ok == b.root.ok && slices.EqualFunc(s.moves, b.root.moves, same)
	})
	c.active[c.root] = c.attempts(netlist.True)
	c.drive(netlist.True)
	a := Assumed{Holds: c.some(c.withRoot(), fails).Not(), Guesses: b.choices > 0}
	for _, p := range c.sites {
		if c.mustEnd(p) {
			a.Fair = append(a.Fair, c.leaves(p))
		}
	}
	return a
}
