package report

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/headway-hw/headway/internal/output/explain"
)

// Sizes in pixels. Text is monospaced, so its width is known without a font.
const (
	charWidth     = 7
	lineHeight    = 15
	captionHeight = 22
	padding       = 10
)

// The most that a drawing holds. A larger graph is folded.
const (
	mostBoxes = 60
	mostLines = 140
)

// drawing is a graph, folded to a readable size, as boxes within boxes.
type drawing struct {
	Title, File   string
	Width, Height int
	Folded        bool
	Loops         []*box // outermost first
	Nodes         []*box
	Lines         []line
	root          *box
}

// box is a node, a fold of several, or a loop around other boxes.
type box struct {
	X, Y, W, H  int
	First, Last int // rows of the table, from 1
	Class, Tip  string
	Labels      []label

	parent *box
	inner  []*box
}

// label is a line of text, placed within its box.
type label struct {
	X, Y        int
	Text, Class string
}

// line stands for the arcs between two of a drawing's Nodes.
type line struct {
	Path     string // in SVG's notation
	Falls    bool
	from, to int
}

// draw folds g and lays it out.
func draw(g *graph) *drawing {
	d := fold(g, mostBoxes)
	for budget := mostBoxes * 2 / 3; len(d.Lines) > mostLines; budget = budget * 2 / 3 {
		d = fold(g, budget)
	}
	// Starting Graphviz costs more than checking a small design, and gains nothing there.
	if !d.tangled() || layOutWithGraphviz(d) != nil {
		d.layOut()
	}
	return d
}

func (d *drawing) tangled() bool {
	const mostSimpleLines = 40
	between := 0
	for _, n := range d.Lines {
		if n.from != n.to {
			between++
		}
	}
	return between > mostSimpleLines
}

// fold returns g in at most budget boxes, which have sizes but no places.
func fold(g *graph, budget int) *drawing {
	d := &drawing{Title: g.title, root: new(box)}
	opened := open(g.root, budget)
	boxOf := make([]int, len(g.nodes))
	var add func(parent *box, parts []*component)
	add = func(parent *box, parts []*component) {
		for _, c := range parts {
			b := &box{First: c.first + 1, Last: c.end, parent: parent}
			parent.inner = append(parent.inner, b)
			if inner, ok := opened[c]; ok {
				b.labelLoop(c)
				d.Loops = append(d.Loops, b)
				add(b, inner)
				continue
			}
			b.labelNode(g, c)
			for i := c.first; i < c.end; i++ {
				boxOf[i] = len(d.Nodes)
			}
			d.Nodes, d.Folded = append(d.Nodes, b), d.Folded || b.Last > b.First
		}
	}
	add(d.root, opened[g.root])

	seen := map[[2]int]int{}
	for _, a := range g.arcs {
		from, to := boxOf[a.from], boxOf[a.to]
		if b := d.Nodes[from]; from == to && b.Last > b.First {
			continue
		}
		if i, ok := seen[[2]int{from, to}]; ok {
			d.Lines[i].Falls = d.Lines[i].Falls && a.falls
			continue
		}
		seen[[2]int{from, to}] = len(d.Lines)
		d.Lines = append(d.Lines, line{Falls: a.falls, from: from, to: to})
	}
	return d
}

// open chooses the components whose parts are shown, outermost first, so that at
// most budget stay closed. Where the outermost have too many parts, it joins neighbours.
func open(root *component, budget int) map[*component][]*component {
	opened := map[*component][]*component{}
	shown := 1
	for queue := []*component{root}; len(queue) > 0; queue = queue[1:] {
		c, parts := queue[0], queue[0].parts
		if shown-1+len(parts) > budget {
			if shown > 1 {
				continue
			}
			parts = joinNeighbours(parts, max(budget/4, 2))
		}
		if len(parts) > 0 {
			opened[c], shown, queue = parts, shown-1+len(parts), append(queue, parts...)
		}
	}
	return opened
}

func joinNeighbours(parts []*component, most int) (joined []*component) {
	for run := range slices.Chunk(parts, (len(parts)+most-1)/most) {
		if len(run) == 1 {
			joined = append(joined, run[0])
		} else {
			joined = append(joined, &component{first: run[0].first, end: run[len(run)-1].end})
		}
	}
	return joined
}

func (b *box) labelLoop(c *component) {
	const longest = 60
	b.Class, b.Tip = "measure", c.caption()
	if len(c.measures) == 0 {
		b.Class = "fair"
	}
	text := clip(b.Tip, longest)
	b.Labels = []label{{X: padding, Y: lineHeight, Text: text}}
	b.W = textWidth(text) + 2*padding
}

func (b *box) labelNode(g *graph, c *component) {
	const longest, most = 34, 3
	var lines []string
	if facts := g.facts(c.first); c.end == c.first+1 {
		b.Tip = strings.Join(facts, "\n")
		for _, fact := range facts {
			if last := len(lines) - 1; last >= 0 && utf8.RuneCountInString(lines[last]+fact) < longest {
				lines[last] += " " + fact
			} else {
				lines = append(lines, fact)
			}
		}
	} else {
		b.Class, b.Tip = "folded", c.caption()
		if lines = []string{explain.Count(c.end-c.first, "node")}; b.Tip != "" {
			lines = append(lines, b.Tip)
		}
	}
	if len(lines) > most {
		lines = append(lines[:most-1], lines[most-1]+" …")
	}
	b.Labels = []label{{padding, lineHeight + 2, c.rows(), "row"}}
	b.W, b.H = textWidth(c.rows())+2*padding, max(len(lines), 1)*lineHeight+padding
	left := b.W - 2
	for i, text := range lines {
		text = clip(text, longest+2)
		b.Labels = append(b.Labels, label{X: left, Y: (i+1)*lineHeight + 2, Text: text})
		b.W = max(b.W, left+textWidth(text)+padding)
	}
}

func textWidth(text string) int { return charWidth * utf8.RuneCountInString(text) }

// dotFile names the graph of a design's Nth property.
func dotFile(number int) string { return fmt.Sprintf("graph-%d.dot", number) }
