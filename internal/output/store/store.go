// Package store writes, reads and merges result folders.
//
// A folder is written from a sequence of designs that is run once for each file,
// so memory does not grow with the number of designs.
//
// A folder has one writer at a time, who first puts all earlier results out of sight: see [Claim].
//
// A folder that is read may come from anywhere. No path in it is trusted, and
// work that is not accounted for, such as a missing shard, never reads as a pass.
package store

import (
	"errors"
	"io"
	"iter"

	"github.com/headway-hw/headway/internal/output/atomicfile"
	"github.com/headway-hw/headway/internal/output/report"
	"github.com/headway-hw/headway/internal/output/result"
)

// The files of a result folder.
const (
	ResultsFile = "results.json"
	JUnitFile   = "junit.xml"
	indexFile   = "index.html"
)

// Finish writes index.html, junit.xml and results.json to out, each whole or not
// at all. The Designs of head are ignored, and designs is run several times.
func Finish(out string, head result.Run, designs iter.Seq2[*result.Design, error]) error {
	head.Format, head.Designs = result.Format, nil
	write := func(name string, content func(io.Writer, result.Run, iter.Seq2[*result.Design, error]) error) error {
		return atomicfile.WriteInside(out, name, func(w io.Writer) error { return content(w, head, designs) })
	}
	return errors.Join(report.WriteIndex(out, head, designs), write(JUnitFile, writeJUnit), write(ResultsFile, WriteJSON))
}
