package store

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/output/atomicfile"
	"github.com/headway-hw/headway/internal/output/result"
)

// ModelExtension ends the name of a model that was made of Verilog.
const ModelExtension = ".model.aig"

// modelsFile lists the models that were ever kept in a folder, a name on each line. The
// extension alone would not do: a result folder may hold the user's designs too.
const modelsFile = ".headway-models"

// ModelFile returns the name under which the model of a top module is kept.
func ModelFile(top string) string { return top + ModelExtension }

func isModelFile(name string) bool {
	return strings.HasSuffix(name, ModelExtension) && isInside(name) && !strings.ContainsAny(name, "/\n")
}

// KeptModels returns the names that Headway's own models have in folder.
func KeptModels(folder string) []string {
	text, _ := os.ReadFile(filepath.Join(folder, modelsFile)) // mostly there is none
	names := strings.Split(string(text), "\n")
	// The list may be lost with other hidden files, and earlier versions wrote none.
	for _, results := range []string{ResultsFile, filepath.Join(Journal, ResultsFile)} {
		_, _ = scan(location{filepath.Join(folder, results), true}, func(d *result.Design, _ span) {
			names = append(names, d.Model, ModelFile(d.Path))
		})
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return !isModelFile(name) })
}

// HideModels puts the kept models aside, for a run that is about to make one anew.
func (f *Folder) HideModels() (err error) {
	for _, name := range KeptModels(f.Path) {
		if aside := path.Join(Journal, name); f.isFile(name) {
			err = errors.Join(err, f.remove(aside), f.move(name, aside))
		}
	}
	return err
}

// KeepModel writes a model under name.
func (f *Folder) KeepModel(name string, content io.Reader) error {
	listed := slices.DeleteFunc(KeptModels(f.Path), func(other string) bool {
		return other == name || !f.has(other) && !f.has(path.Join(Journal, other))
	})
	list := strings.NewReader(strings.Join(append(listed, name), "\n") + "\n")
	if err := atomicfile.WriteInside(f.Path, modelsFile, atomicfile.From(list)); err != nil {
		return err
	}
	return atomicfile.WriteInside(f.Path, name, atomicfile.From(content))
}

// ShowModels brings back the models that no new one has replaced. Saved spec files name them.
func (f *Folder) ShowModels() error {
	names, err := fs.Glob(f.root.FS(), path.Join(Journal, ModelFile("*")))
	for _, name := range names {
		err = errors.Join(err, f.move(name, path.Base(name)))
	}
	return err
}
