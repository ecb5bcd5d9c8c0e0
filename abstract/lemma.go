package abstract

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/headway-hw/headway/netlist"
)

// lemma is a condition that holds in every step of interest. The lemmas are inductive
// together.
type lemma struct {
	Term
	// about lists terms whose values decide it.
	about []Term
}

func (r *refiner) learn(l lemma) {
	t := r.steps
	r.lemmas = append(r.lemmas, l)
	t.grant(l.Bits[0])
	r.reach.enc.Assert(t.now.Lit(l.Bits[0]))
	r.reach.goesOn = t.out.And(r.reach.goesOn, t.after.Lit(l.Bits[0]))
	if r.deep != nil {
		r.deep.grant(l.Bits[0])
	}
	if r.blocker != nil {
		r.blocker.grant(l.Bits[0])
	}
}

// limit finds the values that w can have, from its own graph, and learns them if some
// are missing. It reports whether they are few enough for w to be a term.
func (r *refiner) limit(w Register) bool {
	if len(w.Bits) == 1 {
		return true
	}
	alone := &attempt{search: r.search}
	if alone.explore([]Term{w.Term}, maxValues) != nil {
		return false
	}
	if len(w.Bits) <= narrowWidth && len(alone.nodes) == 1<<len(w.Bits) {
		return true
	}
	var values []*big.Int
	holds := netlist.False
	for _, n := range alone.nodes {
		values, holds = append(values, n.facts[0].Value), r.n.Or(holds, n.lit)
	}
	slices.SortFunc(values, (*big.Int).Cmp)
	var cases []string
	for i, v := range values {
		if v.Cmp(big.NewInt(int64(i))) == 0 && i > 0 {
			cases = []string{fmt.Sprintf("%s <= %d", w.Name, i)}
		} else {
			cases = append(cases, fmt.Sprintf("%s == %v", w.Name, v))
		}
	}
	if len(cases) > 0 {
		r.learn(lemma{flag(holds, "%s", strings.Join(cases, " || ")), []Term{w.Term}})
	}
	return true
}
