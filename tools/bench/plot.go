package main

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path"
	"regexp"
	"slices"
	"strconv"
)

// timeAxis runs from a millisecond to the limit.
func (o *options) timeAxis(label string) axis {
	a := axis{label: label, low: 0.001, high: max(o.timeout.Seconds(), 0.01), log: true}
	for power := -3; math.Pow10(power) <= a.high; power++ {
		a.ticks = append(a.ticks, math.Pow10(power))
	}
	return a
}

// countAxis covers low to high, with whole ticks of 1, 2 or 5 times a power of ten.
func countAxis(label string, low, high float64) axis {
	step := 1.0
	for i := 0; (high-low)/step > 5; i++ {
		step *= []float64{2, 2.5, 2}[i%3]
	}
	a := axis{label: label, low: math.Floor(low/step) * step}
	a.high = max(math.Ceil(high/step)*step, a.low+step)
	for tick := a.low; tick <= a.high; tick += step {
		a.ticks = append(a.ticks, tick)
	}
	return a
}

// cactus plots how many tasks each tool solves within a given time for each.
func (o *options) cactus(rows []row) string {
	p := panel{
		title: fmt.Sprintf("Solved, of %d tasks", len(rows)),
		x:     o.timeAxis("seconds for a task"), y: countAxis("tasks", 0, float64(len(rows))),
	}
	for _, t := range o.tools() {
		var times []float64
		for _, r := range rows {
			if a := t.answer(r); a.verdict.decided() {
				times = append(times, a.wall.Seconds())
			}
		}
		slices.Sort(times)
		l := line{colour: t.colour, points: []point{{x: p.x.low}}}
		for i, seconds := range times {
			l.points = append(l.points, point{x: seconds, y: float64(i)}, point{x: seconds, y: float64(i + 1)})
		}
		l.points = append(l.points, point{x: p.x.high, y: float64(len(times))})
		p.lines = append(p.lines, l)
	}
	return draw([]panel{p}, 720, 400, o.tools(), "")
}

// family is one property of designs whose names differ in a final number.
type family struct {
	name, extension, property string
	byWidth                   bool
}

var numbered = regexp.MustCompile(`^(.*?)_?\d+$`)

// size is the width of a file called NAME_wWIDTH, and else its number of latches.
func (r row) size() float64 {
	if m := widthName.FindStringSubmatch(stem(r.file)); m != nil {
		width, _ := strconv.ParseFloat(m[1], 64) // all digits
		return max(width, 1)
	}
	return float64(r.latches)
}

// families returns those of more than one size, each in the order of size.
func families(rows []row) map[family][]row {
	all := map[family][]row{}
	for _, r := range slices.SortedFunc(slices.Values(rows), func(a, b row) int {
		return cmp.Or(cmp.Compare(a.size(), b.size()), cmp.Compare(a.file, b.file))
	}) {
		name := stem(r.file)
		if m := numbered.FindStringSubmatch(name); m != nil {
			f := family{m[1], r.file[len(name):], r.property.Title(), widthName.MatchString(name)}
			if f.byWidth {
				f.name = widthName.ReplaceAllString(name, "")
			}
			all[f] = append(all[f], r)
		}
	}
	maps.DeleteFunc(all, func(_ family, rows []row) bool { return rows[0].size() == rows[len(rows)-1].size() })
	return all
}

// growth plots time over size for each family, and is empty if there is none.
func (o *options) growth(rows []row) string {
	var panels []panel
	for f, members := range families(rows) {
		low, high := members[0].size(), members[len(members)-1].size()
		p := panel{title: f.title(), x: countAxis("latches", low, high), y: o.timeAxis("seconds")}
		if f.byWidth {
			p.x = axis{label: "counter width in bits", low: low, high: high, log: true}
			for _, r := range members {
				p.x.ticks = append(p.x.ticks, r.size())
			}
		}
		for _, t := range o.tools() {
			l := line{colour: t.colour, marked: true}
			for _, r := range members {
				a := t.answer(r)
				l.points = append(l.points, point{r.size(), a.charged(o.timeout).Seconds(), !a.verdict.decided()})
			}
			p.lines = append(p.lines, l)
		}
		panels = append(panels, p)
	}
	if len(panels) == 0 {
		return ""
	}
	slices.SortFunc(panels, func(a, b panel) int { return cmp.Compare(a.title, b.title) })
	return draw(panels, 300, 220, o.tools(), "hollow: no verdict")
}

func (f family) title() string { return path.Base(f.name) + ": " + f.property }
