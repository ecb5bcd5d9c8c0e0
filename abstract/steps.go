package abstract

import (
	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// steps answers questions about one step and the next. Its literals belong to the
// unrolled netlist, out. It keeps the solver's models as samples, which answer many
// later questions without the solver.
type steps struct {
	*search
	out *netlist.Netlist
	// The rank must fall from now to next. That is the step after, unless the goal
	// has a relation.
	now, next, after *bmc.Frame
	enc              *bmc.Encoder
	// valid is the conjunction of all that the solver takes for granted.
	valid netlist.Lit
	pool

	assumptions []sat.Lit
}

// newSteps returns the steps that need a rank: neither end is good.
func (s *search) newSteps() *steps {
	u := bmc.Unroll(s.n)
	t := &steps{search: s, out: u.Netlist, now: u.Free(), valid: netlist.True}
	t.after = t.now.Next()
	t.next = t.after
	t.enc = bmc.NewEncoder(t.out, s.options.Solver())
	t.init(t.out)
	if s.goal.Relation != nil {
		t.next, t.valid = s.related(u, t.now)
		t.enc.Assert(t.valid)
	}
	for _, l := range s.granted() {
		t.grant(l)
	}
	t.grant(s.goal.Good.Not())
	return t
}

// related returns a free step, and the literal for "now is related to it".
func (s *search) related(u *bmc.Unrolling, now *bmc.Frame) (other *bmc.Frame, holds netlist.Lit) {
	other = u.Free()
	for _, m := range s.goal.Relation.Mirrors {
		now.Bind(m.Input, other.Lit(m.Signal))
	}
	return other, now.Lit(s.goal.Relation.Holds)
}

func (t *steps) close() { t.enc.Solver.Close() }

// grant takes the circuit's literal l for granted at both ends of every step.
func (t *steps) grant(l netlist.Lit) {
	for _, end := range [...]netlist.Lit{t.now.Lit(l), t.next.Lit(l)} {
		t.enc.Assert(end)
		t.valid = t.out.And(t.valid, end)
	}
}

// ask reports whether there is a step with all of where and more. If so, the
// solver has it as its model.
func (t *steps) ask(where []netlist.Lit, more ...netlist.Lit) bool {
	t.assumptions = t.assumptions[:0]
	for _, lits := range [...][]netlist.Lit{where, more} {
		for _, l := range lits {
			if l == netlist.False {
				return false
			}
			t.assumptions = append(t.assumptions, t.enc.Lit(l))
		}
	}
	return t.solve(t.enc.Solver, t.assumptions)
}

// sample is like ask, and adds the step to the pool.
func (t *steps) sample(where []netlist.Lit, more ...netlist.Lit) bool {
	found := t.ask(where, more...)
	if found {
		t.add(t.enc.Value)
	}
	return found
}

// exists is like sample, but looks in the pool first.
func (t *steps) exists(where []netlist.Lit, more ...netlist.Lit) bool {
	for _, b := range t.evaluated() {
		if b.all(t.lanes(b, where), more) != 0 {
			return true
		}
	}
	return t.sample(where, more...)
}

// lanes returns the lanes of b that hold a step with all of where.
func (t *steps) lanes(b *batch, where []netlist.Lit) uint64 {
	return b.all(b.used&b.value(t.valid), where)
}
