package induct

import (
	"fmt"
	"slices"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// history makes an invariant of one step out of an induction over k, much as Yu, Biere and Heljanko
// do in "Progress in Certifying Hardware Model Checking Results".
//
// Monitors hold the latches and inputs of the last k steps. Replay c computes the steps since c steps
// ago, from the latches of then and the inputs since. Replay 0 is thus the present step. Once c steps
// have passed, the invariant says that
//
//   - replay c ends in the present step,
//   - its earlier steps meet the constraints and are not bad,
//   - and, if no more steps have passed, it begins at reset.
//
// So the longest replay that applies is the step of the induction, or its base. One step later, replay
// c has the very gates of replay c-1 and one more step, and the checker has only to see that equal
// operands give equal gates. The invariant says so of each shared gate, from the lowest, for a solver
// cannot compare two multipliers whole.
type history struct {
	goal *goal.Goal
	// out has the replays. Its inputs are the leaves at each age, and terms has what each variable is called.
	out   *netlist.Netlist
	terms map[netlist.Var]term.Term
	// leaves are the latches and inputs that are remembered. Past has them by age, from 0.
	leaves  []netlist.Lit
	past    []map[netlist.Lit]netlist.Lit
	replays [][]*logic.Copier // by length and age
	passed  netlist.Vec       // bit c: more than c steps have

	proof *cert.Certificate
}

// certificate returns the proof of a goal that is k-inductive. It returns nil if that would be too
// large, or would have to remember an input that has no name.
func certificate(g *goal.Goal, k int) *cert.Certificate {
	h := &history{goal: g, out: netlist.New(), terms: map[netlist.Var]term.Term{0: term.Int(0)}, proof: &cert.Certificate{Ranking: engine.OneRank()}}
	h.out.Poll = g.Netlist.Poll
	cones := h.cones(k)
	if k*len(h.leaves) > mostGates || !h.remember(k) {
		return nil
	}
	readers, out := countReaders(g.Netlist), h.out
	var invariant []netlist.Lit
	for c := range k + 1 {
		replay, applies := h.addReplay(), netlist.True
		if c > 0 {
			applies = h.passed[c-1]
		}
		require := func(l netlist.Lit) { invariant = append(invariant, out.Or(applies.Not(), l)) }
		for v, read := range cones[c] {
			if l := netlist.Var(v).Lit(); read && (readers[v] > 1 || g.Netlist.Kind(l.Var()) == netlist.KindLatch) {
				require(out.Xor(h.replays[0][0].Lit(l), replay[0].Lit(l)).Not())
			}
		}
		for _, step := range replay[1:] {
			require(out.And(out.All(logic.Map(g.Constraints, step.Lit)...), step.Lit(g.Bad).Not()))
		}
		if c < k {
			require(out.Or(h.passed[c], h.isReset(replay[c])))
		}
		if out.NumGates() > 2*mostGates {
			return nil
		}
	}
	invariant = append(invariant, h.replays[0][0].Lit(g.Bad).Not())
	h.write(slices.DeleteFunc(invariant, func(l netlist.Lit) bool { return l == netlist.True }))
	return h.proof
}

// cones marks, for each replay, the signals whose present value it must have right, and finds the leaves.
func (h *history) cones(k int) [][]bool {
	n, cones := h.goal.Netlist, make([][]bool, k+1)
	roots := append([]netlist.Lit{h.goal.Bad}, h.goal.Constraints...)
	for c := k; c >= 0; c-- {
		cones[c], _ = logic.Support(n, roots)
		for _, l := range n.Latches {
			if c > 0 && cones[c][l.Lit.Var()] {
				roots = append(roots, l.Next)
			}
		}
	}
	walk := logic.NewWalk(n)
	for v := range walk.Below(roots) {
		if n.Kind(v) == netlist.KindLatch {
			walk.Add(n.Latch(v.Lit()).Init)
		}
		if v != 0 && n.Kind(v) != netlist.KindAnd {
			h.leaves = append(h.leaves, v.Lit())
		}
	}
	slices.Sort(h.leaves)
	return cones
}

// remember adds the monitors, and reports whether all leaves have names.
func (h *history) remember(k int) bool {
	g, latest := h.goal, make([]term.Term, len(h.leaves))
	for i, l := range h.leaves {
		name, ok := structure.Input(g, l)
		if g.Netlist.Kind(l.Var()) == netlist.KindLatch {
			name, ok = structure.Latch(g, l), true
		}
		if !ok {
			return false
		}
		latest[i] = term.Named(name.Text(), netlist.Vec{h.out.AddInput("")})
	}
	passed := h.monitor("$passed", k, func(self term.Term) term.Term { return term.Concat(self, term.Sized(1, 1)) })
	h.passed = logic.Map(passed, h.note)
	for age := range k + 1 {
		if age > 0 && len(latest) > 0 {
			slices.Reverse(latest)
			latest = h.monitor(fmt.Sprint("$ago", age), len(latest), func(term.Term) term.Term { return term.Concat(latest...) })
		}
		h.past = append(h.past, map[netlist.Lit]netlist.Lit{})
		for i, l := range h.leaves {
			h.past[age][l] = h.note(latest[i])
		}
	}
	return true
}

// monitor adds one, and returns its bits.
func (h *history) monitor(name string, width int, next func(self term.Term) term.Term) (bits []term.Term) {
	name, inputs := h.goal.FreshName(name), make(netlist.Vec, width)
	for i := range inputs {
		inputs[i] = h.out.AddInput("")
	}
	register := term.Vector(name, inputs)
	h.proof.Monitors = append(h.proof.Monitors, cert.Monitor{Name: name, Width: width, Next: next(register).Text()})
	for i := range width {
		bits = append(bits, register.Bit(i))
	}
	return bits
}

// note makes t the term of its variable.
func (h *history) note(t term.Term) netlist.Lit {
	h.terms[t.Lit().Var()] = t
	return t.Lit()
}

// addReplay returns the steps of the next longer replay, by age.
func (h *history) addReplay() []*logic.Copier {
	n, length := h.goal.Netlist, len(h.replays)
	steps := make([]*logic.Copier, length+1)
	for age := range steps {
		steps[age] = logic.NewCopier(n, h.out, func(l netlist.Lit) netlist.Lit {
			if age == length || n.Kind(l.Var()) == netlist.KindInput {
				return h.past[age][l]
			}
			return steps[age+1].Lit(n.Latch(l).Next)
		})
	}
	h.replays = append(h.replays, steps)
	return steps
}

// isReset returns the condition that each remembered latch has its reset value in a step.
func (h *history) isReset(step *logic.Copier) netlist.Lit {
	n, all := h.goal.Netlist, netlist.True
	for _, l := range h.leaves {
		if n.Kind(l.Var()) == netlist.KindLatch {
			all = h.out.And(all, h.out.Xor(step.Lit(l), step.Lit(n.Latch(l).Init)).Not())
		}
	}
	return all
}

// countReaders counts, for each variable, the gates and latches that read it.
func countReaders(n *netlist.Netlist) []int {
	readers := make([]int, n.NumVars())
	for v := range netlist.Var(n.NumVars()) {
		if n.Kind(v) == netlist.KindAnd {
			a, b := n.Operands(v)
			readers[a.Var()]++
			readers[b.Var()]++
		}
	}
	for _, l := range n.Latches {
		readers[l.Next.Var()]++
	}
	return readers
}

// write gives the proof its invariant. Each gate gets a name, so that the kernel builds it as it is.
func (h *history) write(invariant []netlist.Lit) {
	of := func(l netlist.Lit) term.Term { return h.terms[l.Var()].NotIf(l.Negated()) }
	read, _ := logic.Support(h.out, invariant)
	for v := range netlist.Var(len(read)) {
		if read[v] && h.out.Kind(v) == netlist.KindAnd {
			a, b := h.out.Operands(v)
			name := h.goal.FreshName(fmt.Sprint("$g", len(h.proof.Definitions)))
			h.proof.Definitions = append(h.proof.Definitions, cert.Definition{Name: name, Value: term.On(h.out).And(of(a), of(b)).Text()})
			h.note(term.Named(name, netlist.Vec{v.Lit()}))
		}
	}
	h.proof.Invariant = term.Texts(logic.Map(invariant, of))
}
