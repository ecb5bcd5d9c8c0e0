package witness_test

import (
	"testing"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/randprop"
)

func TestLocalisedProofsAreAccepted(t *testing.T) {
	checker, proofs := newCertifaiger(t), 0
	for seed := range uint64(160) {
		c := randprop.New(seed)
		if !c.Holds(c.Design.Netlist) {
			continue
		}
		if words := c.Design.Netlist.Words(); seed%2 == 0 {
			c.Property.Cut = []claim.Text{{Value: words[int(seed/2)%len(words)].Name}}
		}
		certificate := must(prove.Property(t.Context(), c.Design, c.Property, prove.Options{Engine: "local"})).Certificate
		if failed := checker.refusals(must(cert.Bind(c.Design, certificate))); failed != nil {
			t.Fatalf("seed %d: %q fails %v", seed, c.Property.Title(), failed)
		}
		proofs++
	}
	if proofs < 50 {
		t.Errorf("only %d proofs were tried", proofs)
	}
}
