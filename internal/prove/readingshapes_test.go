package prove_test

import (
	"slices"
	"testing"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// declaredCounters has a signed credit that falls from 5 to -6. A word of an array then
// counts from 1 to -2 by way of 3 and -4, and each time round a register [0:2] moves on.
// An instance u is all the same again.
func declaredCounters() *design.Design {
	n := netlist.New()
	shapes := map[string]design.Shape{}
	register := func(name string, width int, first uint64) netlist.Vec {
		word := make(netlist.Vec, width)
		for i, l := range netlist.Uint(first, width) {
			word[i] = n.AddLatch("")
			n.Latch(word[i]).Init = l
		}
		n.AddWord(netlist.Word{Name: name, Bits: word})
		n.AddWord(netlist.Word{Name: "u." + name, Bits: word})
		return word
	}
	// count steps word while when holds, from first to last and round again.
	count := func(word netlist.Vec, when netlist.Lit, first, step, last uint64) netlist.Lit {
		k := func(x uint64) netlist.Vec { return netlist.Uint(x, len(word)) }
		atEnd := n.Equal(word, k(last))
		for i, l := range n.Select(when, n.Select(atEnd, k(first), n.Add(word, k(step))), word) {
			n.Latch(word[i]).Next = l
		}
		return n.And(when, atEnd)
	}
	spent := count(register("credit", 4, 5), netlist.True, 5, 15, 10)
	round := count(register("mem[-2]", 3, 1), spent, 1, 1, 6)
	count(register("up", 3, 0), round, 0, 1, 4)
	register("mem[-1]", 3, 0)
	for _, prefix := range []string{"", "u."} {
		shapes[prefix+"credit"] = design.Shape{Packed: []design.Range{{Left: 7, Right: 4}}, Signed: true}
		shapes[prefix+"mem"] = design.Shape{Unpacked: []design.Range{{Left: -1, Right: -2}}, Packed: []design.Range{{Left: 2}}, Signed: true}
		shapes[prefix+"up"] = design.Shape{Packed: []design.Range{{Right: 2}}}
	}
	return &design.Design{Path: "top.sv", Netlist: n, Source: design.Source{Top: "top", Shapes: shapes}}
}

func proveAndRecheck(t *testing.T, d *design.Design, p spec.Property, o prove.Options) *prove.Outcome {
	t.Helper()
	outcome := decide(t, d, p, o)
	if r := outcome.Result; r.Verdict != result.Proved {
		t.Fatalf("%s is %s by %q: %s", p.Title(), r.Verdict, o.Engine, r.Reason)
	}
	proof, err := cert.Bind(d, outcome.Certificate)
	if err == nil {
		err = proof.Check(t.Context(), sat.New)
	}
	if err != nil {
		t.Fatalf("%s by %q: %v", p.Title(), o.Engine, err)
	}
	return outcome
}

func TestEachEngineSpellsDeclaredRegisters(t *testing.T) {
	d := declaredCounters()
	for _, engine := range []string{"rank", "klive", "rlive"} {
		for _, text := range []string{"credit < -5", "mem[-2] == -3", "up[0]", "up[0] && credit[7] && mem[$signed({1'b1, up[2]})] < 0"} {
			for _, hints := range []spec.Options{{}, {Abstract: texts("credit", "mem[-2]")}, {Measure: texts("credit", "~mem[-2]")}} {
				p := spec.Property{Claim: claim.Of(claim.Often, text), Options: hints}
				if outcome := proveAndRecheck(t, d, p, prove.Options{Engine: engine}); engine == "rank" {
					proveAndRecheck(t, d, outcome.Hinted(), prove.Options{Engine: engine})
				}
			}
		}
	}
	for _, engine := range []string{"rank", "ic3"} {
		for _, text := range []string{"credit >= -6 && credit <= 5", "mem[-2] != -1", "!up[0] || up[1:2] == 0"} {
			proveAndRecheck(t, d, spec.Property{Claim: claim.Of(claim.Always, text)}, prove.Options{Engine: engine})
		}
	}
	proveAndRecheck(t, d, spec.Property{Claim: claim.Of(claim.WellFounded, "a.credit < 0 && b.credit >= 0 && a.mem[-2] == b.mem[-2]")}, prove.Options{})
	if r := decide(t, d, spec.Property{Claim: claim.Of(claim.Always, "credit >= 0")}, prove.Options{}).Result; r.Verdict != result.Refuted {
		t.Errorf("%s is %s", r.Name, r.Verdict)
	}
}

func TestASignedMeasureFallsThroughZero(t *testing.T) {
	p := spec.Property{Claim: claim.Of(claim.Often, "credit == -6")}
	p.Abstract, p.Measure, p.NoRefine = texts("credit >= -6"), texts("credit"), true
	proveAndRecheck(t, declaredCounters(), p, prove.Options{Engine: "rank"})
}

func TestAModulesArraysAreReadInAnInstance(t *testing.T) {
	g, err := goal.Compile(declaredCounters(), claim.Of(claim.Often, "1"))
	if err != nil {
		t.Fatal(err)
	}
	const term = "mem[$signed({1'b1, up[2]})] < 0"
	widths, err := g.Reads([]string{term})
	if err != nil {
		t.Fatal(err)
	}
	module := cert.Module{Name: "m", Signals: widths, Invariant: []string{term}, Ranking: []cert.Rank{{Descriptor: cert.Descriptor{{Number: 1}, {}}}}}
	cert.Chain{Modules: []cert.Module{module}}.Define(g)
	got, err := g.Expression(claim.Text{Value: "inside(m, u)"})
	if want, _ := g.Expression(claim.Text{Value: term}); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, want %v (%v)", got, want, err)
	}
}

func TestAReleasedPropertyKnowsNoShapes(t *testing.T) {
	declared, bare := declaredCounters(), declaredCounters()
	bare.Source = design.Source{}
	for _, text := range []string{"credit < 0", "credit[0]", "up[0]", "up[2:1] == 1", "mem[-2] > 3", "mem[$signed(up)] > 3"} {
		p := spec.Property{Claim: claim.Claim{Kind: claim.Often, Subject: claim.Text{Value: text}, Released: true}}
		got, err := goal.Compile(declared, p.Claim)
		if err != nil {
			t.Fatal(err)
		}
		want, _ := goal.Compile(bare, p.Claim)
		if got.Good != want.Good || !slices.Equal(got.Netlist.Latches, want.Netlist.Latches) {
			t.Errorf("%s has changed its meaning", text)
		}
	}
}
