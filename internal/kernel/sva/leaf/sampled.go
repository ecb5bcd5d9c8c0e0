package leaf

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/internal/kernel/ternary"
	"github.com/headway-hw/headway/netlist"
)

// MaxPast bounds the latches of one call of $past.
const MaxPast = 1 << 16

// function is a sampled-value or a bit-counting function.
type function struct {
	// most counts the arguments that it may have.
	most  int
	build func(s *scope, args []sva.Expr) expr.Value
}

var functions map[string]function

func init() { //nolint:gochecknoinits // the functions evaluate their arguments, which needs the table
	// changes makes a function of the value now and that at the tick before.
	changes := func(f func(n *netlist.Netlist, now, before netlist.Vec) netlist.Lit, bits int) function {
		return function{1, func(s *scope, args []sva.Expr) expr.Value {
			now := s.sampled(args[0]).Bits
			now = now[:min(len(now), bits)]
			return flag(f(s.Netlist(), now, s.past(now, 1, netlist.True)))
		}}
	}
	ones := func(exactly bool) function {
		return function{1, func(s *scope, args []sva.Expr) expr.Value {
			n, one, two := s.Netlist(), netlist.False, netlist.False
			for _, bit := range s.value(args[0], 0).Bits {
				one, two = n.Or(one, bit), n.Or(two, n.And(one, bit))
			}
			return flag(n.And(two.Not(), n.Or(one, netlist.True.NotIf(exactly))))
		}}
	}
	functions = map[string]function{
		"$sampled": {1, func(s *scope, args []sva.Expr) expr.Value { return s.value(args[0], 0) }},
		"$past":    {3, (*scope).pastCall},
		"$rose":    changes(func(n *netlist.Netlist, now, before netlist.Vec) netlist.Lit { return n.And(now[0], before[0].Not()) }, 1),
		"$fell":    changes(func(n *netlist.Netlist, now, before netlist.Vec) netlist.Lit { return n.And(now[0].Not(), before[0]) }, 1),
		"$stable":  changes((*netlist.Netlist).Equal, expr.MaxWidth),
		"$changed": changes(func(n *netlist.Netlist, now, before netlist.Vec) netlist.Lit { return n.Equal(now, before).Not() }, expr.MaxWidth),
		"$onehot":  ones(true),
		"$onehot0": ones(false),
		"$isunknown": {1, func(s *scope, args []sva.Expr) expr.Value {
			return flag(s.Netlist().Any(s.value(args[0], 0).Unknown...))
		}},
		"$countbits": {5, (*scope).countBits},
	}
}

func flag(l netlist.Lit) expr.Value { return expr.Value{Bits: netlist.Vec{l}} }

func (s *scope) call(name sva.Token, f function, args []sva.Expr) expr.Value {
	if len(args[0]) == 0 || len(args) > f.most || slices.ContainsFunc(args, func(e sva.Expr) bool { return len(e) > 0 && e[0].Text == "@" }) {
		sva.Fail(name.Pos, "%s takes from 1 to %d arguments, and no clock of its own", name.Text, f.most)
	}
	if s.depth++; s.depth > sva.MaxNesting {
		sva.Fail(name.Pos, "the calls are nested too deeply: the limit is %d levels", sva.MaxNesting)
	}
	defer func() { s.depth-- }()
	return f.build(s, args)
}

// sampled returns the value of an argument whose history is kept.
func (s *scope) sampled(e sva.Expr) expr.Value {
	if i := slices.IndexFunc(e, func(t sva.Token) bool { return t.Local != nil }); i >= 0 {
		sva.Fail(e[i].Pos, "a local variable has no earlier value to sample")
	}
	v := s.value(e, 0)
	if len(v.Bits) > MaxPast {
		sva.Fail(e[0].Pos, "the sampled value is too wide: the limit is %d bits", MaxPast)
	}
	return v
}

func (s *scope) pastCall(args []sva.Expr) expr.Value {
	v, ticks, gate := s.sampled(args[0]), 1, netlist.True
	if len(args) > 1 && len(args[1]) > 0 {
		if ticks = sva.Constant(args[1]); ticks < 1 || ticks > MaxPast/len(v.Bits) {
			sva.Fail(args[1][0].Pos, "$past looks back at least 1 tick, and may keep %d bits in all", MaxPast)
		}
	}
	if len(args) > 2 && len(args[2]) > 0 {
		gate = s.Netlist().Any(s.sampled(args[2]).Bits...)
	}
	return expr.Value{Bits: s.past(v.Bits, ticks, gate), Signed: v.Signed}
}

// past returns what bits were so many ticks with gate ago. Before there have been as many, they
// have the value that follows from the first values of latches, or else any value.
func (s *scope) past(bits netlist.Vec, ticks int, gate netlist.Lit) netlist.Vec {
	circuit, n := s.leaf.circuit, s.host.Cone.Netlist
	first := make(ternary.Step, circuit.NumVars())
	first.Eval(circuit, func(v netlist.Var) ternary.Value {
		if circuit.Kind(v) != netlist.KindInput {
			return 0
		}
		if l := s.leaf.inputs[circuit.Position(v)].signal; n.Kind(l.Var()) == netlist.KindLatch && n.Latch(l).Init <= netlist.True {
			return ternary.Of(n.Latch(l).Init == netlist.True)
		}
		return ternary.Unknown
	})
	value := s.inGoal(s.leaf, bits)
	shifts := n.And(s.Tick, s.inGoal(s.leaf, netlist.Vec{gate})[0])
	for range ticks {
		latches, isNew := s.host.History(fmt.Sprint(value, shifts), len(bits))
		for i := 0; isNew && i < len(latches); i++ {
			l := n.Latch(latches[i])
			if l.Next, l.Init = n.Mux(shifts, value[i], l.Lit), l.Lit; first.At(bits[i]) != ternary.Unknown {
				l.Init = netlist.False.NotIf(first.At(bits[i]) == ternary.One)
			}
		}
		value = latches
	}
	before := make(netlist.Vec, len(value))
	for i, l := range value {
		before[i] = s.signal(l)
	}
	return before
}

func (s *scope) countBits(args []sva.Expr) expr.Value {
	n, v := s.Netlist(), s.value(args[0], 0)
	wanted := map[byte]bool{}
	for _, e := range args[1:] {
		if text := strings.ToLower(e.String()); slices.Contains(strings.Fields("0 1 '0 '1 'x 'z 1'b0 1'b1 1'bx 1'bz"), text) {
			wanted[text[len(text)-1]] = true
		} else {
			clear(wanted)
			break
		}
	}
	if len(wanted) == 0 {
		sva.Fail(args[0][0].Pos, "$countbits needs the bits to count: '0, '1, 'x or 'z")
	}
	unknown, sum := v.Unknown.Extend(len(v.Bits), netlist.False), make(netlist.Vec, bits.Len(uint(len(v.Bits))))
	is := func(digit byte) netlist.Lit { return netlist.False.NotIf(wanted[digit]) }
	for i, bit := range v.Bits {
		sum = n.Add(sum, netlist.Vec{n.Mux(unknown[i], is('x'), n.Mux(bit, is('1'), is('0')))}.Extend(len(sum), netlist.False))
	}
	return expr.Value{Bits: sum.Extend(expr.IntWidth, netlist.False), Signed: true}
}
