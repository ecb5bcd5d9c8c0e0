package yosys

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/internal/front/yosys/lower"
)

// Request is a design in Verilog.
type Request struct {
	// Files are read in order, as SystemVerilog.
	Files []string
	// Top is the top module. If empty, it is the only one that no other instantiates.
	Top string
	// Params are NAME=VALUE, where the value is a number or a string in double quotes.
	Params []string
	// Defines are NAME=TEXT, or NAME for NAME=1.
	Defines []string
	// Undefines are macros that are not defined after all, such as FORMAL.
	Undefines []string
	// Includes are the folders in which to look for included files.
	Includes []string
	// Libraries are the folders in which a missing module, interface or package is sought, as
	// a file with its name and one of Extensions. Those are .sv and .v by default.
	Libraries, Extensions []string
	// LibraryFiles are read after Files. A module of theirs counts only if it is needed and missing.
	LibraryFiles []string
	// BlackBoxes are modules whose bodies are left out.
	BlackBoxes []string
	// Frontend is the part of Yosys that reads the sources.
	Frontend Frontend
	// Clocks name clocks that are not seen to be ones, and Ratios are as "fast:slow=3:2".
	Clocks, Ratios []string
	// LockStep writes every register in every step, whatever its clock.
	LockStep bool
	// LargeMemory, unless it is 0, is the fewest bits of a memory that the model has as ports alone.
	LargeMemory int `json:",omitempty"`
	// Program is Yosys's path or name. The default is "yosys".
	Program string
	// Timeout and Memory, in bytes, bound the making of the model. Zero means the default.
	Timeout time.Duration
	Memory  int64
	// Progress, if not nil, is told each stage as it begins, such as "elaborating".
	Progress func(stage string) `json:"-"`
	// Sought, if not nil, is told each path whose content or absence the model may depend on, perhaps
	// more than once. The empty path stands for a file whose name is not known.
	Sought func(path string) `json:"-"`
}

// Frontend is one of Yosys's readers of Verilog.
type Frontend string

// The front ends. With the zero value, or Auto, slang reads the design if the Yosys has it. What
// slang refuses is then tried with the other.
const (
	Auto    Frontend = "auto"
	Slang   Frontend = "slang"
	Classic Frontend = "verilog"
)

// IsSource reports whether path is named as a Verilog file is.
func IsSource(path string) bool {
	return slices.Contains([]string{".v", ".sv", ".vh", ".svh"}, strings.ToLower(filepath.Ext(path)))
}

var (
	identifier   = pattern(`^[A-Za-z_][\w$]*$`)
	constantName = pattern(`^[A-Za-z_]\w*(::[A-Za-z_]\w*)?$`)
	number       = pattern(`^-?(\d[\d_]*(\.\d+)?|\d*'[sS]?([bB][01_]+|[oO][0-7_]+|[dD][\d_]+|[hH][[:xdigit:]_]+))$`)
)

// check finds the faults that need no Yosys, but for those of parameters and defines.
func (r *Request) check() error {
	var errs []error
	if len(r.Files) == 0 {
		errs = append(errs, errors.New("there is no Verilog file"))
	}
	for i, path := range slices.Concat(r.Files, r.Includes, r.Libraries) {
		switch info, err := os.Stat(path); {
		case err != nil:
			errs = append(errs, fmt.Errorf("%s: %w", path, errors.Unwrap(err)))
		case i < len(r.Files) && info.IsDir():
			errs = append(errs, fmt.Errorf("%s: this is a folder, not a Verilog file", path))
		case i >= len(r.Files)+len(r.Includes) && !info.IsDir():
			errs = append(errs, fmt.Errorf("%s: -y needs a folder", path))
		case i >= len(r.Files) && !info.IsDir():
			errs = append(errs, fmt.Errorf("%s: --include needs a folder", path))
		}
	}
	if r.Top != "" && !identifier().MatchString(r.Top) {
		errs = append(errs, fmt.Errorf("--top: %q is not a plain Verilog name", r.Top))
	}
	if !slices.Contains([]Frontend{"", Auto, Slang, Classic}, r.Frontend) {
		errs = append(errs, fmt.Errorf("--frontend: %q is none of %s, %s and %s", r.Frontend, Auto, Slang, Classic))
	}
	return errors.Join(errs...)
}

func (r *Request) begin(stage string) {
	if r.Progress != nil {
		r.Progress(stage)
	}
}

func (r *Request) seek(path string) {
	if r.Sought != nil {
		r.Sought(path)
	}
}

// predefined are the macros that Yosys gives a formal flow, and our own.
var predefined = []verilog.Define{{Name: "YOSYS", Text: "1"}, {Name: "FORMAL", Text: "1"}, {Name: "HEADWAY", Text: "1"}}

// macros returns all that is defined before the first file.
func (r *Request) macros() ([]verilog.Define, error) {
	list := slices.Clone(predefined)
	for _, define := range r.Defines {
		name, value, hasValue := strings.Cut(define, "=")
		switch {
		case !identifier().MatchString(name):
			return nil, fmt.Errorf("--define: %q is not a plain Verilog name", name)
		case strings.ContainsAny(value, "\r\n\x00") || strings.HasSuffix(value, `\`):
			return nil, fmt.Errorf("--define %s: the text must be one line, with no backslash at its end", name)
		case strings.Count(value, "/*") > strings.Count(value, "*/"):
			return nil, fmt.Errorf("--define %s: the text opens a comment and does not close it", name)
		case !hasValue:
			value = "1"
		}
		list = append(list, verilog.Define{Name: name, Text: value})
	}
	for _, name := range r.Undefines {
		if !identifier().MatchString(name) {
			return nil, fmt.Errorf("--undefine: %q is not a plain Verilog name", name)
		}
	}
	return list, nil
}

// clocking returns what the request says of clocks.
func (r *Request) clocking() (o lower.Options, err error) {
	o = lower.Options{Clocks: r.Clocks, LockStep: r.LockStep, LargeMemory: r.LargeMemory}
	if r.LockStep && len(r.Clocks)+len(r.Ratios) > 0 {
		return o, errors.New("--lock-step heeds no clock, so it goes with neither --clock nor --clock-ratio")
	}
	for _, text := range r.Ratios {
		ratio, err := lower.ParseRatio(text)
		if err != nil {
			return o, fmt.Errorf("--clock-ratio: %w", err)
		}
		o.Ratios = append(o.Ratios, ratio)
	}
	return o, nil
}

// override is a value for a parameter of the top. Neither holds a mark that means anything in a script.
type override struct{ name, value string }

// overrides returns the last value of each parameter.
func (r *Request) overrides() (list []override, err error) {
	for _, param := range r.Params {
		name, value, _ := strings.Cut(param, "=")
		switch {
		case !identifier().MatchString(name):
			return nil, fmt.Errorf("--param: %q is not a plain Verilog name", name)
		case value == `""`:
			value = "8'd0"
		case len(value) >= 2 && value[0] == '"' && value[len(value)-1] == '"':
			value = stringLiteral(value[1 : len(value)-1])
		case !number().MatchString(value) && !constantName().MatchString(value):
			return nil, fmt.Errorf("--param %s: the value must be a number, such as 8 or 4'hf, a string in double quotes or a name, not %q", name, value)
		}
		list = append(slices.DeleteFunc(list, func(earlier override) bool { return earlier.name == name }), override{name, value})
	}
	return list, nil
}

// stringLiteral spells every byte in octal, so that none means anything to Verilog.
func stringLiteral(text string) string {
	var spelled strings.Builder
	for _, b := range []byte(text) {
		fmt.Fprintf(&spelled, `\%03o`, b)
	}
	return `"` + spelled.String() + `"`
}
