package invariant

import (
	"math/big"
	"slices"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/term"
)

// ByValues finds the values that w can have, from its own graph, and learns them if some
// are missing. It reports whether there are no more than most.
func (p *Prover) ByValues(w term.Term, most int) bool {
	alone, err := graph.Explore(p.steps, []term.Term{w}, most)
	if err != nil {
		return false
	}
	if len(alone.Nodes) == 0 || len(alone.Nodes)>>w.Width() > 0 {
		return true
	}
	values := logic.Map(alone.Nodes, func(node graph.Node) *big.Int { return node.Facts[0].Value })
	slices.SortFunc(values, (*big.Int).Cmp)
	run := 0 // of values from 0 without a gap
	for run < len(values) && values[run].Cmp(big.NewInt(int64(run))) == 0 {
		run++
	}
	var cases []term.Term
	if run > 1 {
		cases, values = append(cases, p.build.AtMost(w, term.Int(run-1))), values[run:]
	}
	for _, k := range values {
		cases = append(cases, p.build.Equal(w, term.Const(k)))
	}
	p.learn(p.build.Or(cases...), w)
	return true
}
