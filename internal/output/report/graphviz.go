package report

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// graphvizLayout is the part of dot's json0 output that places things. It is in
// points, and y grows upwards.
type graphvizLayout struct {
	BB      string
	Objects []struct{ Name, BB, Pos string }
	Edges   []struct{ ID, Pos string }
}

// layOutWithGraphviz asks dot for the places of d's boxes and lines. Dot is told
// sizes alone: no name reaches it, and no font of the machine counts. After an
// error, d is as it was.
func layOutWithGraphviz(d *drawing) error {
	const patience = 10 * time.Second
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	boxes := map[string]*box{}
	dot := exec.CommandContext(ctx, "dot", "-Tjson0")
	dot.Stdin, dot.WaitDelay = outline(d, boxes), time.Second
	output, err := dot.Output()
	if err != nil {
		return err
	}
	var layout graphvizLayout
	if err := json.Unmarshal(output, &layout); err != nil {
		return err
	}
	return layout.apply(d, boxes)
}

// outline returns d in DOT, and notes in boxes the names that it gives.
func outline(d *drawing, boxes map[string]*box) *bytes.Buffer {
	const pointsPerInch = 72.0
	text := bytes.NewBufferString("digraph{nodesep=0.2;ranksep=0.4;node[shape=box,fixedsize=true,label=\"\"];edge[dir=none];\n")
	var write func(inner []*box)
	write = func(inner []*box) {
		for _, b := range inner {
			if b.inner == nil {
				name := fmt.Sprint("n", b.First)
				boxes[name] = b
				fmt.Fprintf(text, "%s[width=%.3f,height=%.3f];\n", name, float64(b.W)/pointsPerInch, float64(b.H)/pointsPerInch)
				continue
			}
			name := fmt.Sprint("cluster", len(boxes))
			boxes[name] = b
			fmt.Fprintf(text, `subgraph %s{label=<<table fixedsize="true" width="%d" height="12"><tr><td></td></tr></table>>;`, name, b.W-padding)
			write(b.inner)
			text.WriteString("}\n")
		}
	}
	write(d.root.inner)
	for i, n := range d.Lines {
		fmt.Fprintf(text, "n%d->n%d[id=%d];\n", d.Nodes[n.from].First, d.Nodes[n.to].First, i)
	}
	text.WriteString("}\n")
	return text
}

func (layout *graphvizLayout) apply(d *drawing, boxes map[string]*box) error {
	var left, low, width, height float64
	if _, err := fmt.Sscanf(layout.BB, "%g,%g,%g,%g", &left, &low, &width, &height); err != nil {
		return err
	}
	// scan reads pairs of coordinates, up to the first that is unreadable.
	scan := func(text string) (points [][2]int) {
		for pair := range slices.Chunk(strings.Fields(strings.ReplaceAll(text, ",", " ")), 2) {
			var x, y float64
			if _, err := fmt.Sscan(strings.Join(pair, " "), &x, &y); err != nil {
				break
			}
			points = append(points, [2]int{int(math.Round(x-left)) + padding, int(math.Round(height-y)) + padding})
		}
		return points
	}
	places, paths := map[*box][4]int{}, map[string]string{}
	for _, o := range layout.Objects {
		b := boxes[o.Name]
		if centre, corners := scan(o.Pos), scan(o.BB); b != nil && len(centre) == 1 {
			places[b] = [4]int{centre[0][0] - b.W/2, centre[0][1] - b.H/2, b.W, b.H}
		} else if b != nil && len(corners) == 2 {
			places[b] = [4]int{corners[0][0], corners[1][1], corners[1][0] - corners[0][0], corners[0][1] - corners[1][1]}
		}
	}
	for _, e := range layout.Edges {
		if points := scan(e.Pos); len(points) >= 4 {
			path := fmt.Sprintf("M%d %dC", points[0][0], points[0][1])
			for _, p := range points[1:] {
				path += fmt.Sprintf(" %d %d", p[0], p[1])
			}
			paths[e.ID] = path
		}
	}
	if len(places) != len(boxes) || len(paths) != len(d.Lines) {
		return errors.New("dot left a part of the graph out")
	}
	d.Width, d.Height = int(width-left)+2*padding, int(height-low)+2*padding
	for b, place := range places {
		b.X, b.Y, b.W, b.H = place[0], place[1], place[2], place[3]
	}
	for i := range d.Lines {
		d.Lines[i].Path = paths[fmt.Sprint(i)]
	}
	return nil
}
