package lower

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/front/assertion"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/netlist"
)

// concurrent is a concurrent assertion in one instance, and in one turn of its loops.
type concurrent struct {
	*assertion.Statement
	*circuit
	scope string
	// operands are the nets of the statement's.
	operands []vec
	// clocks has the covers of its own clock and of those of its samples, by label.
	clocks map[string]check
}

// gather gives each check that stands for a concurrent assertion its probes.
func (c *circuit) gather() {
	covers := map[string][]*check{}
	for i := range c.checks {
		if k := &c.checks[i]; assertion.IsProbe(c.written(*k).Label) {
			covers[k.scope+c.written(*k).Label] = append(covers[k.scope+c.written(*k).Label], k)
		}
	}
	turns := map[string]int{}
	for i := range c.checks {
		k := &c.checks[i]
		label := c.written(*k).Label
		a := &concurrent{Statement: c.options.Assertions.Marked(label), circuit: c, scope: k.scope, clocks: map[string]check{}}
		if a.Statement == nil {
			continue
		} else if a.Fault != nil {
			panic(fault{a.Fault})
		}
		if slices.ContainsFunc(a.Changing, func(name string) bool { return len(a.wire(name)) > 1 }) {
			fail(a.Place, "a clock that is any change of a vector is not supported; write $changed(...) |-> under a clock")
		}
		turn := turns[k.scope+label]
		turns[k.scope+label]++
		for _, o := range a.Operands {
			if !o.InPlace {
				a.operands = append(a.operands, a.wire(o.Probe))
			} else if list := probe(a, covers, o.Probe); turn < len(list) {
				a.operands = append(a.operands, vec{list[turn].condition})
			} else {
				a.lost()
			}
		}
		k.concurrent, k.reads = a, slices.Concat(a.operands...)
		labels := slices.Concat(a.Clock, slices.Concat(a.Sampling...))
		for _, s := range a.Samples {
			labels, k.reads = append(labels, s.Clock...), slices.Concat(k.reads, a.wire(s.Operand), a.wire(s.Gate))
		}
		for _, label := range labels {
			clock := probe(a, covers, label)[0]
			clock.reads = k.reads
			a.clocks[label] = *clock
		}
	}
}

// probe returns what has that name in the scope of a, or in the nearest one around it.
func probe[T any](a *concurrent, all map[string]T, name string) T {
	for scope := a.scope; ; scope = scope[:strings.LastIndexByte(scope[:len(scope)-1], '.')+1] {
		if found, ok := all[scope+name]; ok {
			return found
		} else if scope == "" {
			a.lost()
		}
	}
}

func (a *concurrent) lost() { fail(a.Place, "Yosys has lost a part of this assertion") }

// wire returns the nets of a probe. No name has none.
func (a *concurrent) wire(name string) vec {
	if name == "" {
		return nil
	}
	return probe(a, a.probes, name)
}

// reached returns whether c is reached in this step, at its own edge if it has one.
func (s *step) reached(c check) (l lit) {
	if c.edge == everyStep {
		return s.seen.value(c.enable)
	}
	for _, r := range s.rounds {
		if fires := r.fires[s.edgeOf[c.edge]]; fires != zero {
			l = s.model.Or(l, s.model.And(fires, r.data.value(c.enable)))
		}
	}
	return l
}

// ticks returns whether this step ends with an edge of a clock of a. For no clock it is otherwise.
func (s *step) ticks(a *concurrent, clock assertion.Clock, otherwise lit) (l lit) {
	if len(clock) == 0 {
		return otherwise
	}
	for _, label := range clock {
		l = s.model.Or(l, s.reached(a.clocks[label]))
	}
	return l
}

// close returns the closed form of the concurrent assertion that c stands for. Its leaves have
// their sampled values: those before any edge of the step.
func (s *step) close(c check, possible oracle) *design.SVA {
	a, block := c.concurrent, c
	block.enable = one
	tick, enable := s.ticks(a, a.Clock, s.reached(block)), s.reached(c)
	switch {
	case c.edge != everyStep && possible(s.model.And(enable, tick.Not())):
		fail(a.Place, "this assertion has another clock than its block, which is not supported; move it out of the block")
	case c.edge == everyStep && len(a.Clock) == 0 && len(s.about.Ticks) > 0 && a.CountsTicks():
		fail(a.Place, "this property counts cycles, and the design has several clocks or edges; give it one, as in @(posedge clk)")
	case slices.ContainsFunc(a.Sampling, func(clock assertion.Clock) bool { return possible(s.model.And(tick, s.ticks(a, clock, tick).Not())) }):
		fail(a.Place, "this assertion reads a clocking block that has another clock, which is not supported")
	case a.Initial:
		enable = s.sinceStart(enable)
	}
	if a.Kind == sva.Assume && s.fresh != none && s.holdsUntilTick(c) {
		if tick = s.fresh; c.edge != everyStep {
			enable = s.seen.value(c.enable)
		}
	}
	for _, sample := range a.Samples {
		s.tie(a, sample, tick)
	}
	closed := &design.SVA{}
	name := func(text string, bits vec) sva.Expr { return addLeaf(closed, text, bits) }
	for i, o := range a.Operands {
		text := o.Text(strings.TrimPrefix(c.scope, c.path))
		if bits := s.seen.vector(a.operands[i]); o.Role == sva.Bound && len(bits) == assertion.UnboundedWidth {
			*o.Expr = sva.Text("$", 0)
		} else if o.Role == sva.Bound {
			*o.Expr = sva.Text(strconv.Itoa(a.bound(bits, text)), 0)
		} else {
			*o.Expr = name(text, bits)
		}
	}
	p := *a.Property
	for i, local := range a.Locals {
		closed.Locals = append(closed.Locals, s.seen.vector(a.wire(local)))
		p.Locals[i].Type = sva.Text(fmt.Sprintf("logic [%d:0]", len(closed.Locals[i])-1), 0)
	}
	if p.Initial = a.Initial; enable != one && enable != tick {
		p.Enable(name("the condition of its block", vec{enable}), a.Kind == sva.Cover)
	}
	if tick != one {
		p.Clock = sva.Text("$global_clock iff "+name("the clock", vec{tick}).String(), 0)
	}
	closed.Closed = p.String()
	return closed
}

// holdsUntilTick reports whether all that the assertion of c reads is [step.steady].
func (s *step) holdsUntilTick(c check) bool {
	a := c.concurrent
	if len(a.Clock) == 1 && a.clocks[a.Clock[0]].edge != everyStep && s.plain.value(a.clocks[a.Clock[0]].enable) == one {
		c.edge = a.clocks[a.Clock[0]].edge
	} else if len(a.Clock) > 0 || c.edge == everyStep {
		return false
	}
	if a.Initial {
		c.enable = one
	}
	var own vec
	for _, f := range a.Samples {
		if own = append(own, a.wire(f.Result)...); len(f.Clock) > 0 {
			return false
		}
	}
	for _, local := range a.Locals {
		own = append(own, a.wire(local)...)
	}
	return s.steady(c, s.support(s.plain.vector(own)...)...)
}

// addLeaf returns the name of a leaf of closed with those bits, which it adds if there is none.
// That is its text, unless another leaf has it.
func addLeaf(closed *design.SVA, text string, bits vec) sva.Expr {
	for name := text; ; name = "(" + name + ")" {
		i := slices.IndexFunc(closed.Leaves, func(l design.Leaf) bool { return l.Name == name })
		if i < 0 {
			closed.Leaves = append(closed.Leaves, design.Leaf{Name: name, Bits: bits})
		}
		if i < 0 || slices.Equal(closed.Leaves[i].Bits, bits) {
			return sva.Text(expr.Quote(name), 0)
		}
	}
}

// sinceStart returns, in every step, what l is in the first. It is false in the others.
func (s *step) sinceStart(l lit) lit {
	if l == s.input(s.circuit.start) {
		return one
	}
	was := s.newLatch(zero)
	s.model.Latch(was).Next = s.model.Or(was, l)
	return s.model.Latch(was).Next
}

// bound returns the value of a delay or a count.
func (a *concurrent) bound(bits vec, text string) (value int) {
	for _, l := range slices.Backward(bits) {
		if l > one {
			fail(a.Place, "%s must be a constant", text)
		}
		value = int(min(2*int64(value)+int64(l), sva.MaxBound+1))
	}
	if value > sva.MaxBound {
		fail(a.Place, "%s must lie between 0 and %d", text, sva.MaxBound)
	}
	return value
}

// maxHistory bounds the bits that one call of $past may keep.
const maxHistory = 1 << 20

// delay is a latch that takes data where the step has a tick.
type delay struct{ data, tick, init lit }

// delayed returns the latch of d. Assertions that look at the same past share it.
func (s *step) delayed(d delay) lit {
	if d.data == d.init {
		return d.init
	}
	if _, found := s.delays[d]; !found {
		l := s.newLatch(d.init)
		s.model.Latch(l).Next, s.delays[d] = s.model.Mux(d.tick, d.data, l), l
	}
	return s.delays[d]
}

// tie gives the result of a sampled-value function its value.
func (s *step) tie(a *concurrent, f assertion.Sample, tick lit) {
	n, nets, count := s.model, a.wire(f.Operand), 1
	if tick = s.ticks(a, f.Clock, tick); f.Gate != "" {
		tick = n.And(tick, s.seen.value(a.wire(f.Gate)[0]))
	}
	if f.Function == assertion.Rose || f.Function == assertion.Fell {
		nets = nets[:1]
	}
	if f.Ticks != "" {
		count = a.bound(s.seen.vector(a.wire(f.Ticks)), "the number of ticks of $past")
	}
	if count < 1 || count > maxHistory/len(nets) {
		fail(a.Place, "$past needs at least one tick, and may keep at most %d bits", maxHistory)
	}
	now, past := s.seen.vector(nets), make(vec, len(nets))
	for i, l := range now {
		init := s.startOf(nets[i], l, f.Start)
		for range count {
			l = s.delayed(delay{l, tick, init})
		}
		past[i] = l
	}
	// Before the first tick there is an x, which differs from both 0 and 1.
	known := one
	if f.Start == assertion.Unknown && f.Function != assertion.Past && slices.Max(past) > one {
		known = s.delayed(delay{one, tick, zero})
	}
	switch f.Function {
	case assertion.Rose:
		past = vec{n.And(now[0], n.And(known, past[0]).Not())}
	case assertion.Fell:
		past = vec{n.And(now[0].Not(), n.And(known, past[0].Not()).Not())}
	case assertion.Stable, assertion.Changed:
		first := zero
		if a.Kind == sva.Assume && known != one { // or else "assume property ($stable(x))" would leave no run
			first = n.AddInput("")
		}
		past = vec{n.Mux(known, n.Equal(now, past), first).NotIf(f.Function == assertion.Changed)}
	case assertion.Past:
	}
	for i, l := range a.wire(f.Result) {
		leaf := s.direct(l)
		if leaf == none || i >= len(past) {
			a.lost()
		}
		// Each turn of a loop ties the same wire.
		if _, tied := s.given[leaf]; !tied {
			s.given[leaf] = past[i]
		}
	}
}

// startOf returns what a net, which is now in this step, was before the first: zero, one or none.
func (s *step) startOf(net, now lit, start assertion.Start) lit {
	if now <= one {
		return now
	} else if start != assertion.Declared {
		return none
	}
	if s.declared == nil {
		graph := netlist.New()
		s.declared = &frame{circuit: s.circuit, graph: graph, source: func(lit) lit { return graph.AddInput("") }}
		s.declared.opaque = func(*register) bool { return true }
		first := func(init lit) lit {
			if init == none {
				return graph.AddInput("")
			}
			return init
		}
		s.declared.content = func(r *register) lit { return first(r.init) }
		s.declared.contents = func(b *bank) *content {
			if b.form == outlined && b.Init == "" { // and so any value
				return nil
			}
			s.poll(8 * b.Size * b.Width)
			bits := make(vec, b.Size*b.Width)
			for i := range bits {
				bits[i] = first(b.First(i))
			}
			return &content{bits: bits}
		}
	}
	if value := s.declared.value(net); value <= one {
		return value
	}
	return none
}
