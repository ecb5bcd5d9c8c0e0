package icarus

import (
	"fmt"
	"math"
)

func (g *generator) wire() {
	w, s := g.signal("w"), g.scope(0, g.chance(3))
	g.line("wire %s = %s;", w.declaration(), s.expression(3))
	w.changes, w.unknown = *s.read, s.unknown
	g.publish(w)
}

// openWire has an x only where the source leaves the value open.
func (g *generator) openWire() {
	s := g.scope(0, false)
	anyIndex := func(int, int) string { return s.anyIndex() }
	value, width := "", 4
	memory, hasMemory := s.choose(true)
	switch choice := g.IntN(4); {
	case hasMemory:
		value, width = s.element(memory, anyIndex), memory.bits.size()
	case choice == 0:
		value = s.narrow(4) + pick(g, " / ", " % ") + s.narrow(2)
	case choice == 1:
		value = fmt.Sprintf("%s ? %s : 4'b%s", s.bit(), s.narrow(4), g.digits(4, "01xx"))
	default:
		v, _ := s.choose(false) // an input, if nothing else
		value, width = s.selection(v, anyIndex)
	}
	w := signal{name: g.name("open"), bits: g.span(width), changes: *s.read, unknown: true, openFor: math.MaxInt}
	g.line("wire %s = %s;", w.declaration(), value)
	g.publish(w)
}

// declareRegister gives r a first value in one of several ways, or none.
func (g *generator) declareRegister(r *signal) {
	value := g.literal(1+g.IntN(8), "01")
	switch g.IntN(5) {
	case 0:
		r.unknown, r.openFor = true, 1
		g.line("reg %s;", r.declaration())
	case 1:
		r.unknown, r.openFor = true, 1
		g.line("reg %s = %s;", r.declaration(), g.literal(r.bits.size(), "01x"))
	case 2:
		g.line("reg %s;\n  initial %s = %s;", r.declaration(), r.name, value)
	default:
		g.line("reg %s = %s;", r.declaration(), value)
	}
}

func (g *generator) register() {
	d, r := pick(g, g.domains...), g.signal("r")
	r.changes, r.unknown = d.at, g.chance(4)
	g.declareRegister(&r)
	s, first := g.scope(d.shuns, r.unknown).with(r), ""
	if g.chance(3) { // no other block may read what is assigned with =
		t := g.signal("t")
		t.unknown = r.unknown
		g.line("reg %s = 0;", t.declaration())
		s = s.with(t, t)
		first = block{s, t, "="}.statement(1) + "\n    "
		g.watch(t)
	}
	g.line("always @(%s) `STARTED begin\n    %s%s\n  end", d.event(), first, block{s, r, "<="}.statement(2))
	g.publish(r)
}

// resetRegister has an asynchronous reset, from an input or from a register.
func (g *generator) resetRegister() {
	d, r := pick(g, g.domains...), g.signal("a")
	edge, active, at := "posedge rst", "rst", atInputs
	switch {
	case g.chance(4):
		active, at = g.name("clear"), d.at
		edge = "posedge " + active
		s := g.scope(d.shuns, false)
		g.line("reg %s = 0;\n  always @(%s) `STARTED %[1]s <= %[3]s & %s;", active, d.event(), s.bit(), s.bit())
	case g.chance(2):
		edge, active = "negedge rst_n", "!rst_n"
	}
	r.changes = d.at | at
	g.declareRegister(&r)
	g.line("always @(%s or %s) `STARTED\n    if (%s) %s <= %s;\n    else %s", d.event(), edge, active, r.name,
		g.literal(r.bits.size(), "01"), block{g.scope(d.shuns, r.unknown).with(r), r, "<="}.statement(1))
	g.publish(r)
}

func (g *generator) combinational() {
	c, s := g.signal("c"), g.scope(0, g.chance(4))
	c.unknown = s.unknown
	g.line("reg %s;\n  %s `AWAKE begin\n    %s = %s;\n    %s\n  end", c.declaration(), pick(g, "always @*", "`COMB"), c.name, s.expression(1), block{s.with(c), c, "="}.statement(2))
	c.changes = *s.read
	g.publish(c)
}

func (g *generator) memory() {
	d, m := pick(g, g.domains...), g.signal("mem")
	m.changes, m.dimensions = d.at, []span{g.span(2 + g.IntN(4))}
	if g.chance(3) {
		m.dimensions = []span{g.span(2 + g.IntN(2)), g.span(2 + g.IntN(2))}
	}
	words, values := m.words(), ""
	if g.chance(3) {
		words, m.unknown, m.openFor = words[:g.IntN(2)], true, 1
	}
	for _, w := range words {
		values += fmt.Sprintf(" %s = %s;", w.name, g.literal(m.bits.size(), "01"))
	}
	g.line("reg %s;\n  initial begin%s end", m.declaration(), values)
	b := block{g.scope(d.shuns, m.unknown).with(m), m, "<="}
	g.line("always @(%s) `STARTED begin\n    %s\n    %s\n  end", d.event(), b.statement(1), b.statement(g.IntN(2)))
	g.publish(m)
	pick(g, g.openWire, g.wire)()
}

func (g *generator) function() {
	f, p, q := g.signal("f"), g.signal("p"), g.signal("q")
	s := scope{g, []signal{p, q}, false, new(moments)}
	g.line("function automatic %s(input %s, input %s);\n    %s = %s;\n    %s\n  endfunction", f.declaration(), p.declaration(), q.declaration(),
		f.name, s.expression(1), block{s, f, "="}.statement(1))
	g.functions = append(g.functions, f.name)
	g.wire()
}

// instance has ports whose widths are parameters, and need not be those of its connections.
func (g *generator) instance() {
	d, kind, name := pick(g, g.domains...), g.name("sub"), g.name("u")
	width := 2 + g.IntN(5)
	p := signal{name: "p", bits: span{width - 1, 0}, signed: g.chance(2)}
	x := signal{name: "x", bits: span{width, 1}, signed: g.chance(2)}
	sign := map[bool]string{true: "signed "}
	functions := g.functions
	g.functions = nil
	inside := scope{g, []signal{p, x}, false, new(moments)}
	fmt.Fprintf(&g.submodules, "module %s #(parameter W = 1, parameter %sK = 0) (input c, input %s[W-1:0] p, output %s[W-1:0] y);\n"+
		"  reg %s[W:1] x = K;\n  always @(%s c) `STARTED x <= %s + K;\n  assign y = x;\nendmodule\n",
		kind, pick(g, "", "[2:0] ", "signed [2:0] "), sign[p.signed], sign[g.chance(2)], sign[x.signed], d.edge, inside.expression(2))
	g.functions = functions
	y, outside := g.signal("y"), g.scope(d.shuns, false)
	// Icarus 11 does not extend an operator's result to a port as the standard says.
	connected := pick(g, outside.narrow(8), "{"+outside.sized()+", "+outside.sized()+"}")
	if v, ok := outside.choose(false); ok && g.chance(2) {
		connected = v.name
	}
	y.changes = d.at
	g.line("wire %s;\n  %s #(.W(%d), .K(%s)) %s(.c(%s), .p(%s), .y(%s));", y.declaration(), kind, width, g.literal(4, "01"),
		name, d.clock, connected, y.name)
	p.name, x.name = name+".p", name+".x"
	g.watch(p)
	g.watch(x)
	g.publish(y)
}

// loop generates a register for each bit of a wire.
func (g *generator) loop() {
	d, label := pick(g, g.domains...), g.name("g")
	w := signal{name: g.name("w"), bits: span{3, 1}, changes: d.at}
	q := signal{name: "q", bits: g.span(3), signed: g.chance(2)}
	g.line("wire %s;\n  for (genvar k = 1; k < 4; k = k + 1) begin : %s\n    reg %s = k;\n"+
		"    always @(%s) `STARTED q <= %s + k[1:0];\n    assign %s[k] = ^q;\n  end",
		w.declaration(), label, q.declaration(), d.event(), g.scope(d.shuns, false).with(q).expression(1), w.name)
	for k := 1; k < 4; k++ {
		q.name = fmt.Sprintf("%s[%d].q", label, k)
		g.watch(q)
	}
	g.publish(w)
}

// parameter is worked out by Yosys, from numbers and from the parameters before it.
func (g *generator) parameter() {
	p, functions := g.signal("P"), g.functions
	g.functions = nil
	g.line("localparam %s = %s;", p.declaration(), scope{g, g.parameters, false, new(moments)}.expression(3))
	g.functions, g.parameters = functions, append(g.parameters, p)
	w := p
	w.name = g.name("w")
	g.line("wire %s = %s;", w.declaration(), p.name)
	g.publish(w)
}

// packed is a register of two packed dimensions, written and read by its elements.
func (g *generator) packed() {
	name, outer, inner := g.name("k"), g.span(2+g.IntN(2)), g.span(1+g.IntN(4))
	var elements []signal
	for i := range outer.size() {
		elements = append(elements, signal{name: fmt.Sprintf("%s[%d]", name, outer.index(i)), bits: inner})
	}
	g.compound(name, "reg "+outer.String()+inner.String(), elements)
}

// structure is a register that is written and read by its members. Icarus 11 overlooks the
// sign of one, and where its range ends.
func (g *generator) structure() {
	name, text := g.name("s"), ""
	var members []signal
	for range 2 + g.IntN(2) {
		m := signal{name: g.name("m"), bits: span{g.IntN(4), 0}}
		text += " logic " + m.declaration() + ";"
		m.name = name + "." + m.name
		members = append(members, m)
	}
	g.compound(name, "struct packed {"+text+" }", members)
}

// compound declares a register with parts, and a wire with all of it and one with each.
func (g *generator) compound(name, dataType string, parts []signal) {
	d, width := pick(g, g.domains...), 0
	s, writes := g.scope(d.shuns, false), ""
	for _, part := range parts {
		width += part.bits.size()
		writes += fmt.Sprintf("\n    if (%s) %s <= %s;", s.bit(), part.name, s.expression(1))
	}
	g.line("%s %s;\n  initial %[2]s = %s;\n  always @(%s) `STARTED begin%s\n  end", dataType, name, g.literal(width, "01"), d.event(), writes)
	part := pick(g, parts...)
	low := g.IntN(part.bits.size())
	for _, value := range []string{name, part.name, part.name + part.bits.part(low, 1+g.IntN(part.bits.size()-low)).String()} {
		w := signal{name: g.name("w"), bits: span{width - 1, 0}, changes: d.at}
		g.line("wire %s = %s;", w.declaration(), value)
		g.publish(w)
	}
}
