package witness_test

import (
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/headway-hw/headway/aiger"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/witness"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/internal/testkit/testtool"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

type certifaiger struct {
	t               *testing.T
	program, folder string
}

func newCertifaiger(t *testing.T) certifaiger {
	return certifaiger{t, testtool.Optional(t, "certifaiger"), t.TempDir()}
}

// refusals returns Certifaiger's obligations that the witness circuit of p fails.
func (c certifaiger) refusals(p *cert.Proof) (failed []string) {
	c.t.Helper()
	model, check := p.Goal.Design.Path, filepath.Join(c.folder, "check.aig")
	if !witness.FileIsModel(p.Goal) {
		model = save(c.t, filepath.Join(c.folder, "model.aag"), encode(c.t, witness.Model(p.Goal), aiger.ASCII))
	}
	circuit := save(c.t, filepath.Join(c.folder, "witness.aig"), encode(c.t, witness.Circuit(p), aiger.Binary))
	if out, err := exec.CommandContext(c.t.Context(), c.program, model, circuit, check).CombinedOutput(); err != nil {
		c.t.Fatalf("%s: %v\n%s", p.Goal.Design.Path, err, out)
	}
	n := must(design.Load(check, "")).Netlist
	if len(n.Outputs) < 9 {
		c.t.Fatalf("Certifaiger wrote only the obligations %v", n.Outputs)
	}
	s := sat.New()
	defer s.Close()
	vars := make([]sat.Lit, n.NumVars())
	lit := func(l netlist.Lit) sat.Lit {
		if l.Negated() {
			return vars[l.Var()].Not()
		}
		return vars[l.Var()]
	}
	for v := range netlist.Var(len(vars)) {
		if vars[v] = s.NewVar().Lit(); n.Kind(v) == netlist.KindAnd {
			a, b := n.Operands(v)
			s.AddClause(vars[v].Not(), lit(a))
			s.AddClause(vars[v].Not(), lit(b))
			s.AddClause(vars[v], lit(a).Not(), lit(b).Not())
		}
	}
	s.AddClause(lit(netlist.True))
	for _, o := range n.Outputs {
		if s.Solve(c.t.Context(), sat.Unlimited, lit(o.Lit)) != sat.Unsat {
			failed = append(failed, o.Name)
		}
	}
	return failed
}

// isolate leaves the design only the property of g, j0 or b0, and gives it a file.
func (c certifaiger) isolate(g *goal.Goal) {
	n := g.Design.Netlist
	if g.Builtin == "j0" {
		n.Justice, n.Bad = n.Justice[:1], nil
	} else {
		n.Justice, n.Bad = nil, n.Bad[:1]
	}
	g.Design.Path = save(c.t, filepath.Join(c.folder, "design.aag"), encode(c.t, n, aiger.ASCII))
}

func TestRandomProofsAreAccepted(t *testing.T) {
	checker, seen := newCertifaiger(t), map[string]int{}
	for c, certificate := range randomProofs(t, 500, 150) {
		name, p, n := c.Design.Path, must(cert.Bind(c.Design, certificate)), c.Design.Netlist
		if p.Goal.Builtin == "j0" || p.Goal.Builtin == "b0" {
			checker.isolate(p.Goal)
		}
		history := seen["all"]%4 == 0
		if history {
			addHistory(p)
		}
		if failed := checker.refusals(p); failed != nil {
			t.Fatalf("%s: %q fails %v", name, c.Property.Title(), failed)
		}
		c, own := certificate.Claim, witness.FileIsModel(p.Goal)
		for feature, has := range map[string]bool{
			"all": true, "history": history, "reaches": p.Goal.Once, "when": c.Kind == claim.Responds, "often": c.Kind == claim.Often,
			"always": c.Kind == claim.Always, "assume": c.Assume != nil, "fair": c.Fair != nil, "reset": c.Reset.Value != "",
			"state": c.State != nil, "own justice": own && n.Justice != nil, "own bad": own && n.Bad != nil,
			"measure":          slices.ContainsFunc(p.Top, func(c *cert.Component) bool { return c.Parts != nil }),
			"ends in a signal": slices.ContainsFunc(p.Top, func(c *cert.Component) bool { return c.Fair >= 0 }),
			"uninitialised":    slices.ContainsFunc(n.Latches, func(l netlist.Latch) bool { return l.Init == l.Lit }),
			"reset function":   slices.ContainsFunc(n.Latches, func(l netlist.Latch) bool { return l.Init > 1 && l.Init != l.Lit }),
		} {
			count := seen[feature]
			if has {
				count++
			}
			seen[feature] = count
		}
	}
	t.Log(seen)
	for feature, count := range seen {
		if count == 0 {
			t.Errorf("no proof had the feature %q", feature)
		}
	}
}

func TestChainsOfLemmasAreAccepted(t *testing.T) {
	checker, seen := newCertifaiger(t), map[string]int{"main": 0, "nested": 0, "once": 0, "attempts": 0, "ghosts": 0, "SVA": 0}
	for seed := range uint64(600) {
		c, certificate := randprop.Chained(seed, func(c randprop.Case, p spec.Property, chain cert.Chain) *cert.Certificate {
			o := prove.Options{Chain: chain}
			if chain.Uses == nil && seed%3 == 0 {
				o.Engine = "klive"
			}
			if outcome, err := prove.Property(t.Context(), c.Design, p, o); err == nil {
				return outcome.Certificate
			}
			return nil
		})
		if certificate == nil {
			continue
		}
		p := must(cert.Bind(c.Design, certificate))
		if failed := checker.refusals(p); failed != nil {
			var text strings.Builder
			t.Fatalf("seed %d: %v: fails %v:\n%s", seed, cert.Write(&text, certificate), failed, &text)
		}
		for i, user := range append([]*cert.Proof{p}, p.Uses...) {
			for _, l := range user.Goal.Lemmas {
				if l.Fair < 0 || !slices.ContainsFunc(user.Top, func(c *cert.Component) bool { return c.Fair == l.Fair }) {
					continue
				}
				_, chooses := l.Of.Choice()
				for feature, has := range map[string]bool{
					"SVA": l.Of.Asserted != nil, "main": i == 0, "nested": i > 0, "once": l.Of.Once, "attempts": chooses, "ghosts": chooses && l.Of.Monitor("$rounds0") != nil,
				} {
					if has {
						seen[feature]++
					}
				}
			}
		}
	}
	t.Log(seen)
	for feature, count := range seen {
		if count == 0 {
			t.Errorf("no rank ended in a lemma with the feature %q", feature)
		}
	}
}

func TestProofOfAnotherClaimIsRefused(t *testing.T) {
	checker, refused := newCertifaiger(t), 0
	for c, certificate := range randomProofs(t, 400, 0) {
		n := c.Design.Netlist
		for i := range n.Latches {
			n.Latches[i].Next = n.Latches[i].Lit
		}
		if c.Property.State != nil || c.Holds(n) {
			continue
		}
		if refused++; checker.refusals(must(cert.Bind(c.Design, certificate))) == nil {
			t.Fatalf("%s: the false %q is accepted", c.Design.Path, c.Property.Title())
		}
	}
	if refused < 20 {
		t.Errorf("only %d false claims were tested", refused)
	}
}

func TestDesignsAreAccepted(t *testing.T) {
	checker, accepted := newCertifaiger(t), 0
	for _, path := range must(filepath.Glob("../../../designs/*/*.headway.toml")) {
		// The Bakery system's properties build on each other, and one is a relation.
		if strings.Contains(path, "_broken") || strings.HasPrefix(filepath.Base(path), "system") {
			continue
		}
		file := must(spec.Read(path))
		if file.Properties == nil {
			for _, id := range goal.Builtins(must(design.Load(file.Design, file.Map)).Netlist) {
				file.Properties = append(file.Properties, spec.Property{Claim: claim.Of(claim.Builtin, id), Design: file.Design, Map: file.Map})
			}
		}
		for _, p := range file.Properties {
			p = p.Under(file.With(p.Settings()))
			d := must(design.Load(p.Design, p.Map))
			certificate := certificateOf(t, d, p)
			if certificate == nil {
				t.Fatalf("%s: %s is not proved", path, p.Title())
			}
			if failed := checker.refusals(must(cert.Bind(d, certificate))); failed != nil {
				t.Errorf("%s: %s fails %v", path, p.Title(), failed)
			}
			accepted++
		}
	}
	if accepted == 0 {
		t.Error("found no spec file")
	}
}

func TestBakerysOwnPropertyAndItsTampering(t *testing.T) {
	checker := newCertifaiger(t)
	p := must(spec.Read("../../../designs/bakery/bakery.headway.toml")).Properties[0]
	p.Kind, p.Subject.Value = claim.Builtin, "j0"
	for ext, own := range map[string]bool{".aig": true, ".aag": true, ".btor2": false} {
		d := must(design.Load("../../../designs/bakery/bakery"+ext, ""))
		proof := must(cert.Bind(d, certificateOf(t, d, p)))
		if failed := checker.refusals(proof); failed != nil || witness.FileIsModel(proof.Goal) != own {
			t.Errorf("%s fails %v, or has the wrong model", ext, failed)
		}
		slices.Reverse(proof.Top)
		if failed := checker.refusals(proof); !slices.Contains(failed, "Decrease") {
			t.Errorf("%s with its ranks reversed fails %v", ext, failed)
		}
	}
}

func TestCornerCasesAreAcceptedAgainstTheirFiles(t *testing.T) {
	checker := newCertifaiger(t)
	rank := func(node cert.Node, number int, signal string) cert.Rank {
		return cert.Rank{Node: node, Descriptor: cert.Descriptor{{Number: number}, {Name: signal}}}
	}
	// In each design the latch a is 0 in the first step and 1 ever after.
	before, after := cert.Node{"a": "0"}, cert.Node{"a": "1"}
	for name, c := range map[string]struct {
		text, builtin string
		ranking       []cert.Rank
	}{
		"empty justice, no run": {"aag 1 0 1 0 0 0 1 1\n2 1\n3\n0\nl0 a\n", "j0", []cert.Rank{rank(before, 1, "")}},
		"empty justice, no fair run": {
			"aag 1 0 1 0 0 0 0 1 1\n2 1\n0\n3\nl0 a\n", "j0", []cert.Rank{rank(before, 2, ""), rank(after, 1, "f0")},
		},
		"bad beside fairness and an output": {"aag 1 0 1 1 0 1 0 0 1\n2 1\n2\n0\n2\nl0 a\n", "b0", []cert.Rank{rank(nil, 1, "")}},
		"overlapping nodes that read an input": {
			"aag 2 1 1 0 0 0 0 1\n2\n4 1\n1\n5\ni0 x\nl0 a\n", "j0",
			[]cert.Rank{rank(cert.Node{"a": "0", "x": "1"}, 3, ""), rank(before, 2, ""), rank(after, 1, "j0")},
		},
	} {
		d := must(design.Load(save(t, filepath.Join(t.TempDir(), "design.aag"), []byte(c.text)), ""))
		p := must(cert.Bind(d, &cert.Certificate{Claim: claim.Of(claim.Builtin, c.builtin), Ranking: c.ranking}))
		if err := p.Check(t.Context(), sat.New); err != nil || !witness.FileIsModel(p.Goal) {
			t.Fatalf("%s: the file is no model, or %v", name, err)
		}
		if failed := checker.refusals(p); failed != nil {
			t.Errorf("%s fails %v", name, failed)
		}
	}
}
