package remedy

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/ranking"
	"github.com/headway-hw/headway/internal/engine/ration"
	"github.com/headway-hw/headway/internal/engine/safety"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove/cause"
	"github.com/headway-hw/headway/netlist"
)

// fate asks whether the wait goes on in every step of every path from the loop. A reset ends any wait, and
// so stays off unless the loop itself has it on.
func (s Search) fate(ctx context.Context, l *cause.Loop, c *result.Cause) {
	if !l.Ends && (!l.IsOneWait() || !l.HasNames()) {
		return
	}
	var resets []netlist.Lit
	if c.Reset == nil || c.Reset.Step < l.Hang.Trace.Loop {
		resets = l.Resets
	}
	p := s.problem(ctx, onward(l, resets), spec.Property{Claim: claim.Of(claim.Always, "$o0")})
	if p == nil {
		return
	}
	escape, _ := s.refute(ctx, p)
	for _, e := range []engine.Engine{safety.Engine{}, ranking.Engine{MaxQueries: deadWork}} {
		if escape != nil {
			break
		}
		a, _ := ration.Run(ctx, e, p, deadWork*s.Effort)
		evidence := s.judge(ctx, p, a)
		if escape = evidence.Hang; evidence.Certificate != nil {
			if c.Fate = result.Dead; resets != nil {
				c.Unless = l.ResetCondition()
			}
			c.Assumed = len(s.Design.Netlist.Constraints)+len(s.Property.Assume) > 0
			return
		}
	}
	var reads []int // which are free here, and may not be in the design
	for _, read := range l.Hang.Goal.ArrayReads() {
		reads = append(reads, l.Hang.Goal.Netlist.Position(read.Var()))
	}
	if escape != nil && l.Ends && (reads == nil || escape.Withstands(ctx, reads)) {
		c.Fate, c.Escape = result.Starved, len(escape.Trace.Inputs)
	}
}

// onward returns the goal's circuit as a design that starts where the loop does. It has the goal's
// constraints, keeps resets off, and has the wait for its output.
func onward(l *cause.Loop, resets []netlist.Lit) *design.Design {
	g := l.Hang.Goal
	n := g.Netlist.Clone()
	for i, value := range l.Start {
		n.Latches[i].Init = netlist.False.NotIf(value)
	}
	for _, c := range slices.Concat(g.Constraints, netlist.Vec(resets).Not()) {
		n.Constraints = append(n.Constraints, netlist.Signal{Lit: c})
	}
	n.Outputs = []netlist.Signal{{Lit: n.All(l.Waiting...)}}
	return &design.Design{Path: g.Design.Path, Netlist: n, InMemory: true}
}
