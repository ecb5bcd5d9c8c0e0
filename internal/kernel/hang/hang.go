// Package hang confirms refutations.
//
// [Check] replays a trace of the design as read against a freshly compiled goal, trusting the
// engine that found it in nothing. The trace has in its Init the first values of the design's
// latches, and then those of the claim's own registers, which the claim may leave open. Likewise
// each step has the design's inputs, and then the choices of monitors. What a monitor says of a
// property in SVA counts only if package attempt, which reads the property directly, says so too.
//
// A loop need not repeat its state, if it stays in a set of states that all refute the goal. Simulation
// with unknown values finds such a set where it is a cube (drift.go). Any other comes with a proof (closure.go).
package hang

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/closure"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/sva/attempt"
	"github.com/headway-hw/headway/netlist"
)

// Hang is a confirmed refutation.
type Hang struct {
	Goal *goal.Goal
	// Trace is a run of the design: a lasso, or a path whose last step is bad or
	// in a [Cycle].
	Trace *netlist.Trace
	// State holds the first values of the goal's State.
	State []bool
	// ClosesOnCone says that the loop repeats only the latches that can influence
	// the goal and the assumptions. It is for whoever closes the loop to say.
	ClosesOnCone bool
	// Drifts says that some latches of the cone do not repeat with the loop, and cannot end the hang.
	Drifts bool
	// Steered says that later rounds do not repeat the loop's inputs, and Rare lists the fairness
	// signals that recur, but not in every round. Both come of a [closure.Set].
	Steered bool
	Rare    []int
	// Attempt is, for a claim in SVA, the first that fails, or that meets a cover.
	Attempt *attempt.Attempt

	// given is the trace that was confirmed, whose rows end in the goal's Choices.
	given *netlist.Trace
}

// WriteWitness writes the trace in the witness format of the design's file.
func (h *Hang) WriteWitness(w io.Writer) error {
	id := h.Goal.Builtin
	if h.Goal.Asserted != nil {
		id = goal.IDOf(h.Goal.Design, h.Goal.Claim)
	}
	return h.Goal.Design.WriteWitness(w, id, h.Trace)
}

// choices returns the values of the goal's Choices in a step. The loop may have been repeated.
func (h *Hang) choices(step int) []bool {
	t := h.given
	if step >= len(t.Inputs) {
		step = t.Loop + (step-t.Loop)%(len(t.Inputs)-t.Loop)
	}
	return t.Inputs[step][len(h.Goal.Design.Netlist.Inputs):]
}

// Check returns the hang that t is, or says why t does not refute p. If ctx ends before a long
// trace is confirmed, the error is that of ctx.
func Check(ctx context.Context, d *design.Design, p claim.Claim, t *netlist.Trace) (*Hang, error) {
	return CheckOpen(ctx, d, p, t, nil)
}

// CheckOpen is like [Check], but if the loop does not close, then c, unless it is nil, says how the run goes on.
func CheckOpen(ctx context.Context, d *design.Design, p claim.Claim, t *netlist.Trace, c *closure.Set) (*Hang, error) {
	g, err := goal.CompileContext(ctx, d, p)
	if err != nil {
		return nil, err
	}
	if len(t.Inputs) == 0 || t.Loop < netlist.NoLoop || t.Loop >= len(t.Inputs) {
		return nil, errors.New("the trace has no steps, or no such loop")
	}
	h, err := unconfirmed(g, t)
	if err == nil {
		err = h.check(ctx, c)
	}
	if err == nil {
		err = h.checkAttempts(ctx)
	}
	if err != nil {
		return nil, err
	}
	return h, nil
}

// unconfirmed parts the first values of t, and makes sure of those of the claim's registers.
func unconfirmed(g *goal.Goal, t *netlist.Trace) (*Hang, error) {
	latches := len(g.Design.Netlist.Latches)
	if len(t.Init) != latches+len(g.State) {
		return nil, fmt.Errorf("the trace has %d latches, and the design and the claim have %d", len(t.Init), latches+len(g.State))
	}
	h := &Hang{Goal: g, Trace: &netlist.Trace{Init: t.Init[:latches], Loop: t.Loop}, State: t.Init[latches:], given: t}
	inputs := len(g.Design.Netlist.Inputs)
	for step, row := range t.Inputs {
		if len(row) != inputs+len(g.Choices) {
			return nil, fmt.Errorf("step %d has %d inputs, and the design and the claim have %d", step, len(row), inputs+len(g.Choices))
		}
		h.Trace.Inputs = append(h.Trace.Inputs, row[:inputs:inputs])
	}
	for i, l := range g.State {
		if first := g.Netlist.Latch(l); first.Init == netlist.True.NotIf(h.State[i]) {
			return nil, fmt.Errorf("the trace does not start the register %s at its first value", first.Name)
		}
	}
	return h, nil
}

func (h *Hang) check(ctx context.Context, c *closure.Set) error {
	g, t := h.Goal, h.Trace
	// A signal of the design is read from the design, not from the goal's copy.
	holds := func(design, goal *netlist.Sim, l netlist.Lit) bool {
		if origin, ok := g.Cone.Origin(l); ok {
			return design.Bit(origin)
		}
		return goal.Bit(l)
	}
	starving := slices.Clone(g.Fair)
	var atLoop, after []bool
	steered := c != nil && len(c.Inputs) != len(t.Inputs)-t.Loop
	err := h.ReplayCone(ctx, nil, func(step int, design, goal *netlist.Sim) error {
		here := func(l netlist.Lit) bool { return holds(design, goal, l) }
		inLoop := t.Loop != netlist.NoLoop && step >= t.Loop
		if slices.ContainsFunc(g.Constraints, func(l netlist.Lit) bool { return !here(l) }) {
			return fmt.Errorf("step %d breaks an assumption", step)
		}
		if (inLoop || g.Once) && here(g.Good) {
			return fmt.Errorf("step %d reaches the goal", step)
		}
		if inLoop {
			starving = slices.DeleteFunc(starving, func(f netlist.Signal) bool { return here(f.Lit) })
			steered = steered || c != nil && !slices.EqualFunc(c.Inputs[step-t.Loop], g.Netlist.Inputs, func(l netlist.Lit, input netlist.Signal) bool {
				return l == netlist.False.NotIf(here(input.Lit))
			})
		}
		for i := 0; step == t.Loop && i < len(g.Netlist.Latches); i++ {
			atLoop = append(atLoop, here(g.Netlist.Latches[i].Lit))
		}
		if step < len(t.Inputs)-1 {
			return nil
		}
		if !inLoop && !here(g.Bad) {
			return errors.New("the last step is not bad")
		}
		for _, l := range g.Netlist.Latches {
			after = append(after, here(l.Next))
		}
		return nil
	})
	if err != nil || t.Loop == netlist.NoLoop {
		return err
	}
	switch h.Drifts = !slices.Equal(after, atLoop); {
	case h.Drifts && c != nil:
		h.Steered = steered
		return h.checkClosure(ctx, c, after)
	case len(starving) > 0 && h.Drifts:
		return fmt.Errorf("%w, and %s never holds in it", ErrOpenLoop, starving[0].Name)
	case len(starving) > 0:
		return fmt.Errorf("%s never holds in the loop", starving[0].Name)
	case h.Drifts:
		return h.checkDrift(ctx, atLoop)
	}
	return nil
}
