package lower

import (
	"cmp"
	"slices"

	"github.com/headway-hw/headway/internal/verilog"
	"github.com/headway-hw/headway/netlist"
)

// frame is the circuit at one instant, as literals of another graph.
type frame struct {
	*circuit
	graph *netlist.Netlist
	// source gives the value of a port, of a free value and of the first step.
	source func(lit) lit
	// content gives what a register stores.
	content func(*register) lit
	// opaque, if not nil, picks the registers that show what they store, whatever forces them.
	opaque func(*register) bool

	// pages have each variable's value plus two, 1 while it is being worked out, or 0.
	pages [][]lit
	open  []lit // the nets that are being worked out
}

const pageSize = 1024

// value returns l in this frame.
func (f *frame) value(l lit) lit {
	v := l.Var()
	if v == 0 {
		return l
	}
	if f.pages == nil {
		f.pages = make([][]lit, f.NumVars()/pageSize+1)
	}
	if f.pages[v/pageSize] == nil {
		f.poll(f.graph.NumVars())
		f.pages[v/pageSize] = make([]lit, pageSize)
	}
	slot := &f.pages[v/pageSize][v%pageSize]
	if *slot == 1 {
		f.loop()
	}
	if *slot == 0 {
		*slot = 1
		*slot = f.compute(v) + 2
	}
	return (*slot - 2).NotIf(l.Negated())
}

func (f *frame) compute(v netlist.Var) lit {
	x := f.leaf(v.Lit())
	switch {
	case x == nil:
		// The older operand comes first, and is mostly the condition of a multiplexer.
		b, a := f.Operands(v)
		if a = f.value(a); a == zero {
			return zero
		}
		return f.graph.And(a, f.value(b))
	case x.kind == outside:
		return one
	case x.kind == stored:
		return f.content(f.registers[x.index])
	case x.kind == shown && f.opaque != nil && f.opaque(f.registers[x.index]):
		return f.value(f.registers[x.index].stored)
	case x.kind == net || x.kind == shown:
		f.open = append(f.open, v.Lit())
		value := f.value(x.driver)
		f.open = f.open[:len(f.open)-1]
		return value
	}
	return f.source(v.Lit())
}

func (f *frame) vector(v vec) vec {
	values := make(vec, len(v))
	for i, l := range v {
		values[i] = f.value(l)
	}
	return values
}

// loop refuses the design, for the last of the open nets depends on one of them.
func (f *frame) loop() {
	last := f.leaf(f.open[len(f.open)-1]).driver
	start := slices.IndexFunc(f.open, func(l lit) bool { return f.feeds(l, last, map[netlist.Var]bool{}) })
	var names []string
	var at verilog.Place
	for _, l := range f.open[max(start, 0):] {
		if w := f.wordOf(l); w.name != unnamed && !slices.Contains(names, w.name) {
			names, at = append(names, w.name), cmp.Or(at, w.Place)
		}
	}
	through := ""
	if slices.Sort(names); len(names) > 0 {
		through = " through " + Some(names)
	}
	fail(at, "there is a combinational loop%s; break it with a register", through)
}

// feeds reports whether the gates of l read the net n.
func (c *circuit) feeds(n, l lit, seen map[netlist.Var]bool) bool {
	v := l.Var()
	if c.Kind(v) != netlist.KindAnd || seen[v] {
		return v == n.Var()
	}
	seen[v] = true
	a, b := c.Operands(v)
	return c.feeds(n, a, seen) || c.feeds(n, b, seen)
}
