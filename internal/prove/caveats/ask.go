package caveats

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/local"
	"github.com/headway-hw/headway/internal/engine/ranking"
	"github.com/headway-hw/headway/internal/engine/ration"
	"github.com/headway-hw/headway/internal/engine/refute"
	"github.com/headway-hw/headway/internal/engine/rlive"
	"github.com/headway-hw/headway/internal/engine/safety"
	"github.com/headway-hw/headway/internal/engine/simplify"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/design"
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
	Search
	refuter *bmc.Refuter // nil for a relation
}

// newQuestion returns nil if p does not compile: an assumption may read a monitor that p
// lacks. The used invariants are left out, for they need not hold of d.
func (s Search) newQuestion(ctx context.Context, d *design.Design, p spec.Property) *question {
	s.Problem = engine.NewProblem(d, p, cert.Chain{Modules: s.Chain.Modules}, s.Solver, simplify.Default())
	if s.Compile(ctx) != nil {
		return nil
	}
	q := &question{Search: s}
	if g := s.Plain(); g.Relation == nil {
		q.refuter = bmc.NewRefuter(&g.Goal, q.Solver())
	}
	return q
}

func (q *question) close() {
	if q.refuter != nil {
		q.refuter.Close()
	}
}

// ask decides p if that is easy, or if the argument of proof does it too.
func (s Search) ask(ctx context.Context, d *design.Design, p spec.Property, proof *cert.Certificate) Evidence {
	q := s.newQuestion(ctx, d, p)
	if q == nil {
		return Evidence{}
	}
	defer q.close()
	by := func(try func(context.Context, effort) engine.Answer, e effort) func() Evidence {
		return func() Evidence { return q.judge(ctx, try(ctx, e)) }
	}
	for _, try := range []func() Evidence{
		by(q.search, slightEffort), func() Evidence { return q.reuse(ctx, proof) }, by(q.localise, slightEffort),
		by(q.rank, slightEffort), by(q.bits, slightEffort),
		by(q.search, fullEffort), by(q.rank, fullEffort), by(q.bits, fullEffort),
	} {
		if ctx.Err() != nil {
			break
		}
		if e := try(); e.Certificate != nil || e.Hang != nil {
			return e
		}
	}
	return Evidence{}
}

// judge returns what the kernel accepts of an engine's answer. A refusal is a fault.
func (q *question) judge(ctx context.Context, a engine.Answer) Evidence {
	e, err := q.Judge(ctx, q.Problem, a)
	q.Faults.Add(err)
	return e
}

// search lets the refuter go on until it has made the effort. A large circuit gets a few steps.
func (q *question) search(ctx context.Context, e effort) engine.Answer {
	most := q.scaled(e)
	for r := q.refuter; r != nil && ctx.Err() == nil && !r.Exhausted() && r.Work() < most; {
		if t := r.Turn(ctx); t != nil {
			return refute.Found(t)
		}
	}
	return engine.Answer{}
}

// scaled returns the work of e, which is more for a large circuit.
func (q *question) scaled(e effort) int64 {
	const smallVars = 2000
	return e.work * int64(1+q.Plain().Netlist.NumVars()/smallVars)
}

// localise looks for a trace that reads little of the cone, and so need not close on its counters.
func (q *question) localise(ctx context.Context, e effort) engine.Answer {
	if q.refuter == nil || q.refuter.Exhausted() {
		return engine.Answer{}
	}
	r, p := ration.New(ctx, q.Solver, q.scaled(e)), *q.Problem
	defer r.Close()
	p.Solver = r.Solver
	if a := engine.Run(r, local.Engine{}, &p); a.Traces != nil {
		return a
	}
	return engine.Answer{}
}

// reuse has the checker try the proof of another claim. An empty proof often shows its own
// emptiness, however hard it was to find.
func (q *question) reuse(ctx context.Context, proof *cert.Certificate) Evidence {
	c, chained := *proof, *q.Problem
	c.Ranking, chained.Chain = slices.Clone(c.Ranking), proof.Chain
	for i := 0; q.Plain().Good == netlist.True && i < len(c.Ranking); i++ {
		c.Ranking[i].Descriptor = cert.Descriptor{{Number: 1}, {}}
	}
	e, _ := q.Judge(ctx, &chained, engine.Answer{Proof: &c}) // a refusal leaves the question open
	return e
}

func (q *question) rank(ctx context.Context, e effort) engine.Answer {
	return engine.Run(ctx, ranking.Engine{MaxQueries: e.queries}, q.Problem)
}

// bits runs a bit-level engine.
func (q *question) bits(ctx context.Context, e effort) engine.Answer {
	if q.refuter == nil {
		return engine.Answer{}
	}
	if e == fullEffort && q.refuter.Exhausted() {
		e = sureEffort
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	p := *q.Problem
	p.Solver = func() sat.Solver { return metered{sat.Structure(q.Solver()), &e.queries, cancel} }
	if p.Kind() == result.Safety {
		return engine.Run(ctx, safety.Engine{}, &p)
	}
	return engine.Run(ctx, rlive.Engine{}, &p)
}

// metered is a solver that ends a search once its solvers have had so many calls.
type metered struct {
	sat.Structured
	left *int
	end  context.CancelFunc
}

func (m metered) Solve(ctx context.Context, budget sat.Budget, assumptions ...sat.Lit) sat.Status {
	*m.left--
	if *m.left < 0 {
		m.end()
	}
	return m.Structured.Solve(ctx, budget, assumptions...)
}
