package shorten_test

import (
	"context"
	"fmt"
	"math/big"
	"testing"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/sample"
	"github.com/headway-hw/headway/internal/rank/shorten"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
	"github.com/headway-hw/headway/wfo"
)

// circuit has a count that starts anywhere and falls to 0, which is the goal, and a flag
// that has nothing to do with it.
type circuit struct {
	term.Builder
	goal        *netlist.Goal
	count, flag term.Term
}

func newCircuit(width int) circuit {
	n := netlist.New()
	bits := make(netlist.Vec, width)
	for i := range bits {
		bits[i] = n.AddLatch("")
	}
	for i, next := range n.Sub(bits, netlist.Uint(1, width)) {
		n.Latch(bits[i]).Init, n.Latch(bits[i]).Next = bits[i], next
	}
	flag := n.AddLatch("")
	n.Latch(flag).Next = n.AddInput("")
	return circuit{term.On(n), &netlist.Goal{Netlist: n, Good: n.Any(bits...).Not()}, term.Vector("count", bits), term.Vector("flag", netlist.Vec{flag})}
}

// parts is what a long proof is made from.
type parts struct {
	terms, measures, lemmas []term.Term
	aliases                 []term.Term
}

func TestEachEdit(t *testing.T) {
	for _, row := range []struct {
		name  string
		width int
		long  func(circuit) parts
		want  string
	}{
		{"a term goes", 16, func(c circuit) parts {
			return parts{terms: []term.Term{c.flag}, measures: []term.Term{c.count}}
		}, "1 nodes, terms [], measures [count], lemmas []"},
		{"a measure goes", 16, func(c circuit) parts {
			return parts{measures: []term.Term{c.count.Bit(15), c.count}}
		}, "1 nodes, terms [], measures [count], lemmas []"},
		{"a lemma goes", 16, func(c circuit) parts {
			return parts{measures: []term.Term{c.count}, lemmas: []term.Term{c.Or(c.flag, c.flag.Not())}}
		}, "1 nodes, terms [], measures [count], lemmas []"},
		{"a register of nodes becomes a measure", 4, func(c circuit) parts {
			return parts{terms: []term.Term{c.count}}
		}, "1 nodes, terms [], measures [count], lemmas []"},
		{"bits become a word", 8, func(c circuit) (p parts) {
			for i := range 8 {
				p.measures = append(p.measures, c.count.Bit(7-i))
			}
			return p
		}, "1 nodes, terms [], measures [{count[7], count[6], count[5], count[4], count[3], count[2], count[1], count[0]}], lemmas []"},
		{"a wire stands for its register, inside a term", 16, func(c circuit) parts {
			return parts{measures: []term.Term{c.Sub(c.count, term.Int(1))}, aliases: []term.Term{term.Vector("wire", c.count.Bits())}}
		}, "1 nodes, terms [], measures [wire - 1], lemmas []"},
		{"a wire that does not count stays out", 16, func(c circuit) parts {
			return parts{measures: []term.Term{c.count}, aliases: []term.Term{term.Vector("wire", c.count.Reverse().Bits())}}
		}, "1 nodes, terms [], measures [count], lemmas []"},
	} {
		c := newCircuit(row.width)
		if got, err := shortened(t.Context(), t, c, row.long(c)); err != nil || got != row.want {
			t.Errorf("%s: %s, %v; want %s", row.name, got, err, row.want)
		}
	}
}

func TestAnEndedContextGivesNoHalfProof(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	c := newCircuit(4)
	if got, err := shortened(ctx, t, c, parts{terms: []term.Term{c.flag}, measures: []term.Term{c.count}}); err == nil {
		t.Errorf("%s, though its arcs could not be found", got)
	}
}

// shortened describes the short proof, after it has made it anew with the solver alone.
func shortened(ctx context.Context, t *testing.T, c circuit, long parts) (string, error) {
	meter, budget := &graph.Meter{NewSolver: sat.New}, &graph.Budget{}
	prove := func(s *graph.Steps, f graph.Finder, terms, measures []term.Term) (r *graph.Ranking) {
		err := meter.Run(t.Context(), budget, func() {
			g, _ := graph.Explore(s, terms, 100)
			r = graph.RankWholly(s, f, g, s.Measures(measures...))
		})
		if err != nil || r == nil {
			t.Fatalf("the terms %v and measures %v are no proof: %v", terms, measures, err)
		}
		return r
	}
	s := graph.NewSteps(c.goal, meter, long.lemmas)
	defer s.Close()
	pool := sample.NewPool(s)
	registers := []structure.Register{{Term: c.count, Equals: []*big.Int{new(big.Int)}, Aliases: long.aliases}, {Term: c.flag}}
	short, err := shorten.Proof(ctx, prove(s, pool, long.terms, long.measures), pool, shorten.Origin{Registers: registers, MaxNodes: 100, Budget: budget})
	if err != nil {
		return "", err
	}
	var measures []term.Term
	for _, m := range wfo.Descriptors(short.Parts)[0].Measures {
		measures = append(measures, short.Measures[m].Term)
	}
	fresh := graph.NewSteps(c.goal, meter, short.Steps.Invariant)
	defer fresh.Close()
	prove(fresh, fresh, short.Terms, measures)
	return fmt.Sprintf("%d nodes, terms %v, measures %v, lemmas %v", short.Size, short.Terms, measures, short.Steps.Invariant), nil
}
