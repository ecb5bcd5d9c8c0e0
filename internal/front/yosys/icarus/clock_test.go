package icarus

import "slices"

// domain is a clock edge.
type domain struct {
	edge, clock string
	// at is when its registers change.
	at moments
	// shuns has the moments of the signals that its registers must not read.
	shuns moments
}

func (d domain) event() string { return d.edge + " " + d.clock }

func (g *generator) makeClocks() {
	kind := g.IntN(5)
	if g.clocks = []string{"clk"}; kind == 0 {
		g.clocks = []string{"clk_a", "clk_b"}
	}
	for i, clock := range g.clocks {
		g.inputs = slices.Insert(g.inputs, i, signal{name: clock})
		g.addDomain(domain{"posedge", clock, atRise, 0})
	}
	if g.plainClocks = kind < 3; g.plainClocks {
		return
	}
	for range 1 + g.IntN(2) {
		pick(g, g.fallingClock, g.andGate, g.inputGate, g.orGate, g.latchGate, g.divider)()
	}
}

// addDomain also gives it a register that keeps changing, and that is never x.
func (g *generator) addDomain(d domain) {
	g.domains = append(g.domains, d)
	r := signal{name: g.name("count"), bits: span{2, 0}, changes: d.at}
	g.line("reg %s = %d;", r.declaration(), g.IntN(8))
	g.line("always @(%s) `STARTED %s <= %[2]s + 3'd1 + {%s, 1'b0};", d.event(), r.name, g.scope(d.shuns, false).bit())
	g.publish(r)
}

func (g *generator) fallingClock() {
	if g.chance(3) {
		inverse := g.name("nclk")
		g.line("wire %s = ~clk;", inverse)
		g.addDomain(domain{"posedge", inverse, atFall, 0})
		return
	}
	g.addDomain(domain{"negedge", "clk", atFall, 0})
}

// gate adds an edge of a clock that has some of the edges of clk.
func (g *generator) gate(clock string) {
	gated := g.name("gclk")
	g.line("wire %s = %s;", gated, clock)
	if g.chance(4) {
		g.addDomain(domain{"negedge", gated, atFall, 0})
	} else {
		g.addDomain(domain{"posedge", gated, atRise, 0})
	}
}

// andGate has an enable that changes only while the clock is low.
func (g *generator) andGate() {
	g.fallingClock()
	g.gate("clk & " + g.scope(^atFall, false).bit())
}

// orGate has one that changes only while it is high.
func (g *generator) orGate() { g.gate("clk | " + g.scope(atInputs|atFall, false).bit()) }

func (g *generator) inputGate() {
	g.mayGlitch = true
	g.gate("clk & gate")
}

// latchGate leaves its latch uncompared: like a clock, it has two values in a cycle.
func (g *generator) latchGate() {
	latch := g.name("enable")
	g.line("reg %s = %d;", latch, g.IntN(2))
	g.line("always @* `AWAKE if (!clk) %s = %s;", latch, g.scope(0, false).bit())
	g.gate("clk & " + latch)
}

func (g *generator) divider() {
	count := g.name("divider")
	g.line("reg [1:0] %s = %d;", count, g.IntN(4))
	g.line("always @(posedge clk) `STARTED %s <= %[1]s + 2'd1;", count)
	g.addDomain(domain{pick(g, "posedge", "negedge"), count + pick(g, "[0]", "[0]", "[1]"), afterRise, atRise})
}
