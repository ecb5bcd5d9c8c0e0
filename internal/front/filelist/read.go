package filelist

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/source"
)

// The limits. Lists that each name the next one twice would never end.
const (
	// MaxLists is how often lists may be read for one design.
	MaxLists = 10_000
	// MaxSize is how many bytes they may have together, counted each time.
	MaxSize = 16 << 20

	maxFaults = 20
)

// The marks before a source that is a list.
const (
	// FromHere marks one whose paths are relative to the working folder.
	FromHere = "-f "
	// FromItself marks one whose paths are relative to its own folder.
	FromItself = "-F "
)

// Cut parts a source into its mark, which a Verilog file lacks, and its path.
func Cut(entry string) (mark, path string) {
	for _, mark := range []string{FromHere, FromItself} {
		if path, found := strings.CutPrefix(entry, mark); found {
			return mark, path
		}
	}
	return "", entry
}

// IsList reports whether a source has the mark of a list.
func IsList(entry string) bool {
	mark, _ := Cut(entry)
	return mark != ""
}

func hasListName(path string) bool {
	return slices.Contains([]string{".f", ".flist"}, strings.ToLower(filepath.Ext(path)))
}

// Hint returns err, which says why path is no design, with advice if that is named as a list is.
func Hint(path string, err error) error {
	if err != nil && hasListName(path) {
		return fmt.Errorf("%w; give a list of sources with -f or -F", err)
	}
	return err
}

// Contents is what sources come to. Its paths are absolute, or relative to the working folder.
type Contents struct {
	Files, Includes                     []string
	Libraries, LibraryFiles, Extensions []string
	// Defines apply in order, and then Undefines.
	Defines, Undefines []string
	Params, BlackBoxes []string
	Top                string
	// Lists has the path of each list that was read.
	Lists    []string
	Warnings []string
}

// Define adds NAME or NAME=TEXT, which outweighs all that was said of that macro.
func (c *Contents) Define(text string) {
	name, _, _ := strings.Cut(text, "=")
	c.Defines = append(c.Defines, text)
	c.Undefines = slices.DeleteFunc(c.Undefines, func(other string) bool { return other == name })
}

// Read takes sources in order. Each is a Verilog file, a pattern such as "rtl/*.sv", or a list
// with its mark. The error has one line for each fault, as "file:line: cause".
func Read(sources []string) (*Contents, error) {
	r := &reader{seen: map[string]bool{}}
	outer := &list{reader: r}
	for _, entry := range sources {
		if mark, path := Cut(entry); mark != "" {
			outer.fail(outer.nest(path, mark == FromItself))
		} else if matches := matching(path); len(matches) > 0 {
			r.add(&r.Files, matches...)
		} else {
			r.add(&r.Files, path) // its reader says what is wrong with it
		}
	}
	if len(r.faults) == 0 && len(r.Files) == 0 && len(r.Lists) > 0 {
		return nil, fmt.Errorf("%s: the list names no Verilog file", source.Name(r.Lists[0]))
	}
	if len(r.faults) > 0 {
		return nil, errors.Join(r.faults...)
	}
	return &r.Contents, nil
}

type reader struct {
	Contents
	faults []error
	seen   map[string]bool // the identities of Files and LibraryFiles
	size   int
}

// add leaves out a module's file that is there already, as simulators do: the lists of two
// blocks may both name a third. A header may be meant to be read again.
func (r *reader) add(to *[]string, paths ...string) {
	for _, path := range paths {
		id := fmt.Sprint(to == &r.Files, Identity(path))
		if !r.seen[id] || slices.Contains([]string{".vh", ".svh"}, strings.ToLower(filepath.Ext(path))) {
			*to, r.seen[id] = append(*to, path), true
		}
	}
}

// list is one that is being read.
type list struct {
	*reader
	parent   *list // nil for the sources that were given
	path, id string
	// base is the folder to which its paths are relative.
	base string
	line int
}

func (l *list) place() string { return fmt.Sprintf("%s:%d", source.Name(l.path), l.line) }

func (l *list) fail(err error) {
	switch {
	case err == nil || len(l.faults) > maxFaults:
		return
	case len(l.faults) == maxFaults:
		err = errors.New("too many faults; the rest are not shown")
	}
	if l.parent != nil {
		err = fmt.Errorf("%s: %w", l.place(), err)
	}
	l.faults = append(l.faults, err)
}

// nest reads the list that l names. Local makes its paths relative to itself.
func (l *list) nest(name string, local bool) error {
	if l.parent == nil {
		return l.include(name, local)
	}
	err := l.include(l.resolve(name), local)
	if errors.Is(err, fs.ErrNotExist) {
		return l.missing(name, err)
	}
	return err
}

func (l *list) include(path string, local bool) error {
	inner := &list{reader: l.reader, parent: l, path: path, id: Identity(path)}
	if local {
		inner.base = filepath.Dir(path)
	}
	for chain, outer := source.Name(path), l; outer.parent != nil; outer = outer.parent {
		if chain = source.Name(outer.path) + " -> " + chain; outer.id == inner.id {
			return errors.New("the list includes itself: " + chain)
		}
	}
	if len(l.Lists) >= MaxLists || l.size > MaxSize {
		return fmt.Errorf("too many lists; the limits are %d and %d MiB, counted each time", MaxLists, MaxSize>>20)
	}
	text, err := source.ReadText(path)
	if err != nil {
		return err
	}
	if l.Lists, l.size = append(l.Lists, path), l.size+len(text); l.size > MaxSize {
		return fmt.Errorf("%s: the lists are larger than the limit of %d MiB", source.Name(path), MaxSize>>20)
	}
	inner.read(string(text))
	return nil
}

func (l *list) read(text string) {
	words, line, err := split(text)
	l.line = line
	l.fail(err)
	for used := 0; err == nil && len(words) > 0 && len(l.faults) <= maxFaults; words = words[used:] {
		var fault error
		l.line = words[0].line
		if first := words[0].text[0]; first == '-' || first == '+' {
			used, fault = l.option(words)
		} else {
			var name string
			name, used = l.fileName(words)
			fault = l.addFiles(&l.Files, name)
		}
		l.fail(fault)
	}
}

// fileName returns the name that words begin with, and how many it has. Icarus Verilog
// takes blanks without quotes, so words that name no file alone may do so together.
func (l *list) fileName(words []word) (name string, used int) {
	const most = 16
	for i, w := range words[:min(len(words), most)] {
		if w.line != words[0].line {
			break
		} else if i > 0 {
			name += w.gap
		}
		if name += w.text; isFile(l.resolve(name)) {
			return name, i + 1
		}
	}
	return words[0].text, 1
}

func (l *list) addFiles(to *[]string, name string) error {
	path := l.resolve(name)
	paths := matching(path)
	switch info, err := os.Stat(path); {
	case len(paths) > 0:
	case err != nil:
		return l.missing(name, fmt.Errorf("%s: %w", source.Name(path), errors.Unwrap(err)))
	case info.IsDir():
		return fmt.Errorf("%s is a folder; name its files, or search it with -y or +incdir+", source.Name(path))
	default:
		paths = []string{path}
	}
	for _, path := range paths {
		switch extension := strings.ToLower(filepath.Ext(path)); {
		case extension == ".vlt": // Verilator's settings
		case hasListName(path) && to == &l.Files:
			l.fail(l.include(path, l.base != ""))
		case slices.Contains([]string{".vhd", ".vhdl", ".c", ".cc", ".cpp"}, extension):
			return fmt.Errorf("%s is not Verilog; leave it out, and make black boxes of its modules", source.Name(path))
		default:
			l.add(to, path)
		}
	}
	return nil
}

// addFolder only warns of one that is absent: generated lists have such, and simulators pass them.
func (l *list) addFolder(to *[]string, name string) error {
	path := l.resolve(name)
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist):
		l.Warnings = append(l.Warnings, fmt.Sprintf("%s: %v", l.place(), l.missing(name, fmt.Errorf("there is no folder %s", source.Name(path)))))
	case err != nil:
		return fmt.Errorf("%s: %w", source.Name(path), errors.Unwrap(err))
	case !info.IsDir():
		return fmt.Errorf("%s is not a folder", source.Name(path))
	case !slices.Contains(*to, path):
		*to = append(*to, path)
	}
	return nil
}

// resolve takes a backslash for a separator, unless a file has it in its name.
func (l *list) resolve(name string) string {
	if path := Resolve(name, l.base); exists(path) {
		return path
	}
	return Resolve(filepath.FromSlash(strings.ReplaceAll(name, `\`, "/")), l.base)
}

// missing adds a hint to err if the other of -f and -F would have found name.
func (l *list) missing(name string, err error) error {
	switch {
	case l.base == "" && exists(Resolve(name, filepath.Dir(l.path))):
		return fmt.Errorf("%w; there is one beside the list, where -F in place of -f would look", err)
	case l.base != "" && exists(name):
		return fmt.Errorf("%w; there is one in the working folder, where -f in place of -F would look", err)
	}
	return err
}
