package lower

import (
	"cmp"
	"maps"
	"slices"

	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/netlist"
)

// state gives what a register stores, and a bank.
type state struct {
	content  func(*register) lit
	contents func(*bank) *content
}

// frame is the circuit at one instant, as literals of another graph.
type frame struct {
	*circuit
	graph *netlist.Netlist
	// source gives the value of a port, of a free value and of the first step.
	source func(lit) lit
	state
	// opaque, if not nil, picks the registers that show what they store, whatever forces them.
	opaque func(*register) bool
	// symbolic is set if source gives what is fetched from a bank too.
	symbolic bool
	banked   map[*bank]*content

	// pages have each variable's value plus two, or else unvisited or open.
	pages [][]lit
	// stack has the open variables, each of which waits for the next.
	stack []netlist.Var
}

const (
	pageSize = 1024

	unvisited, open lit = 0, 1
)

func (f *frame) slot(v netlist.Var) *lit {
	if f.pages == nil {
		f.pages = make([][]lit, f.NumVars()/pageSize+1)
	}
	if f.pages[v/pageSize] == nil {
		f.poll(f.graph.NumVars())
		f.pages[v/pageSize] = make([]lit, pageSize)
	}
	return &f.pages[v/pageSize][v%pageSize]
}

// value returns l in this frame.
func (f *frame) value(l lit) lit {
	base := len(f.stack)
	value, ready := f.need(l)
	for ; !ready; value, ready = f.need(l) {
		for len(f.stack) > base {
			if v := f.stack[len(f.stack)-1]; f.compute(v) {
				f.stack = f.stack[:len(f.stack)-1]
			}
		}
	}
	return value
}

// need returns the value of l, or else opens its variable.
func (f *frame) need(l lit) (value lit, ready bool) {
	if l <= one {
		return l, true
	}
	switch slot := f.slot(l.Var()); *slot {
	case unvisited:
		*slot, f.stack = open, append(f.stack, l.Var())
	case open:
		f.loop(f.stack[slices.Index(f.stack, l.Var()):])
	default:
		return (*slot - 2).NotIf(l.Negated()), true
	}
	return none, false
}

// compute gives v its value, unless it has to open something else first.
func (f *frame) compute(v netlist.Var) (ready bool) {
	value, ready := one, true
	switch x := f.leaf(v.Lit()); {
	case x == nil:
		// The older operand comes first, and is mostly the condition of a multiplexer.
		b, a := f.Operands(v)
		if value, ready = f.need(a); ready && value != zero {
			if b, ready = f.need(b); ready {
				value = f.graph.And(value, b)
			}
		}
	case x.kind == stored:
		value = f.content(f.registers[x.index])
	case x.kind == fetched:
		value, ready = f.fetched(v.Lit(), f.fetches[x.index])
	case x.kind == shown && f.opaque != nil && f.opaque(f.registers[x.index]):
		value, ready = f.need(f.registers[x.index].stored)
	case x.kind == net || x.kind == shown:
		value, ready = f.need(x.driver)
	case x.kind != outside:
		value = f.source(v.Lit())
	}
	if ready {
		*f.slot(v) = value + 2
	}
	return ready
}

func (f *frame) vector(v vec) vec {
	values := make(vec, len(v))
	for i, l := range v {
		values[i] = f.value(l)
	}
	return values
}

func (f *frame) word(w word) vec {
	if w.bank == nil {
		return f.vector(w.bits)
	}
	values, stored := make(vec, len(w.bits)), f.bits(w.bank)
	for i, position := range w.bits {
		values[i] = stored.bits[position]
	}
	return values
}

// loop refuses the design, in which these variables depend on each other.
func (c *circuit) loop(circle []netlist.Var) {
	names := map[string]bool{}
	var at verilog.Place
	for _, v := range circle {
		if c.leaf(v.Lit()) == nil {
			continue
		}
		if w := c.wordOf(v.Lit()); w.name != unnamed {
			names[w.name], at = true, cmp.Or(at, w.Place)
		}
	}
	through := ""
	if len(names) > 0 {
		through = " through " + Some(slices.SortedFunc(maps.Keys(names), compareNames))
	}
	fail(at, "there is a combinational loop%s; break it with a register", through)
}
