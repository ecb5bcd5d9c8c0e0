package prove

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/headway-hw/headway/abstract"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/output/result"
)

// Hinted returns the property with the terms and measures of its proof, which are enough
// without refinement. A property without such a proof is returned as it was given.
func (o *Outcome) Hinted() spec.Property {
	p, r := o.property, &o.Result
	if r.Verdict != result.Proved || r.Engine != engineRank {
		return p
	}
	terms := slices.Clone(r.Terms)
	if mayExplode(r) {
		// One term that numbers the nodes does what all terms together would.
		var cases strings.Builder
		for i, rank := range r.Ranking {
			fmt.Fprintf(&cases, "%s ? %d : ", nodeCondition(rank.Node), i+1)
		}
		terms = []string{cases.String() + "0"}
	}
	if len(r.Invariant) > 0 {
		// A term that is 1 in every node is an invariant.
		terms = append(terms, "("+strings.Join(r.Invariant, ") && (")+")")
	}
	p.Abstract, p.Measure, p.NoRefine = hints(terms), hints(r.Measures), true
	if 2*r.Nodes > max(p.MaxNodes, abstract.DefaultMaxNodes) {
		p.MaxNodes = 2 * r.Nodes
	}
	return p
}

// mayExplode reports whether giving every term to every node might make too many.
func mayExplode(r *result.Property) bool {
	if !slices.ContainsFunc(r.Ranking, func(rank cert.Rank) bool { return len(rank.Node) < len(r.Terms) }) {
		return false
	}
	const flagValues, wordValues, most = 2, 32, 2048
	product := 1
	for _, term := range r.Terms {
		isWord := func(rank cert.Rank) bool { return len(rank.Node[term]) > 1 || rank.Node[term] > "1" }
		if product *= flagValues; slices.ContainsFunc(r.Ranking, isWord) {
			product *= wordValues / flagValues
		}
		if product > most {
			return true
		}
	}
	return false
}

func nodeCondition(node cert.Node) string {
	facts := []string{"1"}
	for _, term := range slices.Sorted(maps.Keys(node)) {
		facts = append(facts, operand(term)+" == "+node[term])
	}
	return strings.Join(facts[min(1, len(node)):], " && ")
}

func hints(values []string) (texts []claim.Text) {
	for _, v := range values {
		texts = append(texts, claim.Text{Value: v, Place: "the proof's terms"})
	}
	return texts
}
