package flow

import (
	"cmp"
	"maps"
	"math/big"
	"slices"

	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/structure/runs"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// position is a bit of a register.
type position struct{ register, bit int }

// field says that some neighbouring bits of a register equal a constant or a part of the mark.
type field struct {
	register, high, low int
	equals              term.Term
}

// place is latches that hold an item together.
type place struct {
	label
	// latches have just that label. The fields are of those that are matched, which may be more.
	latches, matched []netlist.Var
	fields           []field
	match            term.Term
	// stale has the samples in which the match holds, and no item is here.
	stale runs.Set
}

// group returns the stores that change and are labelled, with those of one label together.
func (t *Trace) group(ends netlist.Lit) (groups []*place) {
	latches := slices.SortedFunc(maps.Keys(t.stores), func(a, b netlist.Var) int {
		return cmp.Or(t.positions[a].register-t.positions[b].register, t.positions[a].bit-t.positions[b].bit)
	})
	byHash := map[uint64]*place{}
	for i, l := range labels(t.goal.Netlist, t.runs, ends, latches) {
		if l.sure = l.sure.And(t.usual); l.sure.Empty() || (runs.Word{t.runs.Stored(latches[i])}).Changes(t.runs.Unbroken).Empty() {
			continue
		}
		key := l.sure.Hash()
		if byHash[key] == nil {
			byHash[key] = &place{label: l}
			groups = append(groups, byHash[key])
		}
		byHash[key].latches = append(byHash[key].latches, latches[i])
	}
	return groups
}

// findPlaces keeps the groups whose data is always the mark.
func (t *Trace) findPlaces(ends netlist.Lit) {
	groups := t.group(ends)
	// A single bit that steers is a flag, unless there is no other data. Through one that does not
	// travel with the data, other items would be labelled for having a say in the timing.
	steers := func(p *place) bool { return len(p.latches) == 1 && t.steers[p.latches[0]] }
	hasData, stores := slices.ContainsFunc(groups, func(p *place) bool { return !steers(p) }), len(t.stores)
	for _, p := range groups {
		if hasData && steers(p) && !slices.ContainsFunc(groups, func(data *place) bool { return !steers(data) && data.sure.Within(p.sure) }) {
			delete(t.stores, p.latches[0])
		}
	}
	if len(t.stores) < stores {
		groups = t.group(ends)
	}
	// A mark changes more seldom than the data that is compared with it.
	marks, changes := latchesUnder(t.goal.Netlist, ends), map[netlist.Var]int{}
	for _, v := range marks {
		changes[v] = runs.Word{t.runs.Stored(v)}.Changes(t.runs.Unbroken).Count()
	}
	slices.SortStableFunc(marks, func(a, b netlist.Var) int { return changes[a] - changes[b] })
	for _, p := range groups {
		if t.goal.Netlist.Poll != nil {
			t.goal.Netlist.Poll()
		}
		if hasData && steers(p) || !t.describe(p, p.latches, marks) {
			continue
		}
		// Bits that steer, or that go a longer way, have a wider label than the rest.
		for _, other := range groups {
			if other != p && p.sure.Within(other.sure) {
				t.describe(p, other.latches, marks)
			}
		}
		conditions := make([]term.Term, len(p.fields))
		for i, f := range p.fields {
			conditions[i] = t.test(t.registers[f.register].Slice(f.high, f.low), f)
		}
		p.match = t.build.And(conditions...)
		t.places = append(t.places, p)
	}
}

// describe gives p the fields of latches, if each has a value that it must have there.
func (t *Trace) describe(p *place, latches, marks []netlist.Var) bool {
	var rows []int
	for row, lanes := range p.sure {
		if lanes != 0 {
			rows = append(rows, row)
		}
	}
	agree := func(x, y netlist.Lit) bool {
		a, b := t.runs.Column(x), t.runs.Column(y)
		return !slices.ContainsFunc(rows, func(row int) bool { return (a[row]^b[row])&p.sure[row] != 0 })
	}
	bit := func(at position) netlist.Lit { return t.registers[at.register].Bits()[at.bit] }
	var fields []field
	// The last field is a constant, or ends at the bit mark.
	var constant *big.Int
	var mark position
	for _, v := range latches {
		at := t.positions[v]
		x := bit(at)
		var last *field
		if i := len(fields) - 1; i >= 0 && fields[i].register == at.register && fields[i].high+1 == at.bit {
			last = &fields[i]
		}
		isOne := agree(x, netlist.True)
		switch following := (position{mark.register, mark.bit + 1}); {
		case last != nil && constant == nil && following.bit < t.registers[mark.register].Width() && agree(x, bit(following)):
			mark, last.high = following, at.bit
		case isOne || agree(x, netlist.False):
			if last == nil || constant == nil {
				constant, fields = new(big.Int), append(fields, field{register: at.register, low: at.bit})
				last = &fields[len(fields)-1]
			}
			if last.high = at.bit; isOne {
				constant.SetBit(constant, at.bit-last.low, 1)
			}
			last.equals = term.Const(constant)
			continue
		default:
			i := slices.IndexFunc(marks, func(m netlist.Var) bool { return agree(x, bit(t.positions[m])) && !slices.Contains(latches, m) })
			if i < 0 {
				return false
			}
			constant, mark, fields = nil, t.positions[marks[i]], append(fields, field{register: at.register, high: at.bit, low: at.bit})
			last = &fields[len(fields)-1]
		}
		last.equals = t.registers[mark.register].Slice(mark.bit, mark.bit-(last.high-last.low))
	}
	p.fields, p.matched = append(p.fields, fields...), append(p.matched, latches...)
	return true
}

// test returns the condition that bits, which are those of f or of a field like it, are as f has them.
func (t *Trace) test(bits term.Term, f field) term.Term {
	if want := f.equals.Bits()[0]; bits.Width() == 1 && want.Var() == 0 {
		return bits.NotIf(want == netlist.False)
	}
	return t.build.Equal(bits, f.equals)
}

const (
	// mostConditions bounds those that tell live data from stale.
	mostConditions = 4
	// A condition must rule out one in so many of the stale samples that are left.
	leastGain = 8
)

// explain returns a few of conditions that hold in all of live, and together in little of stale.
// It also returns what is left of that.
func (t *Trace) explain(live, stale runs.Set) (chosen []term.Term, left runs.Set) {
	var fitting []term.Term
	for _, c := range t.conditions {
		for _, c := range [...]term.Term{c, c.Not()} {
			if live.Within(t.runs.Column(c.Lit())) {
				fitting = append(fitting, c)
			}
		}
	}
	for len(chosen) < mostConditions && len(fitting) > 0 && !stale.Empty() {
		// Of two that do as well, the weaker is less likely to hold by chance.
		type score struct{ kept, holds int }
		var best term.Term
		least := score{kept: stale.Count()}
		for _, c := range fitting {
			column := t.runs.Column(c.Lit())
			if s := (score{stale.Common(column), t.runs.Valid.Common(column)}); s.kept < least.kept || s.kept == least.kept && s.holds > least.holds {
				best, least = c, s
			}
		}
		if leastGain*(stale.Count()-least.kept) < stale.Count() {
			break
		}
		chosen, stale = append(chosen, best), stale.And(t.runs.Column(best.Lit()))
	}
	return chosen, stale
}

// alone returns the stage that p is by itself. It reports false if that would be wrong more
// often than right, or would ever promise an item where none is on its way.
func (t *Trace) alone(p *place) (Stage, bool) {
	live, left := t.explain(p.sure, p.stale)
	s := Stage{Holds: t.build.And(append(slices.Clip(live), p.match)...), places: []*place{p}}
	// A valid bit that moves with the data is part of the match.
	for _, f := range p.fields {
		if bits := t.registers[f.register].Slice(f.high, f.low); f.high == f.low && f.equals.Bits()[0].Var() == 0 && t.steers[bits.Lit().Var()] {
			live = append(live, t.test(bits, f))
		}
	}
	s.Fill = t.build.And(live...)
	return s, left.Count() <= p.sure.Count() && left.Within(t.inFlight)
}

// positionsOf returns where each latch is among registers.
func positionsOf(registers []structure.Register) map[netlist.Var]position {
	positions := map[netlist.Var]position{}
	for i, r := range registers {
		for bit, l := range r.Bits() {
			positions[l.Var()] = position{i, bit}
		}
	}
	return positions
}
