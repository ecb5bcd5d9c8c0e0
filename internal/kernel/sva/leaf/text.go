package leaf

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"sort"
	"strings"
	"unicode/utf8"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/netlist"
)

// scope builds the circuit of one leaf.
type scope struct {
	*Layer
	leaf *Leaf
	made map[input]netlist.Lit
	// standIns are what has been taken out of the text: local variables and the values of calls.
	standIns map[string]expr.Symbol
}

func (l *Layer) newScope() *scope {
	return &scope{l, &Leaf{circuit: netlist.New()}, map[input]netlist.Lit{}, map[string]expr.Symbol{}}
}

func (s *scope) input(in input) netlist.Lit {
	if _, known := s.made[in]; !known {
		s.made[in], s.leaf.inputs = s.leaf.circuit.AddInput(""), append(s.leaf.inputs, in)
	}
	if in.local != noLocal {
		s.leaf.Locals |= 1 << in.local
	}
	return s.made[in]
}

// signal returns what stands in the circuit for a literal of the goal's netlist.
func (s *scope) signal(l netlist.Lit) netlist.Lit {
	if l == netlist.Missing || l.Var() == 0 {
		return l
	}
	return s.input(input{local: noLocal, signal: l.Var().Lit()}).NotIf(l.Negated())
}

func (s *scope) Netlist() *netlist.Netlist { return s.leaf.circuit }
func (s *scope) Names() iter.Seq[string]   { return s.host.Scope.Names() }

func (s *scope) Call(function string, _ []string) (netlist.Vec, error) {
	return nil, fmt.Errorf("there is no function %s for an assertion", function)
}

func (s *scope) Resolve(name string) []expr.Symbol {
	if symbol, found := s.standIns[name]; found {
		return []expr.Symbol{symbol}
	}
	if s.built != nil {
		return s.builtLeaf(name)
	}
	symbols := slices.Clone(s.host.Scope.Resolve(name))
	for i, outer := range symbols {
		symbols[i].Bit = func(bit int) netlist.Lit { return s.signal(outer.Bit(bit)) }
		if outer.Latch != nil {
			symbols[i].Latch = func(bit int) netlist.Lit { return s.signal(outer.Latch(bit)) }
		}
	}
	return symbols
}

// builtLeaf returns the leaf of that name which the front end has made, if there is one.
func (s *scope) builtLeaf(name string) []expr.Symbol {
	i := slices.IndexFunc(s.built.Leaves, func(l design.Leaf) bool { return l.Name == name })
	if i < 0 {
		return nil
	}
	s.leaf.Text = name
	bits, cone := s.built.Leaves[i].Bits, s.host.Cone
	bit := func(i int) netlist.Lit { return s.signal(cone.Import(bits[i])) }
	if len(s.built.Locals) > 0 {
		c := NewCopier(s.host.Design.Netlist, s.leaf.circuit, func(v netlist.Var) netlist.Lit {
			for local, inputs := range s.built.Locals {
				if at := slices.Index(inputs, v.Lit()); at >= 0 {
					return s.input(input{local: local, bit: at})
				}
			}
			return s.signal(cone.Import(v.Lit()))
		})
		bit = func(i int) netlist.Lit { return c.Lit(bits[i]) }
	}
	return []expr.Symbol{{Width: len(bits), Bit: bit}}
}

// value returns e as IEEE 1800 reads it in a context of that width, or alone if that is 0.
func (s *scope) value(e sva.Expr, width int) expr.Value {
	var plain sva.Expr
	for i := 0; i < len(e); i++ {
		t := e[i]
		switch f := functions[t.Text]; {
		case t.Local != nil:
			local := s.Index(t.Local)
			bit := func(i int) netlist.Lit { return s.input(input{local: local, bit: i}) }
			t.Text = s.standIn(expr.Symbol{Width: s.Widths[local], Bit: bit, Shape: s.shapes[local]})
		case f.build != nil && i+1 < len(e) && e[i+1].Text == "(":
			end := e.Closing(i + 1)
			v := s.call(t, f, e[i+2:end].Split(","))
			bit := func(i int) netlist.Lit { return v.Bits[i] }
			t.Text, i = s.standIn(expr.Symbol{Width: len(v.Bits), Bit: bit, Shape: design.Shape{Signed: v.Signed}}), end
		case t.Text == "'0":
			t.Text = "1'b0"
		}
		plain = append(plain, t)
	}
	tree, err := expr.Parse(plain.String())
	if err == nil && width > 0 {
		zero, _ := expr.Parse(fmt.Sprintf("%d'sd0", width))
		one, _ := expr.Parse("1")
		tree.Root = &expr.Conditional{If: one.Root, Then: tree.Root, Else: zero.Root}
	}
	var v expr.Value
	if err == nil {
		v, err = tree.ElaborateIEEE(s)
	}
	if fault := (*expr.Error)(nil); errors.As(err, &fault) {
		sva.Fail(tokenAt(plain, fault.Column).Pos, "%s", fault.Cause)
	}
	return v
}

func (s *scope) standIn(symbol expr.Symbol) string {
	name := fmt.Sprint("$$", len(s.standIns))
	s.standIns[name] = symbol
	return name
}

// tokenAt returns the token of e that has that column of its text, or else the last.
func tokenAt(e sva.Expr, column int) sva.Token {
	return e[sort.Search(len(e)-1, func(i int) bool { return utf8.RuneCountInString(e[:i+1].String()) >= column })]
}

// integers has the widths of the types that are signed unless declared otherwise.
var integers = map[string]int{"byte": 8, "shortint": 16, "int": 32, "integer": 32, "longint": 64}

// maxLocalWidth bounds the bits of a local variable.
const maxLocalWidth = 1 << 12

// declare finds the types of the local variables.
func (l *Layer) declare() {
	if len(l.Locals) > MaxLocals {
		sva.Fail(l.Locals[MaxLocals].Type[0].Pos, "the property has too many local variables: the limit is %d", MaxLocals)
	}
	if l.built != nil && len(l.built.Locals) != len(l.Locals) {
		sva.Fail(0, "the model does not have the property's local variables")
	}
	for i, v := range l.Locals {
		var shape design.Shape
		var width int
		if l.built != nil {
			width = len(l.built.Locals[i])
		} else {
			shape, width = dataType(v.Type)
		}
		if width < 1 || width > maxLocalWidth {
			sva.Fail(v.Type[0].Pos, "a local variable may have from 1 to %d bits", maxLocalWidth)
		}
		l.shapes, l.Widths = append(l.shapes, shape), append(l.Widths, width)
	}
}

func dataType(e sva.Expr) (shape design.Shape, width int) {
	width, shape.Signed = integers[e[0].Text]
	vector := slices.Contains(strings.Fields("logic bit reg"), e[0].Text)
	rest := e[1:]
	if len(rest) > 0 && (rest[0].Text == "signed" || rest[0].Text == "unsigned") {
		shape.Signed, rest = rest[0].Text == "signed", rest[1:]
	}
	if vector {
		width = 1
	}
	for vector && len(rest) > 0 && rest[0].Text == "[" && rest.Closing(0) > 0 {
		bounds := rest[1:rest.Closing(0)].Split(":")
		if len(bounds) != 2 || len(bounds[0]) == 0 || len(bounds[1]) == 0 {
			break
		}
		r := design.Range{Left: sva.Constant(bounds[0]), Right: sva.Constant(bounds[1])}
		shape.Packed, rest = append(shape.Packed, r), rest[rest.Closing(0)+1:]
		width = int(min(int64(width)*int64(r.Size()), maxLocalWidth+1))
	}
	if width == 0 || len(rest) > 0 {
		sva.Fail(e[0].Pos, "expected the type of a local variable, such as logic [7:0] or int, found %.40q", e.String())
	}
	return shape, width
}

// tick returns the literal for the steps in which the property's clock ticks.
func (l *Layer) tick() netlist.Lit {
	if len(l.Clock) == 0 {
		return netlist.True
	}
	parts, tick := l.Clock.Split("iff"), netlist.True
	condition := func(e sva.Expr) netlist.Lit {
		f := l.elaborate(e, 0)
		l.needNoLocal(f, e, "a clock")
		return l.inGoal(f, f.bits)[0]
	}
	edge := parts[0]
	switch {
	case len(parts) > 2 || len(parts[len(parts)-1]) == 0:
		sva.Fail(l.Clock[0].Pos, "expected one condition after iff")
	case edge.Is("$global_clock"):
	case len(edge) > 1 && (edge[0].Text == "posedge" || edge[0].Text == "negedge"):
		var known bool
		if tick, known = l.edge(condition(edge[1:]), edge[0].Text == "posedge"); known {
			break
		}
		fallthrough
	default:
		sva.Fail(l.Clock[0].Pos, "the model does not say when @(%s) happens; leave the clock out to mean every step, "+
			"or name the steps as in @($global_clock iff tick)", edge)
	}
	if len(parts) == 2 {
		tick = l.host.Cone.Netlist.And(tick, condition(parts[1]))
	}
	return tick
}

// edge returns the steps that end with an edge of a clock, if the model says so. A latch shows its
// edges. Otherwise the clock's name stands for its ticks, or each step is a cycle, and the clock
// an input that nothing reads.
func (l *Layer) edge(clock netlist.Lit, rising bool) (tick netlist.Lit, known bool) {
	d, n := l.host.Design, l.host.Cone.Netlist
	origin, ok := l.host.Cone.Origin(clock)
	if ok && n.Kind(clock.Var()) == netlist.KindLatch {
		return n.And(clock.NotIf(rising), n.Latch(clock).Next.NotIf(clock.Negated() == rising)), true
	}
	if ticks := d.Source.Ticks; !ok || !rising || len(ticks) > 0 {
		return clock, ok && rising && slices.Contains(ticks, origin)
	}
	return netlist.True, !origin.Negated() && d.Netlist.Kind(origin.Var()) == netlist.KindInput && !isRead(d.Netlist, origin.Var())
}

// isRead reports whether a gate or a latch of n reads v.
func isRead(n *netlist.Netlist, v netlist.Var) bool {
	for gate := v + 1; int(gate) < n.NumVars(); gate++ {
		if n.Kind(gate) == netlist.KindAnd {
			if a, b := n.Operands(gate); a.Var() == v || b.Var() == v {
				return true
			}
		}
	}
	return slices.ContainsFunc(n.Latches, func(l netlist.Latch) bool { return l.Next.Var() == v })
}
