// Package local is localisation (Kurshan): it lets other engines work on a small part of the cone,
// with the rest free, and grows that part until they prove the claim or a trace of it is real.
//
// The cone is parted at its points: the design's latches, and the gates at which deep logic is
// split (points.go). A point that is not kept is an input. That only adds runs, so a proof of the
// part is a proof of the design as it stands: see [engine.Problem.Localised].
//
// The part grows as in Eén, Mishchenko and Amla, "A Single-Instance Incremental SAT Formulation of
// Proof- and Counterexample-Based Abstraction". It is unrolled (unroll.go). While there is a trace,
// the free points that the trace depends on are put on trial (justify.go). Once there is none, those
// of the unsatisfiable core are kept, each with its whole register (refine.go). The cone as a whole
// is never unrolled.
//
// A loop has to close only on the latches that it depends on. A trace that depends on no free point
// is thus a real hang, whatever a cycle counter does meanwhile.
//
// Read Run, then refine.go.
package local

import (
	"context"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/pace"
	"github.com/headway-hw/headway/internal/engine/simplify"
	"github.com/headway-hw/headway/internal/kernel/deadline"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// mostShare is the largest share of the cone that is worth a search beside those on all of it.
const mostShare = 0.75

// The inner engines are the likely winners on a part that is under favouredShare of the cone, for their
// first so many queries.
const favouredShare, favouredQueries = 0.25, 20_000

// refinerWeight is the share of the refiner, beside an inner engine's.
const refinerWeight = 0.5

// Engine proves and refutes safety and liveness. A proof bears the name of the engine that found it.
type Engine struct {
	// Safety and Liveness are the engines that work on the part.
	Safety, Liveness []engine.Engine
}

// Name implements [engine.Engine].
func (Engine) Name() string { return "local" }

// Run implements [engine.Engine].
func (e Engine) Run(ctx context.Context, p *engine.Problem) engine.Answer {
	return e.decide(ctx, p, &refiner{part: newPart(p.Hinted(), deadline.Watch(ctx)), solver: p.Solver, depth: 1})
}

func (e Engine) decide(ctx context.Context, p *engine.Problem, r *refiner) engine.Answer {
	defer r.close()
	inner, favour := e.Safety, favouredQueries
	if p.Kind() == result.Liveness {
		inner = e.Liveness
	}
	for r.real == nil && ctx.Err() == nil {
		cut, size := r.part.frontier()
		share := r.part.share(size)
		pace.Expect(ctx, 1-share/mostShare) // A part that is nearly the cone is a poor bet.
		if (cut == nil || share > mostShare) && p.Race.Provers() > 1 {
			break
		}
		if !r.settled() {
			r.deepen(ctx)
			continue
		}
		small, err := p, error(nil)
		if cut != nil {
			small, err = p.Localised(ctx, logic.Map(cut, r.part.origin))
		}
		if err != nil {
			break
		}
		if small != p && share < favouredShare {
			small.Solver = func() sat.Solver { return favouring{sat.Structure(p.Solver()), &favour} }
		}
		before := r.part.size
		switch a := attempt(ctx, r, small, inner); {
		case a.Proof != nil, a.Traces != nil && small == p:
			return a
		case a.Traces != nil:
			r.follow(ctx, small.Plain(), a.Traces[0])
		}
		if r.real == nil && r.part.size == before && !r.inTrial() && (r.full && p.Race.Provers() > 1 || !r.part.widen()) {
			break
		}
	}
	if r.real == nil {
		return engine.Answer{}
	}
	return engine.Answer{Traces: []*netlist.Trace{simplify.Restrict(r.real, p.Plain().Netlist)}, Report: result.Property{Engine: e.Name()}}
}

// attempt returns the first evidence of any inner engine. The refiner goes on beside them, and
// ends the attempt if it finds that the part must grow.
func attempt(ctx context.Context, r *refiner, small *engine.Problem, inner []engine.Engine) (found engine.Answer) {
	defer pace.Favour(ctx, false)
	var tasks []engine.Task
	for _, e := range inner {
		tasks = append(tasks, engine.Task{Weight: 1, Run: func(ctx context.Context) bool {
			a := engine.Run(ctx, e, small)
			if ctx.Err() != nil || a.Proof == nil && a.Traces == nil {
				return false
			}
			found = a
			return true
		}})
	}
	engine.TakeTurns(ctx, append(tasks, engine.Task{Weight: refinerWeight, Run: func(ctx context.Context) bool {
		defer deadline.Catch(new(error))
		for before := r.part.size; ctx.Err() == nil && !r.exhausted(); {
			if r.deepen(ctx); r.real != nil || r.part.size > before || r.inTrial() {
				return true
			}
		}
		return false
	}})...)
	return found
}

// favouring is a solver that asks for favour while there are queries left.
type favouring struct {
	sat.Structured
	left *int
}

func (f favouring) Solve(ctx context.Context, budget sat.Budget, assumptions ...sat.Lit) sat.Status {
	if *f.left > 0 {
		*f.left--
		pace.Favour(ctx, *f.left > 0)
	}
	return f.Structured.Solve(ctx, budget, assumptions...)
}
