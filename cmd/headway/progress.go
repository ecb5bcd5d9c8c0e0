package main

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/headway-hw/headway/internal/kernel/source"
	"github.com/headway-hw/headway/internal/output/explain"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/run/runner"
)

// progress shows how far a run has come: in a pipe by a line for each verdict, and on a
// terminal by one line that is drawn again and again.
type progress struct {
	w    io.Writer
	jobs int
	// width is the terminal's, and nil for a pipe.
	width  func() int
	colour bool

	mutex   sync.Mutex // guards w and what follows
	shown   bool
	stopped bool
	reached int
	counts  map[result.Verdict]int
	running []activity // oldest first
}

// activity is a property that is being checked, or a model that is being made.
type activity struct {
	path, title string
	since       time.Time
	// reminder is set for a model. In a pipe, it tells of one that takes long.
	reminder *time.Timer
}

// quietTime is how long the making of a model goes unmentioned in a pipe. It is mentioned
// again whenever its time has doubled.
const quietTime = 2 * time.Second

// redrawTime is also how long a run may take without a line being drawn at all.
const redrawTime = 100 * time.Millisecond

func newProgress(w io.Writer, jobs int) *progress {
	p := &progress{w: w, jobs: jobs, counts: map[result.Verdict]int{}}
	if s, ok := w.(*screen); ok {
		w = s.raw
	}
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		p.w = file // the line moves the cursor, and lets no name do so
		// Where TERM is unset, as in a Windows console, escape sequences may not work.
		p.colour = os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != ""
		p.width = func() int {
			if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 0 {
				return width
			}
			return 80
		}
		time.AfterFunc(redrawTime, p.draw)
	}
	return p
}

func (p *progress) start(path, title string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.running = append(p.running, activity{path: path, title: title, since: time.Now()})
}

// building takes each stage of the making of a model, and "" at its end.
func (p *progress) building(path, stage string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	switch i, title := p.modelAt(path), "reading Verilog: "+stage; {
	case i < 0 && stage == "":
	case i < 0:
		p.running = append(p.running, activity{path, title, time.Now(), time.AfterFunc(quietTime, func() { p.remind(path) })})
	case stage == "":
		p.running[i].reminder.Stop()
		p.running = slices.Delete(p.running, i, i+1)
	default:
		p.running[i].title = title
	}
}

func (p *progress) modelAt(path string) int {
	return slices.IndexFunc(p.running, func(a activity) bool { return a.path == path && a.reminder != nil })
}

func (p *progress) remind(path string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if i := p.modelAt(path); i >= 0 && p.width == nil && !p.stopped {
		a := p.running[i]
		fmt.Fprintf(p.w, "[%v] %s: %s\n", time.Since(a.since).Truncate(time.Second), source.Name(path), a.title)
		a.reminder.Reset(max(time.Since(a.since), quietTime))
	}
}

// verdict is silent in a pipe about a run's only property, whose result follows at once.
func (p *progress) verdict(at runner.Progress) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.running = slices.DeleteFunc(p.running, func(a activity) bool { return a.path == at.Path && a.title == at.Property.Name })
	p.counts[at.Property.Verdict]++
	p.reached = max(p.reached, at.Job+1)
	if p.width == nil && (p.jobs > 1 || at.Properties > 1) {
		fmt.Fprintf(p.w, "[%d/%d] %s: %s: %s\n", at.Job+1, p.jobs, source.Name(at.Path), printable(at.Property.Name), explain.Verdict(at.Property))
	}
}

// done ends a design, and lets show write to the terminal.
func (p *progress) done(path string, show func()) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.running = slices.DeleteFunc(p.running, func(a activity) bool { return a.path == path })
	p.erase()
	show()
}

func (p *progress) stop() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.erase()
	p.stopped = true
}

func (p *progress) erase() {
	if p.shown {
		fmt.Fprintf(p.w, "\r%*s\r", p.width()-1, "")
		p.shown = false
	}
}

func (p *progress) draw() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if !p.stopped {
		fmt.Fprint(p.w, "\r", p.line(p.width()-1))
		p.shown = true
		time.AfterFunc(redrawTime, p.draw)
	}
}

// line fills width columns exactly, so it covers the line before it and never wraps.
func (p *progress) line(width int) string {
	var line strings.Builder
	add := func(text, colour string) {
		// Other characters may be wider than one column.
		text = strings.Map(func(r rune) rune {
			if r < ' ' || r > '~' {
				return '?'
			}
			return r
		}, text)
		text = text[:min(len(text), width)]
		width -= len(text)
		if p.colour && colour != "" {
			text = "\x1b[" + colour + "m" + text + "\x1b[0m"
		}
		line.WriteString(text)
	}
	add(fmt.Sprintf("[%d/%d]", p.reached, p.jobs), "")
	colours := map[result.Verdict]string{result.Proved: "32", result.Refuted: "31", result.Undecided: "33"}
	for _, v := range []result.Verdict{result.Proved, result.Refuted, result.Undecided} {
		if p.counts[v] > 0 {
			add(fmt.Sprintf(" %d %s", p.counts[v], v), colours[v])
		}
	}
	for _, a := range p.running {
		add(fmt.Sprintf(" | %v %s: %s", time.Since(a.since).Truncate(time.Second), source.Name(a.path), a.title), "")
	}
	return line.String() + strings.Repeat(" ", width)
}
