package ic3

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// TieResets returns a constraint that every path of n meets anyway. It is True
// unless a reset value reads an input; n then gains a latch that tells the first
// step from the others.
//
// Such a reset value ties the first state to the first inputs, which no clause
// over latches can say. Without this constraint, Check is Unknown for good once
// it meets a first state that leads to bad under other inputs than its own.
func TieResets(n *netlist.Netlist) netlist.Lit {
	var computed []netlist.Latch
	u := bmc.Unroll(n)
	first := u.Reset()
	for _, l := range n.Latches {
		if isComputed(&l) {
			computed = append(computed, l)
			first.Lit(l.Lit)
		}
	}
	if !slices.ContainsFunc(n.Inputs, func(in netlist.Signal) bool { _, read := first.Find(in.Lit); return read }) {
		return netlist.True
	}
	tied := netlist.True
	for _, l := range computed {
		tied = n.And(tied, n.Xor(l.Lit, l.Init).Not())
	}
	started := n.AddLatch("")
	n.Latch(started).Next = netlist.True
	return n.Or(started, tied)
}

func isComputed(l *netlist.Latch) bool { return l.Init != l.Lit && l.Init.Var() != 0 }

// start describes the first states. Only reset functions need its solver, which
// knows no constraints, so that lemmas hold in every first state.
type start struct {
	given map[netlist.Var]netlist.Lit // the constants of NewFrom, or nil
	first *bmc.Frame
	enc   *bmc.Encoder
}

// value returns what stands for the Init of l.
func (s *start) value(l *netlist.Latch) netlist.Lit {
	if s.given == nil {
		return l.Init
	}
	if value, ok := s.given[l.Lit.Var()]; ok {
		return value
	}
	return l.Lit
}

func (s *start) close() {
	if s.enc != nil {
		s.enc.Solver.Close()
		s.enc = nil
	}
}

// meetsStart decides whether c, in any order, holds in some first state.
func (e *Engine) meetsStart(ctx context.Context, c cube) sat.Status {
	if slices.ContainsFunc(c, e.state.excludesStart) {
		return sat.Unsat
	}
	if !e.hasComputed(c) {
		return sat.Sat
	}
	return e.solveStart(ctx, c, nil)
}

func (e *Engine) hasComputed(c cube) bool {
	return slices.ContainsFunc(c, func(l lit) bool { return isComputed(&e.state.latches[l.latch()]) })
}

// solveStart looks for a step from reset in which c and the inputs hold.
func (e *Engine) solveStart(ctx context.Context, c cube, inputs []netlist.Lit) sat.Status {
	s := &e.start
	if s.enc == nil {
		u := bmc.Unroll(e.n)
		s.first, s.enc = u.Reset(), bmc.NewEncoder(u.Netlist, e.factory())
	}
	given := append(logic.Map(c, e.state.now), inputs...)
	assumptions := logic.Map(given, func(l netlist.Lit) sat.Lit { return s.enc.Lit(s.first.Lit(l)) })
	e.calls++
	return s.enc.Solver.Solve(ctx, sat.Unlimited, assumptions...)
}

// refute ends the check with the path from o, whose cube has a first state.
func (e *Engine) refute(ctx context.Context, o *obligation) {
	solved := e.hasComputed(o.cube)
	if solved {
		switch e.solveStart(ctx, o.cube, o.inputs) {
		case sat.Unknown:
			return
		case sat.Unsat:
			e.phase = undecidable
			return
		}
	}
	t := &netlist.Trace{Init: make([]bool, len(e.n.Latches)), Loop: netlist.NoLoop}
	for step := o; step != nil; step = step.successor {
		row := make([]bool, len(e.n.Inputs))
		for _, l := range step.inputs {
			row[e.n.Position(l.Var())] = !l.Negated()
		}
		t.Inputs = append(t.Inputs, row)
	}
	for i := range e.n.Latches {
		t.Init[i] = e.start.value(&e.n.Latches[i]) == netlist.True
	}
	for _, l := range o.cube {
		t.Init[e.n.Position(e.state.now(l).Var())] = !l.negated()
	}
	if solved {
		e.readStart(t)
	}
	if e.start.given == nil && slices.ContainsFunc(e.n.Latches, func(l netlist.Latch) bool { return isComputed(&l) }) {
		logic.Reset(e.n, t)
	}
	e.phase, e.trace = refuted, t
}

// readStart copies the free values of the last solveStart to t.
func (e *Engine) readStart(t *netlist.Trace) {
	read := func(l netlist.Lit, value *bool) {
		if copied, ok := e.start.first.Find(l); ok {
			*value = e.start.enc.Value(copied)
		}
	}
	for i, in := range e.n.Inputs {
		read(in.Lit, &t.Inputs[0][i])
	}
	for i, l := range e.n.Latches {
		if l.Init == l.Lit {
			read(l.Lit, &t.Init[i])
		}
	}
}
