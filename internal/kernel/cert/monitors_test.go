package cert_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// monitored returns that many proofs with monitors. Some of their claims have registers too.
func monitored(t *testing.T, count int) (list []proved) {
	for seed := uint64(0); len(list) < count; seed++ {
		if seed > uint64(100*count) {
			t.Fatalf("only %d proofs have monitors", len(list))
		}
		c := randprop.New(seed)
		if seed%3 == 0 {
			c = randprop.NewStateful(seed)
		}
		if !c.Holds(c.Design.Netlist) {
			continue
		}
		o := must(prove.Property(t.Context(), c.Design, c.Property, prove.Options{Engine: []string{"klive", "rlive"}[seed%2]}))
		if o.Certificate != nil && len(o.Certificate.Monitors) > 0 && len(o.Certificate.Ranking) > 0 {
			list = append(list, proved{c, o.Certificate})
		}
	}
	return list
}

// rewrite applies edit to every expression of the proof, and to none of the claim.
func (p *proved) rewrite(edit func(string) string) {
	c := p.certificate
	for i := range c.Monitors {
		c.Monitors[i].Next = edit(c.Monitors[i].Next)
	}
	for i := range c.Invariant {
		c.Invariant[i] = edit(c.Invariant[i])
	}
	for i, r := range c.Ranking {
		c.Ranking[i].Node = cert.Node{}
		for term, value := range r.Node {
			c.Ranking[i].Node[edit(term)] = value
		}
		for k := 1; k < len(r.Descriptor)-1; k += 2 {
			r.Descriptor[k].Name = edit(r.Descriptor[k].Name)
		}
	}
}

// special returns a condition that only a proof may write.
func (p *proved) special(rng *rand.Rand) string {
	monitor := pick(rng, p.certificate.Monitors).Name
	return *pick(rng, []string{"", "!"}) + *pick(rng, []string{"$good", "$tied", "$fair[0]", "$next(r0[0])", "$next(" + monitor + " == 0)", monitor})
}

func replacing(name string, by ...string) tampering {
	return tampering{"replace " + name, func(p *proved, rng *rand.Rand) {
		other := *pick(rng, by)
		p.rewrite(func(text string) string { return strings.ReplaceAll(text, name, other) })
	}}
}

var monitorTamperings = []tampering{
	{"change a monitor's next value", func(p *proved, rng *rand.Rand) {
		m := pick(rng, p.certificate.Monitors)
		m.Next = fmt.Sprintf(*pick(rng, []string{"%s ? (%s) : 0", "%s | (%s)", "%s + (%s)"}), p.special(rng), m.Next)
	}},
	{"change a monitor's width", func(p *proved, rng *rand.Rand) { pick(rng, p.certificate.Monitors).Width += 2*rng.IntN(2) - 1 }},
	{"rename a monitor", func(p *proved, rng *rand.Rand) {
		m := pick(rng, p.certificate.Monitors)
		old, name := m.Name, *pick(rng, []string{"$other", "$good", "$tied", "$fair", "$pending", "$reset_left", "$mark", "$l0", "p0"})
		m.Name = name
		p.rewrite(func(text string) string { return strings.ReplaceAll(text, old, name) })
	}},
	{"add a special invariant", func(p *proved, rng *rand.Rand) {
		p.certificate.Invariant = append(p.certificate.Invariant, p.special(rng)+" || "+p.special(rng))
	}},
	{"rank by a special measure", func(p *proved, rng *rand.Rand) {
		measure := cert.Entry{Name: p.special(rng)}
		for i, r := range p.certificate.Ranking {
			p.certificate.Ranking[i].Descriptor = append(cert.Descriptor{{Number: 1}, measure}, r.Descriptor...)
		}
	}},
	replacing("$good", "1", "0", "(!$good)", "$next($good)"),
	replacing("$fair", "{8'hff}", "{8'h0}", "{~$fair}"),
	replacing("$next", "", "~$next"),
	replacing("$tied", "1", "0", "(!$tied)"),
}

func TestWhatSurvivesTamperingWithMonitorsIsTrue(t *testing.T) {
	rng, originals := rand.New(rand.NewPCG(3, 3)), monitored(t, 100)
	for i := range originals {
		// Engines seldom write these two, so each proof gets true clauses that do.
		c := originals[i].clone()
		c.certificate.Monitors = append(c.certificate.Monitors,
			cert.Monitor{Name: "$late", Width: 1, Next: "1"}, cert.Monitor{Name: "$foreseen", Width: 1, Next: "$next($l0)"})
		c.certificate.Invariant = append(c.certificate.Invariant, "$late ? $foreseen == $l0 : $tied && !$foreseen")
		if originals[i] = c; !c.accepted(t) {
			t.Fatalf("%s: a true certificate was refused:\n%s", c.Design.Path, written(t, c.certificate))
		}
	}
	tamper(t, rng, originals, 12, 15, monitorTamperings)
}

func TestAClaimsRegistersAreWrittenAndNeedFormat3(t *testing.T) {
	c := monitored(t, 1)[0].certificate
	c.Claim.State = []claim.Register{{Name: "$m", Width: 70, Init: "590295810358705651712", Next: claim.Text{Value: "$m < 1"}}}
	c.Format = c.OldestFormat()
	text := written(t, c)
	if diff := cmp.Diff(c.Claim, must(readText(t, text)).Claim); diff != "" {
		t.Error(diff)
	}
	for old, want := range map[[2]string]string{
		{`"format": 3`, `"format": 2`}:          `"state" needs format 3`,
		{`,"init":"590295810358705651712"`, ""}: `a register needs the field "init"`,
	} {
		if _, err := readText(t, bytes.Replace(text, []byte(old[0]), []byte(old[1]), 1)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// The invariant "$m == 0" is true of a register that starts at 0, and of no other of that name.
func TestAnInvariantIsGrantedOnlyOfTheSameRegister(t *testing.T) {
	d, anywhere := &design.Design{Path: "empty", Netlist: netlist.New()}, []cert.Rank{{Descriptor: cert.Descriptor{{Number: 1}, {}}}}
	zero := claim.Register{Name: "$m", Width: 2, Init: claim.Zero, Next: claim.Text{Value: "$m"}}
	registers := slices.Repeat([]claim.Register{zero}, 5)
	registers[1].Init, registers[2].Init, registers[3].Next.Value, registers[4].Width = claim.Any, "1", "$m + 1", 3
	for i, r := range registers {
		used := &cert.Certificate{Claim: claim.Of(claim.Always, "$m == 0"), Invariant: []string{"$m == 0"}, Ranking: anywhere}
		user := &cert.Certificate{Format: cert.Format, Claim: claim.Of(claim.Often, "$m == 0"), Ranking: anywhere}
		used.Claim.State, user.Claim.State = []claim.Register{zero}, []claim.Register{r}
		user.AddUse(used)
		if _, err := cert.Check(t.Context(), d, user, sat.New); (err == nil) != (i == 0) {
			t.Errorf("%v: %v", r, err)
		}
	}
}
