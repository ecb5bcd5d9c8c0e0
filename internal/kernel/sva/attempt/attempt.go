// Package attempt reads a property directly on a trace, by the definitions of IEEE 1800's Annex F.
//
// It confirms what the monitors have found, and is the oracle of their tests, so it has no code in
// common with package monitor. Derived operators are reduced as the annex does, and there is no
// automaton: [Trace.holds] recurses over the property, and match.go lists matches.
//
// A word is the trace with its loop repeated for ever, or a prefix of that followed by one of the
// annex's two special letters: ⊤ satisfies every Boolean, and ⊥ none. An attempt has failed on a
// finite trace if it does not hold when ⊤ follows, and has succeeded if it holds when ⊥ does.
package attempt

import (
	"context"

	"github.com/headway-hw/headway/internal/kernel/deadline"
	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/internal/kernel/sva/leaf"
	"github.com/headway-hw/headway/netlist"
)

// Attempt is one that fails an assertion or an assumption, or meets a cover.
type Attempt struct {
	// Start is the step in which it begins.
	Start int
	// The rest is about a failure. Part is the innermost part of the property that is to blame,
	// which has to hold from the step Since on. That may be in a later round of the loop.
	Part  string
	Since int
	// Waits is what that part waits for in vain, or needs and does not get.
	Waits string
	// Endless says that no finite part of the trace shows the failure.
	Endless bool
}

// Trace is a finite trace or a lasso, as one property sees it.
type Trace struct {
	Layer *leaf.Layer
	// Steps has the values of the layer's Reads in each step.
	Steps [][]bool
	// Loop is the step that follows the last, or netlist.NoLoop.
	Loop int

	directive sva.Directive
	poll      func()
	constants *netlist.Netlist
	known     map[question]bool
	cores     map[*sva.Node]*core
	distances map[*leaf.Leaf][]int
	truths    map[*leaf.Leaf][]uint8
	// missed is the latest Boolean that a thread needed in vain, and missedAt its position.
	missed   *core
	missedAt int
}

// Find returns the first attempt that begins in the step from or later, and fails or, for a cover,
// succeeds. It returns nil if there is none. An error is the cause of the end of ctx.
func (t Trace) Find(ctx context.Context, d sva.Directive, from int) (_ *Attempt, err error) {
	defer deadline.Catch(&err)
	t.directive, t.poll, t.constants = d, deadline.Watch(ctx), netlist.New()
	t.known, t.cores = map[question]bool{}, map[*sva.Node]*core{}
	t.distances, t.truths = map[*leaf.Leaf][]int{}, map[*leaf.Leaf][]uint8{}
	whole, end := word{cut: endless}, max(from, t.Loop)+len(t.Steps)-t.Loop
	if t.Loop == netlist.NoLoop {
		whole, end = word{len(t.Steps), d != sva.Cover}, len(t.Steps)
	}
	p, nothing := t.Layer.Property, t.unassigned()
	for at, ticks := t.tick(whole, from); ticks && at < end; at, ticks = t.tick(whole, at+1) {
		w := whole
		if len(p.Disable) > 0 { // A disabled attempt neither fails nor succeeds.
			w = t.aborted(w, at, t.Layer.Of(p.Disable), false, d != sva.Cover)
		}
		if holds := t.holds(p.Body, w, at, nothing); holds && d == sva.Cover {
			return &Attempt{Start: at, Since: at}, nil
		} else if !holds && d != sva.Cover {
			a := &Attempt{Start: at}
			t.blame(a, p.Body, w, at, nothing)
			return a, nil
		}
		if p.Initial {
			break
		}
	}
	return nil, nil //nolint:nilnil // there is none
}

// blame follows n, which fails at that position, down to the part that makes it fail.
func (t *Trace) blame(a *Attempt, n *sva.Node, w word, at int, v locals) {
	var part *sva.Node
	next, after := at, v
	fails := func(n *sva.Node) visitor {
		return func(at int, v locals) bool {
			if t.holds(n, w, at, v) {
				return false
			}
			part, next, after = n, at, v
			return true
		}
	}
	switch n.Op {
	case sva.Overlapping, sva.Nonoverlapping:
		t.matches(t.antecedent(n), w.complement(), at, v, fails(n.Y))
	case sva.Nexttime, sva.SNexttime, sva.Always, sva.SAlways:
		t.window(n, w, at, func(at int) bool { return fails(n.X)(at, v) })
	case sva.Both:
		_ = n.IsSequence() || fails(n.X)(at, v) || fails(n.Y)(at, v)
	case sva.Implies:
		part = n.Y
	case sva.If:
		if part = n.Y; t.satisfies(t.Layer.Of(n.Expr), false, w, at, v) {
			part = n.X
		}
	default:
	}
	if part != nil {
		t.blame(a, part, w, next, after)
		return
	}
	a.Part, a.Since, a.Waits = t.spell(n), at, t.spell(n)
	const far = 1 << 20 // No verdict rests on this, so it need not be sure.
	a.Endless = w.cut == endless && t.holds(n, word{at + min(t.horizon(t.reach(n)), 2*len(t.Steps)+far), true}, at, v)
	switch {
	case n.IsSequence() || n.Op == sva.Strong || n.Op == sva.Weak:
		t.missed, t.missedAt = nil, -1
		if t.matches(t.coreOf(n), w, at, v, func(int, locals) bool { return true }); t.missed != nil {
			a.Waits = t.missed.spelling()
		}
	case n.Op == sva.Eventually || n.Op == sva.SEventually:
		a.Waits = t.spell(n.X)
	case n.Op == sva.Until || n.Op == sva.SUntil || n.Op == sva.UntilWith || n.Op == sva.SUntilWith:
		if a.Waits = t.spell(n.X); a.Endless {
			a.Waits = t.spell(n.Y)
		}
	}
}

// reach returns about the most ticks that a failure of n needs to show, on a loop of one step.
func (t *Trace) reach(n *sva.Node) int {
	switch {
	case n == nil:
		return 0
	case n.IsSequence():
		return t.coreOf(n).size
	}
	return min(t.reach(n.X)+t.reach(n.Y)+max(n.Low, n.High)+1, huge)
}

// spell returns n with each expression as the user knows it.
func (t *Trace) spell(n *sva.Node) string { return t.Layer.Spelt(n).String() }
