package hang

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/closure"
	"github.com/headway-hw/headway/netlist"
)

// checkClosure returns nil if c goes on for ever from home, the state after the trace.
func (h *Hang) checkClosure(ctx context.Context, c *closure.Set, home []bool) error {
	n := h.Goal.Netlist
	isStray := func(l netlist.Lit) bool { return int(l.Var()) >= n.NumVars() }
	if len(c.Inputs) == 0 || slices.ContainsFunc(c.Inputs, func(row netlist.Vec) bool { return len(row) != len(n.Inputs) || slices.ContainsFunc(row, isStray) }) {
		return errors.New("the round has no steps, or inputs that are not the goal's")
	}
	rounds, claims := c.Rounds(h.Goal, home)
	if len(c.Proofs) != len(claims) {
		return fmt.Errorf("the rounds need %d proofs, and have %d", len(claims), len(c.Proofs))
	}
	for i, proof := range c.Proofs {
		stated := *proof
		stated.State(rounds, claims[i], cert.Chain{})
		if _, err := cert.Check(ctx, rounds, &stated, c.Solver); err != nil {
			return fmt.Errorf("the set of states is not shown to be closed: %w", err)
		}
	}
	h.Rare = c.Rare
	return nil
}
