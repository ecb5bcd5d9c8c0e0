package filelist

import (
	"fmt"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/option"
)

// listOption is what a list may say beside the names of files.
type listOption struct {
	// spellings has those of the common tools. One such as +name+ has values between plus signs.
	// The value of any other is the next word, or follows "=", or follows a single letter at once.
	spellings string
	apply     func(l *list, value string) error
}

func options() []listOption {
	return []listOption{
		{"-f -c -file --file-list", func(l *list, path string) error { return l.nest(path, false) }},
		{"-F --local-file-list", func(l *list, path string) error { return l.nest(path, true) }},
		{"+incdir+ -I -incdir --include --include-directory", func(l *list, path string) error { return l.addFolder(&l.Includes, path) }},
		{"+libdir+ -y --library --libdir", func(l *list, path string) error { return l.addFolder(&l.Libraries, path) }},
		{"-v --library-file --libfile", func(l *list, path string) error { return l.addFiles(&l.LibraryFiles, path) }},
		{"+libext+ -Y -libext --library-ext --libext", (*list).addExtension},
		{"+define+ -D -define --define --define-macro", (*list).define},
		{"+undef+ -U --undefine --undefine-macro", (*list).undefine},
		{"-G --param", (*list).setParameter},
		{"-top -s --top --top-module", (*list).setTop},
		{"--blackbox --blackboxed-module", (*list).addBlackBox},
		// A model has no delays.
		{"+timescale+ -timescale --timescale", func(*list, string) error { return nil }},
	}
}

// isInert reports whether a switch leaves the design as Headway reads it: it asks for a
// language that is read anyway, or is about a tool's messages or itself.
func isInert(text string) bool {
	const switches = "-sv --sv -sverilog +sv +v2k -v2k -v2005 -g2001 -g2005 -g2005-sv -g2009 -g2012 -mfcu --single-unit " +
		"+librescan +nospecify +notimingchecks -kdb -assert --assert -full64 -64bit -64 -q -quiet --quiet -nologo --lint-only"
	return slices.Contains(strings.Fields(switches), text) || slices.ContainsFunc(
		[]string{"-W", "+lint=", "+warn=", "+systemverilogext+", "-debug"}, func(start string) bool { return strings.HasPrefix(text, start) })
}

// option applies the option that words begin with, and returns how many it has used.
func (l *list) option(words []word) (used int, err error) {
	w := words[0]
	if isInert(w.text) {
		return 1, nil
	}
	name, value, attached := strings.Cut(w.text, "=")
	if w.text[0] == '+' && len(w.fields) > 1 {
		name = "+" + strings.ToLower(w.fields[1]) + "+"
	}
	o, known := optionCalled(name)
	if !known && len(w.text) > 2 && strings.ContainsAny(w.text[1:2], "IDUGYy") {
		o, known = optionCalled(w.text[:2])
		value, attached = w.text[2:], true
	}
	switch {
	case !known:
		return 1, unknownOption(w.text, name)
	case name[0] == '+':
		values := slices.DeleteFunc(slices.Clone(w.fields[2:]), func(value string) bool { return value == "" })
		if len(values) == 0 {
			return 1, fmt.Errorf("%s needs a value, with no blank before it", name)
		}
		for _, value := range values {
			if err := o.apply(l, value); err != nil {
				return 1, err
			}
		}
		return 1, nil
	case attached && value != "":
		return 1, o.apply(l, value)
	case attached || len(words) == 1:
		return 1, fmt.Errorf("%s needs a value", name)
	}
	return 2, o.apply(l, words[1].text)
}

func optionCalled(name string) (listOption, bool) {
	for _, o := range options() {
		if slices.Contains(strings.Fields(o.spellings), name) {
			return o, true
		}
	}
	return listOption{}, false
}

func unknownOption(text, name string) error {
	var names []string
	for _, o := range options() {
		names = append(names, slices.DeleteFunc(strings.Fields(o.spellings), func(name string) bool { return len(name) <= 2 })...)
	}
	hint := option.Nearest(name[:min(len(name), 40)], "", names)
	if hint == "" {
		hint = "; a list may have files, -f, -F, +incdir+, +define+, +libext+, -I, -D, -U, -y, -v, -G and --top"
	}
	return fmt.Errorf("unknown option %.60q%s", text, hint)
}

func (l *list) addExtension(extension string) error {
	if strings.ContainsAny(extension, `/\`) {
		return fmt.Errorf("%.60q is not the end of a file's name, such as .sv", extension)
	}
	l.Extensions = append(l.Extensions, extension)
	return nil
}

func checkName(name string) error {
	if name == "" || name[0] == '$' || nameAt(strings.ReplaceAll(name, "$", "_")) != strings.ReplaceAll(name, "$", "_") {
		return fmt.Errorf("%.60q is not a plain Verilog name", name)
	}
	return nil
}

func (l *list) define(text string) error {
	name, _, _ := strings.Cut(text, "=")
	l.Define(text)
	return checkName(name)
}

func (l *list) undefine(name string) error {
	l.Undefines = append(l.Undefines, name)
	return checkName(name)
}

func (l *list) setParameter(text string) error {
	name, value, _ := strings.Cut(text, "=")
	if value == "" {
		return fmt.Errorf("a parameter is set as NAME=VALUE, not as %.60q", text)
	}
	l.Params = append(l.Params, text)
	return checkName(name)
}

func (l *list) setTop(name string) error {
	if l.Top != "" && l.Top != name {
		return fmt.Errorf("the top is %s already, and a design has one", l.Top)
	}
	l.Top = name
	return checkName(name)
}

func (l *list) addBlackBox(name string) error {
	l.BlackBoxes = append(l.BlackBoxes, name)
	return checkName(name)
}
