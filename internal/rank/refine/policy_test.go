package refine

import (
	"testing"

	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/invariant"
	"github.com/headway-hw/headway/internal/rank/sample"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// watch returns the names of the moves, and deletes each when it has ended a turn, or changed
// the best offer or the proposals.
func watch(t *testing.T, policies ...[]move) map[string]bool {
	idle := map[string]bool{}
	for _, policy := range policies {
		for i, m := range policy {
			idle[m.name] = true
			t.Cleanup(func() { policy[i] = m })
			policy[i].do = func(turn *turn) bool {
				best, splits := turn.best.split, len(turn.r.source.Splits)
				progress := m.do(turn)
				if progress || best != turn.best.split || splits != len(turn.r.source.Splits) {
					delete(idle, m.name)
				}
				return progress
			}
		}
	}
	return idle
}

// refined reports whether refine ranks g, from a single node and within a budget.
func refined(t *testing.T, g *netlist.Goal, registers []structure.Register, refine func(*Refiner)) bool {
	s := graph.NewSteps(g, &graph.Meter{NewSolver: sat.New}, nil)
	defer s.Close()
	pool, prover := sample.NewPool(s), invariant.New(s, registers)
	defer prover.Close()
	ranked := false
	err := s.Meter.Run(t.Context(), &graph.Budget{Limit: 4000}, func() {
		one, _ := graph.Explore(s, nil, 1)
		r := New(graph.Rank(s, pool, one, nil), pool, prover, Options{Registers: registers, MaxNodes: 1000})
		refine(r)
		ranked = r.Culprit == nil
	})
	return ranked && err == nil
}

// trap returns a count that falls from 150 to 0, which is the goal. From 200 on it would
// wander or stand, but nothing tells of that bound.
func trap() (*netlist.Goal, []structure.Register) {
	n, count := netlist.New(), make(netlist.Vec, 8)
	for i := range count {
		count[i] = n.AddLatch("")
	}
	wanders := append(netlist.Vec{n.AddInput(""), n.AddInput(""), n.AddInput("")}, count[3:]...)
	for i, next := range n.Select(n.Less(count, netlist.Uint(200, 8)), n.Sub(count, netlist.Uint(1, 8)), wanders) {
		n.Latch(count[i]).Init, n.Latch(count[i]).Next = netlist.Uint(150, 8)[i], next
	}
	return &netlist.Goal{Netlist: n, Good: n.Any(count...).Not(), Once: true}, []structure.Register{{Term: term.Vector("count", count)}}
}

func byRegisters(r *Refiner) {
	var terms []term.Term
	for _, w := range r.options.Registers {
		terms = append(terms, w.Term)
	}
	r.RunWith(terms, 1000)
}

// A move that never fires is dead, or hidden by one before it.
func TestEachMoveFires(t *testing.T) {
	idle := watch(t, opening, againstStandstill, againstCycle, splitsOnly)
	if g, registers := trap(); !refined(t, g, registers, (*Refiner).Run) {
		t.Error("the trap is not shown unreachable")
	}
	// These seeds reach the rarest moves. If the search changes, others will, only later.
	seeds := []uint64{164, 602, 872}
	for next := uint64(0); next < 10000 && len(idle) > 0; next++ {
		seed := seeds[next]
		seeds = append(seeds, next)
		for _, row := range []struct {
			option explicit.Option
			refine func(*Refiner)
		}{{explicit.MaxLatches(5), byRegisters}, {explicit.Wide(8), (*Refiner).Run}, {explicit.MaxLatches(14), (*Refiner).Run}} {
			c := randprop.New(seed, row.option)
			g, err := goal.Compile(c.Design, c.Property.Claim)
			if err != nil {
				t.Fatal(err)
			}
			if g.Bad == netlist.False && refined(t, &g.Goal, structure.Find(t.Context(), g), row.refine) && !c.Holds(c.Design.Netlist) {
				t.Fatalf("seed %d: a false goal is ranked", seed)
			}
		}
	}
	for name := range idle {
		t.Errorf("%q never fires", name)
	}
}

func TestQuickRefinementMakesOnlyTheOpening(t *testing.T) {
	idle := watch(t, againstStandstill, againstCycle)
	moves := len(idle)
	g, registers := trap()
	quickly := func(r *Refiner) {
		r.options.Quick = true
		r.Run()
	}
	if refined(t, g, registers, quickly) || len(idle) != moves {
		t.Error("it has gone on")
	}
}
