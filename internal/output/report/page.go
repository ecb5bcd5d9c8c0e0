package report

import (
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/output/explain"
	"github.com/headway-hw/headway/internal/output/result"
)

// The most that a page lists. results.json has the rest.
const (
	mostRows    = 500
	mostColumns = 40
)

// designPage is what the template "design" shows.
type designPage struct {
	*result.Design
	Index    string
	Sections []section // worst first
}

// section is the part of a page about one property.
type section struct {
	*result.Property
	Number int // its place in the design, from 1
	Status status
	Change result.News

	Story         explain.Story
	Points, Whole []point
	Conditions    []condition
	// The invariant has Size conditions, of which some may be Unlisted.
	Size, Unlisted int
	Steps          []step
	Table          *table
	Files          []link
	Waveform       *waveform
	Drawing        *drawing
	graph          *graph
}

type point struct {
	Depth int
	Text  string
}

func pointsOf(lines []string) (points []point) {
	for _, line := range lines {
		text := strings.TrimLeft(line, " ")
		points = append(points, point{(len(line) - len(text)) / 2, text})
	}
	return points
}

// condition is one of an invariant. When is empty if it holds at every step.
type condition struct{ Text, When string }

// step is something to try, with the flags for it if there are any.
type step struct{ Why, Flags string }

type link struct{ Label, Name, Href string }

func newDesignPage(d *result.Design) *designPage {
	page := &designPage{Design: d, Index: href(d.Report, indexFile)}
	for i := range d.Properties {
		page.Sections = append(page.Sections, newSection(d.Report, i+1, d.Standing(&d.Properties[i])))
	}
	slices.SortStableFunc(page.Sections, func(a, b section) int {
		return severity(a.Status, a.Change) - severity(b.Status, b.Change)
	})
	return page
}

func newSection(page string, number int, p *result.Property) section {
	s := section{Property: p, Number: number, Status: statusOf(p), Change: p.News(), Story: explain.Tell(p)}
	s.Points, s.Whole = pointsOf(s.Story.Points), pointsOf(s.Story.Whole)
	readable := explain.Readable(p)
	for _, text := range readable.Invariant[:min(len(readable.Invariant), mostRows)] {
		expression, when := explain.Condition(text)
		if expression == text {
			when = ""
		}
		s.Conditions = append(s.Conditions, condition{expression, when})
	}
	s.Size = max(readable.InvariantSize, len(readable.Invariant))
	s.Unlisted = s.Size - len(s.Conditions)
	for _, advice := range p.Advice {
		why, flags := explain.Step(advice)
		s.Steps = append(s.Steps, step{why, flags})
	}
	switch {
	case len(p.States) > 0:
		s.Table = stateTable(p)
	case len(p.Cycle) > 0:
		if s.Table = cycleTable(p, s.Story); len(s.Table.Head) == 1 {
			s.Table, s.Story.Lead = nil, explain.Untold
		}
	case len(p.Ranking) > 0:
		s.Table = rankingTable(p, s.Story)
	}
	s.Waveform = waveformOf(p.Trace)
	if s.graph = graphOf(p); s.graph != nil && s.Table != nil && !s.Story.ByRounds {
		s.Drawing = draw(s.graph)
		s.Drawing.File = dotFile(number)
	}
	s.addFile(page, "Certificate", p.Certificate)
	if len(p.States) < 2 {
		s.addFile(page, "Witness", p.Witness)
		s.addFile(page, "Waveform", p.VCD)
		return s
	}
	for i, state := range p.States[:min(len(p.States), mostRows)] {
		s.addFile(page, fmt.Sprintf("Witness %d", i+1), state.Witness)
		s.addFile(page, fmt.Sprintf("Waveform %d", i+1), state.VCD)
	}
	return s
}

func (s *section) addFile(page, label, file string) {
	if address := href(page, file); address != "" {
		s.Files = append(s.Files, link{label, path.Base(file), address})
	}
}

// table has a row for each node or state, numbered from 1 as in the drawing.
type table struct {
	Title, Note          string
	Head                 []string
	Rows                 [][]cell
	MoreRows, MoreFields int
}

type cell struct{ Text, Class string }

func newTable(title, note string, rows int) *table {
	t := &table{Title: title, Note: note, Head: []string{"#"}, MoreRows: max(rows-mostRows, 0)}
	for i := range min(rows, mostRows) {
		t.Rows = append(t.Rows, []cell{{strconv.Itoa(i + 1), "muted"}})
	}
	return t
}

func (t *table) addColumn(head string, at func(row int) cell) {
	t.Head = append(t.Head, head)
	for i := range t.Rows {
		t.Rows[i] = append(t.Rows[i], at(i))
	}
}

// addValues adds a column for each term that the nodes have.
func (t *table) addValues(order []string, node func(row int) cert.Node) {
	nodes := make([]cert.Node, len(t.Rows))
	for i := range nodes {
		nodes[i] = node(i)
	}
	for _, term := range t.fit(explain.Columns(order, nodes)) {
		t.addColumn(term, func(row int) cell {
			if value, ok := nodes[row][term]; ok {
				return cell{Text: value}
			}
			return cell{"–", "muted"}
		})
	}
}

func (t *table) fit(columns []string) []string {
	t.MoreFields += max(len(columns)-mostColumns, 0)
	return columns[:min(len(columns), mostColumns)]
}

// rankingTable returns nil for a proof whose table would say nothing.
func rankingTable(p *result.Property, story explain.Story) *table {
	note, all := "Highest first. Descriptors compare from the left, and "+story.Order+".", len(p.Ranking)
	if p = explain.Readable(p); len(p.Ranking) < all {
		note += " Left out: " + explain.Count(all-len(p.Ranking), "node") + " outside a wait."
	}
	alike := ""
	if explain.Alike(p) {
		alike = " " + explain.AlikeNote
	}
	t := newTable("Ranking", note+alike, len(p.Ranking))
	t.addValues(p.Terms, func(row int) cert.Node { return p.Ranking[row].Node })
	if p.Kind != result.Safety {
		t.addColumn("descriptor", func(row int) cell { return cell{Text: p.Ranking[row].Descriptor.String()} })
		return t
	}
	if len(t.Head) == 1 {
		return nil
	}
	t.Title, t.Note = "Nodes", "Every reachable step lies in one of these."+alike
	return t
}

func cycleTable(p *result.Property, story explain.Story) *table {
	p = explain.Readable(p)
	t := newTable("Along the cycle", "Nothing ranks this cycle of the abstraction: "+story.Doubt+
		" Each row gives a node, and what the measures do on the arc to the next.", len(p.Cycle))
	t.addValues(p.Terms, func(row int) cert.Node { return p.Cycle[row].Node })
	changes := make([]map[string]result.Change, len(t.Rows))
	for i := range changes {
		changes[i] = p.Cycle[i].Measures
	}
	classes := map[result.Change]string{result.Decreases: "falls", result.MayIncrease: "rises", result.Unchanged: "muted"}
	for _, measure := range t.fit(explain.Columns(p.Measures, changes)) {
		t.addColumn(measure, func(row int) cell {
			return cell{string(changes[row][measure]), classes[changes[row][measure]]}
		})
	}
	return t
}

func stateTable(p *result.Property) *table {
	t := newTable("States of the cycle", "Each is the last step of a trace of its own, counting from 0 at reset.", len(p.States))
	t.addColumn("step", func(row int) cell { return cell{Text: strconv.Itoa(p.States[row].Step)} })
	t.addValues(p.Signals, func(row int) cert.Node { return p.States[row].Values })
	return t
}
