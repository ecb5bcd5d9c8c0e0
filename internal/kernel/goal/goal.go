// Package goal compiles a property of a design to the one form that engines see.
//
// Each goal has a small netlist of its own: the cone of the property and its
// assumptions, with the monitors that the property needs. Expressions compiled
// later add their cones to it. The design is only read, so goals can share it.
//
// The checker of certificates relies on this package for what a claim means.
package goal

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/deadline"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/netlist"
)

// The names of the monitors, which expressions may use.
const (
	// Pending is 1 after a step with the condition of --when, until the goal.
	Pending = "$pending"
	// ResetLeft counts the steps for which --reset still holds, or the ticks of each clock.
	ResetLeft = "$reset_left"
)

// Goal is a compiled property.
type Goal struct {
	netlist.Goal
	Design *design.Design
	Claim  claim.Claim
	// Cone relates the goal's netlist to the design's.
	Cone *netlist.Cone
	// Builtin is "j0", "b1" or the like for a property of the file, or empty.
	Builtin string
	// Trigger is the condition of --when, or True.
	Trigger netlist.Lit
	// Reset is the condition of --reset, or False.
	Reset netlist.Lit
	// Justice counts the first of Fair, which are a justice set and no assumptions.
	Justice int
	// Lemmas have the last constraints and the last of Fair, which are proved and no assumptions.
	Lemmas []Lemma
	// Monitors are the registers that the goal adds to the design, beginning with the claim's own.
	Monitors []netlist.Word
	// State has the latches of the claim's own registers, in their order, and then the earlier values
	// that SVA leaves open.
	State netlist.Vec
	// Asserted is the claim if that is in SVA, and Temporal lists the assumptions that are.
	Asserted *Temporal
	Temporal []*Temporal
	// Choices are the inputs that their monitors add to the design's.
	Choices netlist.Vec

	compiled bool
	// histories has the registers of sampled values, by what they follow.
	histories map[string]netlist.Vec
	// claimVars counts the variables that the claim and its assumptions took.
	claimVars int
	// defined has the values of a proof's definitions.
	defined map[string]expr.Value
	// exempt holds in the steps that are no part of the claim.
	exempt netlist.Lit
	// begins holds, for SVA, in a step after which an attempt waits. Limited is the wait that a limit is about.
	begins  netlist.Lit
	limited *Wait
	// functions serves the expressions compiled later. The claim and its assumptions
	// have none, so their meaning depends on the design alone.
	functions Functions
	library   func(*Goal) Functions

	symbols symbolCache
}

// Compile builds the goal of p. An error is bad input, and names its place.
func Compile(d *design.Design, p claim.Claim) (*Goal, error) {
	return CompileContext(context.Background(), d, p)
}

// CompileContext is like [Compile], and fails as [Goal.Within] does if ctx ends.
func CompileContext(ctx context.Context, d *design.Design, p claim.Claim) (*Goal, error) {
	return CompileOn(ctx, d, p, netlist.NewCone(d.Netlist))
}

// CompileOn is like [CompileContext], on a cone of d in which signals may be bound already. The goal
// is then about another circuit, so only engines call it.
func CompileOn(ctx context.Context, d *design.Design, p claim.Claim, cone *netlist.Cone) (*Goal, error) {
	if err := p.Validate(); err != nil {
		return nil, fmt.Errorf("%s: %w", d.Path, err)
	}
	limit := p.Limit
	p.Limit = ""
	g := &Goal{Design: d, Claim: p, Cone: cone, Trigger: netlist.True}
	g.Netlist = g.Cone.Netlist
	err := g.Within(ctx, func() error {
		if err := g.addState(p.State); err != nil {
			return err
		}
		if err := g.claim(p); err != nil {
			return err
		}
		if err := g.assume(p); err != nil || limit == "" {
			return err
		}
		return g.limit(limit)
	})
	if err != nil {
		return nil, err
	}
	g.compiled, g.claimVars = true, g.Netlist.NumVars()
	return g, nil
}

// Within returns the error of compile, which adds to g. If ctx ends while that copies a large
// cone, the error is the cause of that end, and g is of no further use.
func (g *Goal) Within(ctx context.Context, compile func() error) (err error) {
	defer deadline.Catch(&err)
	g.Netlist.Poll = deadline.Watch(ctx)
	err = compile()
	g.Netlist.Poll = nil
	return err
}

func (g *Goal) claim(p claim.Claim) (err error) {
	switch p.Kind {
	case claim.Responds:
		err = g.respond(p.When, p.Subject)
	case claim.Reaches:
		g.Once = true
		g.Good, err = g.Condition(p.Subject)
	case claim.Often:
		g.Good, err = g.Condition(p.Subject)
	case claim.Always:
		g.Good = netlist.True
		g.Bad, err = g.Condition(p.Subject)
		g.Bad = g.Bad.Not()
	case claim.WellFounded:
		err = g.relate(p.Subject)
	case claim.Builtin:
		err = g.builtin(p.Subject.Value)
	case claim.Assert, claim.Cover: // which wait for the reset
	}
	return err
}

// Clone returns a goal with the same literals, which can grow while g does.
func (g *Goal) Clone() *Goal {
	c := *g
	c.Cone = g.Cone.Clone()
	c.Netlist, c.symbols = c.Cone.Netlist, nil
	c.Constraints, c.Fair, c.Monitors = slices.Clone(g.Constraints), slices.Clone(g.Fair), slices.Clone(g.Monitors)
	c.Lemmas, c.defined = slices.Clone(g.Lemmas), maps.Clone(g.defined)
	if r := g.Relation; r != nil {
		c.Relation = &netlist.Relation{Holds: r.Holds, Mirrors: slices.Clone(r.Mirrors)}
	}
	if g.library != nil {
		c.Define(g.library)
	}
	return &c
}

// respond makes Good say that no condition is waiting for its goal.
func (g *Goal) respond(when, reaches claim.Text) (err error) {
	if g.Trigger, err = g.Condition(when); err != nil {
		return err
	}
	reached, err := g.Condition(reaches)
	if err != nil {
		return err
	}
	n := g.Netlist
	pending := g.addMonitor(Pending, 1)[0]
	waiting := n.And(n.Or(pending, g.Trigger), reached.Not())
	n.Latch(pending).Next = waiting
	g.Good = waiting.Not()
	return nil
}

func (g *Goal) assume(p claim.Claim) error {
	for i, c := range g.Design.Netlist.Constraints {
		if s := statementAt(g.Design.Source.Constraints, i); s.SVA == nil {
			g.Constraints = append(g.Constraints, g.Cone.Import(c.Lit))
		} else if err := g.assumeTemporal(s, cmp.Or(c.Name, fmt.Sprint("c", i))); err != nil {
			return err
		}
	}
	for _, text := range p.Assume {
		if IsTemporal(p, text) {
			if err := g.assumeTemporal(stated(text), text.Value); err != nil {
				return err
			}
			continue
		}
		l, err := g.Condition(text)
		if err != nil {
			return err
		}
		g.Constraints = append(g.Constraints, l)
	}
	if p.Reset.Value != "" {
		if err := g.holdReset(p); err != nil {
			return err
		}
	}
	if err := g.claimTemporal(p); err != nil {
		return err
	}
	return g.assumeFairness(p)
}

func (g *Goal) assumeFairness(p claim.Claim) error {
	// Fairness has no bearing on a finite path, but a mistake in it is reported.
	if g.Good != netlist.True && g.Relation == nil {
		for i, f := range g.Design.Netlist.Fairness {
			g.addFair(fmt.Sprintf("f%d", i), g.Cone.Import(f.Lit))
		}
		g.temporalFairness()
	}
	for _, text := range p.Fair {
		l, err := g.Condition(text)
		if err != nil {
			return err
		}
		if g.Relation == nil {
			g.addFair(text.Value, l)
		}
	}
	// A clock may stop, but a run that never leaves the reset is no hang.
	if CountsTicks(g.Design, p) && IsLiveness(g.Design, p) {
		g.addFair(resetEnds, g.exempt.Not())
	}
	return nil
}

// addFair keeps the names apart, for descriptors refer to them.
func (g *Goal) addFair(name string, l netlist.Lit) {
	for slices.ContainsFunc(g.Fair, func(f netlist.Signal) bool { return f.Name == name }) {
		name = "(" + name + ")"
	}
	g.Fair = append(g.Fair, netlist.Signal{Name: name, Lit: l})
}
