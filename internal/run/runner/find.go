package runner

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/source"
	"github.com/headway-hw/headway/internal/output/store"
)

// input is a file to check, or a path that could not be searched.
type input struct {
	path   string
	found  bool // in a folder, and not named by the user
	source bool // of the command line's design in Verilog
	err    error
}

// find replaces each folder in paths by the spec files and designs below it.
func find(paths []string) []input {
	var inputs []input
	for _, path := range paths {
		if IsSource(path) {
			inputs = append(inputs, input{path: path, source: true})
		} else if info, err := os.Stat(path); path != source.Stdin && err == nil && info.IsDir() {
			inputs = append(inputs, search(path)...)
		} else {
			inputs = append(inputs, input{path: path})
		}
	}
	return inputs
}

// search lists a folder in the order of its names. It never returns nothing. It leaves out
// the models that Headway has kept in a result folder: their Verilog may have changed since.
func search(folder string) []input {
	var inputs []input
	models := map[string][]string{} // by folder
	isKept := func(path string) bool {
		home, name := filepath.Split(path)
		if _, known := models[home]; !known && strings.HasSuffix(name, store.ModelExtension) {
			models[home] = store.KeptModels(filepath.Clean(home))
		}
		return slices.Contains(models[home], name)
	}
	// The separator makes WalkDir enter a folder that is a symbolic link.
	root := filepath.Clean(folder) + string(filepath.Separator)
	_ = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error { // faults go to inputs
		switch {
		case err != nil:
			inputs = append(inputs, input{path: filepath.Clean(path), err: err})
		case path == root:
		case entry.IsDir():
			if isHidden(entry.Name()) || entry.Name() == "testdata" {
				return filepath.SkipDir
			}
		case !isHidden(entry.Name()) && (isDesign(path) && !isKept(path) || strings.HasSuffix(uncompressed(path), ".headway.toml")):
			inputs = append(inputs, input{path: path, found: true})
		}
		return nil
	})
	if len(inputs) == 0 {
		return []input{{path: folder, err: fmt.Errorf(
			"%s: the folder holds no design (*.aig, *.aag, *.btor, *.btor2) and no spec file (*.headway.toml)", folder)}}
	}
	return inputs
}

func isHidden(name string) bool { return strings.HasPrefix(name, ".") }

func hasSpecName(path string) bool { return strings.EqualFold(filepath.Ext(path), ".toml") }

// isSpec goes by the content, and by the name where that says nothing. A file that
// was found is there for its name, so it is not opened.
func (in input) isSpec() bool {
	named := hasSpecName(uncompressed(in.path))
	if in.found {
		return named
	}
	head := source.Head(in.path)
	return spec.Recognise(head) || named && !design.Recognise(head)
}

// uncompressed returns path in lower case, without the extension of a compressor.
func uncompressed(path string) string {
	name := strings.ToLower(path)
	if ext := filepath.Ext(name); ext == ".gz" || ext == ".bz2" || ext == ".xz" {
		name = strings.TrimSuffix(name, ext)
	}
	return name
}

func isDesign(path string) bool {
	return slices.Contains([]string{".aig", ".aag", ".btor", ".btor2"}, filepath.Ext(uncompressed(path)))
}
