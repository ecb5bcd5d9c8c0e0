package lower

import (
	"fmt"
	"maps"
	"slices"

	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/netlist"
)

// step makes the model: one step of the circuit.
type step struct {
	*clocking
	model *netlist.Netlist
	about design.Source

	// given has the value of each port and free value in this step.
	given map[lit]lit
	frees map[int32]*design.Free
	// latches has the registers that the model has so far, in order, and latchedBanks the banks.
	latches      []*register
	latchedBanks []*bank

	// due says when a root with a ratio ticks.
	due    map[*root]lit
	timers []timer
	// fresh, unless it is none, is set in the steps in which held ports may change.
	fresh lit

	// delays has the latches of the sampled-value functions, and declared the circuit with the
	// values that its variables are declared with.
	delays   map[delay]lit
	declared *frame

	// seen is the circuit as names and unclocked checks see it, start is that before any
	// edge, and end that after the last.
	seen, start, end *frame
	rounds           []round
}

// round is some edges that happen at once, and that those of the round before have caused.
type round struct {
	fires map[*edge]lit
	// data is what their registers sample.
	data *frame
}

// levels are the values of the roots at an instant.
type levels map[lit]lit

func (s *step) frame(roots levels, stored state) *frame {
	source := func(l lit) lit {
		if value, found := roots[l]; found {
			return value
		}
		return s.input(l)
	}
	return &frame{circuit: s.circuit, graph: s.model, source: source, state: stored}
}

// input returns the value of a leaf that is no part of the state.
func (s *step) input(l lit) lit {
	if value, found := s.given[l]; found {
		return value
	}
	x := *s.leaf(l)
	if x.kind == first {
		started := s.model.AddLatch("")
		s.model.Latch(started).Next, s.given[l] = one, started.Not()
		return s.given[l]
	}
	if x.kind == free {
		s.given[l] = s.freeInput(x.index)
	} else {
		s.given[l] = s.model.AddInput("")
	}
	return s.given[l]
}

func (s *step) freeInput(index int32) lit {
	if s.frees[index] == nil {
		s.frees[index] = &design.Free{What: s.origins[index].what, Place: placeText(s.origins[index].Place)}
	}
	s.frees[index].Inputs = append(s.frees[index].Inputs, len(s.model.Inputs))
	return s.model.AddInput("")
}

func placeText(at verilog.Place) string {
	if at.Line == 0 {
		return ""
	}
	return at.String()
}

func (s *step) latch(r *register) lit {
	if r.latched == zero {
		r.latched, s.latches = s.newLatch(r.init), append(s.latches, r)
	}
	return r.latched
}

// newLatch adds a latch that starts at zero, at one, or for none at any value.
func (s *step) newLatch(init lit) lit {
	l := s.model.AddLatch("")
	if s.model.Latch(l).Init = init; init == none {
		s.model.Latch(l).Init = l
	}
	return l
}

func (s *step) assume(format string, args ...any) {
	s.about.Assumptions = append(s.about.Assumptions, fmt.Sprintf(format, args...))
}

// lockStep makes every edge happen in every step.
func (s *step) lockStep() {
	for _, w := range s.inputs {
		for _, l := range w.bits {
			s.input(l)
		}
	}
	s.start = s.frame(nil, state{s.latch, s.latchBank})
	s.seen = s.start
	only := round{fires: map[*edge]lit{}, data: s.start}
	for _, e := range s.edges {
		only.fires[e] = one
	}
	s.rounds, s.end = []round{only}, s.after(only, s.start, nil, true)
}

// clocked makes the edges happen when the roots, and the gates behind them, say so.
func (s *step) clocked() {
	n := s.model
	s.fresh = s.ports()
	before := levels{}
	for _, r := range s.roots {
		if before[r.leaf] = r.idle; r.idle == none {
			before[r.leaf] = s.given[r.leaf]
		}
	}
	s.start, s.seen = s.frame(before, state{s.latch, s.latchBank}), s.frame(nil, state{s.latch, s.latchBank})

	// An edge that the inputs have made comes before the roots go on.
	was, past, waits := map[*edge]lit{}, map[*edge]lit{}, zero
	for _, e := range s.edges {
		if was[e] = s.start.value(e.signal); e.loose {
			past[e] = s.newLatch(one)
			waits = n.Or(waits, n.And(past[e].Not(), was[e]))
			was[e] = n.And(was[e], past[e])
		}
	}
	moved, sampled := s.move(waits, s.fresh)
	now := s.frame(moved, state{func(r *register) lit {
		if r.phased {
			return s.start.value(r.shown)
		}
		return s.start.value(r.stored)
	}, s.latchBank})
	possible := s.newOracle()
	for {
		r := round{fires: map[*edge]lit{}, data: s.frame(sampled, state{now.stored, now.bits})}
		r.data.opaque = func(r *register) bool { return r.phased }
		for _, e := range s.edges {
			is := now.value(e.signal)
			if fires := n.And(was[e].Not(), is); possible(fires) {
				r.fires[e] = fires
			}
			was[e] = is
		}
		if len(r.fires) == 0 && len(s.rounds) > 0 {
			break
		}
		if len(s.rounds) > 2*len(s.edges) {
			s.unsettled(r)
		}
		now = s.after(r, now, moved, len(s.rounds) == 0)
		s.rounds = append(s.rounds, r)
	}
	s.end = now
	for _, e := range s.edges {
		if e.loose {
			n.Latch(past[e]).Next = was[e]
		}
	}
}

func (f *frame) stored(r *register) lit { return f.value(r.stored) }

// unsettled refuses a design whose edges may cause each other without end.
func (s *step) unsettled(last round) {
	s.poll(0)
	e := s.edges[slices.IndexFunc(s.edges, func(e *edge) bool { return last.fires[e] != zero })]
	fail(s.blocks[e.signal], "the clock of this block may oscillate with no time passing; break the loop, or use --lock-step")
}

// after returns the circuit once the registers of a round are written. The global clock ticks in the first.
func (s *step) after(r round, before *frame, roots levels, global bool) *frame {
	n := s.model
	at := func(edge lit) (fires lit, data *frame) {
		if edge == everyStep {
			return zero.NotIf(global), s.start
		}
		return r.fires[s.edgeOf[edge]], r.data
	}
	written := func(reg *register) lit {
		high, low, some := zero, zero, zero
		for _, w := range reg.writes {
			fires, data := at(w.edge)
			switch {
			case fires == zero:
				continue
			case len(reg.writes) == 1 && fires == one:
				return data.value(w.data)
			case len(reg.writes) == 1:
				return n.Mux(fires, data.value(w.data), before.value(reg.shown))
			}
			fires = n.And(fires, data.value(w.holds).Not())
			high, low = n.Or(high, n.And(fires, data.value(w.data))), n.Or(low, n.And(fires, data.value(w.data).Not()))
			some = n.Or(some, fires)
		}
		if race := n.And(high, low); race != zero {
			w := s.wordOf(reg.net)
			high = n.Mux(race, s.winner(w.name, w.Place), high)
		}
		return n.Mux(some, high, before.value(reg.shown))
	}
	return s.frame(roots, state{written, func(b *bank) *content { return s.overwritten(b, before.bits(b), at) }})
}

// winner returns the value that a bit gets if two blocks write different ones to it.
func (s *step) winner(name string, at verilog.Place) lit {
	s.origins = append(s.origins, origin{"the race of two blocks that write " + name + " at once", at})
	return s.freeInput(int32(len(s.origins) - 1))
}

// finish gives each latch its next value, which may bring in more.
func (s *step) finish() {
	for registers, banks := 0, 0; registers < len(s.latches) || banks < len(s.latchedBanks); {
		for ; registers < len(s.latches); registers++ {
			r := s.latches[registers]
			next := s.end.stored(r)
			s.model.Latch(r.latched).Next = next
		}
		for ; banks < len(s.latchedBanks); banks++ {
			b := s.latchedBanks[banks]
			for i, next := range s.end.bits(b).bits {
				if l := b.latched.bits[i]; l > one {
					s.model.Latch(l).Next = next
				}
			}
		}
	}
	merged := map[[2]string]int{}
	for _, index := range slices.Sorted(maps.Keys(s.frees)) {
		f := s.frees[index]
		if i, found := merged[[2]string{f.What, f.Place}]; found {
			s.about.Free[i].Inputs = append(s.about.Free[i].Inputs, f.Inputs...)
		} else {
			merged[[2]string{f.What, f.Place}], s.about.Free = len(s.about.Free), append(s.about.Free, *f)
		}
	}
}
