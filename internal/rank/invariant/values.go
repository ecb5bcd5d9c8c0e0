package invariant

import (
	"math/big"
	"slices"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// ByValues finds the values that w can have, from its own graph, and learns them if some
// are missing. It reports whether there are no more than most.
func (p *Prover) ByValues(w term.Term, most int) bool {
	alone, err := graph.Explore(p.steps, []term.Term{w}, most)
	if err != nil {
		return false
	}
	var values []*big.Int
	holds := netlist.False
	if len(alone.Nodes) == 0 || len(alone.Nodes)>>w.Width() > 0 {
		return true
	}
	for _, node := range alone.Nodes {
		values, holds = append(values, node.Facts[0].Value), p.steps.Goal.Netlist.Or(holds, node.Lit)
	}
	slices.SortFunc(values, (*big.Int).Cmp)
	scratch := netlist.New()
	b, v := term.On(scratch), term.Named(w.Text(), make(netlist.Vec, w.Width()))
	run := 0 // of values from 0 without a gap
	for run < len(values) && values[run].Cmp(big.NewInt(int64(run))) == 0 {
		run++
	}
	var cases []term.Term
	if run > 1 {
		cases, values = append(cases, b.AtMost(v, term.Int(run-1))), values[run:]
	}
	for _, k := range values {
		cases = append(cases, b.Equal(v, term.Const(k)))
	}
	p.learn([]lemma{{term.Opaque(b.Or(cases...).Text(), netlist.Vec{holds}), []term.Term{w}}})
	return true
}
