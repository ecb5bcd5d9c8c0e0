package prove_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/netlist"
)

func TestAClaimHoldsWithoutWhatItsProofDoesNotNeed(t *testing.T) {
	counts := map[string]int{}
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 3))
		n := explicit.Random(rng)
		signal := func() (claim.Text, netlist.Lit) {
			name, negated := fmt.Sprint("p", rng.IntN(4)), rng.IntN(2)
			return claim.Text{Value: "!"[:negated] + name + "[0]"}, n.Lookup(name)[0].Bits[0].NotIf(negated == 1)
		}
		subject, reached := signal()
		p := randprop.Stating("often", subject.Value)
		// The assumptions come in the order of the result: the file's constraints, ours, the file's fairness, ours.
		constraints, fair := slices.Clone(n.Constraints), slices.Clone(n.Fairness)
		for range rng.IntN(3) {
			text, l := signal()
			p.Assume, constraints = append(p.Assume, text), append(constraints, netlist.Signal{Lit: l})
		}
		for range rng.IntN(3) {
			text, l := signal()
			p.Fair, fair = append(p.Fair, text), append(fair, netlist.Signal{Lit: l})
		}
		o, err := prove.Property(t.Context(), &design.Design{Path: "random", Netlist: n}, p, prove.Options{Engine: []string{"rank", "rlive"}[seed%2]})
		if err != nil || o.Result.Faults != nil {
			t.Fatal(seed, err, o)
		}
		if o.Result.Verdict != result.Proved {
			continue
		}
		var q explicit.Question
		for i, need := range o.Result.Needs {
			counts[fmt.Sprint(i < len(constraints), need)]++
			if need != result.Unneeded && i < len(constraints) {
				q.Constraints = append(q.Constraints, constraints[i].Lit)
			} else if need != result.Unneeded {
				q.Fair = append(q.Fair, fair[i-len(constraints)].Lit)
			}
		}
		bare := n.Clone()
		bare.Constraints, bare.Fairness = nil, nil
		if len(o.Result.Needs) != len(constraints)+len(fair) || !explicit.Often(bare, q, reached) {
			t.Errorf("seed %d: %q needs more than %v of %q", seed, o.Result.Claim, o.Result.Needs, o.Result.Assumptions)
		}
	}
	for _, isConstraint := range []bool{false, true} {
		for _, need := range []result.Need{result.Needed, result.Unneeded} {
			if counts[fmt.Sprint(isConstraint, need)] < 20 {
				t.Errorf("too few of a kind: %v", counts)
			}
		}
	}
}

func TestAProofNeedsWhatItsLemmasDo(t *testing.T) {
	d, err := design.Load("../../designs/dma_engine/dma_engine.aig", "")
	if err != nil {
		t.Fatal(err)
	}
	d.Netlist.Fairness = nil
	assumed := []string{"fair", "bus_ready", "fair", "!bus_ready", "assume", "bus_grant", "assume", "idle || !idle"}
	lemma, err := prove.Property(t.Context(), d, randprop.Stating(append(assumed, "often", "idle")...), prove.Options{Engine: "rank"})
	if err != nil || lemma.Certificate == nil {
		t.Fatal(err, lemma)
	}
	var chain cert.Chain
	chain.AddUse(lemma.Certificate)
	for _, assumption := range []string{"bus_grant", "1 |-> s_eventually bus_grant"} {
		p, options := randprop.Stating(append(assumed, "reaches", "idle")...), prove.Options{Engine: "rank", Chain: chain}
		if p.Assume[0].Value = assumption; assumption != "bus_grant" {
			p.Kind, options.Chain = claim.Often, cert.Chain{}
		}
		o, err := prove.Property(t.Context(), d, p, options)
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff([]result.Need{result.Needed, result.Unneeded, result.Needed, result.Unneeded}, o.Result.Needs); diff != "" {
			t.Errorf("%q:\n%s", o.Result.Assumptions, diff)
		}
	}
}
