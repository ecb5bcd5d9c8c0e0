package engine

import (
	"context"

	"github.com/headway-hw/headway/internal/engine/pace"
	"github.com/headway-hw/headway/internal/engine/simplify"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Problem is one property of one design. Its methods may be called at the same time, and all
// that they return is shared and must only be read.
//
// It has up to three goals, each of which begins with the literals of the one before: the plain
// one, that with its lemmas, and that with the hints as well.
type Problem struct {
	Design   *design.Design
	Property spec.Property
	Chain    cert.Chain
	Solver   sat.Factory
	Board    *Board
	Race     Race

	claimed *claimed
	hinted  *hinted
}

// claimed is the work that the hints have no bearing on.
type claimed struct {
	steps          simplify.Options
	cut            []netlist.Lit // of the design: see [Problem.Localised]
	plain, granted lazy[*goal.Goal]
	reduced        lazy[*simplify.Reduced]
}

// hinted is the rest.
type hinted struct {
	hints     lazy[*Hints]
	registers lazy[[]structure.Register]
}

// lazy is a value that is made once. A try that fails or is cut short leaves it to the next.
type lazy[T any] struct {
	mutex pace.Mutex
	value T
	made  bool
}

func (l *lazy[T]) get(ctx context.Context, build func() (T, error)) (T, error) {
	l.mutex.Lock(ctx)
	defer l.mutex.Unlock()
	defer keepTurn(ctx)()
	if !l.made {
		value, err := build()
		if err != nil {
			return value, err
		}
		l.value, l.made = value, true
	}
	return l.value, nil
}

// NewProblem returns a problem on which no work has been done. Its models take these steps.
func NewProblem(d *design.Design, p spec.Property, chain cert.Chain, solver sat.Factory, steps simplify.Options) *Problem {
	return &Problem{
		Design: d, Property: p, Chain: chain, Solver: solver, Board: &Board{}, Race: alone{},
		claimed: &claimed{steps: steps}, hinted: &hinted{},
	}
}

// WithOptions returns the same claim with other hints and limits. It shares the work that does
// not depend on them.
func (p *Problem) WithOptions(o spec.Options) *Problem {
	q := *p
	q.Property.Options, q.Board, q.hinted = o, &Board{}, &hinted{}
	return &q
}

// Kind says what sort of claim p is about.
func (p *Problem) Kind() result.Kind {
	switch {
	case p.Property.Kind == claim.WellFounded:
		return result.WellFounded
	case goal.IsLiveness(p.Design, p.Property.Claim):
		return result.Liveness
	}
	return result.Safety
}

// Compile makes the goals and the hints, unless that has been done. The other methods need it to
// have succeeded. An error is bad input, or the cause of the end of ctx.
func (p *Problem) Compile(ctx context.Context) error {
	plain, err := p.claimed.plain.get(ctx, func() (*goal.Goal, error) {
		g, err := goal.CompileOn(ctx, p.Design, p.Property.Claim, cutCone(p.Design.Netlist, p.claimed.cut))
		if err == nil {
			p.Chain.Define(g)
		}
		return g, err
	})
	if err != nil {
		return err
	}
	granted, err := p.claimed.granted.get(ctx, func() (*goal.Goal, error) {
		if len(p.Chain.Uses) == 0 {
			return plain, nil
		}
		g := plain.Clone()
		return g, p.Chain.AddLemmas(ctx, g)
	})
	if err != nil {
		return err
	}
	_, err = p.hinted.hints.get(ctx, func() (*Hints, error) { return compileHints(ctx, granted, p.Property) })
	return err
}

// Plain returns the goal with nothing more than the claim. Traces are runs of its netlist.
func (p *Problem) Plain() *goal.Goal { return p.claimed.plain.value }

// Granted returns the goal with its lemmas, and without the user's ghosts.
func (p *Problem) Granted() *goal.Goal { return p.claimed.granted.value }

// Hinted returns the goal that proofs are about, and the user's hints on it.
func (p *Problem) Hinted() *Hints { return p.hinted.hints.value }

// Registers returns those of the hinted goal, nearest first, or else the cause of the end of ctx.
func (p *Problem) Registers(ctx context.Context) ([]structure.Register, error) {
	return p.hinted.registers.get(ctx, func() ([]structure.Register, error) {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		g := p.Hinted().Goal
		return append(structure.Find(ctx, g), structure.TiedInputs(g)...), context.Cause(ctx)
	})
}

// simplified returns the smaller circuit, or else the cause of the end of ctx.
func (p *Problem) simplified(ctx context.Context) (*simplify.Reduced, error) {
	return p.claimed.reduced.get(ctx, func() (*simplify.Reduced, error) {
		return simplify.Goal(ctx, &p.claimed.granted.value.Goal, p.claimed.steps), context.Cause(ctx)
	})
}
