package prove

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/headway-hw/headway/abstract"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// describe puts an abstract graph into the user's names.
func describe(g *goal.Goal, found *abstract.Result) result.Property {
	r := result.Property{Engine: engineRank, Nodes: len(found.Nodes), Arcs: len(found.Arcs)}
	for _, m := range found.Measures {
		r.Measures = append(r.Measures, m.Name)
	}
	for _, lemma := range found.Invariant {
		r.Invariant = append(r.Invariant, lemma.Name)
	}
	for _, n := range found.Nodes {
		rank := cert.Rank{Node: cert.Node{}}
		for _, f := range n.Facts {
			rank.Node[f.Term.Name] = f.Value.String()
			if !slices.Contains(r.Terms, f.Term.Name) {
				r.Terms = append(r.Terms, f.Term.Name)
			}
		}
		d := n.Descriptor
		for i, number := range d.Numbers {
			var follower cert.Entry
			if i < len(d.Measures) {
				follower.Name = r.Measures[d.Measures[i]]
			} else if d.End == wfo.Unfair {
				follower.Name = g.Fair[d.Signal].Name
			}
			rank.Descriptor = append(rank.Descriptor, cert.Entry{Number: number}, follower)
		}
		r.Ranking = append(r.Ranking, rank)
	}
	for _, arc := range found.Arcs {
		r.Graph = append(r.Graph, [2]int{int(arc.From), int(arc.To)})
	}
	changes := map[wfo.Tag]result.Change{
		wfo.Unchanged: result.Unchanged, wfo.Decreases: result.Decreases,
		wfo.MayDecrease: result.MayDecrease, wfo.MayIncrease: result.MayIncrease,
	}
	for _, hop := range found.Cycle {
		h := result.Hop{Node: r.Ranking[hop.Node].Node, Measures: map[string]result.Change{}}
		for m, tag := range hop.Measures {
			h.Measures[r.Measures[m]] = changes[tag]
		}
		r.Cycle = append(r.Cycle, h)
	}
	return r
}

// explain adds advice to the report of a graph that is no proof, and returns the reason.
func (r *ranker) explain(report *result.Property, found *abstract.Result) string {
	if found.Cycle == nil {
		report.Advice = []string{"Add terms with --abstract that tell the bad steps from the reachable ones."}
		return "the abstraction cannot rule out a bad step " + where(found.Nodes[found.Unsafe[0]])
	}
	for m, name := range report.Measures {
		first := func(tag wfo.Tag) string {
			if i := slices.IndexFunc(found.Cycle, func(h abstract.Hop) bool { return h.Measures != nil && h.Measures[m] == tag }); i >= 0 {
				return where(found.Nodes[found.Cycle[i].Node])
			}
			return ""
		}
		if place := first(wfo.MayIncrease); place != "" {
			advice := fmt.Sprintf("%s may increase %s. If it is reloaded there, add a --measure that falls on each reload.", name, place)
			if zero := operand(name) + " == 0"; !slices.Contains(report.Terms, zero) {
				advice += fmt.Sprintf(" If it only seems to wrap, add --abstract '%s'.", zero)
			}
			report.Advice = append(report.Advice, advice)
		} else if place := first(wfo.MayDecrease); place != "" {
			report.Advice = append(report.Advice, fmt.Sprintf("%s can fall %s, but need not. See what lets it stand still.", name, place))
		}
	}
	for _, l := range found.Awaited {
		if name := r.inputName(l); name != "" {
			report.Advice = append(report.Advice, fmt.Sprintf("The cycle seems to wait for %s. If that always comes in the end, add --fair '%[1]s'.", name))
		}
	}
	report.Advice = append(report.Advice,
		"If a register counts along this cycle, give it with --measure (~name if it counts up).",
		"If the design cannot really go round this cycle, add the register that prevents it with --abstract.")
	if len(found.Awaited) == 0 {
		report.Advice = append(report.Advice, "If the cycle waits for an input, say that the input comes with --fair.")
	}
	return "the abstraction has a cycle that no measure ranks"
}

// inputName returns an expression for a literal of an input, or "".
func (r *ranker) inputName(l netlist.Lit) string {
	origin, ok := r.goal.Cone.Origin(l.Var().Lit())
	if !ok {
		return ""
	}
	n := r.design.Netlist
	name := fmt.Sprintf("$i%d", n.Position(origin.Var()))
	for _, w := range n.Words() {
		if len(w.Bits) == 1 && w.Bits[0] == origin && len(n.Lookup(w.Name)) == 1 {
			name = goal.Unsigned(expr.Quote(w.Name), r.goal.Shape(w.Name).Signed)
			break
		}
	}
	if l.Negated() {
		return "!" + name
	}
	return name
}

// withSignedOrders adds, for each signed measure, one that falls whenever its value does.
// Its bits alone rise from 0 to -1.
func withSignedOrders(g *goal.Goal, measures []claim.Text) []claim.Text {
	for _, m := range measures {
		if v, err := g.Value(m); err == nil && v.Signed {
			sign := new(big.Int).Lsh(big.NewInt(1), uint(len(v.Bits)-1))
			m.Value = fmt.Sprintf("%s ^ 'h%x", goal.Unsigned(m.Value, true), sign)
			measures = append(measures, m)
		}
	}
	return measures
}

// where names a node in a sentence.
func where(n abstract.Node) string {
	if len(n.Facts) == 0 {
		return "in any step"
	}
	const most = 5
	if len(n.Facts) > most {
		return "at " + condition(abstract.Node{Facts: n.Facts[:most]}) + " && ..."
	}
	return "at " + condition(n)
}

// condition returns an expression for the steps of n.
func condition(n abstract.Node) string {
	var facts []string
	for _, f := range n.Facts {
		switch {
		case len(f.Term.Bits) > 1:
			facts = append(facts, fmt.Sprintf("%s == %v", operand(f.Term.Name), f.Value))
		case f.Value.Sign() == 0:
			facts = append(facts, "!"+operand(f.Term.Name))
		default:
			facts = append(facts, operand(f.Term.Name))
		}
	}
	return cmp.Or(strings.Join(facts, " && "), "1")
}

// operand brackets an expression unless it is a plain name.
func operand(text string) string {
	if strings.ContainsAny(text, " +-*/%&|^<>=?") {
		return "(" + text + ")"
	}
	return text
}
