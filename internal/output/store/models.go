package store

import (
	"errors"
	"io"
	"io/fs"
	"maps"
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

// RecordFile returns the name of the file that says what a model was made of.
func RecordFile(model string) string { return strings.TrimSuffix(model, ".aig") + ".json" }

// HideModels puts the kept models aside, for a run that is about to make one anew.
func (f *Folder) HideModels() (err error) {
	for _, model := range KeptModels(f.Path) {
		for _, name := range []string{RecordFile(model), model} {
			if aside := path.Join(Journal, name); f.isFile(name) {
				err = errors.Join(err, f.remove(aside), f.move(name, aside))
			}
		}
	}
	return err
}

// KeepModel writes a model under name, and its record unless that is nil. Several may call it at once.
func (f *Folder) KeepModel(name string, model, record io.Reader) error {
	err := f.list(name)
	if err == nil {
		err = atomicfile.WriteInside(f.Path, name, atomicfile.From(model))
	}
	if err == nil && record != nil {
		err = atomicfile.WriteInside(f.Path, RecordFile(name), atomicfile.From(record))
	}
	return err
}

// list adds a model to the folder's list.
func (f *Folder) list(name string) error {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.models == nil {
		f.models = map[string]bool{}
		for _, other := range KeptModels(f.Path) {
			if f.has(other) || f.has(path.Join(Journal, other)) {
				f.models[other] = true
			}
		}
	}
	f.models[name] = true
	list := strings.NewReader(strings.Join(slices.Sorted(maps.Keys(f.models)), "\n") + "\n")
	return atomicfile.WriteInside(f.Path, modelsFile, atomicfile.From(list))
}

// ShowModels brings back the models that were put aside, but for those that the run replaces.
func (f *Folder) ShowModels(replaced []string) error {
	names, err := fs.Glob(f.root.FS(), path.Join(Journal, ModelFile("*")))
	for _, name := range names {
		if model := path.Base(name); !slices.Contains(replaced, model) {
			err = errors.Join(err, f.move(name, model), f.move(RecordFile(name), RecordFile(model)))
		}
	}
	return err
}
