package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/internal/output/explain"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/output/store"
)

func reportCommand() *cli.Command {
	return &cli.Command{
		Name:      "report",
		Usage:     "merge result folders, such as the shards of a run",
		UsageText: "headway report [--out DIR] [--json] [--strict] [--accept KIND] RESULTS...",
		Description: "Each of RESULTS is a folder that check --out wrote, or a results.json.\n" +
			"The exit status is that of check. A shard that is missing, repeated or interrupted gives 2.",
		Flags: append([]cli.Flag{
			&cli.StringFlag{Name: "out", Usage: "write the merged results, evidence and pages to `DIR`", TakesFile: true},
			jsonFlag(),
		}, caveatFlags("")...),
		Action: mergeResults,
	}
}

func mergeResults(c *cli.Context) error {
	out := c.String("out")
	switch {
	case !c.Args().Present():
		return usageError("report", "name at least one result folder")
	case c.IsSet("out") && out == "":
		return usageError("report", "--out needs a folder")
	}
	f := flagReader{c: c}
	accept := f.kinds("accept")
	if err := errors.Join(f.errs...); err != nil {
		return usageError("report", "%v", err)
	}
	if _, err := store.Within(out, c.Args().Slice()); out != "" && err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	return withFolder(out, func(folder *store.Folder) error {
		merged := store.Merge(c.Args().Slice())
		merged.Accept, merged.Head.Strict = accept, merged.Head.Strict || c.Bool("strict")
		if folder != nil {
			if err := merged.Write(folder); err != nil {
				return fmt.Errorf("--out: %w", err)
			}
		}
		return printMerged(c, merged, out)
	})
}

func printMerged(c *cli.Context, merged *store.Merged, out string) error {
	stdout := bufio.NewWriter(c.App.Writer) // keeps its first error for Flush
	var text io.Writer = stdout
	if c.Bool("json") {
		text = io.Discard
		if err := store.WriteJSON(stdout, merged.Head, merged.Designs()); err != nil {
			return err
		}
	}
	s, err := summarizeMerged(text, c.App.ErrWriter, merged)
	if err != nil {
		return err
	}
	if out != "" {
		fmt.Fprintln(text, "Report:", printable(filepath.Join(out, "index.html")))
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
		totals += "; " + count(missing, "shard", "shards") + " missing or not whole"
	} else if merged.Head.Interrupted {
		totals += "; interrupted"
	}
	fmt.Fprintln(stdout, totals)
	return s.status(&merged.Head), nil
}
