// Package bdd decides questions about wide words, by binary decision diagrams.
//
// To see that a sum or a difference never rises, a SAT solver needs some conflicts for each bit, and
// each of them runs along the whole word. With the words interleaved and the highest bits on top, each
// gate of a carry chain adds a few nodes to a diagram, so the same takes linear time.
//
// A signal that steers every bit would spoil that. Such a control is a variable of its own, and the
// question gains the conjunct that it equals its gate. So the conjunction can hold just if the question
// can, whichever signals are taken for controls, and in whatever order the variables are (order.go).
// A bit of a Gray code is the exclusive or of its variable and that of the next bit. The variables are
// then the bits of the number that it stands for.
//
// Diagrams do badly on much that a solver finds easy, so a [Relief] tries them only on what that finds hard.
package bdd

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

const (
	// A question is hard after so many conflicts, times four for each failure of the diagrams, and halved
	// again by each success.
	hardConflicts = 32
	// Diagrams that succeed take linear work, so they have so many steps for each signal. That doubles
	// with each success in a row, up to mostTrust times.
	stepsPerSignal, mostTrust = 64, 3
	// mostSteps bounds the memory, at about 50 bytes for each, and mostSignals the recursion.
	mostSteps, mostSignals = 1 << 21, 1 << 18
)

// Relief takes over the questions that a solver finds hard. It learns how often that pays.
type Relief struct {
	// Places are those of the words that the questions are about. Without any, the solver works alone.
	Places Places
	// losses rises with each failure of the diagrams, and sinks with each success.
	losses int
}

// Answer says whether some literals can hold together.
type Answer struct {
	Status sat.Status
	// Where the diagrams have found it, Model gives the inputs their values, or else Core lists those
	// of the literals that were needed. Where the solver has, both are nil.
	Model func(netlist.Lit) bool
	Core  []netlist.Lit
}

// Solve decides whether given and asked can hold together in n, whose latches count as inputs. Solver must answer
// the same question within a budget. The answer is Unknown only if the solver's is without a budget.
//
// Asked should end in what the answer most likely hangs on.
func (r *Relief) Solve(ctx context.Context, n *netlist.Netlist, given, asked []netlist.Lit, solver func(sat.Budget) sat.Status) Answer {
	if len(r.Places) > 0 {
		if status := solver(hardConflicts << max(r.losses, 0)); status != sat.Unknown || ctx.Err() != nil {
			return Answer{Status: status}
		}
		all := slices.Concat(given, asked)
		slices.Reverse(all)
		if answer := decide(n, all, r.Places, stepsPerSignal<<max(-r.losses, 0)); answer.Status != sat.Unknown {
			r.losses = max(r.losses-1, -mostTrust)
			return answer
		}
		r.losses = min(max(r.losses, 0)+2, 20)
	}
	return Answer{Status: solver(sat.Unlimited)}
}

// givenUp is the panic that ends an operation on diagrams, so that none returns half a result.
type givenUp struct{}

// decide answers by diagrams alone, in so many steps for each signal, or else says Unknown.
func decide(n *netlist.Netlist, all []netlist.Lit, places Places, effort int) Answer {
	q := newQuestion(n, all, places)
	if q.NumVars() > mostSignals {
		return Answer{}
	}
	y := newLayout(q.Netlist, q.all, q.places)
	defer func() {
		if p := recover(); p != nil && p != (givenUp{}) {
			panic(p)
		}
	}()
	steps, most := 0, min(effort*y.size, mostSteps)
	b := builder{layout: y, gates: make([]edge, q.NumVars()), built: make([]bool, q.NumVars())}
	b.diagrams = newDiagrams(4*y.size+4, func() {
		if steps++; steps > most {
			panic(givenUp{})
		}
	})
	holds := one
	for i, l := range q.all {
		holds = b.choose(holds, b.signal(l), zero)
		for ; holds != zero && len(b.undefined) > 0; b.undefined = b.undefined[1:] {
			control := b.undefined[0]
			gate := b.gate(control)
			holds = b.choose(holds, b.choose(b.signal(control.Lit()), gate, gate^1), zero)
		}
		if holds == zero {
			return Answer{Status: sat.Unsat, Core: slices.Concat(all[:i+1], q.fixing)}
		}
	}
	ones := b.path(holds)
	return Answer{Status: sat.Sat, Model: func(l netlist.Lit) bool { return b.value(b.known(q.copy(l)), ones) }}
}

// builder makes the diagrams of signals.
type builder struct {
	*layout
	*diagrams
	gates []edge // by variable
	built []bool
	// undefined lists the controls that have been read, and are yet to be tied to their gates.
	undefined []netlist.Var
}

func (b *builder) known(l netlist.Lit) edge { return b.gates[l.Var()] ^ edge(l&1) }

// signal returns the diagram of root, over inputs and controls.
func (b *builder) signal(root netlist.Lit) edge {
	for stack := []netlist.Var{root.Var()}; len(stack) > 0; {
		depth := len(stack)
		v := stack[depth-1]
		switch {
		case v == 0 || b.built[v]:
			stack = stack[:depth-1]
		case b.isVariable(v):
			if b.gates[v], b.built[v] = b.variable(v), true; b.n.Kind(v) == netlist.KindAnd {
				b.undefined = append(b.undefined, v)
			}
		default:
			parts, count := b.reads(v)
			for _, l := range parts[:count] {
				if l.Var() != 0 && !b.built[l.Var()] {
					stack = append(stack, l.Var())
				}
			}
			if len(stack) == depth {
				b.gates[v], b.built[v] = b.choose(b.known(parts[0]), b.known(parts[1]), b.known(parts[2])), true
			}
		}
	}
	return b.known(root)
}

// variable returns the diagram of an input or a control. Whatever is above it has a higher level, so
// from the top down the diagrams can be given any values.
func (b *builder) variable(v netlist.Var) edge {
	own := b.branch(b.levels[v], zero, one)
	if above := b.levels[b.above[v]]; above > b.levels[v] {
		return b.branch(above, own, own^1)
	}
	return own
}

// gate returns the diagram of what drives a control.
func (b *builder) gate(control netlist.Var) edge {
	parts, _ := b.reads(control)
	return b.choose(b.signal(parts[0]), b.signal(parts[1]), b.signal(parts[2]))
}
