package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/output/atomicfile"
)

// tool is a column of the table and a line of the plots.
type tool struct {
	name, colour string
	answer       func(row) answer
}

func (o *options) tools() []tool {
	tools := []tool{{"Headway", "#0072b2", func(r row) answer { return r.headway }}, {"ABC", "#d55e00", row.abc}}
	if o.noABC {
		return tools[:1]
	}
	return tools
}

// plot writes the plots of rows.
func (o *options) plot(rows []row) error {
	write := func(suffix, text string) error {
		if text == "" {
			return nil
		}
		return atomicfile.Write(o.path(suffix), atomicfile.From(strings.NewReader(text)))
	}
	return errors.Join(write("-solved.svg", o.cactus(rows)), write("-width.svg", o.growth(rows)))
}

// totals sum up one tool.
type totals struct {
	holds, fails             int
	wall, cpu, logWall, peak float64
}

func (o *options) total(rows []row, t tool) (s totals) {
	for _, r := range rows {
		a := t.answer(r)
		switch a.verdict {
		case holds:
			s.holds++
		case fails:
			s.fails++
		}
		seconds := a.charged(o.timeout).Seconds()
		s.wall, s.logWall = s.wall+seconds, s.logWall+math.Log(seconds)
		s.cpu, s.peak = s.cpu+a.cpu.Seconds(), max(s.peak, a.megabytes)
	}
	return s
}

// markdown sums up rows, which are some of the planned tasks.
func (o *options) markdown(rows []row, planned int) string {
	rows = slices.SortedFunc(slices.Values(rows), func(a, b row) int { return cmp.Compare(a.String(), b.String()) })
	var b strings.Builder
	fmt.Fprintf(&b, "# Benchmark: %s\n\n", filepath.Base(o.folder))
	if len(rows) < planned {
		fmt.Fprintf(&b, "**The run was cut short after %d of %d tasks.**\n\n", len(rows), planned)
	}
	for _, r := range rows {
		if r.disagrees() {
			fmt.Fprintf(&b, "**DISAGREEMENT on `%s`: %s.**\n\n", r, r.verdicts())
		}
	}
	b.WriteString(o.method(len(rows)))
	b.WriteString("\n| Tool | Solved | Holds | Fails | Total time (s) | CPU time used (s) | Peak memory (MB) |\n|---|--:|--:|--:|--:|--:|--:|\n")
	var sums []totals
	for _, t := range o.tools() {
		s := o.total(rows, t)
		sums = append(sums, s)
		fmt.Fprintf(&b, "| %s | %d | %d | %d | %.2f | %.2f | %.0f |\n", t.name, s.holds+s.fails, s.holds, s.fails, s.wall, s.cpu, s.peak)
	}
	slower := slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return r.headway.charged(o.timeout) <= r.abc().charged(o.timeout) })
	if !o.noABC {
		fmt.Fprintf(&b, "\n| ABC's time over Headway's | |\n|---|--:|\n| Ratio of totals | %.2f |\n| Geometric mean of ratios | %.2f |\n| Tasks where Headway is slower | %d |\n",
			sums[1].wall/sums[0].wall, math.Exp((sums[1].logWall-sums[0].logWall)/float64(len(rows))), len(slower))
	}
	list(&b, "Where Headway is slower", slower)
	list(&b, "Undecided by Headway", slices.DeleteFunc(rows, func(r row) bool { return r.headway.verdict.decided() }))
	fmt.Fprintf(&b, "\nEvery process is in %s.\n", o.path(".tsv"))
	return b.String()
}

// method says how the figures came about.
func (o *options) method(tasks int) string {
	var b strings.Builder
	say := func(applies bool, format string, args ...any) {
		if applies {
			fmt.Fprintf(&b, "- "+format+"\n", args...)
		}
	}
	say(true, "Tasks: %d, run %d at a time, with one thread and %v for each process.", tasks, o.jobs, o.timeout)
	say(true, "Times are wall times. In totals and ratios, a task without a verdict counts as %v.", o.timeout)
	say(o.match != "", "Only files that match `%s` are taken.", o.match)
	say(o.stride > 1, "One file in %d is taken.", o.stride)
	say(o.flags == "", "Headway has no hints.")
	say(o.flags != "", "Headway runs with `%s`.", o.flags)
	say(o.strip, "The designs' names are removed.")
	say(o.safety, "Headway gets the liveness-to-safety translation.")
	say(o.expect != "", "Where the folder gives no verdict, `%s` is expected.", o.expect)
	say(!o.noABC, "ABC runs `scleanup; pdr` on the liveness-to-safety translation, whose making is not timed.")
	say(!o.noABC && !o.pdrOnly, "It also runs `scleanup; bmc3`, except where `pdr` has a proof or the property is known to hold.\n"+
		"  The faster answer counts, with the cost of that process alone.")
	return b.String()
}

func list(b *strings.Builder, title string, rows []row) {
	if len(rows) == 0 {
		return
	}
	fmt.Fprintf(b, "\n## %s\n\n| Task | Latches | Headway | ABC |\n|---|--:|---|---|\n", title)
	for _, r := range rows {
		fmt.Fprintf(b, "| `%s` | %d | %s | %s |\n", strings.ReplaceAll(r.String(), "|", `\|`), r.latches, r.headway, r.abc())
	}
}
