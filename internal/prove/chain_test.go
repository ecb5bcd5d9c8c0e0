package prove_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// instantiate copies module into n under a prefix. The copy stands still from its goal
// p0 on, and its inputs are picked from wires. It returns the copy's goal.
func instantiate(rng *rand.Rand, n, module *netlist.Netlist, prefix string, wires netlist.Vec, tamper bool) netlist.Lit {
	copies := make(netlist.Vec, module.NumVars())
	at := func(l netlist.Lit) netlist.Lit { return copies[l.Var()].NotIf(l.Negated()) }
	pick := func() netlist.Lit { return wires[rng.IntN(len(wires))].NotIf(rng.IntN(2) == 0) }
	for v := range netlist.Var(len(copies)) {
		switch module.Kind(v) {
		case netlist.KindInput:
			copies[v] = n.Xor(pick(), n.And(pick(), pick()))
		case netlist.KindLatch:
			copies[v] = n.AddLatch("")
		case netlist.KindAnd:
			a, b := module.Operands(v)
			copies[v] = n.And(at(a), at(b))
		}
	}
	done := at(module.Lookup("p0")[0].Bits[0])
	for _, l := range module.Latches {
		own := n.Latch(at(l.Lit))
		own.Init, own.Next = at(l.Init), n.Select(done, netlist.Vec{own.Lit}, netlist.Vec{at(l.Next)})[0]
		if tamper && rng.IntN(2) == 0 {
			own.Next = n.Xor(own.Next, pick())
		}
	}
	for _, w := range module.Words() {
		bits := make(netlist.Vec, len(w.Bits))
		for i, l := range w.Bits {
			bits[i] = at(l)
		}
		n.AddWord(netlist.Word{Name: prefix + "." + w.Name, Bits: bits})
	}
	return done
}

// twoLevels returns a system of two instances, of which the second may read the first.
func twoLevels(seed uint64, module *netlist.Netlist, tamper bool) (d *design.Design, allDone netlist.Lit) {
	rng, n := rand.New(rand.NewPCG(seed, 4)), netlist.New()
	wires := netlist.Vec{n.AddInput(""), n.AddInput("")}
	first := instantiate(rng, n, module, "u[0]", wires, false)
	second := instantiate(rng, n, module, "u[1]", append(wires, n.Latches[0].Lit, first), tamper)
	return &design.Design{Path: "system.aig", Netlist: n}, n.And(first, second)
}

// accepts reports whether c, after a trip through its file, proves its claim of d.
func accepts(t *testing.T, d *design.Design, c *cert.Certificate) bool {
	t.Helper()
	var text bytes.Buffer
	path := filepath.Join(t.TempDir(), "cert.json")
	if err := cert.Write(&text, c); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, text.Bytes(), 0o666); err != nil {
		t.Fatal(err)
	}
	read, err := cert.Read(path)
	if err != nil {
		t.Fatal(err)
	}
	proof, err := cert.Bind(d, read)
	return err == nil && proof.Check(t.Context(), sat.New) == nil
}

func TestTwoLevelDesignsAgreeWithExplicitSearch(t *testing.T) {
	var byRank, refuted, refused int
	for seed := range uint64(500) {
		n := explicit.Random(rand.New(rand.NewPCG(seed, 3)), explicit.MaxLatches(4), explicit.NoAssumptions(), explicit.NoResetFunctions())
		if !explicit.Reaches(n, explicit.Question{}, n.Lookup("p0")[0].Bits[0]) {
			continue
		}
		part := moduleOf(t, n)
		p := spec.Property{Claim: claim.Of(claim.Reaches, "u[0].p0 && u[1].p0")}
		p.NoRefine = seed%3 > 0
		p.Abstract, p.Measure = texts("u[0].p0", "u[1].p0"), texts("rank(ends, u[0])", "rank(ends, u[1])")
		var honest *cert.Certificate
		for _, tamper := range []bool{false, true} {
			d, allDone := twoLevels(seed, n, tamper)
			holds := explicit.Reaches(d.Netlist, explicit.Question{}, allDone)
			o := decide(t, d, p, prove.Options{Chain: part})
			switch verdict := o.Result.Verdict; {
			case verdict == result.Proved && (!holds || !accepts(t, d, o.Certificate)), verdict == result.Refuted && holds:
				t.Fatalf("seed %d, tampered %v: %s, but explicit search says %v", seed, tamper, verdict, holds)
			case verdict == result.Refuted:
				refuted++
			case verdict == result.Proved && p.NoRefine && slices.ContainsFunc(o.Result.Ranking, func(r cert.Rank) bool { return len(r.Descriptor) > 2 }):
				byRank++
			}
			if !tamper {
				honest = o.Certificate
			} else if honest != nil && !holds {
				if refused++; accepts(t, d, honest) {
					t.Fatalf("seed %d: the certificate is accepted for a tampered instance that hangs", seed)
				}
			}
		}
	}
	if t.Logf("%d proved by ranks, %d refuted, %d refused", byRank, refuted, refused); min(byRank, refuted, refused) < 10 {
		t.Error("too few cases of one kind")
	}
}

// moduleOf proves that n reaches p0, and returns that proof as the module "ends".
func moduleOf(t *testing.T, n *netlist.Netlist) (chain cert.Chain) {
	t.Helper()
	d := &design.Design{Path: "module.aig", Netlist: n}
	p := spec.Property{Claim: claim.Of(claim.Reaches, "p0"), Options: spec.Options{NoRefine: true}}
	for _, w := range n.Words() {
		p.Abstract = append(p.Abstract, claim.Text{Value: w.Name})
	}
	c := decide(t, d, p, prove.Options{}).Certificate
	if c == nil {
		t.Fatal("an exact abstraction gave no proof")
	}
	m, err := cert.ModuleOf(d, c, "ends")
	if err != nil {
		t.Fatal(err)
	}
	chain.AddModule(m, c)
	return chain
}

func TestUsedInvariantsAgreeWithExplicitSearch(t *testing.T) {
	var used, forged int
	for seed := range uint64(200) {
		n := explicit.Random(rand.New(rand.NewPCG(seed, 5)))
		d := &design.Design{Path: fmt.Sprintf("seed%d.aig", seed), Netlist: n}
		user := spec.Property{Claim: claim.Of(claim.Often, "p0")}
		holds := explicit.Often(n, explicit.Question{}, n.Lookup("p0")[0].Bits[0])
		var chain cert.Chain
		for _, condition := range []string{"p1", "!p2", "p3 || p1", "p0 || !p3"} {
			if c := decide(t, d, spec.Property{Claim: claim.Of(claim.Always, condition)}, prove.Options{Chain: chain}).Certificate; c != nil {
				chain.AddUse(c)
			}
		}
		o := decide(t, d, user, prove.Options{Chain: chain})
		if v := o.Result.Verdict; v == result.Proved && (!holds || !accepts(t, d, o.Certificate)) || v == result.Refuted && holds {
			t.Fatalf("seed %d: %s, but explicit search says %v", seed, v, holds)
		}
		used += len(chain.Uses)
		if holds {
			continue
		}
		// Each of these would make the false property trivial, if it were believed.
		anywhere := []cert.Rank{{Descriptor: cert.Descriptor{{Number: 1}, {}}}}
		always := &cert.Certificate{Claim: claim.Of(claim.Always, "p0"), Ranking: anywhere}
		for name, uses := range map[string][]*cert.Certificate{
			"unproved":      {always},
			"circular":      {always, always},
			"more assumed":  {{Claim: claim.Claim{Kind: claim.Always, Subject: claim.Text{Value: "p0"}, Assumptions: claim.Assumptions{Assume: []claim.Text{{Value: "p0"}}}}, Ranking: anywhere}},
			"another reset": {{Claim: claim.Claim{Kind: claim.Always, Subject: claim.Text{Value: "p0"}, Assumptions: claim.Assumptions{Reset: claim.Text{Value: "0"}}}, Ranking: anywhere}},
			"by a function": {{Claim: claim.Of(claim.Always, "inside(m, u)"), Ranking: anywhere}},
		} {
			c := &cert.Certificate{Format: cert.Format, Claim: user.Claim, Ranking: anywhere}
			c.Chain = cert.Chain{Modules: []cert.Module{{Name: "m"}}, Uses: uses}
			if forged++; accepts(t, d, c) {
				t.Fatalf("seed %d: a forged chain is accepted: %s", seed, name)
			}
		}
	}
	if min(used, forged) < 50 {
		t.Errorf("too few cases: %d used, %d forged", used, forged)
	}
}
