package cert_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

func endsInALemma(c *cert.Certificate) bool {
	return slices.ContainsFunc(c.Ranking, func(r cert.Rank) bool { return strings.HasPrefix(r.Descriptor[len(r.Descriptor)-1].Name, "met(") })
}

func chained(t *testing.T, seed uint64) proved {
	c, certificate := randprop.Chained(seed, func(c randprop.Case, p spec.Property, chain cert.Chain) *cert.Certificate {
		o, err := prove.Property(t.Context(), c.Design, p, prove.Options{Chain: chain})
		if err != nil {
			return nil // a link that may not use the others
		}
		if o.Result.Faults != nil {
			t.Fatalf("seed %d: %v", seed, o.Result.Faults)
		}
		return o.Certificate
	})
	return proved{c, certificate}
}

// used gives p copies of its used certificates, and returns one of them.
func (p *proved) used(rng *rand.Rand) *cert.Certificate {
	c := p.certificate
	c.Uses = slices.Clone(c.Uses)
	u := pick(rng, c.Uses)
	*u = proved{certificate: *u}.clone().certificate
	return *u
}

var lemmaTamperings = []tampering{
	{"let a lemma assume more", func(p *proved, rng *rand.Rand) {
		u, more := &p.used(rng).Claim, claim.Text{Value: *pick(rng, []string{"0", p.certificate.Claim.Subject.Value, "p0"})}
		switch rng.IntN(4) {
		case 0:
			u.Assume = append(slices.Clone(u.Assume), more)
		case 1:
			u.Fair = append(slices.Clone(u.Fair), more)
		case 2:
			u.Reset = more
		}
	}},
	{"change a lemma's kind", func(p *proved, rng *rand.Rand) {
		u := &p.used(rng).Claim
		u.Kind, u.When = *pick(rng, []claim.Kind{claim.Reaches, claim.Often, claim.Always}), claim.Text{}
	}},
	{"weaken a lemma", func(p *proved, rng *rand.Rand) {
		u := &p.used(rng).Claim
		if u.When.Value != "" {
			u.When.Value += " && " + p.word(rng)
		} else {
			u.Subject.Value += " || " + p.word(rng)
		}
	}},
	{"prove a lemma as its user is proved", func(p *proved, rng *rand.Rand) {
		u, c := p.used(rng), p.certificate
		u.Invariant, u.Ranking = c.Invariant, c.Ranking
		if u.Lemmas = c.Lemmas; rng.IntN(2) == 0 {
			u.Lemmas = slices.DeleteFunc(slices.Clone(u.Lemmas), func(title string) bool { return title >= u.Claim.Name })
		}
	}},
	{"reverse the chain", func(p *proved, rng *rand.Rand) {
		p.used(rng)
		slices.Reverse(p.certificate.Uses)
	}},
	{"drop a lemma", func(p *proved, rng *rand.Rand) {
		u := p.used(rng)
		p.certificate.Uses = slices.DeleteFunc(p.certificate.Uses, func(other *cert.Certificate) bool { return other == u })
		p.certificate.Lemmas = slices.DeleteFunc(slices.Clone(p.certificate.Lemmas), func(title string) bool { return title == u.Claim.Name })
	}},
}

func TestWhatSurvivesTamperingWithLemmasIsTrue(t *testing.T) {
	var originals []proved
	for seed := range uint64(400) {
		p := chained(t, seed)
		if p.certificate == nil {
			continue
		}
		if !p.Holds(p.Design.Netlist) {
			t.Fatalf("seed %d: a false claim is proved:\n%s", seed, written(t, p.certificate))
		}
		read := must(readText(t, written(t, p.certificate)))
		if diff := cmp.Diff(string(written(t, p.certificate)), string(written(t, read))); diff != "" || !(proved{p.Case, read}).accepted(t) {
			t.Fatalf("seed %d: the file is refused, or differs: %s", seed, diff)
		}
		if seed%4 < 2 && endsInALemma(read) { // changeGate knows no sources
			originals = append(originals, p)
		}
	}
	tamper(t, rand.New(rand.NewPCG(4, 4)), originals, 8, 1, slices.Concat(lemmaTamperings, tamperings[:1]))
}

// The signal of a lemma must recur on every fair run if the lemma is true. For it to be of use,
// it must also fail to on some run if the lemma is false.
func TestALemmasSignalRecursJustIfItIsTrue(t *testing.T) {
	counts := map[bool]int{}
	for seed := range uint64(1500) {
		c := randprop.NewSourced(seed)
		if !goal.IsLiveness(c.Design, c.Property.Claim) {
			continue
		}
		user := c.Property.Claim
		user.Kind, user.Subject.Value, user.When.Value = claim.Often, "0", ""
		g, used := must(goal.Compile(c.Design, user)), must(goal.Compile(c.Design, c.Property.Claim))
		if err := g.AddLemma(used); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if _, chooses := used.Choice(); !chooses && used.Justice > 0 {
			continue // Its signal says less: that the justice set is not always true.
		}
		constraints, fair := g.Assumed()
		q := explicit.Question{Constraints: constraints}
		for _, f := range fair {
			q.Fair = append(q.Fair, f.Lit)
		}
		holds := c.Holds(c.Design.Netlist)
		if counts[holds]++; explicit.Often(g.Netlist, q, g.Lemmas[0].Met) != holds {
			t.Fatalf("seed %d: %s is %v, and its signal says otherwise", seed, c.Property.Title(), holds)
		}
	}
	if min(counts[true], counts[false]) < 50 {
		t.Errorf("too few cases: %v", counts)
	}
}

// Each monitor would let "no run has j0" speak of runs that it was never proved of.
func TestAMonitorThatDoesNotRestIsNoLemma(t *testing.T) {
	for name, change := range map[string]func(n *netlist.Netlist, choice, armed netlist.Lit){
		"":              func(*netlist.Netlist, netlist.Lit, netlist.Lit) {},
		"moves unasked": func(n *netlist.Netlist, choice, armed netlist.Lit) { n.Latch(armed).Next = n.Xor(armed, choice.Not()) },
		"has no reset":  func(n *netlist.Netlist, _, armed netlist.Lit) { n.Latch(armed).Init = armed },
		"must choose":   func(n *netlist.Netlist, choice, _ netlist.Lit) { n.Constraints = []netlist.Signal{{Lit: choice}} },
		"is assumed of": func(n *netlist.Netlist, _, armed netlist.Lit) { n.Fairness = []netlist.Signal{{Lit: armed.Not()}} },
	} {
		n := netlist.New()
		choice, armed := n.AddInput(""), n.AddLatch("")
		n.Latch(armed).Next, n.Justice = n.And(choice, armed.Not()), []netlist.Justice{{Lits: []netlist.Lit{armed}}}
		change(n, choice, armed)
		d := &design.Design{Path: "monitor", Netlist: n, Source: design.Source{Justice: []design.Statement{{Choice: choice}}}}
		err := must(goal.Compile(d, claim.Of(claim.Often, "0"))).AddLemma(must(goal.Compile(d, claim.Of(claim.Builtin, "j0"))))
		if (err == nil) != (name == "") {
			t.Errorf("a monitor that %s: %v", name, err)
		}
	}
}

func TestALemmaCannotProveItself(t *testing.T) {
	d := &design.Design{Path: "empty", Netlist: netlist.New()}
	link := func(name, from string) *cert.Certificate {
		c := &cert.Certificate{Format: cert.Format, Claim: claim.Of(claim.Often, "0"), Chain: cert.Chain{Lemmas: []string{from}}}
		c.Claim.Name, c.Ranking = name, []cert.Rank{{Descriptor: cert.Descriptor{{Number: 1}, {Name: goal.MetName(from)}}}}
		return c
	}
	for _, uses := range [][]*cert.Certificate{nil, {link("a", "a")}, {link("b", "a"), link("a", "b")}, {link("a", "main")}} {
		c := link("main", "a")
		c.Uses = uses
		if _, err := cert.Check(t.Context(), d, c, sat.New); err == nil || !strings.Contains(err.Error(), "is not proved before its user") {
			t.Errorf("got %v for\n%s", err, written(t, c))
		}
	}
}
