package cert_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

func check(b *testing.B, d *design.Design, c *cert.Certificate) {
	b.Helper()
	if err := must(cert.Bind(d, c)).Check(b.Context(), sat.New); err != nil {
		b.Fatal(err)
	}
}

// BenchmarkCheckOverFind reports the time to check a certificate over the time to
// find it. Proving includes one check, which is taken off. Each time is the least of
// all rounds, since a busy machine only ever adds to it.
func BenchmarkCheckOverFind(b *testing.B) {
	const folder = "../../../designs/bakery/"
	property := must(spec.Read(folder + "bakery.headway.toml")).Properties[0]
	bare := spec.Property{Claim: claim.Claim{Kind: claim.Reaches, Subject: property.Subject}}
	for i, property := range []spec.Property{property, bare} {
		b.Run([]string{"hints", "no-hints"}[i], func(b *testing.B) {
			d := must(design.Load(folder+"bakery.aig", ""))
			proving, checking := time.Hour, time.Hour
			for b.Loop() {
				start := time.Now()
				o := must(prove.Property(b.Context(), d, property, prove.Options{}))
				proved := time.Now()
				check(b, d, o.Certificate)
				proving, checking = min(proving, proved.Sub(start)), min(checking, time.Since(proved))
			}
			b.ReportMetric(float64(checking)/float64(proving-checking), "check/find")
		})
	}
}

// BenchmarkManyInvariants checks that a ring never has two tokens, with a clause for
// each pair of places.
func BenchmarkManyInvariants(b *testing.B) {
	for _, places := range []int{100, 200, 300} {
		n := netlist.New()
		c := &cert.Certificate{Claim: claim.Of(claim.Always, "!$l0 || !$l1"), Ranking: []cert.Rank{{Descriptor: cert.Descriptor{{Number: 1}, {}}}}}
		move := n.AddInput("move")
		for i := range places {
			n.AddLatch("")
			for j := range i {
				c.Invariant = append(c.Invariant, fmt.Sprintf("!$l%d || !$l%d", j, i))
			}
		}
		for i, l := range n.Latches {
			n.Latches[i].Init, n.Latches[i].Next = netlist.False.NotIf(i == 0), n.Mux(move, n.Latches[(i+1)%places].Lit, l.Lit)
		}
		b.Run(fmt.Sprint(len(c.Invariant)), func(b *testing.B) {
			for b.Loop() {
				check(b, &design.Design{Path: "ring", Netlist: n}, c)
			}
		})
	}
}
