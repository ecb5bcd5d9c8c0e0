package cert

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
)

// Chain is what a proof takes from other proofs. It is flat: all that a module or a
// used certificate needs in turn stands before it in the same chain.
type Chain struct {
	Modules []Module
	// Uses prove claims of the same design. Each may assume those before it whose assumptions
	// it has, so no argument is circular. Of a chain of their own they have Lemmas alone.
	Uses []*Certificate
	// Lemmas has the titles of the liveness claims among Uses that the proof takes as fairness
	// signals, in their order. Invariants are granted without being listed.
	Lemmas []string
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

// AddUse adds the certificate of a lemma, and its chain.
func (c *Chain) AddUse(used *Certificate) {
	c.addModules(used.Modules...)
	bare := *used
	bare.Format, bare.Chain = 0, Chain{Lemmas: used.Lemmas}
	for _, u := range append(slices.Clone(used.Uses), &bare) {
		if !slices.ContainsFunc(c.Uses, func(have *Certificate) bool { return reflect.DeepEqual(have.Claim, u.Claim) }) {
			c.Uses = append(c.Uses, u)
		}
	}
	if title := used.Claim.Title(); used.Claim.Kind != claim.Always && !slices.Contains(c.Lemmas, title) {
		c.Lemmas = append(c.Lemmas, title)
	}
}

// AddLemmas grants g the used claims, unproved, as the checker will.
func (c Chain) AddLemmas(ctx context.Context, g *goal.Goal) error {
	var used []*goal.Goal
	for _, u := range c.Uses {
		p := u.Claimed()
		p.Released = g.Claim.Released
		lemma, err := goal.CompileContext(ctx, g.Design, p)
		if err != nil {
			return err
		}
		used = append(used, lemma)
	}
	return grant(ctx, g, used, c.Lemmas)
}

// grant gives g each invariant among used, and then the liveness claims that have these titles.
func grant(ctx context.Context, g *goal.Goal, used []*goal.Goal, titles []string) error {
	isLiveness := func(u *goal.Goal) bool { return goal.IsLiveness(u.Design, u.Claim) }
	granted := slices.DeleteFunc(slices.Clone(used), isLiveness)
	for _, title := range titles {
		i := slices.IndexFunc(used, func(u *goal.Goal) bool { return u.Claim.Title() == title })
		if i < 0 {
			return fmt.Errorf("the lemma %.60q is not proved before its user, or assumes more", title)
		}
		if !slices.Contains(granted, used[i]) {
			granted = append(granted, used[i])
		}
	}
	return g.Within(ctx, func() error {
		for _, lemma := range granted {
			if err := g.AddLemma(lemma); err != nil {
				return err
			}
		}
		return nil
	})
}

// bindUses binds each used certificate, with those before it that it may rely on.
func (c Chain) bindUses(ctx context.Context, d *design.Design, format int) (proofs []*Proof, err error) {
	for i, used := range c.Uses {
		earlier := slices.DeleteFunc(slices.Clone(proofs), func(u *Proof) bool { return used.Claim.MayUse(u.Goal.Claim) != nil })
		p, err := bindOne(ctx, d, used, c, earlier, format)
		if err != nil {
			return nil, fmt.Errorf("used certificate %d: %w", i+1, err)
		}
		p.prefix = fmt.Sprintf("use%d-", i+1)
		proofs = append(proofs, p)
	}
	return proofs, nil
}
