// Package l2s is liveness-to-safety (Biere, Artho and Schuppan, "Liveness Checking as Safety
// Checking"), on an abstraction of the state to a few latches.
//
// A shadow register saves those latches at the end of any fair round of a wait. IC3 shows that no
// later round of that wait ends with the same values. Where one can, either the whole state has
// repeated, which is a hang, or some of the latches that differ join the abstraction.
//
// The choice of when to save has no place in a certificate, so the proof makes all choices at once. A
// monitor has a bit for each value with which a round of this wait has ended, and a lemma about the
// shadow becomes one about all the values whose bits are set. Each round sets a new bit, and so the
// clear ones are a measure. That is why the abstraction must stay small.
package l2s

import (
	"context"
	"math/big"
	"slices"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/ic3"
	"github.com/headway-hw/headway/internal/engine/pace"
	"github.com/headway-hw/headway/internal/engine/rounds"
	"github.com/headway-hw/headway/internal/engine/settle"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

const (
	name = "l2s"
	// The abstraction has at most mostLatches, and gains at most latchesAtOnce from one trace.
	mostLatches, latchesAtOnce = 8, 3
	// deepening is the solver calls for the stabilising constraints that need invariants.
	deepening = 6000
)

// Engine proves and refutes liveness, where few latches tell the rounds of a wait apart.
type Engine struct{}

// Name implements [engine.Engine].
func (Engine) Name() string { return name }

// translation is a model with its shadow register.
type translation struct {
	*engine.Model
	chain *settle.Chain
	round rounds.Monitor
	// own are the model's latches before any was added.
	own []netlist.Latch
	// active holds in the settled steps of a wait, and ends in those that complete a round.
	active, ends term.Term
	// saves holds in the step that fills the shadow, and the latch saved from then on to the end of the wait.
	saves, saved netlist.Lit
	// kept is the abstraction, and shadow has a latch for each. They are 0 unless saved.
	kept, shadow netlist.Vec
	repeats      netlist.Lit
}

// Run implements [engine.Engine].
func (Engine) Run(ctx context.Context, p *engine.Problem) engine.Answer {
	m, err := p.Model(ctx)
	if err != nil {
		return engine.Answer{}
	}
	n := m.Netlist
	x := &translation{Model: m, own: slices.Clone(n.Latches), chain: settle.Find(ctx, m, term.Int(1), p.Solver)}
	x.chain.Deepen(ctx, deepening)
	x.chain.Close()
	x.round, x.active = rounds.OfFairness(m), m.And(m.IsGood().Not(), x.chain.Settled)
	x.ends, x.saved = m.And(x.active, x.round.Completes), n.AddLatch("")
	x.saves, x.repeats = n.All(n.AddInput(""), x.ends.Lit(), x.saved.Not()), n.And(x.ends.Lit(), x.saved)
	n.Latch(x.saved).Next = n.Or(x.saves, n.And(x.saved, x.active.Lit()))

	prover := m.Prover(ic3.New(n, m.Interest(), p.Solver))
	defer prover.Close()
	for _, clause := range x.chain.Clauses() {
		prover.Assume(n.Any(clause...))
	}
	for {
		switch prover.Check(ctx, x.repeats, 0) {
		case ic3.Safe:
			return x.proof(prover.Invariant())
		case ic3.Unknown:
			return engine.Answer{}
		case ic3.Unsafe:
		}
		t := prover.Trace()
		loop, differing := x.differing(t)
		if len(differing) == 0 {
			return m.Refutation(ctx, name, &netlist.Trace{Init: t.Init, Inputs: t.Inputs, Loop: loop})
		}
		if differing = differing[:min(len(differing), latchesAtOnce, mostLatches-len(x.kept))]; len(differing) == 0 {
			return engine.Answer{}
		}
		for _, l := range differing {
			x.keep(l)
		}
		pace.Advance(ctx, len(x.kept), "bits of abstraction")
	}
}

// keep adds a latch to the abstraction.
func (x *translation) keep(l netlist.Latch) {
	n := x.Netlist
	shadow := n.AddLatch("")
	n.Latch(shadow).Next = n.Or(n.And(x.saves, l.Next), n.And(shadow, x.active.Lit()))
	x.kept, x.shadow, x.repeats = append(x.kept, l.Lit), append(x.shadow, shadow), n.And(x.repeats, n.Xor(shadow, l.Next).Not())
}

// differing returns the step after the last of t that saves, and the latches that differ between it and the end.
func (x *translation) differing(t *netlist.Trace) (loop int, latches []netlist.Latch) {
	n := x.Netlist
	sim := logic.NewSim(n)
	for i, value := range t.Init {
		sim.Set(n.Latches[i].Lit, netlist.Spread(value))
	}
	var saved []bool
	for step, row := range t.Inputs {
		logic.SetInputs(sim, n, row)
		if sim.Eval(); sim.Bit(x.saves) {
			loop, saved = step+1, logic.Map(x.own, func(l netlist.Latch) bool { return sim.Bit(l.Next) })
		}
		sim.Advance()
	}
	for i, value := range saved {
		if sim.Bit(x.own[i].Lit) != value {
			latches = append(latches, x.own[i])
		}
	}
	return loop, latches
}

// proof puts the set of visited values in the place of the shadow.
func (x *translation) proof(lemmas []ic3.Clause) engine.Answer {
	const monitor = "$visited"
	at := term.Int(0)
	if len(x.kept) > 0 {
		next, _ := x.Next(term.Concat(x.Literals(x.kept)...).Reverse()) // which reads only latches
		at = term.Define(x.FreshName("$at"), next)
	}
	visited := x.Monitor(monitor, 1<<len(x.kept))
	var here []term.Term
	for value := visited.Width() - 1; value >= 0; value-- {
		here = append(here, x.Equal(at, term.Int(value)))
	}
	x.Drive(monitor, x.If(x.active, x.If(x.ends, x.BitOr(visited, term.Concat(here...)), visited), term.Int(0)))

	invariant := slices.Concat(x.chain.Invariant, x.round.Invariants())
	for _, lemma := range lemmas {
		rest, unsaved, values := x.instances(lemma)
		condition := x.Clauses([]ic3.Clause{rest})[0]
		if unsaved {
			invariant = append(invariant, condition)
		} else if values.Sign() != 0 {
			invariant = append(invariant, x.Or(x.Holds(x.BitAnd(visited, term.Const(values))).Not(), condition))
		}
	}
	ranks, rest := x.chain.Continue(cert.Rank{Node: cert.Node{}, Descriptor: cert.Descriptor{{Number: 1}}})
	rest.Descriptor = slices.Concat(rest.Descriptor, cert.Descriptor{{Name: visited.Invert().Text()}, {Number: 1}})
	a := x.Proof(name, invariant, append(ranks, x.round.Ranks(rest, x.Fair)...))
	x.chain.Define(a.Proof, at)
	return a
}

// instances returns the literals of a lemma that are not about the shadow. They must hold by themselves if
// unsaved, and otherwise if one of values, a set, has been saved.
func (x *translation) instances(lemma ic3.Clause) (rest ic3.Clause, unsaved bool, values *big.Int) {
	unsaved, values = true, new(big.Int)
	mask, pattern, whenSaved := 0, 0, true
	for _, l := range lemma {
		switch bit := slices.Index(x.shadow, l.Var().Lit()); {
		case l.Var() == x.saved.Var():
			whenSaved, unsaved = l.Negated(), unsaved && !l.Negated()
		case bit < 0:
			rest = append(rest, l)
		case l.Negated():
			mask, pattern, unsaved = mask|1<<bit, pattern|1<<bit, false
		default:
			mask |= 1 << bit
		}
	}
	for value := range 1 << len(x.shadow) {
		if whenSaved && value&mask == pattern {
			values.SetBit(values, value, 1)
		}
	}
	return rest, unsaved, values
}
