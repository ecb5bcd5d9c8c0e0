package runner

import (
	"cmp"
	"errors"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/headway-hw/headway/internal/front/filelist"
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/output/store"
	"github.com/headway-hw/headway/internal/prove"
)

var errNoResults = errors.New("there are no results")

// Baseline is what an earlier run found. It is a source of suggestions, and of the
// verdicts to compare with.
type Baseline struct {
	folder  string
	designs []result.Design
}

// ReadBaseline reads the result folder, or the results.json, at from. If that is in out,
// the output folder of a run that has begun, it reads what [store.Claim] put aside.
func ReadBaseline(from, out string) (*Baseline, error) {
	b := &Baseline{folder: from}
	if info, err := os.Stat(from); filepath.Ext(from) == ".json" && (err != nil || !info.IsDir()) {
		b.folder = filepath.Dir(from)
	}
	if out != "" && filelist.Identity(b.folder) == filelist.Identity(out) && (from == b.folder || filepath.Base(from) == store.ResultsFile) {
		b.folder = filepath.Join(out, store.Journal)
		from = filepath.Join(b.folder, store.ResultsFile)
	}
	if _, err := os.Stat(from); err != nil {
		return nil, errNoResults
	}
	run, err := store.Read(from)
	if err != nil {
		return nil, err
	}
	b.designs = slices.DeleteFunc(run.Designs, func(d result.Design) bool { return d.Path == result.RunPath })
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

// unmatched lists the designs that are not among matches.
func (b *Baseline) unmatched(matches []*result.Design) (gone []result.Vanished) {
	matched := map[*result.Design]bool{}
	for _, d := range matches {
		matched[d] = true
	}
	for i := 0; b != nil && i < len(b.designs); i++ {
		if !matched[&b.designs[i]] {
			gone = append(gone, result.Vanished{Path: b.designs[i].Path})
		}
	}
	return gone
}

// vanished lists the properties of old, which may be nil, that the design now lacks. One that
// is offered was only left out by Only.
func vanished(old, now *result.Design, offered []string) (gone []result.Vanished) {
	for i := 0; old != nil && i < len(old.Properties); i++ {
		was := &old.Properties[i]
		// A name such as b1 is a position, which the next assertion takes over.
		same := func(p result.Property) bool {
			if was.Label != "" || was.Source != "" {
				return p.Label == was.Label && (p.Name == was.Name || p.Label != "")
			}
			return p.Name == was.Name
		}
		if name := cmp.Or(was.Label, was.Name); !slices.ContainsFunc(now.Properties, same) && !slices.Contains(offered, name) {
			gone = append(gone, result.Vanished{Path: now.Path, Property: name, Was: was.Verdict})
		}
	}
	return gone
}

// newCaveats returns the caveats of now that the property did not have in old, which may
// be nil. A line that has moved makes no new caveat.
func newCaveats(old *result.Design, now *result.Property) []caveat.Caveat {
	var known []caveat.Caveat
	if was := propertyOf(old, now.Name); was != nil {
		known = old.Standing(was).Caveats
	}
	var news []caveat.Caveat
	for _, c := range now.Caveats {
		if i := slices.IndexFunc(known, func(k caveat.Caveat) bool { return k.Kind == c.Kind && k.Message == c.Message }); i >= 0 {
			known = slices.Delete(known, i, i+1)
		} else {
			news = append(news, c)
		}
	}
	return news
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

// earlier is a proof in a baseline or the journal.
type earlier struct {
	Folder string
	Result result.Property
}

// read returns the proof. It never says that the design is the same: what an earlier run
// did not find, such as a caveat, must be looked for again.
func (e *earlier) read() prove.Earlier {
	proof := prove.Earlier{Result: e.Result}
	file := filepath.Join(e.Folder, filepath.FromSlash(e.Result.Certificate))
	if info, err := os.Stat(file); err == nil && info.Mode().IsRegular() {
		if c, err := cert.Read(file); err == nil {
			proof.Certificate = c
		}
	}
	return proof
}
