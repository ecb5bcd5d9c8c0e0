package main

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/internal/front/option"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/output/explain"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/output/store"
)

func reportCommand() *cli.Command {
	var a reportArgs
	return &cli.Command{
		Name:      "report",
		Usage:     "merge result folders, such as the shards of a run",
		UsageText: "headway report [--out DIR] [--json] [--strict] [--accept KIND] RESULTS...",
		Description: "Each of RESULTS is a folder that check --out wrote, or a results.json.\n" +
			"The exit status is that of check. A shard that is missing, repeated or interrupted gives 2.",
		Flags:  flagsOf(a.table()),
		Action: a.merge,
	}
}

type reportArgs struct {
	out          string
	json, strict bool
	accept       []caveat.Kind
}

func (a *reportArgs) table() option.Table {
	return option.Table{
		{Name: "out", Value: option.Name(&a.out), Usage: "write the merged results, evidence and pages to `DIR`"},
		jsonRow(&a.json), strictRow(&a.strict), spec.AcceptRow(&a.accept),
	}
}

func (a *reportArgs) merge(c *cli.Context) error {
	faults := readFlags(c, a.table())
	if !c.Args().Present() {
		faults.add("name at least one result folder")
	}
	if err := faults.refuse(c); err != nil {
		return err
	}
	if _, err := store.Within(a.out, c.Args().Slice()); a.out != "" && err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	return withFolder(a.out, func(folder *store.Folder) error {
		merged := store.Merge(c.Args().Slice())
		merged.Accept, merged.Head.Strict = a.accept, merged.Head.Strict || a.strict
		if folder != nil {
			if err := merged.Write(folder); err != nil {
				return fmt.Errorf("--out: %w", err)
			}
		}
		return a.print(c, merged)
	})
}

func (a *reportArgs) print(c *cli.Context, merged *store.Merged) error {
	stdout := bufio.NewWriter(c.App.Writer) // keeps its first error for Flush
	var text io.Writer = stdout
	if a.json {
		text = io.Discard
		if err := store.WriteJSON(stdout, merged.Head, merged.Designs()); err != nil {
			return err
		}
	}
	s, err := summarizeMerged(text, c.App.ErrWriter, merged)
	if err != nil {
		return err
	}
	if a.out != "" {
		fmt.Fprintln(text, "Report:", printable(filepath.Join(a.out, "index.html")))
	}
	if err := stdout.Flush(); err != nil || s == statusOK {
		return err
	}
	return s
}

// summarizeMerged lists all that needs a look, and then the totals.
func summarizeMerged(stdout, stderr io.Writer, merged *store.Merged) (status, error) {
	s := summary{tally: tally{strict: merged.Head.Strict}}
	for d, err := range merged.Designs() {
		if err != nil {
			return statusBadInput, err
		}
		s.note(d)
		complainOf(stderr, d)
		for i := range d.Properties {
			p := d.Standing(&d.Properties[i])
			verdict := explain.Verdict(p)
			if p.ExpectedToFail {
				verdict += " (expected to fail)"
			}
			if assertion := explain.Assertion(p); assertion != "" {
				verdict += " [" + explain.Printable(assertion) + "]"
			}
			if p.Verdict != result.Proved || p.ExpectedToFail || len(p.Caveats) > 0 {
				fmt.Fprintf(stdout, "%s: %s\n", nameOf(d, p), verdict)
			}
			for _, c := range p.Caveats {
				fmt.Fprintf(stdout, "  %s\n", explain.Printable(explain.Caveat(c)))
			}
		}
	}
	for _, gap := range merged.Gaps {
		complain(stderr, gap)
	}
	s.lists(stdout, &merged.Head)
	totals := s.String()
	if missing := len(merged.Head.MissingShards); missing > 0 {
		totals += "; " + explain.Count(missing, "shard") + " missing or not whole"
	} else if merged.Head.Interrupted {
		totals += "; interrupted"
	}
	fmt.Fprintln(stdout, totals)
	return s.status(&merged.Head), nil
}
