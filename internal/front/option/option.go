// Package option lets an option be declared once, as a row of a table.
//
// A [Row] ties a name and its help to the variable that holds its value. From a [Table] follow
// a command's flags, their reading, the keys of a spec file, the merging of two sets of values,
// and the arguments that ask for the same values again.
package option

import (
	"regexp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Row is one option.
type Row struct {
	// Name is that of the flag. A spec file has Key, or else Name with "_" for "-".
	Name, Key string
	Value
	// Usage is the help, with the name of the value in backquotes. Without it there is no flag.
	Usage string
	// Default says in the help what holds if the option is not given.
	Default string
	// Category is the heading in the help, and Short a letter that stands for Name.
	Category, Short string
}

// The headings of the help.
const (
	Properties  = "Properties:"
	Environment = "Environment:"
	Proof       = "Proof:"
	Running     = "Running:"
	Verilog     = "Verilog:"
)

// Categories lists the headings in the order of the manual. A row may have none.
var Categories = []string{Properties, Environment, Proof, Running, Verilog, ""}

// Table lists options.
type Table []Row

// Under returns t with each row under that heading.
func (t Table) Under(category string) Table {
	t = slices.Clone(t)
	for i := range t {
		t[i].Category = category
	}
	return t
}

// Find returns the row of that name, or nil.
func (t Table) Find(name string) *Row {
	if i := slices.IndexFunc(t, func(r Row) bool { return r.Name == name }); i >= 0 {
		return &t[i]
	}
	return nil
}

// Merge appends the lists of more, which has the same rows for other variables, and takes over
// the other values that it sets. The lists then share no memory with what they were made of.
func (t Table) Merge(more Table) {
	for i, r := range t {
		r.merge(more[i].target)
	}
}

// Args returns the flags that give each row its present value.
func (t Table) Args() (args []string) {
	for _, r := range t {
		switch texts := r.Texts(); {
		case len(texts) == 0:
		case r.Form == Switch:
			args = append(args, "--"+r.Name)
		case r.Form == Words:
			args = append(args, "--"+r.Name, strings.Join(texts, ","))
		default:
			for _, text := range texts {
				args = append(args, "--"+r.Name, text)
			}
		}
	}
	return args
}

// PathArg returns path as an argument that is not taken for a flag.
func PathArg(path string) string {
	if path != "-" && strings.HasPrefix(path, "-") {
		return "./" + path
	}
	return path
}

var plainWord = regexp.MustCompile(`^[\w./:,+@-]+$`)

// Shell returns the line that a POSIX shell reads as these words.
func Shell(words ...string) string {
	words = slices.Clone(words)
	for i, word := range words {
		if !plainWord.MatchString(word) {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}

// Nearest continues a message with the name that typed is a slip for, if any.
func Nearest(typed, prefix string, names []string) string {
	hint, least := "", min(len(typed)/3+1, 3)+1
	for _, name := range names {
		if d := levenshtein.ComputeDistance(typed, name); d < least {
			hint, least = "; did you mean "+prefix+name+"?", d
		}
	}
	return hint
}
