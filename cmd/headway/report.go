package main

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/internal/result"
	"github.com/headway-hw/headway/internal/store"
)

func reportCommand() *cli.Command {
	return &cli.Command{
		Name:      "report",
		Usage:     "merge result folders, such as the shards of a run",
		UsageText: "headway report [--out DIR] [--json] RESULTS...",
		Description: "Each of RESULTS is a folder that check --out wrote, or a results.json.\n" +
			"The exit status is that of check. A shard that is missing, repeated or interrupted gives 2.",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "out", Usage: "write the merged results, evidence and pages to `DIR`", TakesFile: true},
			jsonFlag(),
		},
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
	merged := store.Merge(c.Args().Slice())
	if out != "" {
		if err := merged.Write(out); err != nil {
			return fmt.Errorf("--out: %w", err)
		}
	}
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
		fmt.Fprintln(text, "Report:", filepath.Join(out, "index.html"))
	}
	if err := stdout.Flush(); err != nil || s == statusOK {
		return err
	}
	return s
}

// summarizeMerged lists all that needs a look, and then the totals.
func summarizeMerged(stdout, stderr io.Writer, merged *store.Merged) (status, error) {
	var t tally
	for d, err := range merged.Designs() {
		if err != nil {
			return statusBadInput, err
		}
		t.add(d)
		if d.Error != "" {
			complain(stderr, store.Visible(d.Error))
		}
		for _, p := range d.Properties {
			verdict := string(p.Verdict)
			if p.ExpectedToFail {
				verdict += " (expected to fail)"
			}
			if p.Verdict != result.Proved || p.ExpectedToFail {
				fmt.Fprintln(stdout, store.Visible(d.Path+": "+p.Name+": "+verdict))
			}
		}
	}
	for _, gap := range merged.Gaps {
		complain(stderr, gap)
	}
	s, totals := t.status(), t.String()
	if missing := len(merged.Head.MissingShards); missing > 0 {
		s, totals = statusBadInput, totals+"; "+count(missing, "shard", "shards")+" missing or not whole"
	} else if merged.Head.Interrupted {
		if totals += "; interrupted"; s == statusOK {
			s = statusUndecided
		}
	}
	fmt.Fprintln(stdout, totals)
	return s, nil
}
