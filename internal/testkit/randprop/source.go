package randprop

import (
	"fmt"
	"math/rand/v2"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/netlist"
)

// NewSourced is like [New] for a design from Verilog. Most cases have a reset, which may
// wait for clocks, and half are about an assertion of the source. The truth about an
// assertion is found from its trigger and goal, and not from its monitor.
func NewSourced(seed uint64) Case { return sourced(seed, false) }

// Released is the case of [NewSourced], as a certificate of a released format means it.
func Released(seed uint64) Case { return sourced(seed, true) }

func sourced(seed uint64, released bool) Case {
	c, rng := New(seed, explicit.MaxLatches(4)), rand.New(rand.NewPCG(seed, 6))
	n, source := c.Design.Netlist, &c.Design.Source
	probe := func() (string, netlist.Lit) {
		name := fmt.Sprint("p", rng.IntN(4))
		return name, n.Lookup(name)[0].Bits[0]
	}
	source.Top = "top"
	for i, l := range n.Latches {
		if l.Next <= netlist.True && l.Init == l.Next.Not() {
			n.Latches[i].Init = l.Lit // so that no assertion is an initial one by chance
		}
	}
	p, q := spec.Property{}.Under(c.Property.Settings()), c.Question
	if len(n.Inputs) > 0 && rng.IntN(4) > 0 {
		p.Reset, q.Reset = claim.Text{Value: "$i0"}, n.Inputs[0].Lit
		p.ResetCycles = 1 + rng.IntN(2)
		q.ResetCycles = p.ResetCycles
	}
	for range rng.IntN(1 + explicit.MaxTicks) {
		_, tick := probe()
		if rng.IntN(3) > 0 {
			tick = n.AddInput("")
		}
		source.Ticks = append(source.Ticks, tick)
	}
	if p.Released, q.ResetCounts = released, released; !released {
		q.Ticks = source.Ticks
	}

	when, trigger := probe()
	text, e := probe()
	kind, asked := rng.IntN(8), q
	if kind >= 4 && rng.IntN(4) == 0 { // an initial assertion
		started := n.AddLatch("")
		n.Latch(started).Next = netlist.True
		trigger, asked.ResetCounts = started.Not(), true
	}
	statement := design.Statement{Place: "top.sv:1", Text: "assert", Trigger: trigger}
	responds := func(n *netlist.Netlist) bool { return explicit.Responds(n, asked, trigger, e) }
	first := func() int { return explicit.LongestFirstWait(n, q, e) }
	c.Trigger, c.Longest = netlist.True, func() int { return explicit.LongestWait(n, q, trigger, e) }
	switch kind {
	case 0:
		p.Kind, p.Subject.Value = claim.Always, text
		c.Holds, c.Longest = func(n *netlist.Netlist) bool { return explicit.Always(n, q, e) }, nil
	case 1:
		p.Kind, p.Subject.Value = claim.Reaches, text
		c.Holds, c.Longest = func(n *netlist.Netlist) bool { return explicit.Reaches(n, q, e) }, first
	case 2:
		p.Kind, p.Subject.Value = claim.Often, text
		c.Holds = func(n *netlist.Netlist) bool { return explicit.Often(n, q, e) }
		c.Longest = func() int { return explicit.LongestWait(n, q, netlist.True, e) }
	case 3:
		p.Kind, p.When.Value, p.Subject.Value = claim.Responds, when, text
		c.Holds, c.Trigger = responds, trigger
	case 4, 5:
		bad := n.And(trigger, e.Not())
		n.Bad, source.Bad = []netlist.Signal{{Lit: bad}}, []design.Statement{statement}
		p.Kind, p.Subject.Value = claim.Builtin, "b0"
		c.Holds, c.Longest = func(n *netlist.Netlist) bool { return explicit.Always(n, asked, bad.Not()) }, nil
	default:
		statement.Choice, statement.Goal = n.AddInput(""), e
		armed, done := n.AddLatch(""), n.AddLatch("")
		n.Latch(armed).Next = n.Or(armed, n.And(statement.Choice, trigger))
		n.Latch(done).Next = n.Or(done, n.And(n.Latch(armed).Next, e))
		n.Justice, source.Justice = []netlist.Justice{{Lits: []netlist.Lit{n.And(armed, done.Not())}}}, []design.Statement{statement}
		p.Kind, p.Subject.Value = claim.Builtin, "j0"
		if c.Holds = responds; asked.ResetCounts != q.ResetCounts {
			c.Holds, c.Longest = func(n *netlist.Netlist) bool { return explicit.Reaches(n, q, e) }, first
		}
	}
	if kind >= 4 && asked.ResetCounts == q.ResetCounts {
		c.Trigger = trigger
	}
	c.Property, c.Question = p, q
	return c
}
