package explicit_test

import (
	"testing"

	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/netlist"
)

type lits = []netlist.Lit

// counter is a 2-bit counter that goes up when its input is high.
type counter struct {
	n  *netlist.Netlist
	en netlist.Lit
	r  netlist.Vec
	is [4]netlist.Lit
}

func newCounter(wraps bool) counter {
	n := netlist.New()
	c := counter{n: n, en: n.AddInput("en"), r: netlist.Vec{n.AddLatch("r[0]"), n.AddLatch("r[1]")}}
	for k := range c.is {
		c.is[k] = n.Equal(c.r, netlist.Uint(uint64(k), 2))
	}
	moves := c.en
	if !wraps {
		moves = n.And(moves, c.is[3].Not())
	}
	for i, next := range n.Select(moves, n.Add(c.r, netlist.Uint(1, 2)), c.r) {
		n.Latch(c.r[i]).Next = next
	}
	return c
}

func expect(t *testing.T, claim string, got, want bool) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", claim, got, want)
	}
}

func TestSaturatingCounter(t *testing.T) {
	c := newCounter(false)
	n, free, fair := c.n, explicit.Question{}, explicit.Question{Fair: lits{c.en}}
	expect(t, "the first step counts", explicit.Reaches(n, free, c.is[0]), true)
	expect(t, "reaches 3", explicit.Reaches(n, free, c.is[3]), false)
	expect(t, "fairly reaches 3", explicit.Reaches(n, fair, c.is[3]), true)
	expect(t, "fairly reaches 1", explicit.Reaches(n, fair, c.is[1]), true)
	expect(t, "fairly often 1", explicit.Often(n, fair, c.is[1]), false)
	expect(t, "fairly often 3", explicit.Often(n, fair, c.is[3]), true)
	expect(t, "2 follows 1", explicit.Responds(n, fair, c.is[1], c.is[2]), true)
	expect(t, "1 follows 2", explicit.Responds(n, fair, c.is[2], c.is[1]), false)
	expect(t, "the same step counts", explicit.Responds(n, free, c.is[1], c.is[1]), true)
	expect(t, "a goal reads an input", explicit.Responds(n, free, n.And(c.is[1], c.en), c.is[2]), true)
	expect(t, "1 recurs on no run", explicit.Justice(n, free, lits{c.is[1]}), false)
	expect(t, "1 and 2 recur on no run", explicit.Justice(n, free, lits{c.is[1], c.is[2]}), true)
	expect(t, "no run at all", explicit.Justice(n, free, nil), false)
	expect(t, "never 3", explicit.Always(n, free, c.is[3].Not()), false)
}

func TestWrappingCounter(t *testing.T) {
	c := newCounter(true)
	n, q := c.n, explicit.Question{}
	expect(t, "1 and 2 recur on no run", explicit.Justice(n, q, lits{c.is[1], c.is[2]}), false)
	n.Fairness = []netlist.Signal{{Lit: c.is[2]}}
	expect(t, "often 0, if often 2", explicit.Often(n, q, c.is[0]), false)
	q.Fair = lits{c.is[1]}
	expect(t, "often 0, if often 1 and 2", explicit.Often(n, q, c.is[0]), true)
	q.Fair = lits{netlist.False}
	expect(t, "has a run", explicit.HasRun(n, q), true)
	expect(t, "has a fair run", explicit.HasFairRun(n, q), false)
	expect(t, "fairness hides a bad step", explicit.Always(n, q, c.is[3].Not()), false)
}

func TestConstraintsThatEndEveryPath(t *testing.T) {
	c := newCounter(true)
	n, q := c.n, explicit.Question{Constraints: lits{c.is[2].Not()}}
	expect(t, "can wait", explicit.HasRun(n, q), true)
	n.Constraints = []netlist.Signal{{Lit: c.en}}
	expect(t, "has a run", explicit.HasRun(n, q), false)
	expect(t, "holds vacuously", explicit.Reaches(n, q, netlist.False), true)
	expect(t, "a dead end is reachable", explicit.Always(n, q, c.is[1].Not()), false)
	expect(t, "an illegal step is not", explicit.Always(n, q, c.is[2].Not()), true)
}

func TestResetHoldsInExactlyTheFirstSteps(t *testing.T) {
	for cycles := 1; cycles <= 2; cycles++ {
		c := newCounter(true)
		q := explicit.Question{Reset: c.en, ResetCycles: cycles}
		expect(t, "has a run", explicit.HasRun(c.n, q), true)
		for k, is := range c.is {
			expect(t, "stops at the number of reset cycles", explicit.Often(c.n, q, is), k == cycles)
		}
	}
}

func TestFirstValues(t *testing.T) {
	c := newCounter(false)
	n, q := c.n, explicit.Question{}
	n.Latch(c.r[0]).Init, n.Latch(c.r[1]).Init = c.r[0], netlist.True
	expect(t, "at least 2", explicit.Always(n, q, c.r[1]), true)
	expect(t, "starts at 2", explicit.Reaches(n, q, c.is[2]), false)
	expect(t, "starts at 3", explicit.Reaches(n, q, c.is[3]), false)

	// Both bits copy the input, one through the other: 0 if it is low, else 3.
	n.Latch(c.r[0]).Init, n.Latch(c.r[1]).Init = c.r[1], c.en
	idle, busy := n.And(c.is[0], c.en.Not()), n.And(c.is[3], c.en)
	expect(t, "reads the first step's input", explicit.Reaches(n, q, n.Or(idle, busy)), true)
	expect(t, "binds later steps", explicit.Always(n, q, c.is[1].Not()), false)
}

func TestTooLargeCircuitPanics(t *testing.T) {
	n := netlist.New()
	for range explicit.MaxBits + 1 {
		n.AddInput("")
	}
	defer func() { expect(t, "panicked", recover() != nil, true) }()
	explicit.HasRun(n, explicit.Question{})
}
