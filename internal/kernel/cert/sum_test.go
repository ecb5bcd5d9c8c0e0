package cert_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/netlist"
)

// The checker stops at a shortcut that it can refute, so each must hold wherever its case does.
func TestTheShortcutsOfAnEquationFollowFromItsCase(t *testing.T) {
	var shortcuts, failing int
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 10))
		n := explicit.Random(rng, explicit.NoAssumptions())
		var side func(depth int) string
		side = func(depth int) string {
			word := pick(rng, n.Words()).Name
			if depth == 0 {
				return *pick(rng, []string{word, word, "1", "3'd2", "-1", "$signed(" + word + ")", "$countones({r0, " + word + "})"})
			}
			return fmt.Sprintf(*pick(rng, []string{"%s + %s", "%s - (%s)", "(%s) - %s", "%s + (%s)"}), side(rng.IntN(depth)), side(rng.IntN(depth)))
		}
		c := &cert.Certificate{Claim: claim.Of(claim.Always, "1"), Invariant: []string{*pick(rng, []string{"", "p0 || ", "p1 || !r0 || "}) + side(3) + " == " + side(rng.IntN(2))}}
		c.Ranking = []cert.Rank{{Descriptor: cert.Descriptor{{Number: 1}, {}}}}
		o := must(cert.Bind(&design.Design{Netlist: n}, c)).Obligations()[1]
		breaks := o.Cases[1]
		if breaks.Implied == nil {
			continue
		}
		shortcuts++
		values := make([]uint64, o.Netlist.NumVars())
		all := func(lits []netlist.Lit) uint64 {
			rows := ^uint64(0)
			for _, l := range lits {
				rows &= values[l.Var()] ^ -uint64(l&1)
			}
			return rows
		}
		for range 16 {
			for v := netlist.Var(1); int(v) < len(values); v++ {
				if values[v] = rng.Uint64(); o.Netlist.Kind(v) == netlist.KindAnd {
					a, b := o.Netlist.Operands(v)
					values[v] = all([]netlist.Lit{a, b})
				}
			}
			rows := all(slices.Concat(o.Given, breaks.Lits))
			if rows&^(all(breaks.Near)&(all(breaks.Implied[0])|all(breaks.Implied[1]))) != 0 {
				t.Fatalf("seed %d: %s breaks, and a shortcut misses that", seed, c.Invariant[0])
			}
			if rows != 0 {
				failing++
			}
		}
	}
	if shortcuts < 100 || failing < 500 {
		t.Errorf("too few cases: %d shortcuts, %d rounds with a failure", shortcuts, failing)
	}
}
