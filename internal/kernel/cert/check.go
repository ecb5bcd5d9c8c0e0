package cert

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/bdd"
	"github.com/headway-hw/headway/internal/kernel/deadline"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/lift"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Checked is a certificate that the checker has accepted, with all that it uses. It is the
// one value that means "proved", and only [Check] and [Checked.WithBound] make one that is not zero.
type Checked struct {
	certificate *Certificate
	proof       *Proof
}

// Certificate returns what was accepted, or nil. The caller must not change it.
func (c Checked) Certificate() *Certificate { return c.certificate }

// Check binds c to d and checks it. An error is that of [Bind] or of [Proof.Check].
func Check(ctx context.Context, d *design.Design, c *Certificate, solver sat.Factory) (Checked, error) {
	p, err := bind(ctx, d, c)
	if err == nil {
		err = p.Check(ctx, solver)
	}
	if err != nil {
		return Checked{}, err
	}
	return Checked{c, p}, nil
}

// IsInductive reports whether the checker finds that conditions, which g has compiled from their
// names, hold in the first step and after each step with them all. It adds gates to g.
func IsInductive(ctx context.Context, g *goal.Goal, conditions []netlist.Signal, solver sat.Factory) bool {
	p := &Proof{Goal: g, Invariant: conditions, Top: []*Component{{Inside: netlist.True, Fair: -1}}}
	p.findSums()
	return p.checkOwn(ctx, solver, "reset", "closure") == nil
}

// Failure is an obligation that does not hold.
type Failure struct{ Obligation, Fault string }

func (f *Failure) Error() string {
	return fmt.Sprintf("the obligation %q fails: %s", f.Obligation, f.Fault)
}

// Check returns nil if p proves its claim, a [*Failure] if it does not, and another
// error if ctx ends first.
func (p *Proof) Check(ctx context.Context, solver sat.Factory) error {
	for _, q := range append(slices.Clip(p.Uses), p) {
		if err := q.checkOwn(ctx, solver); err != nil {
			return err
		}
		if err := q.checkBound(ctx, solver); err != nil {
			return err
		}
	}
	return nil
}

// checkOwn takes the lemmas for granted. It checks the obligations of these names, or else all.
func (p *Proof) checkOwn(ctx context.Context, solver sat.Factory, only ...string) (err error) {
	defer deadline.Catch(&err)
	obligations := p.ownObligations(deadline.Watch(ctx))
	if only != nil {
		obligations = slices.DeleteFunc(obligations, func(o Obligation) bool { return !slices.Contains(only, o.Name) })
	}
	return discharge(ctx, obligations, solver)
}

// discharge checks obligations that share a netlist.
func discharge(ctx context.Context, obligations []Obligation, solver sat.Factory) error {
	// The encoders need the whole netlist.
	lifter := lift.New(obligations[0].Netlist)
	for _, o := range obligations {
		for _, l := range o.Given {
			lifter.Lit(l)
		}
		for _, c := range o.Cases {
			for _, l := range slices.Concat(c.Lits, slices.Concat(c.Implied...), c.Near) {
				lifter.Lit(l)
			}
		}
	}
	n := lifter.Netlist
	k := checker{ctx: ctx, lifter: lifter, near: newTseitin(n, solver()), relief: bdd.Relief{Places: bdd.Places{}}}
	defer k.near.s.Close()
	var given []netlist.Lit
	for _, o := range obligations {
		// A solver is kept while the next obligation grants all that the last did.
		if k.full == nil || len(o.Given) < len(given) || !slices.Equal(o.Given[:len(given)], given) {
			k.full, k.known, given = newTseitin(n, solver()), nil, nil
			defer k.full.s.Close()
		}
		for _, l := range o.Given[len(given):] {
			k.known = append(k.known, []netlist.Lit{l.Not()})
		}
		given = o.Given
		if err := k.check(o); err != nil {
			return err
		}
	}
	return nil
}

// checker refutes the cases of obligations.
type checker struct {
	ctx context.Context
	// lifter takes the literals of an obligation to the solvers' netlist.
	lifter *lift.Lifter
	// near is given nothing, so a query costs only its own cone. Full is given all.
	near, full *tseitin
	// known lists conjunctions that cannot hold, and that full has yet to be told of.
	known  [][]netlist.Lit
	relief bdd.Relief
}

const (
	// nearBudget bounds the conflicts of a try with few of the given conditions, and nearMisses
	// by how many such tries may fail more often than they succeed.
	nearBudget, nearMisses = 100, 16
)

func (k *checker) check(o Obligation) error {
	for _, c := range o.Cases {
		k.relief.Places.Align(o.Netlist, c.Word)
	}
	misses := 0
	for _, c := range o.Cases {
		if slices.Contains(c.Lits, netlist.False) {
			continue
		}
		if c.Near != nil && misses < nearMisses {
			if misses++; k.solve(k.near, nearBudget, c.Near) == sat.Unsat {
				misses, k.known = misses-2, append(k.known, c.Lits)
				continue
			}
		}
		for _, never := range k.known {
			clause := k.lits(k.full, never)
			for i := range clause {
				clause[i] = clause[i].Not()
			}
			k.full.s.AddClause(clause...)
		}
		k.known = nil
		status := sat.Unsat
		if c.Implied == nil || slices.ContainsFunc(c.Implied, func(all []netlist.Lit) bool { return k.decide(o, all) != sat.Unsat }) {
			status = k.decide(o, c.Lits)
		}
		switch status {
		case sat.Unsat:
			if c.Near != nil {
				k.known = append(k.known, c.Lits)
			}
		case sat.Sat:
			return &Failure{o.Name, c.Fault}
		default:
			return errors.Join(fmt.Errorf("the obligation %q was not decided", o.Name), context.Cause(k.ctx))
		}
	}
	return nil
}

// decide answers whether all can hold, with what o gives.
func (k *checker) decide(o Obligation, all []netlist.Lit) sat.Status {
	return k.relief.Solve(k.ctx, o.Netlist, o.Given, all, func(b sat.Budget) sat.Status { return k.solve(k.full, b, all) }).Status
}

func (k *checker) solve(e *tseitin, budget sat.Budget, all []netlist.Lit) sat.Status {
	if slices.Contains(all, netlist.False) {
		return sat.Unsat
	}
	return e.s.Solve(k.ctx, budget, k.lits(e, all)...)
}

func (k *checker) lits(e *tseitin, all []netlist.Lit) []sat.Lit {
	lits := make([]sat.Lit, len(all))
	for i, l := range all {
		lits[i] = e.lit(k.lifter.Lit(l))
	}
	return lits
}
