package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
)

// verdict is empty for a tool that did not run.
type verdict string

const (
	holds   verdict = "holds"
	fails   verdict = "fails"
	unknown verdict = "unknown"
)

func (v verdict) decided() bool { return v == holds || v == fails }

func (v verdict) String() string { return cmp.Or(string(v), "-") }

// answer is what one process said, and what that cost.
type answer struct {
	verdict   verdict
	engine    string
	nodes     int
	wall, cpu time.Duration
	megabytes float64
}

func answerOf(u usage) answer {
	return answer{verdict: unknown, wall: u.Wall, cpu: u.CPU, megabytes: float64(u.PeakBytes) / 1e6}
}

// charged is the wall time, or the limit if there is no verdict: giving up gains nothing.
func (a answer) charged(limit time.Duration) time.Duration {
	if a.verdict.decided() {
		return a.wall
	}
	return limit
}

func (a answer) String() string {
	if a.verdict == "" {
		return "not run"
	}
	return fmt.Sprintf("%s, %.3f s, %.0f MB", a.verdict, a.wall.Seconds(), a.megabytes)
}

// row is a finished task.
type row struct {
	task
	headway, pdr, bmc answer
}

// abc is the first answer of ABC's two, as if each had a core of its own.
func (r row) abc() answer {
	if r.bmc.verdict.decided() && (!r.pdr.verdict.decided() || r.bmc.wall < r.pdr.wall) {
		return r.bmc
	}
	return r.pdr
}

func (r row) disagrees() bool {
	all := []verdict{r.expected, r.headway.verdict, r.pdr.verdict, r.bmc.verdict}
	return slices.Contains(all, holds) && slices.Contains(all, fails)
}

func (r row) verdicts() string {
	return fmt.Sprintf("expected %s, Headway %s, pdr %s, bmc3 %s", r.expected, r.headway.verdict, r.pdr.verdict, r.bmc.verdict)
}

func tsvHeader() string {
	header := "file\tproperty\tlatches\texpected\tengine\tnodes"
	for _, tool := range []string{"headway", "pdr", "bmc3"} {
		header += strings.ReplaceAll("\t@\t@_wall_s\t@_cpu_s\t@_peak_mb", "@", tool)
	}
	return header
}

func (r row) tsv() string {
	title := strings.Join(strings.Fields(r.property.Title()), " ")
	line := fmt.Sprintf("%s\t%s\t%d\t%s\t%s\t%d", r.file, title, r.latches, r.expected, cmp.Or(r.headway.engine, "-"), r.headway.nodes)
	for _, a := range []answer{r.headway, r.pdr, r.bmc} {
		if a.verdict == "" {
			line += "\t-\t-\t-\t-"
		} else {
			line += fmt.Sprintf("\t%s\t%.4f\t%.4f\t%.1f", a.verdict, a.wall.Seconds(), a.cpu.Seconds(), a.megabytes)
		}
	}
	return line
}
