package goal

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/netlist"
)

// Functions evaluates the calls in an expression, as [expr.Scope] does.
type Functions func(function string, args []string) (netlist.Vec, error)

// Define gives the expressions that g compiles from now on the functions that library
// makes for it. A clone of g has its own made.
func (g *Goal) Define(library func(*Goal) Functions) { g.library, g.functions = library, library(g) }

var positional = regexp.MustCompile(`^\$[lio]\d+$`)

// Reads returns the width of each signal that texts name. It fails if one of them has
// no counterpart in an instance of the design.
func (g *Goal) Reads(texts []string) (map[string]int, error) {
	s := recorder{scope{g: g, functions: g.functions}, map[string]int{}}
	for _, text := range texts {
		if _, err := expr.Compile(text, s); err != nil {
			return nil, err
		}
	}
	for _, name := range slices.Sorted(maps.Keys(s.widths)) {
		switch {
		case name == ResetLeft:
		case name == Pending || g.Monitor(name) != nil:
			return nil, fmt.Errorf("its proof reads the monitor %s, which no instance has; state it with reaches or often alone, and prove it without ghosts or lemmas", name)
		case positional.MatchString(name) || len(g.Design.Netlist.Lookup(name)) == 0:
			return nil, fmt.Errorf("its proof names %s by position, which means nothing in an instance; "+
				"give it named terms with abstract and measure, and no_refine = true", name)
		}
	}
	return s.widths, nil
}

// recorder notes the names of the words that are found.
type recorder struct {
	scope
	widths map[string]int
}

func (r recorder) Resolve(name string) []expr.Symbol {
	symbols := r.scope.Resolve(name)
	if len(symbols) == 1 && len(symbols[0].Unpacked) == 0 && !symbols[0].Constant {
		r.widths[name] = symbols[0].Width
	}
	return symbols
}

// Instance returns the scope in which each name in widths stands for the signal
// instance.name, and no other name for anything. [ResetLeft] stays the goal's own.
func (g *Goal) Instance(instance string, widths map[string]int, functions Functions) (expr.Scope, error) {
	s := instanceScope{scope{g: g, functions: functions}, instance, map[string][]expr.Symbol{}}
	for _, name := range slices.Sorted(maps.Keys(widths)) {
		full := instance + "." + name
		if name == ResetLeft {
			full = name
		}
		symbols := s.scope.Resolve(full)
		switch {
		case len(symbols) == 0 && name == ResetLeft:
			return nil, fmt.Errorf("the module's proof reads %s; give this property the module's reset too", name)
		case len(symbols) == 0:
			return nil, fmt.Errorf("the instance %s lacks the signal %s: the design has no %s", instance, name, full)
		case symbols[0].Width != widths[name]:
			return nil, fmt.Errorf("the signal %s has %d bits, but the module's %s has %d", full, symbols[0].Width, name, widths[name])
		}
		s.symbols[name] = symbols
	}
	return s, nil
}

type instanceScope struct {
	scope
	instance string
	symbols  map[string][]expr.Symbol
}

func (s instanceScope) Resolve(name string) []expr.Symbol {
	if shape := s.g.Shape(s.instance + "." + name); len(shape.Unpacked) > 0 {
		return []expr.Symbol{{Shape: shape}}
	}
	if symbols, found := s.symbols[name]; found {
		return symbols
	}
	// A constant is the instance's own, or else a package's or an enum's.
	source := &s.g.Design.Source
	if own := source.Constant(s.instance + "." + name); own != nil {
		return constants(own)
	}
	return constants(slices.DeleteFunc(source.Constant(name), func(c design.Constant) bool { return !c.Enumerator && !strings.Contains(name, "::") }))
}
