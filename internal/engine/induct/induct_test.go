package induct_test

import (
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/induct"
	"github.com/headway-hw/headway/internal/engine/simplify"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove/cex"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/internal/testkit/sketch"
	"github.com/headway-hw/headway/sat"
)

// decide returns the verdict whose evidence the kernel has accepted, and the k of a proof. A claim
// that is not about safety has no verdict.
func decide(t testing.TB, d *design.Design, property spec.Property) (_ result.Verdict, k int) {
	t.Helper()
	p := engine.NewProblem(d, property, cert.Chain{}, sat.New, simplify.Options{})
	if p.Kind() != result.Safety {
		return "", 0
	}
	if err := p.Compile(t.Context()); err != nil {
		t.Fatal(err)
	}
	switch a := engine.Run(t.Context(), induct.Engine{}, p); {
	case a.Proof != nil:
		a.Proof.State(d, property.Claim, cert.Chain{})
		if _, err := cert.Check(t.Context(), d, a.Proof, sat.New); err != nil {
			t.Fatalf("%s: %v", property.Title(), err)
		}
		return result.Proved, a.Proof.Monitors[0].Width
	case a.Traces != nil:
		whole, err := cex.Lift(p.Plain(), a.Traces[0])
		if err == nil {
			_, err = hang.Check(t.Context(), d, property.Claim, whole)
		}
		if err != nil {
			t.Fatalf("%s: %v", property.Title(), err)
		}
		return result.Refuted, 0
	}
	return result.Undecided, 0
}

func TestAgainstExplicitSearch(t *testing.T) {
	counts, deep := map[result.Verdict]int{}, 0
	for seed := range uint64(2500) {
		for _, c := range []randprop.Case{randprop.New(seed), randprop.NewSourced(seed), randprop.NewStateful(seed)} {
			verdict, k := decide(t, c.Design, c.Property)
			if (verdict == result.Proved || verdict == result.Refuted) && (verdict == result.Proved) != c.Holds(c.Design.Netlist) {
				t.Fatalf("seed %d: %s is wrongly %s", seed, c.Property.Title(), verdict)
			}
			if counts[verdict]++; k > 1 {
				deep++
			}
		}
	}
	if counts[result.Refuted] < 100 || deep < 30 {
		t.Errorf("too little was tested: %v, and %d proofs over several steps", counts, deep)
	}
	t.Log(counts, deep)
}

func TestPipelinesOfArithmetic(t *testing.T) {
	for _, c := range []struct{ design, right, wrong string }{
		{"a:32; b:32; s:32 <= a + b; y:32 <= s - b; u:32 <= a; v:32 <= b; z:32 <= u + v - #", "b", "v"},
		{"a:12; b:12; m:12 <= a * b; y:12 <= m; u:12 <= a; v:12 <= b; z:12 = # <= u * v", "0", "1"},
	} {
		p := randprop.Stating("always", "y == z")
		if verdict, k := decide(t, sketch.Design(t, strings.ReplaceAll(c.design, "#", c.right)), p); verdict != result.Proved || k != 2 {
			t.Errorf("%s: %s, over %d steps", c.design, verdict, k)
		}
		if verdict, _ := decide(t, sketch.Design(t, strings.ReplaceAll(c.design, "#", c.wrong)), p); verdict == result.Proved {
			t.Errorf("%s: the broken twin is proved", c.design)
		}
	}
}

// BenchmarkProducts proves, and checks the proof, that a product may be taken before or after a register.
func BenchmarkProducts(b *testing.B) {
	for _, width := range []string{"16", "24", "32"} {
		d := sketch.Design(b, strings.ReplaceAll("a:#; b:#; m:# <= a * b; y:# <= m; u:# <= a; v:# <= b; z:# <= u * v", "#", width))
		b.Run(width, func(b *testing.B) {
			for b.Loop() {
				decide(b, d, randprop.Stating("always", "y == z"))
			}
		})
	}
}
