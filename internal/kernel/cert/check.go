package cert

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/deadline"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Checked is a certificate that the checker has accepted, with all that it uses. It is the
// one value that means "proved", and only [Check] makes one that is not zero.
type Checked struct{ certificate *Certificate }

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
	return Checked{c}, nil
}

// Failure is an obligation that does not hold.
type Failure struct{ Obligation, Fault string }

func (f *Failure) Error() string {
	return fmt.Sprintf("the obligation %q fails: %s", f.Obligation, f.Fault)
}

// Check returns nil if p proves its claim, a [*Failure] if it does not, and another
// error if ctx ends first.
func (p *Proof) Check(ctx context.Context, solver sat.Factory) error {
	for _, used := range p.Uses {
		if err := used.checkOwn(ctx, solver); err != nil {
			return err
		}
	}
	return p.checkOwn(ctx, solver)
}

// checkOwn takes the used invariants for granted.
func (p *Proof) checkOwn(ctx context.Context, solver sat.Factory) (err error) {
	defer deadline.Catch(&err)
	var e *tseitin
	var given []netlist.Lit
	for _, o := range p.ownObligations(deadline.Watch(ctx)) {
		// A solver is kept while the next obligation grants all that the last did.
		if e == nil || len(o.Given) < len(given) || !slices.Equal(o.Given[:len(given)], given) {
			e, given = newTseitin(o.Netlist, solver()), nil
			defer e.s.Close()
		}
		for _, l := range o.Given[len(given):] {
			e.s.AddClause(e.lit(l))
		}
		given = o.Given
		if err := o.check(ctx, e); err != nil {
			return err
		}
	}
	return nil
}

func (o Obligation) check(ctx context.Context, e *tseitin) error {
	solve := func(all []netlist.Lit) sat.Status {
		lits := make([]sat.Lit, len(all))
		for i, l := range all {
			lits[i] = e.lit(l)
		}
		return e.s.Solve(ctx, sat.Unlimited, lits...)
	}
	for _, c := range o.Cases {
		if c.Implied != nil && solve(c.Implied) == sat.Unsat {
			continue
		}
		switch solve(c.Lits) {
		case sat.Unsat:
		case sat.Sat:
			return &Failure{o.Name, c.Fault}
		default:
			return errors.Join(fmt.Errorf("the obligation %q was not decided", o.Name), context.Cause(ctx))
		}
	}
	return nil
}
