package explain

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/output/result"
)

// Readable returns p with its proof or cycle as a designer reads it. Enums and latches go by their names. What
// a monitor has to say is said in words, and the steps in which it says that nothing waits are left out.
//
// The result is for showing only: its expressions need not compile.
func Readable(p *result.Property) *result.Property {
	p = p.Spelled()
	if p.Glossary == nil {
		return p
	}
	g, q := reader{p.Glossary}, *p
	q.Glossary = &result.Glossary{Waiting: g.Waiting, Signals: map[string]result.Recurring{}}
	for _, s := range g.Signals {
		q.Glossary.Signals[s.Label] = s
	}
	q.Terms, q.Measures, q.Invariant = g.values(p.Terms), g.values(p.Measures), nil
	for _, condition := range p.Invariant {
		switch f := g.fold(condition); {
		case f.known && f.value != 0:
			q.InvariantSize--
		case f.changed:
			q.Invariant = append(q.Invariant, g.words(f.text)+duringAWait)
		default:
			q.Invariant = append(q.Invariant, g.words(condition))
		}
	}
	q.Ghosts, q.Definitions = slices.Clone(p.Ghosts), slices.Clone(p.Definitions)
	for i, ghost := range q.Ghosts {
		q.Ghosts[i].Next = g.words(ghost.Next)
	}
	for i, d := range q.Definitions {
		q.Definitions[i].Value = g.words(d.Value)
	}
	q.Ranking, q.Graph = g.ranking(p.Ranking, p.Graph)
	q.Cycle = slices.Clone(p.Cycle)
	for i, hop := range p.Cycle {
		q.Cycle[i].Node, _ = g.node(hop.Node)
		q.Cycle[i].Measures = map[string]result.Change{}
		for measure, change := range hop.Measures {
			if f := g.fold(measure); !f.known && !g.watches(f.text) {
				q.Cycle[i].Measures[g.words(f.text)] = change
			}
		}
	}
	return &q
}

// duringAWait follows a condition of a readable invariant that says nothing of other steps.
const duringAWait = " <during a wait>"

// reader applies a glossary.
type reader struct{ *result.Glossary }

var behindReset = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\$latch\(([^()]*)\)`) })

// words puts the glossary's words into an expression.
func (g reader) words(text string) string {
	var out strings.Builder
	done := 0
	for start, end := range naming.Internal(text) {
		word := g.Words[text[start:end]]
		if word == "" {
			continue
		}
		if word[0] == '!' && start > done && (text[start-1] == '!' || text[start-1] == '~') {
			word, start = word[1:], start-1
		}
		out.WriteString(text[done:start] + word)
		done = end
	}
	if text = out.String() + text[done:]; strings.Contains(text, "$latch(") {
		return behindReset().ReplaceAllString(text, "$1")
	}
	return text
}

// values returns the words for those of texts that change during a wait.
func (g reader) values(texts []string) (list []string) {
	for _, text := range texts {
		if f := g.fold(text); !f.known {
			list = append(list, g.words(f.text))
		}
	}
	return list
}

// onlyMonitors reports whether text is a monitor, or its complement.
func (g reader) onlyMonitors(text string) bool {
	return slices.Contains(g.Monitors, strings.TrimLeft(text, "~!"))
}

// watches reports whether text reads a monitor.
func (g reader) watches(text string) bool {
	for start, end := range naming.Internal(text) {
		if slices.Contains(g.Monitors, text[start:end]) {
			return true
		}
	}
	return false
}

// node returns n without its monitors, and whether a wait can go on in it.
func (g reader) node(n cert.Node) (_ cert.Node, waits bool) {
	kept, waits := cert.Node{}, true
	for _, term := range slices.Sorted(maps.Keys(n)) {
		if f := g.fold(term); f.known {
			waits = waits && strconv.Itoa(f.value) == n[term]
		} else if !g.watches(f.text) {
			kept[g.words(f.text)] = n[term]
		}
	}
	return kept, waits
}

// Alike reports whether some nodes of a [Readable] proof differ only in the monitors that are left out.
func Alike(p *result.Property) bool {
	seen := map[string]bool{}
	for _, r := range p.Ranking {
		seen[fmt.Sprint(r.Node)] = true
	}
	return len(seen) < len(p.Ranking)
}

// AlikeNote explains that.
const AlikeNote = "Nodes that look alike differ in how far the claim or an assumption has come."

// ranking keeps the nodes in which a wait can go on, and the arcs between them.
func (g reader) ranking(ranks []cert.Rank, arcs [][2]int) (kept []cert.Rank, keptArcs [][2]int) {
	places := map[int]int{}
	for i, r := range ranks {
		if node, waits := g.node(r.Node); waits {
			places[i], kept = len(kept), append(kept, cert.Rank{Node: node, Descriptor: r.Descriptor})
		}
	}
	for _, arc := range arcs {
		from, hasFrom := places[arc[0]]
		if to, hasTo := places[arc[1]]; hasFrom && hasTo {
			keptArcs = append(keptArcs, [2]int{from, to})
		}
	}
	g.describe(kept, g.simplified(componentsOf(kept)), nil)
	return kept, keptArcs
}

// simplified returns siblings without the measures that are the same throughout a wait, and those that only
// follow a monitor up to a fairness signal.
func (g reader) simplified(siblings []*component) (list []*component) {
	for _, c := range siblings {
		if c.parts == nil {
			if s, ok := g.Signals[c.name]; ok {
				c.name = s.Label
			}
			list = append(list, c)
			continue
		}
		f := g.fold(c.name)
		c.parts = g.simplified(c.parts)
		if f.known || g.onlyMonitors(c.name) && len(c.parts) == 1 && c.parts[0].isUnfair() {
			list = append(list, c.parts...)
		} else {
			c.name, list = g.words(f.text), append(list, c)
		}
	}
	return list
}

// describe gives the ranks of siblings new descriptors that begin with prefix.
func (g reader) describe(ranks []cert.Rank, siblings []*component, prefix cert.Descriptor) {
	for i, c := range siblings {
		d := append(slices.Clip(prefix), cert.Entry{Number: len(siblings) - i}, cert.Entry{Name: c.name})
		g.describe(ranks, c.parts, d)
		for _, row := range c.rows {
			if c.parts == nil {
				ranks[row].Descriptor = d
			}
		}
	}
}
