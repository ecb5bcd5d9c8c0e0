package expr_test

import (
	"fmt"
	"iter"
	"maps"
	"math/big"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/netlist"
)

// scope is a circuit of inputs, which notes what is asked of it.
type scope struct {
	n       *netlist.Netlist
	symbols map[string][]expr.Symbol
	values  map[netlist.Lit]bool
	asked   []string
	args    []string
}

func newScope() *scope {
	return &scope{n: netlist.New(), symbols: map[string][]expr.Symbol{}, values: map[netlist.Lit]bool{}}
}

// add declares a signal with the value x, less the bits at the positions gaps.
func (s *scope) add(name string, width, offset int, x *big.Int, gaps ...int) {
	bits := make(netlist.Vec, width)
	for i := range bits {
		bits[i] = s.n.AddInput("")
		s.values[bits[i]] = x.Bit(i) == 1
	}
	for _, i := range gaps {
		bits[i] = netlist.Missing
	}
	s.symbols[name] = append(s.symbols[name], expr.Symbol{Width: width, Offset: offset, Bit: func(i int) netlist.Lit {
		if len(s.asked) < 100 {
			s.asked = append(s.asked, fmt.Sprintf("%s:%d", name, i))
		}
		return bits[i]
	}})
}

func (s *scope) Netlist() *netlist.Netlist         { return s.n }
func (s *scope) Resolve(name string) []expr.Symbol { return s.symbols[name] }
func (s *scope) Names() iter.Seq[string]           { return maps.Keys(s.symbols) }

func (s *scope) Call(function string, args []string) (netlist.Vec, error) {
	if function != "count" {
		return nil, fmt.Errorf("unknown function %s", function)
	}
	s.args = args
	return netlist.Uint(uint64(len(args)), 4), nil
}

// eval compiles and simulates text, and returns the result as width'dvalue.
func (s *scope) eval(t *testing.T, text string) string {
	t.Helper()
	bits, err := expr.Compile(text, s)
	if err != nil {
		t.Fatal(err)
	}
	sim, x := s.simulate(t), new(big.Int)
	for i, l := range bits {
		if sim.Bit(l) {
			x.SetBit(x, i, 1)
		}
	}
	return fmt.Sprintf("%d'd%v", len(bits), x)
}

func sampleScope() *scope {
	s := newScope()
	for _, w := range []struct {
		name          string
		width, offset int
		value         int64
		gaps          []int
	}{
		{"a", 4, 0, 12, nil}, {"b", 4, 0, 3, nil}, {"x", 8, 0, 0xa5, nil}, {"p", 2, 0, 2, nil}, {"one", 1, 0, 1, nil},
		{"off", 4, 4, 6, nil}, {"neg", 4, -2, 5, nil}, {"wide", 32, 0, 1, nil},
		{"m[0]", 4, 0, 7, nil}, {"m[1]", 4, 0, 8, nil}, {"m[2]", 4, 0, 9, nil},
		{"holed[0]", 2, 0, 0, nil}, {"holed[2]", 2, 0, 0, nil},
		{"ragged[0]", 2, 0, 0, nil}, {"ragged[1]", 3, 0, 0, nil},
		{"thin[0]", 2, 0, 0, []int{0}}, {"thin[1]", 2, 0, 2, nil},
		{"v", 2, 0, 1, nil}, {"v[1]", 3, 0, 5, nil},
		{"g[0].u.count", 3, 0, 6, nil}, {"u.a+b", 2, 0, 3, nil}, {"a+b.q", 2, 0, 2, nil}, {`\1st`, 2, 0, 1, nil},
		{"top::state", 2, 0, 2, nil}, {"top#state", 2, 0, 2, nil}, {"two words", 3, 0, 4, nil}, {"$pending", 1, 0, 1, nil}, {"Ready", 1, 0, 0, nil},
		{"gappy", 6, 0, 0b110011, []int{2, 3}}, {"twin", 1, 0, 0, nil}, {"twin", 2, 0, 0, nil},
	} {
		s.add(w.name, w.width, w.offset, big.NewInt(w.value), w.gaps...)
	}
	return s
}
