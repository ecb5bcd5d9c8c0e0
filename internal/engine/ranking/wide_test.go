package ranking_test

import (
	"errors"
	"testing"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/ranking"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/rank"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// words returns a design with registers a, b and c and the signal done, as logic makes them.
func words(width int, logic func(n *netlist.Netlist, a, b, c, load netlist.Vec) (next [3]netlist.Vec, done netlist.Lit)) *design.Design {
	n := netlist.New()
	var registers [3]netlist.Vec
	var load netlist.Vec
	for range width {
		load = append(load, n.AddInput(""))
		for i := range registers {
			registers[i] = append(registers[i], n.AddLatch(""))
		}
	}
	next, done := logic(n, registers[0], registers[1], registers[2], load)
	for i, name := range []string{"a", "b", "c"} {
		n.AddWord(netlist.Word{Name: name, Bits: registers[i]})
		for bit, l := range registers[i] {
			n.Latch(l).Next = next[i][bit]
		}
	}
	n.AddWord(netlist.Word{Name: "done", Bits: netlist.Vec{done}})
	return &design.Design{Path: "words", Netlist: n}
}

func increment(n *netlist.Netlist, v netlist.Vec) netlist.Vec {
	return n.Add(v, netlist.Uint(1, len(v)))
}

func timer(n *netlist.Netlist, a, b, c, load netlist.Vec) ([3]netlist.Vec, netlist.Lit) {
	done := n.All(a...)
	return [3]netlist.Vec{n.Select(done, load, increment(n, a)), b, c}, done
}

// synchroniser has c count up to b, which is a late copy of a.
func synchroniser(n *netlist.Netlist, a, b, c, load netlist.Vec) ([3]netlist.Vec, netlist.Lit) {
	done := n.Equal(a, c)
	return [3]netlist.Vec{n.Select(done, load, a), a, n.Select(n.Equal(b, c), c, increment(n, c))}, done
}

func TestWideWordsTakeNoMoreQueries(t *testing.T) {
	for _, width := range []int{32, 512} {
		p := problem(t, words(width, synchroniser), randprop.Stating("often", "done"))
		answer := engine.Run(t.Context(), ranking.Engine{MaxQueries: 60}, p)
		if answer.Proof == nil {
			t.Fatalf("%d bits: %s", width, answer.Report.Reason)
		}
		answer.Proof.State(p.Design, p.Property.Claim, cert.Chain{})
		if _, err := cert.Check(t.Context(), p.Design, answer.Proof, sat.New); err != nil {
			t.Errorf("%d bits: %v", width, err)
		}
	}
}

func TestRunsProveAWideTimer(t *testing.T) {
	if guided(t, problem(t, words(40, timer), randprop.Stating("often", "done"))) == nil {
		t.Error("no proof")
	}
}

func TestTheSearchTakesTurnsAndTellsItsProgress(t *testing.T) {
	d, err := design.Load("../../../designs/arq_link/arq_link.aig", "")
	if err != nil {
		t.Fatal(err)
	}
	turns, promised := 0, false
	o := rank.Options{Refine: true, Progress: func(_ int, promising bool) { promised = promised || promising }}
	enough := errors.New("enough")
	o.Detour = func() error {
		if turns++; turns == 3 {
			return enough
		}
		return nil
	}
	p := problem(t, d, randprop.Stating("often", "!busy"))
	if _, err := ranking.Search(t.Context(), p, o); !errors.Is(err, enough) || !promised {
		t.Errorf("after %d turns the error is %v, and a design with a wide timer was promising: %v", turns, err, promised)
	}
}
