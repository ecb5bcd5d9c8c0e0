package compat

import (
	"bytes"
	"flag"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"
)

var record = flag.Bool("record", false, "write testdata from this tree, which must be a release")

const module = "github.com/headway-hw/headway/"

// plain lists the public packages but cadical, which only a C compiler can build.
var plain = []string{"abstract", "aiger", "bmc", "btor2", "designs", "netlist", "sat", "sat/sattest", "wfo"}

const cadical = "sat/cadical"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// known is an importer of packages that are loaded.
type known map[string]*types.Package

func (k known) Import(path string) (*types.Package, error) {
	if k[path] == nil {
		return nil, os.ErrNotExist
	}
	return k[path], nil
}

// declared returns the package that files declare. What they take from elsewhere may
// be unknown: apidiff refuses the invalid type that an exported name would then have.
func (k known) declared(t *testing.T, path string, files ...string) *types.Package {
	set := token.NewFileSet()
	var trees []*ast.File
	for _, file := range files {
		if !strings.HasSuffix(file, "_test.go") {
			tree, err := parser.ParseFile(set, file, nil, 0)
			must(t, err)
			trees = append(trees, tree)
		}
	}
	config := types.Config{Importer: k, FakeImportC: true, IgnoreFuncBodies: true, Error: func(error) {}}
	p, _ := config.Check(path, set, trees, nil)
	return p
}

// dependOnSources opens each folder of the module. The test cache does not see what go list
// reads, and would keep a pass after a change.
func dependOnSources(t *testing.T) {
	must(t, fs.WalkDir(os.DirFS("../../.."), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && (name == ".git" || entry.Name() == "testdata") {
			return fs.SkipDir
		}
		return err
	}))
}

func today(t *testing.T) known {
	dependOnSources(t)
	var paths []string
	for _, name := range plain {
		paths = append(paths, module+name)
	}
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, paths...)
	must(t, err)
	all := known{}
	for _, p := range loaded {
		if all[p.PkgPath] = p.Types; len(p.Errors) > 0 {
			t.Fatal(p.Errors)
		}
	}
	files, err := filepath.Glob("../../../" + cadical + "/*.go")
	must(t, err)
	all[module+cadical] = all.declared(t, module+cadical, files...)
	return all
}

func fileOf(name string) string {
	return filepath.Join("testdata", strings.ReplaceAll(name, "/", "-")+".export")
}

func released(t *testing.T, name string) *types.Package {
	data, err := os.ReadFile(fileOf(name))
	must(t, err)
	p, err := gcexportdata.Read(bytes.NewReader(data), token.NewFileSet(), known{}, module+name)
	must(t, err)
	return p
}

func breaks(before, after *types.Package) (list []string) {
	for _, change := range apidiff.Changes(before, after).Changes {
		if !change.Compatible {
			list = append(list, change.Message)
		}
	}
	return list
}

func TestExportedNamesOfTheReleaseStay(t *testing.T) {
	all := today(t)
	for _, name := range append(plain, cadical) {
		if *record {
			var data bytes.Buffer
			must(t, gcexportdata.Write(&data, nil, all[module+name]))
			must(t, os.WriteFile(fileOf(name), data.Bytes(), 0o666))
		}
		for _, message := range breaks(released(t, name), all[module+name]) {
			t.Errorf("%s: %s", name, message)
		}
	}
}

func TestARemovalAndAChangeAreSeen(t *testing.T) {
	for source, want := range map[string]string{
		"func Other() {}":        "New: removed",
		"func New(seed int) int": "New: changed from func() " + module + "sat.Solver to func(int) int",
	} {
		file := filepath.Join(t.TempDir(), "a.go")
		must(t, os.WriteFile(file, []byte("package cadical\n"+source), 0o666))
		if got := strings.Join(breaks(released(t, cadical), known{}.declared(t, module+cadical, file)), "\n"); got != want {
			t.Errorf("%s gives %q, want %q", source, got, want)
		}
	}
}
