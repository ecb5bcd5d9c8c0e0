package prove_test

import (
	"testing"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/randprop"
)

// An older certificate is accepted for its own meaning, and a baseline takes it for today's
// claim only where that is true too.
func TestReleasedCertificatesKeepTheirMeaning(t *testing.T) {
	differ := 0
	for seed := range uint64(1200) {
		c := randprop.NewSourced(seed)
		if c.Property.Reset.Value == "" {
			continue
		}
		n, old := c.Design.Netlist, randprop.Released(seed)
		o := decide(t, old.Design, old.Property, prove.Options{})
		if want := verdictOf(old.Holds(old.Design.Netlist)); o.Result.Verdict != want {
			t.Fatalf("seed %d: %q is %s, want %s", seed, o.Result.Claim, o.Result.Verdict, want)
		}
		if o.Certificate == nil {
			continue
		}
		if o.Certificate.Format == cert.Format || !accepts(t, c.Design, o.Certificate) {
			t.Fatalf("seed %d: the certificate of format %d is not accepted as a released one", seed, o.Certificate.Format)
		}
		if c.Holds(n) {
			continue
		}
		differ++
		again, err := prove.Recheck(t.Context(), c.Design, c.Property, prove.Options{}, prove.Earlier{Certificate: o.Certificate})
		if o.Certificate.Format = cert.Format; err != nil || again != nil || accepts(t, c.Design, o.Certificate) {
			t.Fatalf("seed %d: a released certificate proves the false %q (%v)", seed, c.Property.Title(), err)
		}
	}
	if differ < 10 {
		t.Errorf("the meanings differed only %d times", differ)
	}
}

func TestAnInvariantIsNotGrantedDuringItsReset(t *testing.T) {
	b := newBuilder()
	b.delay("loaded", b.input("rst"))
	d, p := b.design(), randprop.Stating("always", "!loaded", "reset", "rst")
	var chain cert.Chain
	chain.AddUse(decide(t, d, randprop.Stating("always", "!rst", "reset", "rst"), prove.Options{}).Certificate)
	// Granted in the first step too, it would leave no run.
	if r := decide(t, d, p, prove.Options{Chain: chain}).Result; r.Verdict != result.Refuted {
		t.Errorf("it is %s", r.Verdict)
	}
	forged := &cert.Certificate{}
	if forged.State(d, p.Claim, chain); accepts(t, d, forged) {
		t.Error("a certificate without nodes is accepted")
	}
}
