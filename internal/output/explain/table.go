package explain

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/output/result"
)

// The most that a table shows.
const (
	widestTable  = 120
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

// ranking lists the nodes of a proof, with their descriptors unless it is one of safety. Unless the whole is
// asked for, it does so only if they add to the argument, and fit in so many lines.
func (out *page) ranking(p *result.Property, room int) {
	p = Readable(p)
	if !out.whole && len(p.Ranking) < 2 && p.Kind != result.Safety && byRounds[p.Engine] == nil {
		return
	}
	if !out.whole && (len(p.Ranking)+1+headingLines > room || byRounds[p.Engine] != nil) {
		out.cut = true
		return
	}
	table, title := out.blank(), "Nodes:"
	columns, _ := columnsOf(table, p.Terms, nodesOf(p.Ranking), math.MaxInt, true)
	if p.Kind != result.Safety {
		title = "Ranking, highest first (descriptors compare from the left; " + wordingOf(p).order + "):"
		descriptors := column{cells: []string{"descriptor"}}
		for _, r := range p.Ranking {
			descriptors.cells = append(descriptors.cells, Printable(r.Descriptor.String()))
		}
		columns = append(columns, descriptors)
	}
	if len(columns) == 0 || len(p.Ranking) == 0 {
		return
	}
	if !out.whole && (table.cut || Alike(p) || widthOf(columns) > widestTable) {
		out.cut = true
		return
	}
	out.heading(title)
	out.table(columns)
	if Alike(p) {
		out.wrap(margin+margin, AlikeNote)
	}
}

func widthOf(columns []column) int {
	width := len(margin)
	for _, c := range columns {
		width += len(margin) + c.width()
	}
	return width
}

// Untold is what to say of a stuck cycle that has no terms and no measures.
const Untold = "The stuck cycle is the whole of a wait: no term tells its steps apart, and no measure ranks it."

// cycle shows as much of the stuck cycle as fits in so many lines.
func (out *page) cycle(p *result.Property, room int) {
	p = Readable(p)
	hops, most := p.Cycle, [2]int{math.MaxInt, math.MaxInt}
	if !out.whole {
		const around = 2*headingLines + 4 // the title, the doubt, the columns' heads and three notes
		hops, most = hops[:min(len(hops), max(room-around, 0))], [2]int{mostTerms, mostMeasures}
	}
	arcs := column{cells: []string{"arc"}}
	nodes, changes := make([]cert.Node, len(hops)), make([]map[string]result.Change, len(hops))
	for i, hop := range hops {
		arcs.cells = append(arcs.cells, fmt.Sprintf("%d -> %d", i+1, (i+1)%len(p.Cycle)+1))
		nodes[i], changes[i] = hop.Node, hop.Measures
	}
	terms, hiddenTerms := columnsOf(out, p.Terms, nodes, most[0], true)
	measures, hiddenMeasures := columnsOf(out, p.Measures, changes, most[1], false)
	if len(terms)+len(measures) == 0 {
		if len(hops) > 0 {
			out.heading(Untold)
		}
		out.cut = out.cut || len(hops) == 0
		return
	}
	for !out.whole && widthOf(terms)+widthOf(measures)+arcs.width() > widestTable && len(terms)+len(measures) > 1 {
		if len(terms) > 2*len(measures) {
			terms, hiddenTerms = terms[:len(terms)-1], hiddenTerms+1
		} else {
			measures, hiddenMeasures = measures[:len(measures)-1], hiddenMeasures+1
		}
	}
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
