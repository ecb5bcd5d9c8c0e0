package explain

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/output/result"
)

// The most that a table shows.
const (
	mostRows     = 50
	mostTerms    = 10
	mostMeasures = 6
)

// absent stands where a node lacks a term, or an arc a measure.
const absent = "-"

// column is a heading and then the cells below it.
type column struct {
	cells   []string
	numeric bool
}

func (c column) width() (width int) {
	for _, cell := range c.cells {
		width = max(width, utf8.RuneCountInString(cell))
	}
	return width
}

// ranking lists the nodes of a proof, with their descriptors unless it is one of safety.
func (out *page) ranking(p *result.Property) {
	p = p.Spelled()
	ranks, title := p.Ranking[:min(len(p.Ranking), mostRows)], "Nodes:"
	columns, hidden := columnsOf(out, p.Terms, nodesOf(ranks), mostTerms, true)
	if p.Kind != result.Safety {
		title = "Ranking, highest first (descriptors compare from the left; " + wordingOf(p).order + "):"
		descriptors := column{cells: []string{"descriptor"}}
		for _, r := range ranks {
			d := slices.Clone(r.Descriptor)
			for i := range d {
				d[i].Name = out.clip(d[i].Name, longestCell)
			}
			descriptors.cells = append(descriptors.cells, out.clip(d.String(), 2*lineWidth))
		}
		columns = append(columns, descriptors)
	}
	if len(columns) > 0 {
		out.heading(title)
		out.table(columns)
		out.omit(len(p.Ranking)-len(ranks), "more node")
		out.omit(hidden, "more term")
	}
}

func (out *page) cycle(p *result.Property) {
	p = p.Spelled()
	hops := p.Cycle[:min(len(p.Cycle), mostRows)]
	arcs := column{cells: []string{"arc"}}
	nodes, changes := make([]cert.Node, len(hops)), make([]map[string]result.Change, len(hops))
	for i, hop := range hops {
		arcs.cells = append(arcs.cells, fmt.Sprintf("%d -> %d", i+1, (i+1)%len(p.Cycle)+1))
		nodes[i], changes[i] = hop.Node, hop.Measures
	}
	terms, hiddenTerms := columnsOf(out, p.Terms, nodes, mostTerms, true)
	measures, hiddenMeasures := columnsOf(out, p.Measures, changes, mostMeasures, false)
	columns := append([]column{arcs}, terms...)
	title := "A cycle of " + Count(len(p.Cycle), "arc") + " that nothing ranks, with the terms before each arc"
	if len(measures) > 0 {
		title += " | the measures on it"
		columns = append(append(columns, column{cells: slices.Repeat([]string{"|"}, len(hops)+1)}), measures...)
	}
	out.heading(title + ":")
	out.table(columns)
	out.omit(len(p.Cycle)-len(hops), "more arc")
	out.omit(hiddenTerms, "more term")
	out.omit(hiddenMeasures, "more measure")
	if p.Verdict == result.Undecided {
		out.heading("This is a cycle of the abstraction: " + wordingOf(p).doubt)
	}
}

// columnsOf returns a column for each of the first few keys of rows, and the
// number of keys that get none.
func columnsOf[M ~map[string]V, V ~string](out *page, order []string, rows []M, most int, numeric bool) (columns []column, hidden int) {
	keys := Columns(order, rows)
	for _, key := range keys[:min(len(keys), most)] {
		cells := []string{out.clip(key, longestCell)}
		for _, row := range rows {
			cells = append(cells, out.clip(cmp.Or(string(row[key]), absent), longestCell))
		}
		columns = append(columns, column{cells, numeric})
	}
	return columns, len(keys) - len(columns)
}

// table writes columns of equal length side by side, numbers flush right.
func (out *page) table(columns []column) {
	lines := slices.Repeat([]string{margin}, len(columns[0].cells))
	for _, c := range columns {
		width := c.width()
		if !c.numeric {
			width = -width
		}
		for i, cell := range c.cells {
			lines[i] += fmt.Sprintf("  %*s", width, cell)
		}
	}
	for _, line := range lines {
		out.text.WriteString(strings.TrimRight(line, " ") + "\n")
	}
}

// omit notes, below a table, that n things are not in it.
func (out *page) omit(n int, noun string) {
	if n > 0 {
		out.cut = true
		out.wrap(margin+margin, "... and "+Count(n, noun))
	}
}
