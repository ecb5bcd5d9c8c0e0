package runs_test

import (
	"math/rand/v2"
	"testing"

	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/structure/runs"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/netlist"
)

var size = runs.Size{LeastRows: 100, MostRows: 100}

// Each row is put into the plain simulator, which must agree on every gate and on the next row.
func TestSamplesAreStepsOfTheCircuit(t *testing.T) {
	steps := 0
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n := explicit.Random(rng)
		pick := func() netlist.Lit { return netlist.Lit(2 + rng.IntN(2*n.NumVars()-2)) }
		g := &netlist.Goal{Netlist: n, Constraints: []netlist.Lit{pick()}, Good: pick(), Once: seed%3 == 0}
		r := runs.Simulate(g, structure.Wait{Begins: pick()}, nil, size, seed)
		// Columns that were made before the runs grew must grow with them.
		r.Word(netlist.Vec{pick(), pick(), pick()})
		anything := func(netlist.Lit) bool { return rng.IntN(2) == 0 }
		r.Continue(anything, anything, 5)
		sim := logic.NewSim(n)
		for row, valid := range r.Valid {
			for v := range netlist.Var(n.NumVars()) {
				if column := r.Stored(v); column != nil {
					sim.Set(v.Lit(), column[row])
				}
			}
			sim.Eval()
			for l := range netlist.Lit(2 * n.NumVars()) {
				if r.Column(l)[row] != sim.Value(l) {
					t.Fatalf("seed %d, row %d: the literal %d is wrong", seed, row, l)
				}
			}
			if valid&^sim.Value(g.Constraints[0]) != 0 {
				t.Fatalf("seed %d, row %d: a valid sample breaks the constraint", seed, row)
			}
			for _, l := range n.Latches {
				if row < len(r.Steps) && r.Steps[row]&(r.Column(l.Lit)[row+1]^sim.Value(l.Next)) != 0 {
					t.Fatalf("seed %d, row %d: the next row does not follow", seed, row)
				}
			}
		}
		steps += r.Steps.Count()
	}
	if steps < 200*64*size.LeastRows/4 {
		t.Errorf("there are only %d steps", steps)
	}
}

func TestInputsAreSteered(t *testing.T) {
	n := netlist.New()
	data, mark, key := make(netlist.Vec, 64), make(netlist.Vec, 64), make(netlist.Vec, 32)
	for i := range data {
		data[i], mark[i] = n.AddInput(""), n.AddLatch("")
		n.Latch(mark[i]).Init = mark[i]
	}
	for i := range key {
		key[i] = n.AddInput("")
	}
	push, matches := n.AddInput(""), n.Equal(data, mark)
	g := &netlist.Goal{Netlist: n, Constraints: []netlist.Lit{n.Equal(key, netlist.Uint(0xdeadbeef, 32))}}
	r := runs.Simulate(g, structure.Wait{Begins: n.And(push, matches)}, nil, size, 0)
	if valid := r.Valid.Count(); valid != 64*size.LeastRows {
		t.Errorf("the constraint holds in %d samples", valid)
	}
	marked := r.Valid.And(r.Column(matches))
	if with, without := marked.Common(r.Column(push)), marked.Common(r.Column(push.Not())); with < 200 || without < 20 {
		t.Errorf("the mark comes %d times with push, and %d without", with, without)
	}
}

// Under "disable iff (rst)" a reset meets every assumption, but is not allowed.
func TestAResetIsNoWayToMeetAssumptions(t *testing.T) {
	n := netlist.New()
	rst := n.AddInput("")
	g := &netlist.Goal{Netlist: n, Constraints: []netlist.Lit{rst.Not()}}
	for range 32 {
		g.Constraints = append(g.Constraints, n.Or(rst, n.AddInput("")))
	}
	if valid := runs.Simulate(g, structure.Wait{}, nil, size, 0).Valid.Count(); valid != 64*size.LeastRows {
		t.Errorf("the constraints hold in %d samples", valid)
	}
}
