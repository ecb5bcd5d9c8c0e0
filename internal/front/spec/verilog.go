package spec

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/filelist"
	"github.com/headway-hw/headway/internal/front/option"
	"github.com/headway-hw/headway/internal/kernel/claim"
)

// Verilog says how a design is made of source files.
type Verilog struct {
	// Sources are as [filelist.Read] takes them.
	Sources []string
	Top     string
	// Params are NAME=VALUE. So is each value in Sweep, where names repeat.
	Params, Sweep []string
	// Defines are NAME or NAME=TEXT.
	Defines, Undefines                  []string
	Includes                            []string
	Libraries, LibraryFiles, Extensions []string
	BlackBoxes                          []string
	Clocks, Ratios                      []string
	LockStep                            bool
	Frontend                            string
}

// Table lists the flags. Each is a key too, at the top of a file and in a property.
func (v *Verilog) Table() option.Table { return v.rows(option.Strings) }

func (v *Verilog) rows(paths func(*[]string) option.Value) option.Table {
	return option.Table{
		{Name: "sources", Value: paths(&v.Sources)},
		{Name: "top", Value: option.Name(&v.Top), Usage: "take the module `NAME` as the design", Default: "the only one that is not instantiated"},
		{Name: "param", Key: "params", Value: option.Strings(&v.Params), Usage: "set a parameter of the top, as `NAME=VALUE`"},
		{Name: "sweep", Value: option.Strings(&v.Sweep)},
		{Name: "define", Key: "defines", Short: "D", Value: option.Strings(&v.Defines), Usage: "define a macro, as `NAME[=TEXT]`"},
		{Name: "undefine", Key: "undefines", Short: "U", Value: option.Strings(&v.Undefines), Usage: "leave the macro `NAME` undefined, such as FORMAL"},
		{Name: "include", Key: "includes", Short: "I", Value: paths(&v.Includes), Usage: "look for included files in `DIR`"},
		{Name: "library", Key: "libraries", Short: "y", Value: paths(&v.Libraries), Usage: "look in `DIR` for a file with the name of a missing module"},
		{Name: "library-file", Key: "library_files", Short: "v", Value: paths(&v.LibraryFiles), Usage: "take missing modules from `FILE`"},
		{Name: "library-ext", Key: "library_exts", Value: option.Strings(&v.Extensions), Usage: "the files of -y end in `EXT`", Default: ".sv and .v"},
		{Name: "blackbox", Key: "blackboxes", Value: option.Strings(&v.BlackBoxes), Usage: "leave out the body of the module `NAME`, whose outputs are then free"},
		{Name: "clock", Key: "clocks", Value: option.Strings(&v.Clocks), Usage: "take the input or undriven wire `NAME` for a clock that never stops"},
		{Name: "clock-ratio", Key: "clock_ratios", Value: option.Strings(&v.Ratios), Usage: "relate the frequencies of clocks, as `A:B=3:2`"},
		{Name: "lock-step", Value: option.Bool(&v.LockStep), Usage: "write every register in every step, whatever its clock"},
		{Name: "frontend", Value: option.Name(&v.Frontend), Usage: "use Yosys's reader `NAME`: auto, slang or verilog", Default: "auto"},
	}.Under(option.Verilog)
}

// keys lists the keys of a file in folder. The lists come before the sources beside them,
// wherever the two keys stand, and are written among those.
func (v *Verilog) keys(folder string) option.Table {
	paths := func(to *[]string) option.Value {
		return option.Items(to, option.List, func(text claim.Text) (string, error) { return sourcePath(text.Value, folder) }, func(entry string) string {
			mark, path := filelist.Cut(entry)
			if path = filelist.Literal(relative(path, folder)); filelist.IsList(path) {
				path = "./" + path
			}
			return mark + path
		})
	}
	count := 0
	lists := option.Strings(new([]string))
	lists.Add = func(text claim.Text) error {
		entry, err := sourcePath(text.Value, folder)
		if !filelist.IsList(entry) {
			entry = filelist.FromItself + entry
		}
		v.Sources = slices.Insert(v.Sources, count, entry)
		count++
		return err
	}
	return slices.Insert(v.rows(paths), 1, option.Row{Name: "lists", Value: lists})
}

// sourcePath expands and resolves a path, which may have the mark of a list.
func sourcePath(text, folder string) (string, error) {
	mark, path := filelist.Cut(text)
	path, err := filelist.Expand(strings.ReplaceAll(path, `\`, "/"))
	return mark + filelist.Resolve(filepath.FromSlash(path), folder), err
}

// IsDesign reports whether v has sources, and is more than settings for some.
func (v *Verilog) IsDesign() bool { return len(v.Sources) > 0 }

// ID is the same for two that are written alike, and empty if nothing is set.
func (v *Verilog) ID() string { return option.Shell(v.Table().Args()...) }

// Args returns the arguments of a command that ask for v, which has no Sweep.
func (v Verilog) Args() (args []string) {
	for _, entry := range v.Sources {
		if mark, path := filelist.Cut(entry); mark != "" {
			args = append(args, strings.TrimSpace(mark), path)
		} else {
			args = append(args, option.PathArg(path))
		}
	}
	v.Sources = nil
	return append(args, v.Table().Args()...)
}

// With returns v with the lists of more appended and the other fields that more sets replaced.
// What more says of a parameter or a macro takes the place of what v says.
func (v Verilog) With(more Verilog) Verilog {
	v.Params, v.Sweep = without(v.Params, more.Params, more.Sweep), without(v.Sweep, more.Params, more.Sweep)
	v.Undefines = without(v.Undefines, more.Defines)
	v.Table().Merge(more.Table())
	v.Defines = without(v.Defines, v.Undefines)
	return v
}

// Hoist moves each setting that all of designs share to the result, for the top of their file.
func Hoist(designs []*Verilog) (shared Verilog) {
	if len(designs) == 0 {
		return shared
	}
	tables := make([]option.Table, len(designs))
	for i, v := range designs {
		tables[i] = v.Table()
	}
	for i, row := range shared.Table() {
		first := tables[0][i : i+1]
		if !slices.ContainsFunc(tables, func(t option.Table) bool { return !slices.Equal(t[i].Texts(), first[0].Texts()) }) {
			option.Table{row}.Merge(first)
			for _, t := range tables {
				t[i].Unset()
			}
		}
	}
	return shared
}

// nameOf returns the NAME of NAME or NAME=VALUE.
func nameOf(pair string) string {
	name, _, _ := strings.Cut(pair, "=")
	return name
}

func hasName(pairs []string, name string) bool {
	return slices.ContainsFunc(pairs, func(pair string) bool { return nameOf(pair) == name })
}

// without returns the pairs whose names are in none of others.
func without(pairs []string, others ...[]string) (left []string) {
	all := slices.Concat(others...)
	for _, pair := range pairs {
		if !hasName(all, nameOf(pair)) {
			left = append(left, pair)
		}
	}
	return left
}
