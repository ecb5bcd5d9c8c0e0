package store

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path"
	"path/filepath"
	"slices"
	"sync"

	"github.com/gofrs/flock"

	"github.com/headway-hw/headway/internal/output/atomicfile"
	"github.com/headway-hw/headway/internal/output/report"
	"github.com/headway-hw/headway/internal/output/result"
)

// Journal is a folder that exists in a result folder from the start of a run until the run
// is complete. It has the results and the evidence that the run replaces, laid out as a
// result folder, and whatever the run needs to resume.
const Journal = ".resume"

// Folder is a result folder of which this process is the one writer.
type Folder struct {
	Path string

	root *os.Root
	lock *flock.Flock

	mutex  sync.Mutex
	models map[string]bool // those in the list, once a model has been kept
}

// Claim makes out the caller's until Close, and leaves no earlier result in sight: however
// the run ends, none can pass for its own. The error may be [ErrBusy].
func Claim(out string) (f *Folder, err error) {
	if err := os.MkdirAll(out, 0o777); err != nil {
		return nil, err
	}
	f = &Folder{Path: out}
	if f.root, err = os.OpenRoot(out); err != nil {
		return nil, err
	}
	if f.lock, err = lock(out); err != nil {
		f.root.Close()
		return nil, err
	}
	atomicfile.Sweep(out)
	if err := f.putAside(); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// Close lets others write.
func (f *Folder) Close() {
	unlock(f.lock)
	f.root.Close()
}

// putAside may be cut short anywhere, and is then completed by the next call.
func (f *Folder) putAside() error {
	err := errors.Join(f.remove(JUnitFile), f.remove(indexFile))
	// Beside a journal stand only the results of an unfinished run.
	if f.has(Journal) {
		err = errors.Join(err, f.remove(ResultsFile))
	} else if moved := errors.Join(f.root.Mkdir(Journal, 0o777), f.move(ResultsFile, path.Join(Journal, ResultsFile))); moved != nil {
		err = errors.Join(err, moved, f.remove(ResultsFile))
	}
	f.eachEarlier(func(d *result.Design) {
		for _, name := range evidenceOf(d) {
			if !f.isNested(topOf(*name)) {
				err = errors.Join(err, f.move(*name, path.Join(Journal, *name)))
			}
		}
	})
	return errors.Join(err, f.removePages())
}

// eachEarlier visits the designs that were put aside, as far as there are any.
func (f *Folder) eachEarlier(visit func(*result.Design)) {
	_, _ = scan(location{filepath.Join(f.Path, Journal, ResultsFile), true}, func(d *result.Design, _ span) { visit(d) })
}

// removePages goes by content, since no results name the pages of a run that was killed.
func (f *Folder) removePages() error {
	entries, err := fs.ReadDir(f.root.FS(), ".")
	for _, entry := range entries {
		if home := entry.Name(); entry.IsDir() && isPlainFolder(home) && f.hasPage(home) && !f.isNested(home) {
			graphs, _ := fs.Glob(f.root.FS(), home+"/graph-[0-9]*.dot") // the pattern is sound
			for _, name := range append(graphs, path.Join(home, indexFile)) {
				err = errors.Join(err, f.remove(name))
			}
			_ = f.root.Remove(home) // only if it is empty
		}
	}
	return err
}

func (f *Folder) hasPage(home string) bool {
	file, err := openInside(f.Path, path.Join(home, indexFile))
	if err != nil {
		return false
	}
	defer file.Close()
	return report.IsPage(file)
}

// isNested reports whether name is a result folder of its own, such as a shard's.
func (f *Folder) isNested(name string) bool {
	return f.has(path.Join(name, ResultsFile)) || f.has(path.Join(name, Journal))
}

func (f *Folder) has(name string) bool {
	_, err := f.root.Lstat(name)
	return err == nil
}

// isFile is false for a link that leads out of the folder.
func (f *Folder) isFile(name string) bool {
	info, err := f.root.Stat(name)
	return err == nil && info.Mode().IsRegular()
}

// remove leaves all but a file alone.
func (f *Folder) remove(name string) error {
	if !f.isFile(name) {
		return nil
	}
	return f.blame(name, f.root.Remove(name))
}

// move moves a file, if there is one and its new place is free.
func (f *Folder) move(from, to string) error {
	if !f.isFile(from) || f.has(to) {
		return nil
	}
	return f.blame(from, errors.Join(f.root.MkdirAll(path.Dir(to), 0o777), f.root.Rename(from, to)))
}

func (f *Folder) blame(name string, err error) error {
	if err != nil {
		return fmt.Errorf("cannot replace %s: %w", filepath.Join(f.Path, filepath.FromSlash(name)), cause(err))
	}
	return nil
}

// Record writes the summaries, as [Finish] does. If that fails, those that can be written
// have the error too, so that none is a pass.
func (f *Folder) Record(head result.Run, designs iter.Seq2[*result.Design, error]) error {
	err := Finish(f.Path, head, designs)
	if err != nil {
		_ = errors.Join(f.remove(ResultsFile), f.remove(JUnitFile), f.remove(indexFile), // the first error is the cause
			Finish(f.Path, head, WithError(designs, err)))
	}
	return err
}

// WithError returns designs, as far as they can be had, and then err as an error of the run.
func WithError(designs iter.Seq2[*result.Design, error], err error) iter.Seq2[*result.Design, error] {
	return func(yield func(*result.Design, error) bool) {
		for d, broken := range designs {
			if broken != nil {
				break
			}
			if !yield(d, nil) {
				return
			}
		}
		yield(result.RunError(err), nil)
	}
}

// NoDesigns is the empty sequence.
func NoDesigns(func(*result.Design, error) bool) {}

// End says that the run is complete: the next one starts afresh.
func (f *Folder) End() error { return f.root.RemoveAll(Journal) }

// Restore brings back the earlier evidence of what a complete run, which has these designs,
// did not ask for. That of a design which has changed or is gone stays away.
func (f *Folder) Restore(designs iter.Seq2[*result.Design, error]) (err error) {
	type asked struct {
		digest string
		names  []string
	}
	byHome := map[string]asked{}
	for d, err := range designs {
		if err != nil {
			return err
		}
		a := asked{}
		for _, p := range d.Properties {
			a.names = append(a.names, p.Name)
		}
		if d.Error == "" {
			a.digest = d.Digest
		}
		byHome[homeOf(d)] = a
	}
	f.eachEarlier(func(d *result.Design) {
		a, checked := byHome[homeOf(d)]
		_, absent := os.Stat(cmp.Or(d.Spec, d.Path))
		gone := absent != nil && !f.isFile(ModelFile(d.Path)) || d.Spec != "" && !f.isFile(d.Model)
		if checked && (a.digest == "" || a.digest != d.Digest) || !checked && gone {
			return
		}
		d.Properties = slices.DeleteFunc(d.Properties, func(p result.Property) bool { return slices.Contains(a.names, p.Name) })
		for _, name := range evidenceOf(d) {
			err = errors.Join(err, f.move(path.Join(Journal, *name), *name))
		}
	})
	return err
}
