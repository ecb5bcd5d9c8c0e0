package prove

import (
	"context"
	"strings"
	"testing"
	"time"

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
	for want, faulty := range map[string]func(job, context.Context) *Outcome{
		"panic: boom": func(job, context.Context) *Outcome { panic("boom") },
		"the checker refused the proof of the engine ic3": func(j job, ctx context.Context) *Outcome {
			return j.certify(ctx, result.Property{Engine: engineIC3}, &cert.Certificate{})
		},
		"the trace of the engine bmc does not replay": func(j job, ctx context.Context) *Outcome {
			g, _ := j.compile()
			return j.confirm(ctx, engineBMC, g, stuck)
		},
		"the trace of the engine rlive does not replay": func(j job, ctx context.Context) *Outcome {
			j.NoSimplify = true
			return j.newModel(ctx).refuted(ctx, engineRLive, stuck)
		},
	} {
		for verdict, places := range map[result.Verdict][]string{result.Undecided: {"f", "nf"}, result.Proved: {"fs", "nfs"}} {
			for _, order := range places {
				j := newJob(sticky(), spec.Property{Claim: claim.Of(claim.Often, "l0")}, Options{})
				engines := map[rune]engine{
					'f': func(ctx context.Context) *Outcome { return faulty(j, ctx) },
					'n': func(context.Context) *Outcome { return nil },
					's': j.rlive,
				}
				var entrants []entrant
				for i, name := range order { // Each starts when the one before has ended.
					entrants = append(entrants, entrant{engines[name], time.Duration(i) * time.Hour})
				}
				r := j.finish(t.Context(), j.race(t.Context(), entrants...)).Result
				if r.Verdict != verdict || len(r.Faults) != 1 || !strings.HasPrefix(r.Faults[0], want) {
					t.Errorf("%s, in the order %s: %s with the faults %q", want, order, r.Verdict, r.Faults)
				}
			}
		}
	}
}

func TestAnUncheckedInvariantGivesNoProof(t *testing.T) {
	var chain cert.Chain
	chain.AddUse(&cert.Certificate{Claim: claim.Of(claim.Always, "0")})
	p := spec.Property{Claim: claim.Of(claim.Always, "l0")}
	o, err := Property(t.Context(), sticky(), p, Options{Chain: chain, Engine: engineRank})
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

func TestWorkThatDoesNotEndIsLeftBehind(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	release := make(chan string)
	defer close(release)
	if got := guarded(ctx, &faults{}, 0, "late", func() string { cancel(); return <-release }); got != "late" {
		t.Errorf("got %q", got)
	}
}
