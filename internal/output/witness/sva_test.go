package witness_test

import (
	"math/rand/v2"
	"testing"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/randsva"
)

func TestProofsOfAssertionsAreAccepted(t *testing.T) {
	checker, proofs := newCertifaiger(t), [2]int{}
	for seed := range uint64(200) {
		d, p := randsva.Case(seed)
		var chain cert.Chain
		for depth := range proofs { // The second builds on the first.
			out, err := prove.Property(t.Context(), d, spec.Property{Claim: p}, prove.Options{Chain: chain})
			if err != nil || out.Certificate == nil {
				break
			}
			if failed := checker.refusals(must(cert.Bind(d, out.Certificate))); failed != nil {
				t.Fatalf("seed %d: %q assuming %v fails %v", seed, p.Title(), p.Assume, failed)
			}
			chain.AddUse(out.Certificate)
			p.Subject, proofs[depth] = claim.Text{Value: randsva.Property(rand.New(rand.NewPCG(seed, 1)), 2)}, proofs[depth]+1
		}
	}
	if proofs[0] < 30 || proofs[1] < 10 {
		t.Errorf("there were only %v proofs", proofs)
	}
}
