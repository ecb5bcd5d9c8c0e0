package report

import (
	"encoding/xml"
	"fmt"
	"image"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/testkit/testtool"
)

// randomProof has n nodes in randomly nested components, and random arcs.
func randomProof(r *rand.Rand, n int) *result.Property {
	p := &result.Property{Name: "random", Verdict: result.Proved, Nodes: n}
	var add func(prefix cert.Descriptor, n int)
	add = func(prefix cert.Descriptor, n int) {
		for n > 0 {
			size, d := 1, append(slices.Clone(prefix), cert.Entry{Number: n})
			switch r.IntN(6) {
			case 0, 1:
				size = 1 + r.IntN(n)
				add(append(d, cert.Entry{Name: fmt.Sprint("m", len(d))}), size)
				n -= size
				continue
			case 2:
				size, d = 1+r.IntN(min(n, 80)), append(d, cert.Entry{Name: "ready"})
			default:
				d = append(d, cert.Entry{})
			}
			for range size {
				p.Ranking = append(p.Ranking, cert.Rank{Node: cert.Node{"s": fmt.Sprint(r.Int64() >> r.IntN(64))}, Descriptor: d})
			}
			n -= size
		}
	}
	add(nil, n)
	for range r.IntN(3 * n) {
		p.Graph = append(p.Graph, [2]int{r.IntN(n), r.IntN(n)})
	}
	return p
}

func (b *box) bounds() image.Rectangle { return image.Rect(b.X, b.Y, b.X+b.W, b.Y+b.H) }

// checkNesting wants the boxes within b to lie inside area, and apart.
func checkNesting(t *testing.T, b *box, area image.Rectangle) {
	t.Helper()
	for i, inner := range b.inner {
		if inner.bounds().Empty() || !inner.bounds().In(area) {
			t.Fatalf("%v is not in %v", inner.bounds(), area)
		}
		for _, other := range b.inner[:i] {
			if inner.bounds().Overlaps(other.bounds()) {
				t.Fatalf("%v overlaps %v", inner.bounds(), other.bounds())
			}
		}
		checkNesting(t, inner, inner.bounds())
	}
}

func TestAnyGraphIsFoldedAndLaidOutWithNothingInstalled(t *testing.T) {
	t.Setenv("PATH", "")
	r := rand.New(rand.NewPCG(1, 2))
	for i := range 300 {
		n := 2 + r.IntN(40)
		if i%10 == 0 {
			n = 100 + r.IntN(3000)
		}
		d := draw(graphOf(randomProof(r, n)))
		if len(d.Nodes) > mostBoxes || len(d.Lines) > mostLines || len(d.Nodes) < 2 || d.Folded != (len(d.Nodes) < n) {
			t.Fatalf("%d nodes give %d boxes and %d lines; folded: %t", n, len(d.Nodes), len(d.Lines), d.Folded)
		}
		shown := 0
		for _, b := range d.Nodes {
			same(t, "first row of a box", b.First, shown+1)
			shown = b.Last
		}
		same(t, "nodes in boxes", shown, n)
		checkNesting(t, d.root, image.Rect(0, 0, d.Width, d.Height))
	}
}

func TestGraphvizLaysOut(t *testing.T) {
	testtool.Need(t, "dot")
	for _, p := range example(t, "relations").Properties {
		d := fold(graphOf(&p), mostBoxes)
		must(t, layOutWithGraphviz(d))
		checkNesting(t, d.root, image.Rect(0, 0, d.Width, d.Height))
	}
}

func TestTheBakeryHasItsLoops(t *testing.T) {
	g := graphOf(&example(t, "proof").Properties[0])
	var loops, falling []string
	for _, b := range fold(g, mostBoxes).Loops {
		loops = append(loops, fmt.Sprint(b.Tip, " ", b.Last-b.First+1))
	}
	for _, a := range g.arcs {
		if a.falls {
			falling = append(falling, g.nodes[a.from]["loc"])
		}
	}
	slices.Sort(falling)
	same(t, "loops", loops, []string{"↓ runs 18", "↓ loop 3", "↓ loop 5"})
	same(t, "locations that count down", falling, []string{"11", "14", "4"})
}

func TestFacts(t *testing.T) {
	for want, of := range map[string][2]string{
		"loc=3": {"loc", "3"}, "n≠0": {"n == 0", "0"}, "n=0": {"n != 0", "0"}, "n<4": {"n >= 4", "0"}, "n≥4": {"n < 4", "0"},
		"(a|b == 0)=0": {"a|b == 0", "0"}, "(a + b)=1": {"a + b", "1"},
	} {
		same(t, of[0], fact(of[0], of[1]), want)
	}
}

func TestGraphvizShowsNamesAsText(t *testing.T) {
	dot := testtool.Need(t, "dot")
	for _, name := range awkwardNames {
		out := writeAll(t, result.Run{}, awkward("d", name))
		svg, err := exec.CommandContext(t.Context(), dot, "-Tsvg", filepath.Join(out, "d", dotFile(1))).Output()
		must(t, err)
		var drawn struct {
			Title  string   `xml:"g>text"`
			Labels []string `xml:"g>g>text"`
		}
		must(t, xml.Unmarshal(svg, &drawn))
		same(t, "title", drawn.Title, name)
		same(t, "labels", drawn.Labels, []string{"↓ " + name, "#1", fact(name, "1")})
	}
}
