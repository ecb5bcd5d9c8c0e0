package prove

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// The tests of constraints come after the verdict, and cannot change it. They end after so many, or after
// half the time that the proof took, but not before leastTesting.
const (
	mostTests    = 24
	leastTesting = time.Second
)

// needs says of each assumption whether the accepted proof p rests on it, or one of the proofs that p uses.
func needs(ctx context.Context, names *naming.Names, p *cert.Proof, solver sat.Factory, spent time.Duration) []result.Need {
	_, assumptions := names.Describe(p.Goal.Claim)
	if len(assumptions) == 0 {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, max(leastTesting, spent/2))
	defer cancel()
	t := tester{names: names, solver: solver}
	all := t.own(ctx, p)
	for _, used := range p.Uses {
		_, theirs := names.Describe(used.Goal.Claim)
		for k, need := range t.own(ctx, used) {
			for i, text := range assumptions {
				if text == theirs[k] && need != result.Unneeded && all[i] != result.Needed {
					all[i] = need
				}
			}
		}
	}
	return all
}

// tester has the checker try proofs without some of their assumptions.
type tester struct {
	names  *naming.Names
	solver sat.Factory
	tests  int
}

// own is like needs, and takes the lemmas of p for granted.
func (t *tester) own(ctx context.Context, p *cert.Proof) []result.Need {
	g := p.Goal
	_, assumptions := t.names.Describe(g.Claim)
	list, first := slices.Repeat([]result.Need{result.Unneeded}, len(assumptions)), len(g.Design.Source.Assumptions)
	for i := range first {
		list[i] = result.Untested
	}
	// The checker assumes a signal only where a component ends in it. The obligations are the same without any other.
	signals := t.names.Fair(g)
	for components := slices.Clone(p.Top); len(components) > 0; components = components[1:] {
		if c := components[0]; c.Fair >= 0 && signals[c.Fair].Assumption >= 0 {
			list[signals[c.Fair].Assumption] = result.Needed
		}
		components = append(components, components[0].Parts...)
	}
	var open []int
	for i := range t.names.Constraints(g.Claim) {
		if list[first+i] == result.Unneeded {
			open = append(open, i)
		}
	}
	// Halves are tried together, and what can go stays away.
	constraints := g.Constraints
	for groups := [][]int{open}; len(groups) > 0 && len(open) > 0; groups = groups[1:] {
		group, fewer := groups[0], slices.Clone(constraints)
		for _, i := range group {
			fewer[i] = netlist.True
		}
		switch need := t.test(ctx, p, fewer); {
		case need == result.Unneeded:
			constraints = fewer
		case need == result.Needed && len(group) > 1:
			groups = append(groups, group[:len(group)/2], group[len(group)/2:])
		default:
			for _, i := range group {
				list[first+i] = need
			}
		}
	}
	return list
}

// test says whether p needs more than these constraints.
func (t *tester) test(ctx context.Context, p *cert.Proof, constraints []netlist.Lit) result.Need {
	if t.tests++; t.tests > mostTests || ctx.Err() != nil {
		return result.Untested
	}
	err := p.CheckUnder(ctx, constraints, t.solver)
	if _, refused := errors.AsType[*cert.Failure](err); refused {
		return result.Needed
	} else if err != nil {
		return result.Untested
	}
	return result.Unneeded
}
