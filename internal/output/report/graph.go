package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/output/explain"
	"github.com/headway-hw/headway/internal/output/result"
)

// graph is a property's abstract graph or cycle. Node i is row i of its table.
type graph struct {
	title string
	terms []string
	nodes []cert.Node
	arcs  []arc
	root  *component
}

type arc struct {
	from, to int
	falls    bool // the ranking shows that a measure falls on each of its steps
}

// component is the nodes first..end-1. Its parts divide them, in order. A part
// without parts of its own is a single node, or several that are folded.
type component struct {
	first, end int
	measures   []string // those that break it, in the order of their use
	fairness   string   // the signal that is false on all the steps that they leave
	parts      []*component
}

// graphOf returns nil if p has nothing worth drawing.
func graphOf(p *result.Property) *graph {
	g, p := new(graph), explain.Readable(p)
	order := p.Terms
	switch {
	case len(p.States) > 0:
		g.title, order = "The cycle", p.Signals
		for _, s := range p.States {
			g.nodes = append(g.nodes, s.Values)
		}
		g.closeCycle()
	case len(p.Cycle) > 0:
		g.title = "The stuck cycle"
		for _, hop := range p.Cycle {
			g.nodes = append(g.nodes, hop.Node)
		}
		g.closeCycle()
	default:
		g.title = "Abstract graph"
		g.addRanking(p)
		if len(g.nodes) == 0 || len(g.nodes) == 1 && g.root.parts[0].caption() == "" {
			return nil
		}
	}
	g.terms = explain.Columns(order, g.nodes)
	return g
}

func (g *graph) closeCycle() {
	g.root = &component{end: len(g.nodes)}
	for i := range g.nodes {
		g.arcs = append(g.arcs, arc{from: i, to: (i + 1) % len(g.nodes)})
		g.root.parts = append(g.root.parts, &component{first: i, end: i + 1})
	}
}

func (g *graph) addRanking(p *result.Property) {
	for _, r := range p.Ranking {
		g.nodes = append(g.nodes, r.Node)
	}
	for _, a := range p.Graph {
		if from, to := a[0], a[1]; min(from, to) >= 0 && max(from, to) < len(g.nodes) {
			g.arcs = append(g.arcs, arc{from, to, mustFall(p.Ranking[from].Descriptor, p.Ranking[to].Descriptor)})
		}
	}
	g.root = &component{end: len(g.nodes), parts: partsOf(p.Ranking, 0, len(g.nodes), 0)}
}

// mustFall reports whether only a falling measure can lower the rank on a step
// between two descriptors: no number falls, and no fairness signal excuses it.
func mustFall(from, to cert.Descriptor) bool {
	for i := range min(len(from), len(to)) {
		if from[i] != to[i] {
			return i >= 2 && from[i].Number < to[i].Number
		}
	}
	return len(from) > 2 && from[len(from)-1].Name == ""
}

// partsOf divides ranks first..end-1 by the component numbers at index. Ranks are
// sorted, so those of a component are adjacent.
func partsOf(ranks []cert.Rank, first, end, index int) (parts []*component) {
	for first < end {
		c := &component{first: first, end: first + 1}
		if d := ranks[first].Descriptor; len(d) > index+1 && d[index+1].Name != "" {
			for c.end < end && len(ranks[c.end].Descriptor) > index+1 && slices.Equal(ranks[c.end].Descriptor[index:index+2], d[index:index+2]) {
				c.end++
			}
			if len(d) > index+2 {
				c.measures = []string{d[index+1].Name}
			} else {
				c.fairness = d[index+1].Name
			}
			c.parts = partsOf(ranks, c.first, c.end, index+2)
			if inner := c.parts[0]; len(c.parts) == 1 && inner.parts != nil {
				c.measures, c.fairness, c.parts = append(c.measures, inner.measures...), inner.fairness, inner.parts
			}
		}
		parts, first = append(parts, c), c.end
	}
	return parts
}

// caption names what breaks c, or is empty if c is no loop.
func (c *component) caption() string {
	var reasons []string
	for _, measure := range c.measures {
		reasons = append(reasons, "↓ "+measure)
	}
	if c.fairness != "" {
		reasons = append(reasons, "fair: "+c.fairness)
	}
	return strings.Join(reasons, ", then ")
}

// facts gives the value of each term that node i has.
func (g *graph) facts(i int) (facts []string) {
	for _, term := range g.terms {
		if value, ok := g.nodes[i][term]; ok {
			facts = append(facts, fact(term, value))
		}
	}
	return facts
}

// fact says briefly that term has value: "loc=3", or "n≠0" if "n == 0" is false.
func fact(term, value string) string {
	const operators = "!%&*+-/:<=>?^|~"
	if words := strings.Fields(term); len(words) == 3 && !strings.ContainsAny(words[0]+words[2], operators) {
		switch words[1] + value {
		case "==1", "!=0":
			return words[0] + "=" + words[2]
		case "==0", "!=1":
			return words[0] + "≠" + words[2]
		case ">=1", "<0":
			return words[0] + "≥" + words[2]
		case ">=0", "<1":
			return words[0] + "<" + words[2]
		}
	}
	if strings.ContainsAny(term, " "+operators) {
		term = "(" + term + ")"
	}
	return term + "=" + value
}

// rows names the nodes of c as the table numbers them.
func (c *component) rows() string {
	if c.end == c.first+1 {
		return fmt.Sprint(c.end)
	}
	return fmt.Sprintf("%d–%d", c.first+1, c.end)
}
