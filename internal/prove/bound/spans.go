// Package bound finds out how long a wait can be, from above and from below. It only suggests: the
// kernel checks each bound ([cert.Bound]) and replays each trace.
//
// From above, [Derive] asks a solver how far each measure of a checked proof can fall within a wait
// (spans.go), after it has looked for invariants that keep the measure small (ceilings.go). From below,
// [Climb] simulates runs whose inputs keep the rank as high as they can (climb.go, timed by stopwatch.go). Both are bounded by
// counted work. words.go says the results in sentences.
package bound

import (
	"context"
	"math/big"
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/engine/ration"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Effort multiplies the work that [Derive] may do.
type Effort int

// The efforts: that which every proof gets, and that for a user who has asked about the bound.
const (
	Usual    Effort = 1
	Thorough Effort = 32
)

const (
	// The usual work, in the unit of package ration, grows with the ranking up to mostWork. Most proofs need a fiftieth of the least.
	leastWork, workPerNode, mostWork = 1 << 26, 1 << 20, 1 << 28
	// mostVars is the size of a goal whose copies alone would use that up.
	mostVars = 1 << 18
	// conflictsPerQuery keeps one question from taking it all.
	conflictsPerQuery = 3000
)

// deriver asks about two steps in a row.
type deriver struct {
	ctx     context.Context
	checked cert.Checked
	goal    *goal.Goal // a clone of the proof's
	names   *naming.Names
	cert.Pair
	first, now, next *bmc.Frame
	enc              *bmc.Encoder
	// waits holds in a step of a wait. Steps says that the second step follows the first within the proof.
	waits, steps netlist.Lit

	conflicts sat.Budget
	bound     cert.Bound
	// ceilings has the least known one of each expression under a guard, or nil if the search has found none.
	ceilings map[guarded]*big.Int
}

// Derive returns the spans and the invariants of a bound for a proof of a claim with waits. What it has
// no work or time left for, it leaves to the widths of the measures.
func Derive(ctx context.Context, checked cert.Checked, names *naming.Names, solver sat.Factory, effort Effort) cert.Bound {
	p := checked.Proof()
	if p.Goal.Netlist.NumVars() > mostVars*int(effort) {
		return cert.Bound{}
	}
	work := ration.New(ctx, solver, min(leastWork+workPerNode*int64(len(checked.Certificate().Ranking)), mostWork)*int64(effort))
	defer work.Close()
	g := p.Goal.Clone()
	u := bmc.Unroll(g.Netlist)
	d := &deriver{
		ctx: work, checked: checked, goal: g, names: names, first: u.Reset(), now: u.Free(), enc: bmc.NewEncoder(u.Netlist, work.Solver()),
		conflicts: conflictsPerQuery * sat.Budget(effort), ceilings: map[guarded]*big.Int{},
	}
	defer d.enc.Solver.Close()
	d.next = d.now.Next()
	d.Pair = cert.Pair{Netlist: u.Netlist, Now: d.now.Lit, Next: d.next.Lit}
	d.waits, d.steps = g.Wait().GoesOn, netlist.True
	if g.Once {
		d.steps = d.Now(g.Good).Not()
	}
	for _, l := range slices.Concat(g.Constraints, p.Covered(g.Netlist)) {
		d.grant(l)
	}
	d.level(p.Top, nil, []netlist.Lit{d.Now(d.waits), d.Next(d.waits)})
	return d.bound
}

// grant assumes l in both steps. The second may be missing, at a dead end.
func (d *deriver) grant(l netlist.Lit) {
	d.enc.Assert(d.Now(l))
	d.steps = d.And(d.steps, d.Next(l))
}

func (d *deriver) solve(given ...netlist.Lit) sat.Status {
	switch {
	case slices.Contains(given, netlist.False):
		return sat.Unsat
	case d.ctx.Err() != nil:
		return sat.Unknown
	}
	return d.enc.Solver.Solve(d.ctx, d.conflicts, logic.Map(given, d.enc.Lit)...)
}

// never reports whether given and one more literal are known to exclude each other.
func (d *deriver) never(given []netlist.Lit, more netlist.Lit) bool {
	return d.solve(append(slices.Clip(given), more)...) == sat.Unsat
}

// level adds the spans of siblings, within which two steps with tied are equal up to their numbers.
func (d *deriver) level(siblings []*cert.Component, at []int, tied []netlist.Lit) {
	for _, c := range slices.Backward(siblings) {
		s := cert.Span{At: append(slices.Clip(at), c.Number), Rule: cert.Unvisited}
		switch {
		case d.ctx.Err() != nil:
		case d.solve(d.Now(d.waits), d.Now(c.Inside)) == sat.Unsat:
			d.bound.Spans = append(d.bound.Spans, s)
		case c.Parts != nil:
			stays := append(slices.Clip(tied), d.Stays(c))
			d.limit(&s, c, append(slices.Clip(stays), d.Same(c).Not()))
			d.bound.Spans = append(d.bound.Spans, s)
			d.level(c.Parts, s.At, append(stays, d.Same(c)))
		}
	}
}

// limit gives s the best rule for the steps in which the measure of c falls.
func (d *deriver) limit(s *cert.Span, c *cert.Component, falls []netlist.Lit) {
	given := func() []netlist.Lit { return append(slices.Clip(falls), d.steps) } // which each new invariant changes
	if d.solve(given()...) == sat.Unsat {
		s.Rule = cert.Still
		return
	}
	if len(c.Parts) > 1 || c.Parts[0].Parts != nil { // Otherwise it makes no difference.
		s.Alone = d.never(given(), d.Moves(c.Parts))
	}
	for _, s.Rule = range []cert.Rule{cert.Clears, cert.Halves} {
		if len(c.Measure) == 1 || d.never(given(), d.Breaks(s.Rule, c)) {
			return
		}
	}
	before, _ := d.Values(c)
	top := ones(len(before))
	high := d.greatest(before, given(), top)
	if ceiling := d.lower(c, high); ceiling.Cmp(high) < 0 {
		high = d.greatest(before, given(), ceiling)
	}
	low := new(big.Int).Xor(top, d.greatest(before.Not(), given(), new(big.Int).Sub(top, big.NewInt(1))))
	if low.Sign() == 0 { // The work has run out, but nothing falls from there.
		low.SetInt64(1)
	}
	if s.Rule = cert.Still; low.Cmp(high) <= 0 { // The invariants may have left no fall.
		s.Rule, s.Low, s.High = cert.Between, low.String(), high.String()
	}
}

// ones returns the greatest number of that width.
func ones(width int) *big.Int {
	x := new(big.Int).Lsh(big.NewInt(1), uint(width))
	return x.Sub(x, big.NewInt(1))
}

// greatest returns a number that v does not exceed where given holds: the least, if the work allows.
// It tries the guess first, and then goes bit by bit.
func (d *deriver) greatest(v netlist.Vec, given []netlist.Lit, guess *big.Int) *big.Int {
	value := netlist.Const(guess, len(v))
	if d.never(given, d.Less(value, v)) && !d.never(given, d.Equal(value, v)) {
		return guess
	}
	most, given := ones(len(v)), slices.Clip(given)
	model := make([]bool, len(v)) // the bits of the last one
	for i, bit := range slices.Backward(v) {
		if given = append(given, bit); model[i] {
			continue
		}
		switch d.solve(given...) {
		case sat.Sat:
			model = logic.Map(v, logic.Evaluate(d.Netlist, d.enc.Value).Bit)
		case sat.Unsat:
			given[len(given)-1] = bit.Not()
			most.SetBit(most, i, 0)
		default:
			return most
		}
	}
	return most
}
