package prove

import (
	"context"
	"fmt"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/spec"
	"github.com/headway-hw/headway/netlist"
)

// The search for vacuity is a courtesy, and its work is kept small.
const (
	vacuityQuickWork = 1 << 20
	vacuityWork      = 1 << 25
	vacuityQueries   = 3000
)

// vacuity says why a proved property says nothing, or returns "" if it does say
// something or the search cannot tell.
func (j job) vacuity(ctx context.Context) string {
	p, file := j.property, j.design.Netlist
	constrained := len(file.Constraints) > 0 || len(p.Assume) > 0 || p.Reset.Value != ""
	fair := (len(file.Fairness) > 0 || len(p.Fair) > 0) && !j.safety
	never := spec.Property{Often: spec.Text{Value: "0"}, Settings: p.Settings}
	if constrained && j.holds(ctx, never, false) {
		return "the assumptions leave no run from reset"
	}
	if fair && j.holds(ctx, never, true) {
		return "the assumptions leave no fair run"
	}
	if when := p.When.Value; when != "" &&
		j.holds(ctx, spec.Property{Always: spec.Text{Value: "!(" + when + "\n)"}, Settings: p.Settings}, false) {
		return fmt.Sprintf("the condition %s never holds", when)
	}
	return ""
}

// holds reports whether a short search shows that p holds, with or without fairness.
func (j job) holds(ctx context.Context, p spec.Property, withFairness bool) bool {
	j.property, j.leads = p, &leads{}
	g, err := j.compile()
	if err != nil {
		return false
	}
	if !withFairness {
		g.Fair = nil
	}
	if g.Good == netlist.True && g.Bad == netlist.False {
		return true
	}
	search := bmc.NewRefuter(&g.Goal, j.Solver())
	defer search.Close()
	refuted := func(work int64) bool {
		for ctx.Err() == nil && !search.Exhausted() && search.Work() < work {
			if search.Turn(ctx) != nil {
				return true
			}
		}
		return false
	}
	if refuted(vacuityQuickWork) {
		return false
	}
	if r, err := j.newRanker(); err == nil && !search.Dead() {
		r.goal.Fair, r.options.MaxQueries = r.goal.Fair[:len(g.Fair)], vacuityQueries
		if found, err := r.search(ctx); err == nil && found.Proved() {
			return true
		}
	}
	return !refuted(vacuityWork) && search.Dead()
}
