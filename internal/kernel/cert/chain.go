package cert

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
)

// Chain is what a proof takes from other proofs. It is flat: all that a module or a
// used certificate needs in turn stands before it in the same chain.
type Chain struct {
	Modules []Module
	// Uses prove invariants of the same design. Each may assume those before it whose
	// assumptions it has, so no argument is circular. They have no chain of their own.
	Uses []*Certificate
}

// AddModule adds m, and the modules of c, the certificate that it was made of.
func (c *Chain) AddModule(m Module, of *Certificate) {
	c.addModules(of.Modules...)
	c.addModules(m)
}

func (c *Chain) addModules(modules ...Module) {
	for _, m := range modules {
		if !slices.ContainsFunc(c.Modules, func(have Module) bool { return have.Name == m.Name }) {
			c.Modules = append(c.Modules, m)
		}
	}
}

// AddUse adds the certificate of an invariant, and its chain.
func (c *Chain) AddUse(used *Certificate) {
	c.addModules(used.Modules...)
	bare := *used
	bare.Format, bare.Chain = 0, Chain{}
	for _, u := range append(slices.Clone(used.Uses), &bare) {
		if !slices.ContainsFunc(c.Uses, func(have *Certificate) bool { return reflect.DeepEqual(have.Claim, u.Claim) }) {
			c.Uses = append(c.Uses, u)
		}
	}
}

// AddLemmas makes the used invariants constraints of g.
func (c Chain) AddLemmas(g *goal.Goal) error {
	for _, used := range c.Uses {
		if err := g.AddLemma(used.Claimed()); err != nil {
			return err
		}
	}
	return nil
}

// bindUses binds each used certificate, with the part of the chain that it may rely on.
func (c Chain) bindUses(ctx context.Context, d *design.Design, format int) (proofs []*Proof, err error) {
	for i, used := range c.Uses {
		earlier := slices.DeleteFunc(slices.Clone(c.Uses[:i]), func(u *Certificate) bool { return used.Claim.MayUse(u.Claim) != nil })
		p, err := bindOne(ctx, d, used, Chain{c.Modules, earlier}, format)
		if err != nil {
			return nil, fmt.Errorf("used certificate %d: %w", i+1, err)
		}
		p.prefix = fmt.Sprintf("use%d-", i+1)
		proofs = append(proofs, p)
	}
	return proofs, nil
}
