package rlive

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/ic3"
	"github.com/headway-hw/headway/internal/engine/pace"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// search is what outlasts the questions to IC3.
type search struct {
	model  *engine.Model
	n      *netlist.Netlist
	solver sat.Factory
	path   path
	// constraints hold in every step after the first accepting one.
	constraints []netlist.Lit
	accepts     netlist.Lit
	shoals      [][]ic3.Clause
	// enters holds, for each shoal, in a step that leads into it, and strands if any does.
	enters  []netlist.Lit
	strands netlist.Lit
	// homeTries counts the calls of wayBack.
	homeTries int
	// states counts those that the search has come to. The question for the first is no milestone,
	// since k-liveness asks it too.
	states int
}

// level is a state on the stack.
type level struct {
	place
	// engine starts from the state, and keeps out of so many shoals.
	engine  *ic3.Engine
	granted int
}

func (l *level) close() {
	if l.engine != nil {
		l.engine.Close()
		l.engine = nil
	}
}

const (
	// keptEngines is how many levels at the top of the stack keep what they have learnt.
	keptEngines = 4
	// A way back is sought at homeDepth and whenever the greatest depth has doubled. It leads
	// to one of the last homeLevels states, and may take homeBudget solver calls for each level.
	homeDepth, homeLevels, homeBudget = 4, 16, 100
)

// explore searches from the state to which inputs lead. It returns a lasso, or nil once
// that state lies in a shoal or ctx has ended.
func (s *search) explore(ctx context.Context, from place, inputs [][]bool) *netlist.Trace {
	var stack []*level
	defer func() {
		for _, l := range stack {
			l.close()
		}
	}()
	for {
		end, lasso := s.path.extend(from, inputs)
		if lasso != nil {
			return lasso
		}
		if len(stack) >= keptEngines {
			stack[len(stack)-keptEngines].close()
		}
		stack = append(stack, &level{place: end})
		s.states++
		pace.Advance(ctx, s.states, "states")
		for inputs = s.guess(ctx, stack, inputs); inputs == nil; {
			top := stack[len(stack)-1]
			switch s.ask(ctx, top) {
			case ic3.Unsafe:
				inputs = top.engine.Trace().Inputs
			case ic3.Safe:
				s.addShoal(top.engine.Invariant())
				for stranded := true; stranded; stranded = len(stack) > 0 && s.isStranded(stack[len(stack)-1]) {
					stack[len(stack)-1].close()
					stack = stack[:len(stack)-1]
				}
				if len(stack) == 0 {
					return nil
				}
			default:
				return nil
			}
		}
		if ctx.Err() != nil {
			return nil
		}
		from = stack[len(stack)-1].place
	}
}

// guess returns a first move from the top of the stack that is likely to close a loop, or
// nil. Left to IC3, the search can wander for long among states that differ only in data.
func (s *search) guess(ctx context.Context, stack []*level, came [][]bool) [][]bool {
	depth := len(stack)
	if depth >= homeDepth<<s.homeTries {
		s.homeTries++
		if inputs := s.wayBack(ctx, stack); inputs != nil {
			return inputs
		}
	}
	if s.isMove(stack[depth-1].state, came) {
		return came
	}
	return nil
}

// isMove reports whether inputs lead from state through an accepting step, and into no shoal.
func (s *search) isMove(state []netlist.Lit, inputs [][]bool) bool {
	sim, accepted := simulate(s.n, state), false
	for _, row := range inputs {
		apply(s.n, sim, row)
		if slices.ContainsFunc(s.constraints, func(l netlist.Lit) bool { return !sim.Bit(l) }) {
			return false
		}
		accepted = sim.Bit(s.accepts) && !sim.Bit(s.strands)
		sim.Advance()
	}
	return accepted
}

// wayBack returns inputs that lead from the top of the stack to a state below it, or nil.
func (s *search) wayBack(ctx context.Context, stack []*level) [][]bool {
	top, back := len(stack)-1, netlist.False
	for _, l := range stack[max(top-homeLevels, 0):top] {
		back = s.n.Or(back, s.n.All(after(s.n, l.state[:s.path.own])...))
	}
	prover := s.proverFrom(stack[top].state)
	defer prover.Close()
	if prover.Check(ctx, back, homeBudget*len(stack)) != ic3.Unsafe {
		return nil
	}
	return prover.Trace().Inputs
}

// proverFrom takes nothing from the board: with its invariants, shoals come out smaller and more.
func (s *search) proverFrom(state []netlist.Lit) *ic3.Engine {
	return ic3.NewFrom(s.n, s.constraints, state, s.solver)
}

// ask looks for an accepting step from l that leads into no shoal. No path to one enters a shoal,
// so IC3 may assume that, and its cubes need not say so.
func (s *search) ask(ctx context.Context, l *level) ic3.Status {
	if l.engine == nil {
		l.engine, l.granted = s.proverFrom(l.state), 0
	}
	for ; l.granted < len(s.enters); l.granted++ {
		l.engine.Assume(s.enters[l.granted].Not())
	}
	return l.engine.Check(ctx, s.n.And(s.accepts, s.strands.Not()), 0)
}

// isStranded reports whether the newest shoal holds the state of l.
func (s *search) isStranded(l *level) bool {
	holds := func(x netlist.Lit) bool { return l.state[s.n.Position(x.Var())] == x }
	return !slices.ContainsFunc(s.shoals[len(s.shoals)-1], func(c ic3.Clause) bool { return !slices.ContainsFunc(c, holds) })
}

func (s *search) addShoal(clauses []ic3.Clause) {
	enters := netlist.True
	for _, c := range clauses {
		enters = s.n.And(enters, s.n.Any(after(s.n, c)...))
	}
	s.shoals, s.enters, s.strands = append(s.shoals, clauses), append(s.enters, enters), s.n.Or(s.strands, enters)
}

// after returns the values that latch literals have one step later.
func after(n *netlist.Netlist, lits []netlist.Lit) []netlist.Lit {
	return logic.Map(lits, func(l netlist.Lit) netlist.Lit { return logic.Next(n, l) })
}
