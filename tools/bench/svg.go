package main

import (
	"fmt"
	"html"
	"math"
	"strings"
)

type axis struct {
	label     string
	low, high float64
	log       bool
	ticks     []float64
}

// place returns where v lies, from 0 to 1. What is beyond an end lies at that end.
func (a axis) place(v float64) float64 {
	v = min(max(v, a.low), a.high)
	if a.log {
		return math.Log(v/a.low) / math.Log(a.high/a.low)
	}
	return (v - a.low) / (a.high - a.low)
}

type point struct {
	x, y   float64
	hollow bool
}

type line struct {
	colour string
	points []point
	marked bool
}

type panel struct {
	title string
	x, y  axis
	lines []line
}

// draw returns an SVG image of panels of the given size, under one legend. Its
// background is white, so that it reads on a dark page too.
func draw(panels []panel, width, height int, legend []tool, note string) string {
	const legendHeight = 30
	columns := min(len(panels), 3)
	var b strings.Builder
	fmt.Fprintf(&b, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="12">`+"\n",
		columns*width, (len(panels)+columns-1)/columns*height+legendHeight)
	b.WriteString(`<rect width="100%" height="100%" fill="white"/>` + "\n")
	for i, t := range legend {
		fmt.Fprintf(&b, `<path d="M%d 16h18" stroke="%s" stroke-width="3"/><text x="%d" y="20">%s</text>`+"\n", 10+90*i, t.colour, 32+90*i, t.name)
	}
	fmt.Fprintf(&b, `<text x="%d" y="20" fill="#555">%s</text>`+"\n", 90*len(legend)+5, note)
	for i, p := range panels {
		fmt.Fprintf(&b, `<g transform="translate(%d %d)" text-anchor="middle">`+"\n", i%columns*width, i/columns*height+legendHeight)
		p.draw(&b, float64(width), float64(height))
		b.WriteString("</g>\n")
	}
	return b.String() + "</svg>\n"
}

func (p panel) draw(b *strings.Builder, width, height float64) {
	left, right, top, bottom := 62.0, width-18, 28.0, height-44
	x := func(v float64) float64 { return left + p.x.place(v)*(right-left) }
	y := func(v float64) float64 { return bottom - p.y.place(v)*(bottom-top) }
	title := []rune(p.title)
	if fits := int(width / 8); len(title) > fits {
		title = append(title[:fits-1], '…')
	}
	fmt.Fprintf(b, `<text x="%g" y="16" font-weight="bold">%s</text>`+"\n", (left+right)/2, html.EscapeString(string(title)))
	fmt.Fprintf(b, `<text x="%g" y="%g">%s</text>`+"\n", (left+right)/2, bottom+34, p.x.label)
	fmt.Fprintf(b, `<text transform="translate(16 %g) rotate(-90)">%s</text>`+"\n", (top+bottom)/2, p.y.label)
	for _, t := range p.x.ticks {
		fmt.Fprintf(b, `<path d="M%.1f %gV%g" stroke="#ddd"/><text x="%.1[1]f" y="%[4]g">%g</text>`+"\n", x(t), top, bottom, bottom+17, t)
	}
	for _, t := range p.y.ticks {
		fmt.Fprintf(b, `<path d="M%g %.1fH%g" stroke="#ddd"/><text x="%g" y="%.1f" text-anchor="end">%g</text>`+"\n", left, y(t), right, left-7, y(t)+4, t)
	}
	fmt.Fprintf(b, `<path d="M%g %gV%gH%g" fill="none" stroke="#555"/>`+"\n", left, top, bottom, right)
	for _, l := range p.lines {
		var points, marks strings.Builder
		for _, at := range l.points {
			fmt.Fprintf(&points, "%.1f,%.1f ", x(at.x), y(at.y))
			fill := l.colour
			if at.hollow {
				fill = "white"
			}
			if l.marked {
				fmt.Fprintf(&marks, `<circle cx="%.1f" cy="%.1f" r="3" fill="%s"/>`, x(at.x), y(at.y), fill)
			}
		}
		fmt.Fprintf(b, `<g stroke="%s" stroke-width="1.5"><polyline points="%s" fill="none"/>%s</g>`+"\n", l.colour, &points, &marks)
	}
}
