package randprop

import (
	"fmt"
	"math/rand/v2"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
)

// Chained returns a case of any kind and a proof of it that rests on lemmas, or nil for the proof.
// Each link is proved with few terms and no measure, so that it needs the links before it.
func Chained(seed uint64, prove func(Case, spec.Property, cert.Chain) *cert.Certificate) (Case, *cert.Certificate) {
	rng := rand.New(rand.NewPCG(seed, 7))
	c := []func(uint64) Case{func(seed uint64) Case { return New(seed) }, NewStateful, NewSourced, NewSourced}[seed%4](seed / 4)
	probe := func() claim.Text { return claim.Text{Value: fmt.Sprint("p", rng.IntN(4))} }
	var chain cert.Chain
	for i := range 4 {
		p := c.Property
		switch kind := []claim.Kind{claim.Often, claim.Reaches, claim.Responds, claim.Assert, claim.Always}[rng.IntN(5)]; {
		case i%2 == 1: // the claim itself, which proves its user
		case kind == claim.Assert:
			shape := []string{"%s |-> s_eventually %s", "%s ##1 p0 |=> p1 s_until %s", "%s |-> ##[0:2] %s", "%s |-> s_eventually (%s ##1 p1)"}[rng.IntN(4)]
			p.Kind, p.Subject, p.When = kind, claim.Text{Value: fmt.Sprintf(shape, probe().Value, probe().Value)}, claim.Text{}
		case kind == claim.Responds:
			p.Kind, p.Subject, p.When = kind, probe(), probe()
		default:
			p.Kind, p.Subject, p.When = kind, probe(), claim.Text{}
		}
		p.Name = fmt.Sprint("lemma ", i)
		if rng.IntN(4) == 0 {
			p.Assumptions = claim.Assumptions{}
		}
		proof := prove(c, p, cert.Chain{})
		if proof == nil || c.Property.MayUse(p.Claim) != nil {
			continue
		}
		if p.NoRefine = true; chain.Uses != nil && len(p.Assume)+len(p.Fair) == len(c.Property.Assume)+len(c.Property.Fair) && p.Reset == c.Property.Reset {
			if chained := prove(c, p, chain); chained != nil {
				if proof = chained; rng.IntN(2) == 0 {
					chain = cert.Chain{}
				}
			}
		}
		chain.AddUse(proof)
	}
	if chain.Uses == nil {
		return c, nil
	}
	p := c.Property
	p.NoRefine = rng.IntN(4) > 0
	return c, prove(c, p, chain)
}
