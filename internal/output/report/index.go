package report

import (
	"fmt"
	"io"
	"iter"
	"os"
	"path/filepath"

	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/output/atomicfile"
	"github.com/headway-hw/headway/internal/output/explain"
	"github.com/headway-hw/headway/internal/output/result"
)

// indexPage is what stands above the rows of the index.
type indexPage struct {
	Run                              result.Run
	Designs, Properties              int
	Broken, Fixed, NewCaveats, Grown int
	Tallies                          [statuses]tally
}

type tally struct {
	Status status
	Count  int
}

// indexRow is a property, or the error of a design.
type indexRow struct {
	Design, Property, Link, Note string
	Assertion                    string
	Caveats, NewCaveats          []caveat.Caveat
	Bound                        *result.Bound
	Faults                       int
	Status                       status
	Change                       result.News
	Warnings, Severity, Nodes    int
	Seconds                      float64
}

// WriteIndex writes out/index.html, with a row for each property and each error,
// worst first and otherwise in the order of designs. It ignores head.Designs, goes
// through designs once, and keeps none of them: the rows wait in temporary files.
func WriteIndex(out string, head result.Run, designs iter.Seq2[*result.Design, error]) error {
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	page := indexPage{Run: head}
	var spools [2 * statuses]atomicfile.Spool // by severity
	for i := range spools {
		spools[i].Folder, spools[i].InMemory = out, 4<<10
		defer spools[i].Close()
	}
	for d, err := range designs {
		if err != nil {
			return err
		}
		page.Designs++
		page.Properties += len(d.Properties)
		for _, row := range rowsOf(d) {
			page.count(row)
			if err := templates().ExecuteTemplate(&spools[row.Severity], "index-row", row); err != nil {
				return fmt.Errorf("cannot write %s: %w", filepath.Join(out, indexFile), err)
			}
		}
	}
	return atomicfile.WriteInside(out, indexFile, func(w io.Writer) error {
		if err := templates().ExecuteTemplate(w, "index-top", page); err != nil {
			return err
		}
		for i := range spools {
			if _, err := io.Copy(w, spools[i].Reader()); err != nil {
				return err
			}
		}
		return templates().ExecuteTemplate(w, "index-bottom", page)
	})
}

func (page *indexPage) count(row indexRow) {
	page.Tallies[row.Status] = tally{row.Status, page.Tallies[row.Status].Count + 1}
	if len(row.NewCaveats) > 0 {
		page.NewCaveats++
	}
	if row.Bound.Growth() != "" {
		page.Grown++
	}
	switch row.Change {
	case result.Broken:
		page.Broken++
	case result.Fixed:
		page.Fixed++
	}
}

func rowsOf(d *result.Design) (rows []indexRow) {
	const longestNote = 200
	link := href(indexFile, d.Report)
	if d.Error != "" {
		rows = append(rows, indexRow{Design: d.Path, Link: link, Note: clip(d.Error, longestNote), Severity: severity(unreadable, "")})
	}
	for i := range d.Properties {
		p := d.Standing(&d.Properties[i])
		row := indexRow{
			Design: d.Path, Property: p.Name, Note: clip(noteOf(p), longestNote), Status: statusOf(p), Change: p.News(),
			Warnings: len(d.Warnings), Nodes: p.Nodes, Seconds: p.Seconds,
			Assertion: explain.Assertion(p), Caveats: p.Caveats, NewCaveats: p.NewCaveats, Bound: p.Bound, Faults: len(p.Faults),
		}
		row.Severity = severity(row.Status, row.Change)
		if link != "" {
			row.Link = fmt.Sprintf("%s#p%d", link, i+1)
		}
		rows = append(rows, row)
	}
	return rows
}

// noteOf says in a few words what is wrong with p, besides its caveats.
func noteOf(p *result.Property) string {
	switch {
	case p.Reason != "":
		return p.Reason
	case len(p.States) > 0:
		return fmt.Sprintf("a cycle of length %d", len(p.States))
	case p.Trace != nil && p.Trace.Loop >= 0:
		return fmt.Sprintf("loops from step %d", p.Trace.Loop)
	case p.Bound.Growth() != "":
		return p.Bound.Growth()
	case p.Trace != nil:
		return fmt.Sprintf("fails in step %d", p.Trace.Steps-1)
	case p.Vacuity == result.Unsettled:
		return "vacuity " + explain.Unsettled
	}
	return ""
}
