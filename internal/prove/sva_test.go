package prove_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/headway-hw/headway/aiger"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/randsva"
	"github.com/headway-hw/headway/internal/testkit/testtool"
)

// settle decides p, which must be easy, and go without a fault.
func settle(t *testing.T, d *design.Design, p claim.Claim, o prove.Options) *prove.Outcome {
	t.Helper()
	out, err := prove.Property(t.Context(), d, spec.Property{Claim: p}, o)
	if err != nil || out.Result.Verdict == result.Undecided || out.Result.Faults != nil {
		t.Fatalf("%s assuming %v: %+v, %v", p.Title(), p.Assume, out, err)
	}
	return out
}

// converted returns the file that convert writes for d and the flags of p.
func converted(t *testing.T, d *design.Design, p claim.Claim) []byte {
	t.Helper()
	whole, err := goal.WithMonitors(d, []claim.Text{p.Subject}, p.Assume)
	var file bytes.Buffer
	if err == nil {
		err = whole.WriteAIGER(&file, aiger.Binary)
	}
	if err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestConvertedMonitorsGiveTheSameVerdicts(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(250) {
		d, p := randsva.Case(seed)
		d.Source.Top = "top" // so that the file says what its properties are
		file, err := design.FromAIGER("converted", converted(t, d, p))
		if err != nil {
			t.Fatal(err)
		}
		own := prove.Builtins(file)[0].Claim
		if seed%3 == 0 && !goal.PropertyOf(d, p).Initial {
			p.Reset.Value, own.Reset.Value = "a", "a"
		}
		want, got := settle(t, d, p, prove.Options{}), settle(t, file, own, prove.Options{}).Result
		if got.Verdict != want.Result.Verdict || got.Kind != want.Result.Kind {
			t.Fatalf("seed %d: %s is %s, but %s once converted", seed, p.Title(), want.Result.Verdict, got.Verdict)
		}
		if (want.Hang != nil) != (want.Hang != nil && want.Hang.Attempt != nil) {
			t.Fatalf("seed %d: the refutation names no attempt", seed)
		}
		seen[fmt.Sprint(got.Kind, got.Verdict, p.Assume != nil)]++
	}
	if len(seen) < 8 {
		t.Errorf("some case did not come up: %v", seen)
	}
}

func TestABCAgreesOnConvertedMonitors(t *testing.T) {
	abc, folder := testtool.Need(t, "berkeley-abc"), t.TempDir()
	var script strings.Builder
	var want []result.Verdict
	for seed := uint64(0); len(want) < 40; seed++ {
		d, p := randsva.Case(seed)
		g, _ := goal.Compile(d, p)
		// ABC starts each latch at 0, reads no fairness, and takes outputs for bad states.
		// Most random assertions fail.
		if goal.IsLiveness(d, p) || len(want)%2 == 0 && settle(t, d, p, prove.Options{}).Certificate == nil || g.State != nil || g.Bad.Var() == 0 {
			continue
		}
		file, _ := design.FromAIGER("converted", converted(t, d, p))
		var data bytes.Buffer
		if file.Netlist.Outputs = nil; file.Netlist.Fairness != nil || aiger.Write(&data, file.Netlist, aiger.Binary) != nil {
			continue
		}
		name := fmt.Sprint(seed, ".aig")
		if err := os.WriteFile(filepath.Join(folder, name), data.Bytes(), 0o600); err != nil {
			t.Fatal(err)
		}
		fmt.Fprintf(&script, "read %s; fold; pdr; ", name)
		want = append(want, settle(t, d, p, prove.Options{}).Result.Verdict)
	}
	cmd := exec.CommandContext(t.Context(), abc, "-q", script.String())
	cmd.Dir = folder
	out, err := cmd.CombinedOutput()
	var got []result.Verdict
	for line := range strings.Lines(string(out)) {
		if strings.Contains(line, "Property proved") {
			got = append(got, result.Proved)
		} else if strings.Contains(line, "was asserted") {
			got = append(got, result.Refuted)
		}
	}
	if err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("ABC says %v, %v; want %v\n%s", got, err, want, out)
	}
}

func TestEachEngineAndEachLemmaKeepsTheVerdictOfAnAssertion(t *testing.T) {
	chained := 0
	for seed := range uint64(150) {
		d, p := randsva.Case(seed)
		first := settle(t, d, p, prove.Options{})
		engine := prove.Engines[int(seed)%len(prove.Engines)]
		brief := spec.Property{Claim: p, Options: spec.Options{Timeout: 50 * time.Millisecond}} // Some engines only prove, or only refute.
		if out, err := prove.Property(t.Context(), d, brief, prove.Options{Engine: engine}); err == nil &&
			(out.Result.Faults != nil || out.Result.Verdict != result.Undecided && out.Result.Verdict != first.Result.Verdict) {
			t.Fatalf("seed %d: %s says %+v", seed, engine, out.Result)
		}
		user := claim.Of(claim.Assert, randsva.Property(rand.New(rand.NewPCG(seed, 1)), 2))
		user.Assume = append(texts("a |=> s_eventually (a || b)"), p.Assume...)
		if _, err := goal.Compile(d, user); err != nil || first.Certificate == nil {
			continue
		}
		var chain cert.Chain
		chain.AddUse(first.Certificate)
		if with, alone := settle(t, d, user, prove.Options{Chain: chain}), settle(t, d, user, prove.Options{}); with.Result.Verdict != alone.Result.Verdict {
			t.Fatalf("seed %d: %s is %s, but %s with the lemma %s", seed, user.Title(), alone.Result.Verdict, with.Result.Verdict, p.Title())
		}
		chained++
	}
	if chained < 20 {
		t.Errorf("only %d lemmas were tried", chained)
	}
}

// BenchmarkAssertions gives the ratios of the times for pairs of claims, which it decides in turn.
func BenchmarkAssertions(b *testing.B) {
	asserted := func(text string, assume ...string) claim.Claim {
		p := claim.Of(claim.Assert, text)
		p.Assume = texts(assume...)
		return p
	}
	when := func(trigger, reached string, fair ...string) claim.Claim {
		p := claim.Of(claim.Reaches, reached).After(claim.Text{Value: trigger})
		p.Fair = texts(fair...)
		return p
	}
	bus := []string{"s_eventually bus_grant", "s_eventually bus_ready"}
	for _, pair := range []struct {
		name, design string
		base, other  claim.Claim
	}{
		{"response", "rr_arbiter", when("request[2]", "settled"), asserted("request[2] |-> s_eventually settled")},
		{"fair", "dma_engine", when("!idle", "idle", "bus_grant", "bus_ready"), asserted("!idle |-> s_eventually idle", bus...)},
		{"next", "uart_tx", when("busy", "!busy"), asserted("busy |=> s_eventually !busy")},
		{"strong", "spi_master", when("!cs_n", "cs_n"), asserted("!cs_n |-> strong(##[1:$] cs_n)")},
		{"until", "gcd", when("busy", "!busy"), asserted("busy |-> busy s_until !busy")},
		{"disable", "rr_arbiter", when("request[2]", "settled || request[0]"), asserted("disable iff (request[0]) request[2] |-> s_eventually settled")},
		{"delay", "token_ring", asserted("token[1] |-> ##[1:100] token[5]", "max_hold <= 3"), asserted("token[1] |-> ##[1:100000] token[5]", "max_hold <= 3")},
		{"assumed delay", "dma_engine", asserted("s_eventually idle", "##[1:100] bus_grant && bus_ready"), asserted("s_eventually idle", "##[1:100000] bus_grant && bus_ready")},
	} {
		b.Run(pair.name, func(b *testing.B) {
			d, err := design.Load("../../designs/"+pair.design+"/"+pair.design+".aig", "")
			if err != nil {
				b.Fatal(err)
			}
			var seconds [2]float64
			for b.Loop() {
				for i, p := range []claim.Claim{pair.base, pair.other} {
					out, err := prove.Property(b.Context(), d, spec.Property{Claim: p, Options: spec.Options{Timeout: 20 * time.Second}}, prove.Options{})
					if err != nil || out.Certificate == nil {
						b.Fatalf("%s is not proved: %v", p.Title(), err)
					}
					seconds[i] += out.Result.Seconds
				}
			}
			b.ReportMetric(seconds[1]/seconds[0], "ratio")
		})
	}
}
