package refute

import (
	"testing"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/simplify"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/internal/testkit/sketch"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// switchedOff returns a problem whose cone has a multiplier that no run uses, and a counter.
func switchedOff(t *testing.T, key, text string) *engine.Problem {
	t.Helper()
	d := sketch.Design(t, "x:96; y:96 <= x * y + 1; on <= on && x[0]; n:15 <= on && y == 0 ? n : n + 1")
	p := engine.NewProblem(d, randprop.Stating(key, text), cert.Chain{}, sat.New, simplify.Default())
	if err := p.Compile(t.Context()); err != nil {
		t.Fatal(err)
	}
	return p
}

// alone is a race in which no engine looks for a proof, so that the refuter's work is bounded.
type alone struct{ engine.Race }

func (alone) Provers() int { return 0 }

// The plain goal is too large for so many steps.
func TestALongTraceIsFoundOnTheSimplifiedCircuit(t *testing.T) {
	p := switchedOff(t, "always", "n != 20000")
	p.Race = alone{}
	a := engine.Run(t.Context(), Engine{}, p)
	if a.Traces == nil {
		t.Fatal("no trace was found")
	}
	if steps := len(a.Traces[0].Inputs); steps != 20001 || len(a.Traces[0].Init) != len(p.Plain().Netlist.Latches) {
		t.Errorf("got %d steps and %d latches", steps, len(a.Traces[0].Init))
	}
}

func TestThePostedWaitIsARunOfThePlainGoal(t *testing.T) {
	p := switchedOff(t, "often", "n == 32767")
	g := p.Plain().Clone()
	s := &search{Refuter: bmc.NewRefuter(&g.Goal, sat.New()), problem: p}
	s.simplify(t.Context(), g)
	defer s.Close()
	for turn := 0; turn < 200 && s.posted.Steps < 400; turn++ {
		s.turn(t.Context())
	}
	w, waited := p.Board.LongestWait(), 0
	if s.model == nil || w.Steps < 400 {
		t.Fatalf("the longest wait has %d steps, and the model is %v", w.Steps, s.model)
	}
	err := g.Netlist.Replay(w.Trace, func(_ int, sim *netlist.Sim) error {
		if waited++; sim.Bit(g.Good) {
			waited = 0
		}
		return nil
	})
	if err != nil || waited != w.Steps {
		t.Errorf("the trace ends with a wait of %d steps, and not %d (%v)", waited, w.Steps, err)
	}
}
