package report

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/output/result"
)

// Sizes in pixels. The style sheet sets the signals' names to the same heights.
const (
	rulerHeight = 40
	trackHeight = 28
	swing       = 18 // from low to high
	leastStep   = 36
	roomyWidth  = 900 // a short trace is stretched towards this
	skipWidth   = 24  // of steps that are left out
)

// waveform is a drawing of a trace.
type waveform struct {
	Width, Height int
	Ticks         []tick
	Skips         []int
	Tracks        []track
	Mark          *box // the loop, or the bad step
}

// tick is a step that is shown, from X to end.
type tick struct{ X, Middle, Step, end int }

type track struct {
	Name, Class, Path string
	Shade             string // fills the steps in which a bit is high, so that a flat line can be read
	Values            []trackValue
}

type trackValue struct {
	X, Y      int
	Text, Tip string
}

// waveformOf returns nil if t shows no values.
func waveformOf(t *result.Trace) *waveform {
	if t = t.Gist(); t == nil || len(t.Shown) == 0 || len(t.Signals) == 0 {
		return nil
	}
	w := &waveform{Height: rulerHeight + len(t.Signals)*trackHeight}
	marked, caption := t.Loop, "↻ loop"
	if t.Loop < 0 {
		marked, caption = t.Steps-1, "bad step"
	}
	for i, step := range t.Shown {
		if i > 0 && step > t.Shown[i-1]+1 {
			w.Skips, w.Width = append(w.Skips, w.Width), w.Width+skipWidth
		}
		width := max(leastStep, min(roomyWidth/len(t.Shown), 3*leastStep), textWidth(strconv.Itoa(step))+padding)
		for _, s := range t.Signals {
			width = max(width, textWidth(shortValue(valueOf(s, i)))+padding+4)
		}
		if step >= marked && w.Mark == nil {
			w.Mark = &box{X: w.Width, H: w.Height, Tip: caption}
		}
		if i == len(t.Shown)-1 && w.Mark != nil {
			width = max(width, w.Mark.X+textWidth(caption)+2*padding-w.Width)
			w.Mark.W = w.Width + width - w.Mark.X
		}
		w.Ticks, w.Width = append(w.Ticks, tick{w.Width, w.Width + width/2, step, w.Width + width}), w.Width+width
	}
	for i, s := range t.Signals {
		w.Tracks = append(w.Tracks, w.track(s, rulerHeight+i*trackHeight+(trackHeight-swing)/2))
	}
	return w
}

// track draws s with its high level at y: a bit as levels, and a word as boxes.
func (w *waveform) track(s result.Signal, y int) track {
	t := track{Name: s.Name, Class: "word"}
	if s.Width == 1 {
		t.Class = "bit"
	}
	var path strings.Builder
	for i := 0; i < len(w.Ticks); i++ {
		joined := func(i int) bool { return i > 0 && w.Ticks[i-1].end == w.Ticks[i].X }
		first, value := i, valueOf(s, i)
		for i+1 < len(w.Ticks) && joined(i+1) && valueOf(s, i+1) == value {
			i++
		}
		left, right := w.Ticks[first].X, w.Ticks[i].end
		if s.Width != 1 || value != "0" && value != "1" {
			fmt.Fprintf(&path, "M%d %dl3 -%d H%dl3 %[3]d l-3 %[3]d H%[5]dz", left, y+swing/2, swing/2, right-3, left+3)
			t.Values = append(t.Values, trackValue{w.Ticks[first].Middle, y + swing - 5, shortValue(value), value})
			continue
		}
		if joined(first) {
			fmt.Fprintf(&path, "M%d %dv%d", left, y, swing)
		}
		level := y
		if value == "0" {
			level += swing
		} else {
			t.Shade += fmt.Sprintf("M%d %dH%dv%dH%[1]dz", left, y, right, swing)
		}
		fmt.Fprintf(&path, "M%d %dH%d", left, level, right)
	}
	t.Path = path.String()
	return t
}

func valueOf(s result.Signal, i int) string {
	if i < len(s.Values) {
		return s.Spelled(i)
	}
	return "?"
}

func shortValue(value string) string { return clip(value, 12) }
