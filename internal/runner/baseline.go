package runner

import (
	"errors"
	"os"
	"path"
	"path/filepath"

	"github.com/headway-hw/headway/internal/cert"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/result"
	"github.com/headway-hw/headway/internal/store"
)

var errNoResults = errors.New("there are no results")

// Baseline is what an earlier run found. It is a source of suggestions, and of the
// verdicts to compare with.
type Baseline struct {
	folder  string
	designs []result.Design
}

// ReadBaseline reads the result folder, or the results.json, at from. If that is in out,
// the output folder of a run that has begun, it reads the results that [Begin] put aside.
func ReadBaseline(from, out string) (*Baseline, error) {
	b := &Baseline{folder: from}
	if info, err := os.Stat(from); filepath.Ext(from) == ".json" && (err != nil || !info.IsDir()) {
		b.folder = filepath.Dir(from)
	}
	if out != "" && identity(b.folder) == identity(out) && (from == b.folder || filepath.Base(from) == store.ResultsFile) {
		from = filepath.Join(out, journalFolder, store.ResultsFile)
	}
	if _, err := os.Stat(from); err != nil {
		return nil, errNoResults
	}
	run, err := store.Read(from)
	if err != nil {
		return nil, err
	}
	b.designs = run.Designs
	for _, d := range b.designs {
		for i := range d.Properties {
			p := &d.Properties[i]
			p.Ranking, p.Trace, p.States, p.Cycle = nil, nil, nil, nil
		}
	}
	return b, nil
}

// match returns the earlier result of each job, or nil: that with its path, or else, for
// a tree that has moved, the one that had its folder.
func (b *Baseline) match(jobs []Job, folders []string) []*result.Design {
	matches := make([]*result.Design, len(jobs))
	if b == nil {
		return matches
	}
	byPath, byFolder := map[string][]*result.Design{}, map[string]*result.Design{}
	for i := range b.designs {
		name := filepath.Clean(b.designs[i].Path)
		byPath[name] = append(byPath[name], &b.designs[i])
	}
	for i, job := range jobs {
		// One design with several maps is several jobs.
		if name := filepath.Clean(job.name()); len(byPath[name]) > 0 {
			matches[i], byPath[name] = byPath[name][0], byPath[name][1:]
		}
	}
	for _, left := range byPath {
		for _, d := range left {
			byFolder[path.Dir(d.Report)] = d
		}
	}
	for i := range jobs {
		if matches[i] == nil {
			matches[i] = byFolder[folders[i]]
		}
	}
	return matches
}

// propertyOf returns the property of d, which may be nil, that has this title, or nil.
func propertyOf(d *result.Design, title string) *result.Property {
	for i := 0; d != nil && i < len(d.Properties); i++ {
		if d.Properties[i].Name == title {
			return &d.Properties[i]
		}
	}
	return nil
}

// earlier is a proof in a baseline.
type earlier struct {
	Folder, Digest string
	Result         result.Property
}

// read returns the proof for a design that has this digest today.
func (e *earlier) read(digest string) prove.Earlier {
	proof := prove.Earlier{Result: e.Result, SameDesign: digest != "" && digest == e.Digest}
	file := filepath.Join(e.Folder, filepath.FromSlash(e.Result.Certificate))
	if info, err := os.Stat(file); err == nil && info.Mode().IsRegular() {
		if c, err := cert.Read(file); err == nil {
			proof.Certificate = c
		}
	}
	return proof
}
