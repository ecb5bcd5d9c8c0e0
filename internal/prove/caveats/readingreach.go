package caveats

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/internal/engine/ic3"
	"github.com/headway-hw/headway/internal/front/reading"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// readingQueries bounds the search for a step in which two readings differ.
const readingQueries = 5000

// readingsAgree reports whether both readings of suspects[which] agree in every reachable
// step that counts. Unless settled, the search ran out, and they are taken to differ.
//
// An assumption must not hide the step in which it is misread, nor two hide each other's.
// So the suspect ones are only required of earlier steps: on any run, the first step in
// which one is misread has such a past.
func readingsAgree(ctx context.Context, d *design.Design, p spec.Property, suspects []suspect, which int, solver sat.Factory) (agree, settled bool) {
	p.Assume = slices.DeleteFunc(slices.Clone(p.Assume), func(text claim.Text) bool {
		return slices.ContainsFunc(suspects, func(s suspect) bool { return s.stated == stated{text, roleAssume} })
	})
	if slices.ContainsFunc(suspects, func(s suspect) bool { return s.role == roleReset }) {
		p.Reset = claim.Text{}
	}
	g, err := goal.CompileContext(ctx, d, p.Claim)
	if err != nil {
		return false, false
	}
	s, n := suspects[which], g.Netlist
	if s.role == roleFair && (g.Good == netlist.True || g.Relation != nil) {
		return true, true // fairness has no bearing on this claim
	}
	_, differs, _, err := reading.Compare(s.tree, g.ClaimScope(s.role == roleRelation))
	if err != nil {
		return false, false
	}
	// assumed says that the suspect assumptions hold now, and broken that one did not before.
	assumed, broken := netlist.True, n.AddLatch("")
	for _, other := range suspects {
		if other.role == roleAssume {
			holds, err := g.Condition(other.Text)
			if err != nil {
				return false, false
			}
			assumed = n.And(assumed, holds)
		}
	}
	n.Latch(broken).Next = n.Or(broken, assumed.Not())
	constraints := append(slices.Clone(g.Constraints), broken.Not())
	if s.role != roleAssume && s.role != roleReset {
		constraints = append(constraints, assumed)
	}
	if (s.role == roleAfterReset || s.role == roleFair) && p.Reset.Value != "" {
		reset, _ := g.Condition(p.Reset) // as the goal did
		differs = n.And(differs, reset.Not())
	}
	if s.role == roleRelation {
		n, constraints, differs = twoCopies(n, constraints, differs, g.Relation.Mirrors)
	}
	status := reach(ctx, n, constraints, differs, solver)
	return status == ic3.Safe, status != ic3.Unknown
}

// twoCopies returns a circuit in which two copies of n take turns at will, and the literal
// for pair when the second gives the mirrors their values.
func twoCopies(n *netlist.Netlist, constraints []netlist.Lit, pair netlist.Lit, mirrors []netlist.Mirror) (*netlist.Netlist, []netlist.Lit, netlist.Lit) {
	a, b := netlist.NewCone(n), netlist.NewCone(n)
	both := a.Netlist
	b.Netlist = both
	pair = a.Import(pair)
	for _, m := range mirrors {
		pair = both.And(pair, both.Xor(a.Import(m.Input), b.Import(m.Signal)).Not())
	}
	var all []netlist.Lit
	for _, l := range constraints {
		all = append(all, a.Import(l), b.Import(l))
	}
	turn := both.AddInput("")
	for i, l := range both.Latches {
		_, inA := a.Origin(l.Lit)
		both.Latches[i].Next = both.Mux(turn.NotIf(inA), l.Next, l.Lit)
	}
	return both, all, pair
}

// reach decides whether bad is reachable, within a counted budget.
func reach(ctx context.Context, n *netlist.Netlist, constraints []netlist.Lit, bad netlist.Lit, solver sat.Factory) ic3.Status {
	ctx, giveUp := context.WithCancel(ctx)
	defer giveUp()
	e := ic3.New(n, append(constraints, ic3.TieResets(n)), func() sat.Solver { return rationed{sat.Structure(solver()), giveUp} })
	defer e.Close()
	return e.Check(ctx, bad, readingQueries)
}

// rationed ends a search at the first query that proves hard.
type rationed struct {
	sat.Structured
	giveUp func()
}

func (r rationed) Solve(ctx context.Context, budget sat.Budget, assumptions ...sat.Lit) sat.Status {
	if budget != sat.Unlimited {
		return r.Structured.Solve(ctx, budget, assumptions...)
	}
	status := r.Structured.Solve(ctx, readingConflicts, assumptions...)
	if status == sat.Unknown {
		r.giveUp()
	}
	return status
}
