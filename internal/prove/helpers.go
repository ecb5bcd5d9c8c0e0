package prove

import (
	"cmp"
	"context"
	"slices"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/netlist"
)

// mostHelpers bounds the proofs that one property is given unasked. Each is checked again with it.
const mostHelpers = 32

// Helpful returns those of proofs that p can use, and that share some of its latches. Of many, it
// takes those that lie most wholly within the cone of p.
func Helpful(ctx context.Context, d *design.Design, p spec.Property, proofs []*cert.Certificate) []*cert.Certificate {
	if d.IsOutline() && !SuitsOutline(ctx, d, p.Claim) {
		if whole, err := d.Whole(); err == nil {
			d = whole
		}
	}
	user, err := goal.CompileContext(ctx, d, p.Claim)
	if err != nil {
		return nil
	}
	within, live := map[*cert.Certificate]float64{}, goal.IsLiveness(d, p.Claim)
	proofs = slices.DeleteFunc(slices.Clone(proofs), func(proof *cert.Certificate) bool {
		lemma, err := goal.CompileContext(ctx, d, proof.Claimed())
		if err != nil || !live && goal.IsLiveness(d, lemma.Claim) {
			return true
		}
		within[proof] = overlap(lemma, user)
		var chain cert.Chain
		chain.AddUse(proof)
		return within[proof] == 0 || chain.AddLemmas(ctx, user.Clone()) != nil
	})
	slices.SortStableFunc(proofs, func(a, b *cert.Certificate) int { return cmp.Compare(within[b], within[a]) })
	return proofs[:min(len(proofs), mostHelpers)]
}

// overlap returns the share of the design's latches in lemma that user has too.
func overlap(lemma, user *goal.Goal) float64 {
	var all, shared float64
	for _, latch := range lemma.Netlist.Latches {
		if origin, ok := lemma.Cone.Origin(latch.Lit); ok && lemma.Design.Netlist.Kind(origin.Var()) == netlist.KindLatch {
			all++
			if _, found := user.Cone.Find(origin); found {
				shared++
			}
		}
	}
	return shared / max(all, 1)
}
