package prove

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// This file decides the questions behind caveats. Each is a property like any other, so its
// answer is a checked certificate or a replayed trace. But the work is small, and counted.

// effort is the work of the refuter, and the solver calls of each prover.
type effort struct {
	work    int64
	queries int
}

var (
	slightEffort = effort{1 << 22, 400}
	fullEffort   = effort{1 << 25, 3000}
	// sureEffort is for a question that the refuter has found to have no trace.
	sureEffort = effort{0, 100_000}
)

// variant returns a copy of d whose lists may be replaced. It shares the gates.
func variant(d *design.Design) *design.Design {
	copied, n := *d, *d.Netlist
	copied.Netlist = &n
	return &copied
}

// question is a property of our own, and the refuter that works on it.
type question struct {
	job
	goal    *goal.Goal
	refuter *bmc.Refuter // nil for a relation
}

// newQuestion returns nil if p does not compile: an assumption may read a monitor that p
// lacks. The used invariants are left out, for they need not hold of d.
func (j job) newQuestion(d *design.Design, p spec.Property) *question {
	q := &question{job: j.next(d, p)}
	q.unshown, q.NoSimplify, q.Chain.Uses = true, false, nil
	var err error
	if q.goal, err = q.compile(); err != nil {
		return nil
	}
	if q.goal.Relation == nil {
		q.refuter = bmc.NewRefuter(&q.goal.Goal, q.Solver())
	}
	return q
}

func (q *question) close() {
	if q.refuter != nil {
		q.refuter.Close()
	}
}

// ask decides p if that is easy, or if the argument of proof does it too.
func (j job) ask(ctx context.Context, d *design.Design, p spec.Property, proof *cert.Certificate) *Outcome {
	open := undecided(result.Property{}, "")
	q := j.newQuestion(d, p)
	if q == nil {
		return open
	}
	defer q.close()
	reuse := func(ctx context.Context, _ effort) *Outcome { return q.reuse(ctx, proof) }
	for _, try := range []struct {
		engine func(context.Context, effort) *Outcome
		effort
	}{
		{q.search, slightEffort}, {reuse, effort{}}, {q.rank, slightEffort}, {q.bits, slightEffort},
		{q.search, fullEffort}, {q.rank, fullEffort}, {q.bits, fullEffort},
	} {
		if ctx.Err() != nil {
			break
		}
		if o := try.engine(ctx, try.effort); o != nil && o.Result.Verdict != result.Undecided {
			return o
		}
	}
	return open
}

func (q *question) search(ctx context.Context, e effort) *Outcome {
	if q.refuter == nil {
		return nil
	}
	if t := refuteWithin(ctx, q.refuter, q.goal.Netlist, e); t != nil {
		return q.confirm(ctx, engineBMC, q.goal, t)
	}
	return nil
}

// refuteWithin lets r work on n until it has made the effort. A large circuit gets a few steps.
func refuteWithin(ctx context.Context, r *bmc.Refuter, n *netlist.Netlist, e effort) *netlist.Trace {
	const smallVars = 2000
	for most := e.work * int64(1+n.NumVars()/smallVars); ctx.Err() == nil && !r.Exhausted() && r.Work() < most; {
		if t := r.Turn(ctx); t != nil {
			return t
		}
	}
	return nil
}

// reuse has the checker try the proof of another claim. An empty proof often shows its own
// emptiness, however hard it was to find.
func (q *question) reuse(ctx context.Context, proof *cert.Certificate) *Outcome {
	c := &cert.Certificate{Monitors: proof.Monitors, Invariant: proof.Invariant, Ranking: slices.Clone(proof.Ranking)}
	for i := 0; q.goal.Good == netlist.True && i < len(c.Ranking); i++ {
		c.Ranking[i].Descriptor = cert.Descriptor{{Number: 1}, {}}
	}
	j := q.job
	j.Chain = proof.Chain
	checked, _ := j.check(ctx, c) // a refusal leaves the question open
	return proved(result.Property{}, checked)
}

func (q *question) rank(ctx context.Context, e effort) *Outcome {
	r, err := q.newRanker()
	if err != nil {
		return nil
	}
	r.options.MaxQueries = e.queries
	return r.run(ctx)
}

// bits runs a bit-level engine.
func (q *question) bits(ctx context.Context, e effort) *Outcome {
	if q.refuter == nil {
		return nil
	}
	if e == fullEffort && q.refuter.Exhausted() {
		e = sureEffort
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	j := q.job
	j.Solver = func() sat.Solver { return metered{sat.Structure(q.Solver()), &e.queries, cancel} }
	if j.safety {
		return j.ic3(ctx)
	}
	return j.rlive(ctx)
}

// metered is a solver that ends a search once its solvers have had so many calls.
type metered struct {
	sat.Structured
	left *int
	end  context.CancelFunc
}

func (m metered) Solve(ctx context.Context, budget sat.Budget, assumptions ...sat.Lit) sat.Status {
	if *m.left--; *m.left < 0 {
		m.end()
	}
	return m.Structured.Solve(ctx, budget, assumptions...)
}
