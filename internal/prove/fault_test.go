package prove

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/refute"
	"github.com/headway-hw/headway/internal/engine/rlive"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/netlist"
)

// sticky has a latch that rises after the first step, and stays.
func sticky() *design.Design {
	n := netlist.New()
	n.Latch(n.AddLatch("")).Next = netlist.True
	return &design.Design{Path: "sticky", Netlist: n}
}

func TestAFaultCostsOnlyItsEngine(t *testing.T) {
	stuck := &netlist.Trace{Init: []bool{false}, Inputs: [][]bool{{}}, Loop: 0}
	for want, faulty := range map[string]func(context.Context, *engine.Problem) engine.Answer{
		"panic: boom": func(context.Context, *engine.Problem) engine.Answer { panic("boom") },
		"the checker refused the proof of the engine ic3": func(context.Context, *engine.Problem) engine.Answer {
			return engine.Answer{Proof: &cert.Certificate{}, Report: result.Property{Engine: "ic3", Verdict: result.Proved}}
		},
		"the trace of the engine bmc does not replay": func(context.Context, *engine.Problem) engine.Answer { return refute.Found(stuck) },
		"the trace of the engine rlive does not replay": func(ctx context.Context, p *engine.Problem) engine.Answer {
			m, _ := p.Model(ctx)
			return m.Refutation(ctx, "rlive", stuck)
		},
	} {
		for verdict, places := range map[result.Verdict][]string{result.Undecided: {"f", "nf"}, result.Proved: {"fs", "nfs"}} {
			for _, order := range places {
				j := stickyJob(t)
				engines := map[rune]func(context.Context, *engine.Problem) engine.Answer{
					'f': faulty,
					'n': func(context.Context, *engine.Problem) engine.Answer { return engine.Answer{} },
					's': rlive.Engine{}.Run,
				}
				var entrants []entrant
				for i, name := range order { // Each starts when the one before has ended.
					run := func(ctx context.Context) *Outcome { return j.accept(ctx, engines[name](ctx, j.problem)) }
					entrants = append(entrants, entrant{run: run, delay: time.Duration(i) * time.Hour})
				}
				r := j.finish(t.Context(), j.race(t.Context(), entrants...)).Result
				if r.Verdict != verdict || len(r.Faults) != 1 || !strings.HasPrefix(r.Faults[0], want) {
					t.Errorf("%s, in the order %s: %s with the faults %q", want, order, r.Verdict, r.Faults)
				}
			}
		}
	}
}

// stickyJob is ready to prove that the latch is often set.
func stickyJob(t *testing.T) job {
	t.Helper()
	j := newJob(sticky(), spec.Property{Claim: claim.Of(claim.Often, "l0")}, Options{NoSimplify: true})
	if ready, err := j.prepare(t.Context()); !ready {
		t.Fatal(err)
	}
	return j
}

func TestAnUncheckedInvariantGivesNoProof(t *testing.T) {
	var chain cert.Chain
	chain.AddUse(&cert.Certificate{Claim: claim.Of(claim.Always, "0")})
	p := spec.Property{Claim: claim.Of(claim.Always, "l0")}
	o, err := Property(t.Context(), sticky(), p, Options{Chain: chain, Engine: "rank"})
	if err != nil || o.Result.Verdict != result.Undecided || len(o.Result.Faults) != 1 {
		t.Fatalf("got %+v, %v", o, err)
	}
	if o, err = Recheck(t.Context(), sticky(), p, Options{Chain: chain}, Earlier{Certificate: &cert.Certificate{}}); o != nil || err != nil {
		t.Errorf("the recheck gives %+v, %v", o, err)
	}
	if r := Examine(t.Context(), sticky(), cert.Checked{}, nil); r.Verdict != result.Undecided {
		t.Errorf("the zero value is %s", r.Verdict)
	}
}
