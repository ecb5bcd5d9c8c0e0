package store

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/headway-hw/headway/internal/atomicfile"
	"github.com/headway-hw/headway/internal/report"
	"github.com/headway-hw/headway/internal/result"
)

// plainFolder is what "headway check" calls a design's folder. Such names differ
// on every file system, and from the files of a result folder.
var plainFolder = regexp.MustCompile(`^[a-z0-9_][a-z0-9_-]{0,99}$`)

// Write makes out a result folder of its own: it copies the evidence, and renders
// the pages again. Evidence that is not a file within its folder becomes an error
// of its design. No input is changed, so out must not be one.
func (m *Merged) Write(out string) error {
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	taken, err := m.inputsWithin(out)
	if err != nil {
		return err
	}
	if err := clearEarlier(out, taken); err != nil {
		return err
	}
	m.nameFolders(taken)
	for _, e := range m.entries {
		if err := e.write(out); err != nil {
			return err
		}
	}
	return Finish(out, m.Head, m.Designs())
}

// inputsWithin returns the names in out that lead to an input.
func (m *Merged) inputsWithin(out string) (map[string]bool, error) {
	top, err := resolve(out)
	if err != nil {
		return nil, err
	}
	names := map[string]bool{}
	for _, l := range m.inputs {
		folder, err := resolve(l.folder())
		if err != nil {
			continue // a folder that is not there cannot be harmed
		}
		if folder == top {
			return nil, fmt.Errorf("cannot write to %s, for it holds the input %s; choose another folder", out, l.file)
		}
		if below, err := filepath.Rel(top, folder); err == nil && filepath.IsLocal(below) {
			names[topOf(filepath.ToSlash(below))] = true
		}
	}
	return names, nil
}

func resolve(name string) (string, error) {
	name, err := filepath.Abs(name)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(name)
}

func topOf(name string) string {
	top, _, _ := strings.Cut(name, "/")
	return top
}

// clearEarlier removes the files that earlier results in out name, and those
// results, so that neither an old proof nor an old pass outlives a new merge.
func clearEarlier(out string, spared map[string]bool) error {
	root, err := os.OpenRoot(out)
	if err != nil {
		return err
	}
	defer root.Close()
	remove := func(name string) {
		if e := root.Remove(name); e != nil && !errors.Is(e, fs.ErrNotExist) && err == nil {
			err = fmt.Errorf("cannot replace %s: %w", filepath.Join(out, name), cause(e))
		}
	}
	_, _ = scan(locate(out), func(d *result.Design, _ span) { // no results, nothing to remove
		for _, name := range append(evidenceOf(d), &d.Report) {
			if *name != "" && !spared[topOf(*name)] {
				remove(*name)
			}
		}
	})
	remove(ResultsFile)
	remove(JUnitFile)
	remove(indexFile)
	return err
}

// homeOf returns the folder of a design's files, or "" if it has no plain one.
func homeOf(d *result.Design) string {
	for _, name := range append([]*string{&d.Report}, evidenceOf(d)...) {
		if home, _, ok := strings.Cut(*name, "/"); ok && plainFolder.MatchString(home) {
			return home
		}
	}
	return ""
}

// nameFolders gives each design a folder of its own. The first to have a name
// keeps it, and the others are numbered from 2.
func (m *Merged) nameFolders(taken map[string]bool) {
	for _, e := range m.entries {
		if e.folder = ""; e.home != "" && !taken[e.home] {
			e.folder, taken[e.home] = e.home, true
		}
	}
	last := map[string]int{}
	for _, e := range m.entries {
		for base := cmp.Or(e.home, "design"); e.folder == ""; {
			name := base
			if last[base]++; last[base] > 1 {
				name = fmt.Sprintf("%s-%d", base, last[base])
			}
			if !taken[name] {
				e.folder, taken[name] = name, true
			}
		}
	}
}

// moved returns the place of one of the design's files in the merged folder.
func (e *entry) moved(name string) string {
	if name == "" || e.folder == "" {
		return ""
	}
	return path.Join(e.folder, strings.TrimPrefix(name, e.home+"/"))
}

// relocate changes the paths of d to those of the merged folder.
func (e *entry) relocate(d *result.Design) {
	for _, name := range evidenceOf(d) {
		why, lost := e.lost[*name]
		if !lost {
			*name = e.moved(*name)
			continue
		}
		if *name = ""; !strings.Contains(d.Error, why) {
			d.Error = strings.TrimPrefix(d.Error+"\n"+why, "\n")
		}
	}
	d.Report = e.moved(cmp.Or(d.Report, indexFile))
}

func (e *entry) write(out string) error {
	d, err := e.load()
	if err != nil {
		return err
	}
	e.lost = nil
	for _, name := range evidenceOf(d) {
		if err := e.copy(*name, out); err != nil {
			return err
		}
	}
	e.relocate(d)
	return report.WriteDesign(out, d)
}

// copy notes a file that cannot be opened, and fails on one that cannot be written.
func (e *entry) copy(name, out string) error {
	file, err := openInside(e.from.folder(), name)
	if err != nil {
		if e.lost == nil {
			e.lost = map[string]string{}
		}
		e.lost[name] = fmt.Sprintf("%s: cannot copy the evidence %q: %v", e.from.file, name, cause(err))
		return nil
	}
	defer file.Close()
	target := filepath.FromSlash(e.moved(name))
	if err := refuseLinks(out, target); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(out, target), func(w io.Writer) error {
		_, err := io.Copy(w, file)
		return err
	})
}
