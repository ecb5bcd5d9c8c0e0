package cert

import (
	"context"
	"errors"
	"fmt"

	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Failure is an obligation that does not hold.
type Failure struct{ Obligation, Fault string }

func (f *Failure) Error() string {
	return fmt.Sprintf("the obligation %q fails: %s", f.Obligation, f.Fault)
}

// Check returns nil if p proves its claim, a [*Failure] if it does not, and another
// error if ctx ends first. Each obligation gets a fresh solver.
func (p *Proof) Check(ctx context.Context, solver sat.Factory) error {
	for _, o := range p.Obligations() {
		if err := o.check(ctx, solver()); err != nil {
			return err
		}
	}
	return nil
}

func (o Obligation) check(ctx context.Context, s sat.Solver) error {
	defer s.Close()
	e := newTseitin(o.Netlist, s)
	for _, l := range o.Given {
		s.AddClause(e.lit(l))
	}
	for _, c := range o.Cases {
		lits := make([]sat.Lit, len(c.Lits))
		for i, l := range c.Lits {
			lits[i] = e.lit(l)
		}
		switch s.Solve(ctx, sat.Unlimited, lits...) {
		case sat.Unsat:
		case sat.Sat:
			return &Failure{o.Name, c.Fault}
		default:
			return errors.Join(fmt.Errorf("the obligation %q was not decided", o.Name), context.Cause(ctx))
		}
	}
	return nil
}

// tseitin is the plainest encoding of gates. The engines have a cleverer one, which
// the checker does not share, so that a fault in it cannot hide itself.
type tseitin struct {
	n    *netlist.Netlist
	s    sat.Structured
	vars []sat.Var // 1 + the solver's variable, or 0
}

func newTseitin(n *netlist.Netlist, s sat.Solver) *tseitin {
	e := &tseitin{n, sat.Structure(s), make([]sat.Var, n.NumVars())}
	s.AddClause(e.lit(netlist.True))
	return e
}

func (e *tseitin) lit(root netlist.Lit) sat.Lit {
	known := func(l netlist.Lit) sat.Lit { return (e.vars[l.Var()] - 1).Lit().NotIf(l.Negated()) }
	for stack := []netlist.Var{root.Var()}; len(stack) > 0; {
		v := stack[len(stack)-1]
		if e.vars[v] != 0 {
			stack = stack[:len(stack)-1]
			continue
		}
		if e.n.Kind(v) != netlist.KindAnd {
			e.vars[v] = e.s.NewVar() + 1
			continue
		}
		a, b := e.n.Operands(v)
		if e.vars[a.Var()] == 0 || e.vars[b.Var()] == 0 {
			stack = append(stack, a.Var(), b.Var())
			continue
		}
		gate := e.s.NewVar()
		e.vars[v] = gate + 1
		e.s.Define(gate, gate.Lit().Not(), known(a))
		e.s.Define(gate, gate.Lit().Not(), known(b))
		e.s.Define(gate, gate.Lit(), known(a).Not(), known(b).Not())
	}
	return known(root)
}
