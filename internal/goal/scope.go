package goal

import (
	"fmt"
	"iter"

	"github.com/headway-hw/headway/internal/expr"
	"github.com/headway-hw/headway/internal/spec"
	"github.com/headway-hw/headway/netlist"
)

// Expression compiles text over the design's names and the monitors, into the
// goal's netlist. An error names the design and the place of the text.
func (g *Goal) Expression(text spec.Text) (netlist.Vec, error) {
	bits, err := expr.Compile(text.Value, scope{g})
	if err != nil {
		return nil, fmt.Errorf("%s: %s: %w", g.Design.Path, text.Place, err)
	}
	return bits, nil
}

// Condition is like Expression, and returns the literal for "it is not 0".
func (g *Goal) Condition(text spec.Text) (netlist.Lit, error) {
	bits, err := g.Expression(text)
	return g.Netlist.Any(bits...), err
}

// scope gives expressions their names.
type scope struct{ g *Goal }

func (s scope) Netlist() *netlist.Netlist { return s.g.Netlist }

func (s scope) Resolve(name string) []expr.Symbol {
	for _, w := range s.g.Monitors {
		if w.Name == name {
			return []expr.Symbol{{Width: len(w.Bits), Bit: func(i int) netlist.Lit { return w.Bits[i] }}}
		}
	}
	var symbols []expr.Symbol
	for _, w := range s.g.Design.Signals(name) {
		symbols = append(symbols, expr.Symbol{Width: len(w.Bits), Offset: w.Offset, Bit: func(i int) netlist.Lit {
			if w.Bits[i] == netlist.Missing {
				return netlist.Missing
			}
			return s.g.Cone.Import(w.Bits[i])
		}})
	}
	return symbols
}

func (s scope) Names() iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, w := range s.g.Design.Netlist.Words() {
			if !yield(w.Name) {
				return
			}
		}
	}
}

func (s scope) Call(function string, _ []string) (netlist.Vec, error) {
	return nil, fmt.Errorf("there is no function %s", function)
}
