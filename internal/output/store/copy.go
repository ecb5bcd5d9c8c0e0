package store

import (
	"cmp"
	"fmt"
	"path"
	"path/filepath"
	"strings"

	"github.com/headway-hw/headway/internal/output/atomicfile"
	"github.com/headway-hw/headway/internal/output/report"
	"github.com/headway-hw/headway/internal/output/result"
)

// isPlainFolder reports whether name is what "headway check" calls a design's folder. Such names differ
// on every file system, and from the files of a result folder.
func isPlainFolder(name string) bool {
	return name != "" && len(name) <= 100 && name[0] != '-' && strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789_-") == ""
}

// Write makes f a result folder of its own: it copies the evidence, and renders
// the pages again. Evidence that is not a file within its folder becomes an error
// of its design. No input is changed.
func (m *Merged) Write(f *Folder) error {
	taken, err := Within(f.Path, m.inputs)
	if err == nil {
		err = f.HideModels()
	}
	if err != nil {
		return err
	}
	m.nameFolders(taken)
	for _, e := range m.entries {
		if err := m.write(e, f); err != nil {
			return err
		}
	}
	if err := f.Record(m.Head, m.Designs()); err != nil {
		return err
	}
	return f.End()
}

// Within returns the names in out that lead to one of the inputs of a merge. It fails if
// out is an input itself, and must then not be claimed.
func Within(out string, inputs []string) (map[string]bool, error) {
	names := map[string]bool{}
	top, err := resolve(out)
	if err != nil {
		return names, nil //nolint:nilerr // a folder that is not there holds no input
	}
	for _, input := range inputs {
		l := locate(input)
		folder, err := resolve(l.folder())
		if err != nil {
			continue // nor can it be harmed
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

// homeOf returns the folder of a design's files, or "" if it has no plain one.
func homeOf(d *result.Design) string {
	for _, name := range append([]*string{&d.Report}, evidenceOf(d)...) {
		if home, _, ok := strings.Cut(*name, "/"); ok && isPlainFolder(home) {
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
	d.Report, d.Model = e.moved(cmp.Or(d.Report, indexFile)), e.model
}

func (m *Merged) write(e *entry, f *Folder) error {
	d, err := m.load(e)
	if err != nil {
		return err
	}
	e.lost = nil
	for _, name := range evidenceOf(d) {
		if err := e.copy(*name, f.Path); err != nil {
			return err
		}
	}
	if err := e.copyModel(d.Model, f); err != nil {
		return err
	}
	e.relocate(d)
	return report.WriteDesign(f.Path, d)
}

// copyModel does without a model that is absent: its Verilog gives it again.
func (e *entry) copyModel(name string, f *Folder) error {
	if e.model = ""; name == "" {
		return nil
	}
	file, err := openInside(e.from.folder(), name)
	if err != nil {
		return nil //nolint:nilerr // see above
	}
	defer file.Close()
	for e.model = name; f.has(e.model); {
		e.model = e.folder + "." + e.model
	}
	record, err := openInside(e.from.folder(), RecordFile(name))
	if err != nil {
		return f.KeepModel(e.model, file, nil)
	}
	defer record.Close()
	return f.KeepModel(e.model, file, record)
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
	return atomicfile.WriteInside(out, e.moved(name), atomicfile.From(file))
}
