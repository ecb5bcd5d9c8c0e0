package goal

import (
	"fmt"
	"iter"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/netlist"
)

// Expression compiles text over the design's names and the monitors, into the
// goal's netlist. An error names the design and the place of the text.
func (g *Goal) Expression(text claim.Text) (netlist.Vec, error) {
	v, err := g.Value(text)
	return v.Bits, err
}

// Value is like Expression, and also gives the sign.
func (g *Goal) Value(text claim.Text) (expr.Value, error) {
	v, err := expr.Evaluate(text.Value, scope{g: g, functions: g.functions, inProof: g.compiled})
	if err != nil {
		return v, fmt.Errorf("%s: %s: %w", g.Design.Path, text.Place, err)
	}
	return v, nil
}

// Shape returns the type that the word or array called name has in g's expressions.
func (g *Goal) Shape(name string) design.Shape { return shapeOf(g.Design, name, g.Claim.Released) }

func shapeOf(d *design.Design, name string, released bool) design.Shape {
	if released {
		return design.Shape{}
	}
	return d.Source.Shape(name)
}

// Unsigned returns the expression for the bits of text, which may be signed, as an
// unsigned number. The engines compute with no others.
func Unsigned(text string, signed bool) string {
	switch {
	case !signed:
		return text
	case strings.Contains(text, `\`) && !strings.HasSuffix(text, " "):
		text += " " // an escaped name would take in the bracket
	}
	return "$unsigned(" + text + ")"
}

// Condition is like Expression, and returns the literal for "it is not 0".
func (g *Goal) Condition(text claim.Text) (netlist.Lit, error) {
	bits, err := g.Expression(text)
	return g.Netlist.Any(bits...), err
}

// ClaimScope returns the names of g's claim and assumptions, or those of its relation.
func (g *Goal) ClaimScope(relation bool) expr.Scope {
	if relation {
		return scope{g: g}.pair()
	}
	return scope{g: g}
}

// scope gives expressions their names.
type scope struct {
	g         *Goal
	functions Functions
	// inProof is false for the text of a claim, and inNext true inside a call of $next.
	inProof, inNext bool
}

func (s scope) Netlist() *netlist.Netlist { return s.g.Netlist }

func (s scope) Resolve(name string) []expr.Symbol {
	bits := s.g.Monitor(name)
	if bits == nil && s.inProof {
		bits = s.g.own(name)
	}
	if bits != nil {
		bit := func(i int) netlist.Lit { return bits[i] }
		return []expr.Symbol{{Width: len(bits), Bit: bit, Latch: bit}}
	}
	if v, ok := s.g.defined[name]; ok {
		return []expr.Symbol{{Width: len(v.Bits), Bit: func(i int) netlist.Lit { return v.Bits[i] }, Shape: design.Shape{Signed: v.Signed}}}
	}
	symbols, known := s.g.symbols[name]
	if known {
		return symbols
	}
	if symbols = Symbols(s.g.Design, name, s.g.Claim.Released, s.bring); len(symbols) > 0 {
		if s.g.symbols == nil {
			s.g.symbols = symbolCache{}
		}
		s.g.symbols[name] = symbols
	}
	return symbols
}

// symbolCache has the design's names that were asked for. A certificate repeats them often.
type symbolCache map[string][]expr.Symbol

// Symbols returns what name stands for in d, under today's meaning or the released one. Bring
// gives the literal that stands for a bit of d, which may be missing.
func Symbols(d *design.Design, name string, released bool, bring func(netlist.Lit) netlist.Lit) []expr.Symbol {
	shape := shapeOf(d, name, released)
	if len(shape.Unpacked) > 0 {
		return []expr.Symbol{{Shape: shape}}
	}
	var symbols []expr.Symbol
	for _, w := range d.Signals(name) {
		symbols = append(symbols, expr.Symbol{
			Width: len(w.Bits), Offset: w.Offset, Shape: shape,
			Bit:   func(i int) netlist.Lit { return bring(w.Bits[i]) },
			Latch: func(i int) netlist.Lit { return bring(LatchBehind(d.Netlist, w.Bits[i])) },
		})
	}
	if symbols == nil && !released {
		return constants(d.Source.Constant(name))
	}
	return symbols
}

func constants(list []design.Constant) (symbols []expr.Symbol) {
	for _, c := range list {
		s := expr.Symbol{Shape: c.Shape, Constant: true}
		if len(c.Unpacked) == 0 {
			s.Width, s.Bit = c.Bits(), c.Bit
		}
		symbols = append(symbols, s)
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
		for name := range s.g.Design.Source.Constants {
			if !yield(name) {
				return
			}
		}
	}
}

func (s scope) Call(function string, args []string) (netlist.Vec, error) {
	if function == NextName && s.inProof {
		return s.next(args)
	}
	if s.functions == nil {
		return nil, fmt.Errorf("there is no function %s for a claim or an assumption", function)
	}
	return s.functions(function, args)
}

// bring imports a bit of the design, unless it is missing.
func (s scope) bring(l netlist.Lit) netlist.Lit {
	if l == netlist.Missing {
		return l
	}
	return s.g.Cone.Import(l)
}

// The depths, in gates, to which [LatchBehind] looks. Certificates hold $latch,
// so they are part of its meaning.
const (
	wrapperDepth = 3
	resetDepth   = 4
)

// LatchBehind defines $latch for one bit. It returns the latch literal that l
// equals outside reset and the first step, or [netlist.Missing].
//
// It sees through two wrappers: a gate that forces a constant under a signal that
// the latch's next value reads too, and a choice between the latch and an input.
func LatchBehind(n *netlist.Netlist, l netlist.Lit) netlist.Lit {
	if l == netlist.Missing {
		return l
	}
	return unwrap(n, l, wrapperDepth)
}

func unwrap(n *netlist.Netlist, l netlist.Lit, depth int) netlist.Lit {
	if n.Kind(l.Var()) == netlist.KindLatch {
		return l
	}
	if n.Kind(l.Var()) != netlist.KindAnd || depth == 0 {
		return netlist.Missing
	}
	a, b := n.Operands(l.Var())
	if other, ok := besideInput(n, a, b); ok {
		return unwrap(n, other.NotIf(!l.Negated()), depth-1)
	}
	x, y := underReset(n, l.Var(), a, b, depth), underReset(n, l.Var(), b, a, depth)
	if (x == netlist.Missing) == (y == netlist.Missing) {
		return netlist.Missing
	}
	return min(x, y).NotIf(l.Negated())
}

// underReset returns the latch behind data, if its next value reads reset other
// than through gate.
func underReset(n *netlist.Netlist, gate netlist.Var, data, reset netlist.Lit, depth int) netlist.Lit {
	l := unwrap(n, data, depth-1)
	if l == netlist.Missing || !reads(n, n.Latch(l).Next.Var(), reset.Var(), gate, resetDepth) {
		return netlist.Missing
	}
	return l
}

// besideInput returns x if !(a && b) is "c ? an input : x" for a latch c whose
// next value is constant.
func besideInput(n *netlist.Netlist, a, b netlist.Lit) (x netlist.Lit, ok bool) {
	if !a.Negated() || !b.Negated() || n.Kind(a.Var()) != netlist.KindAnd || n.Kind(b.Var()) != netlist.KindAnd {
		return 0, false
	}
	var left, right [2]netlist.Lit
	left[0], left[1] = n.Operands(a.Var())
	right[0], right[1] = n.Operands(b.Var())
	for i, c := range left {
		for j, d := range right {
			if c != d.Not() || n.Kind(c.Var()) != netlist.KindLatch || n.Latch(c).Next > netlist.True {
				continue
			}
			early, late := left[1-i], right[1-j]
			if n.Latch(c).Next.NotIf(c.Negated()) == netlist.True {
				early, late = late, early
			}
			return late, n.Kind(early.Var()) == netlist.KindInput
		}
	}
	return 0, false
}

// reads reports whether target is v or lies at most depth gates below it, on a
// path that does not pass avoid.
func reads(n *netlist.Netlist, v, target, avoid netlist.Var, depth int) bool {
	if v <= target || v == avoid || depth == 0 || n.Kind(v) != netlist.KindAnd {
		return v == target
	}
	a, b := n.Operands(v)
	return reads(n, a.Var(), target, avoid, depth-1) || reads(n, b.Var(), target, avoid, depth-1)
}
