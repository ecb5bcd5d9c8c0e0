package settle

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

const (
	// A candidate has at most mostDepth gates between it and the latches, and is one of the
	// mostCandidates nearest to the claim.
	mostDepth, mostCandidates = 64, 20_000
	// queryBudget is the conflicts after which a candidate is given up.
	queryBudget = 300
	// mostBlocks bounds the samples that are kept from one level to the next, in blocks of 64.
	mostBlocks = 256
	// Work is counted in gate evaluations. A search that has done mostWork keeps what it has.
	mostWork, queryWork = 1 << 28, 1 << 14
)

// candidate is a signal of the model that reads only latches.
type candidate struct {
	// lit is the signal, and now and next are its copies in the search's two steps.
	lit, now, next netlist.Lit
	// stable says that it stands still, and fixed that its value is known too.
	stable, fixed bool
}

// search holds any two steps in a row, and all that is known of those that wait for ever.
type search struct {
	model     *netlist.Netlist
	n         *netlist.Netlist
	now, next *bmc.Frame
	enc       *bmc.Encoder
	// known has been asserted.
	known      []netlist.Lit
	candidates []candidate
	index      map[netlist.Var]int

	sim *netlist.Sim
	rng *rand.Rand
	// blocks holds samples that have ruled something out: 64 values for each input of n.
	blocks [][]uint64
	work   int64
}

// waiting returns what holds in every step of a wait.
func waiting(g *netlist.Goal) []netlist.Lit { return append(slices.Clip(g.Constraints), g.Good.Not()) }

// newSearch begins with two steps of a wait, of which the first meets given.
func newSearch(g *netlist.Goal, given netlist.Lit, solver sat.Factory) *search {
	u := bmc.Unroll(g.Netlist)
	s := &search{model: g.Netlist, n: u.Netlist, now: u.Free(), index: map[netlist.Var]int{}, rng: rand.New(rand.NewPCG(1, 2))}
	s.next = s.now.Next()
	for _, v := range stateSignals(g) {
		s.index[v] = len(s.candidates)
		s.candidates = append(s.candidates, candidate{lit: v.Lit(), now: s.now.Lit(v.Lit()), next: s.next.Lit(v.Lit())})
	}
	s.now.Vec(logic.Fair(g))
	known := slices.Concat(s.now.Vec(append(waiting(g), given)), s.next.Vec(waiting(g)))
	s.enc = bmc.NewEncoder(s.n, solver())
	s.assert(known...)
	return s
}

func (s *search) assert(lits ...netlist.Lit) {
	for _, l := range lits {
		s.enc.Assert(l)
	}
	s.known = append(s.known, lits...)
}

// stateSignals returns the latches and the gates over latches that are nearest to the claim, each
// after its operands.
func stateSignals(g *netlist.Goal) (signals []netlist.Var) {
	n := g.Netlist
	depth := make([]uint8, n.NumVars())
	for v := range netlist.Var(n.NumVars()) {
		switch n.Kind(v) {
		case netlist.KindAnd:
			a, b := n.Operands(v)
			depth[v] = min(max(depth[a.Var()], depth[b.Var()]), mostDepth) + 1
		case netlist.KindLatch:
		default:
			depth[v] = mostDepth + 1
		}
	}
	seen := make([]bool, n.NumVars())
	for queue := slices.Concat(logic.Claimed(g), g.Constraints); len(queue) > 0 && len(signals) < mostCandidates; queue = queue[1:] {
		v := queue[0].Var()
		if v == 0 || seen[v] {
			continue
		}
		if seen[v] = true; depth[v] <= mostDepth {
			signals = append(signals, v)
		}
		switch n.Kind(v) {
		case netlist.KindAnd:
			a, b := n.Operands(v)
			queue = append(queue, a, b)
		case netlist.KindLatch:
			queue = append(queue, n.Latch(v.Lit()).Next)
		}
	}
	slices.Sort(signals)
	return signals
}

// conjecture says that two literals never hold together.
type conjecture struct {
	a, b netlist.Lit
	// about is the candidate, as a literal of the model, and fair the index of a fairness signal.
	about netlist.Lit
	fair  int
}

// prove tells found of each conjecture that holds, in their order. It skips those that have become
// moot by their turn.
func (s *search) prove(ctx context.Context, open []conjecture, moot func(conjecture) bool, found func(conjecture)) {
	if len(open) == 0 || s.work >= mostWork {
		return
	}
	s.sim = logic.NewSim(s.n)
	s.blocks = slices.DeleteFunc(s.blocks, func(block []uint64) bool {
		var valid bool
		open, valid = s.sift(open, block)
		return !valid
	})
	for len(open) > 0 && ctx.Err() == nil && s.work < mostWork {
		c := open[0]
		if open = open[1:]; moot(c) {
			continue
		}
		s.work += queryWork
		switch s.enc.Solver.Solve(ctx, queryBudget, s.enc.Lit(c.a), s.enc.Lit(c.b)) {
		case sat.Unsat:
			found(c)
		case sat.Sat:
			block := s.around()
			if open, _ = s.sift(open, block); len(s.blocks) < mostBlocks {
				s.blocks = append(s.blocks, block)
			}
		case sat.Unknown:
			s.work += queryBudget * queryWork
		}
	}
}

// around returns the solver's model, and 63 samples that differ from it more and more.
func (s *search) around() []uint64 {
	block := make([]uint64, len(s.n.Inputs))
	for i, in := range s.n.Inputs {
		flips := s.rng.Uint64()
		if _, read := s.enc.Find(in.Lit); read {
			r := s.rng.Uint64
			flips &= (r() | 0xFF<<56) & (r() | 0xFFFF<<48) & (r() | 0xFFFFFF<<40) & (r() | 0xFFFFFFFF<<32) & (r() | 0xFFFFFFFFFFFF<<16) &^ 1
		}
		block[i] = netlist.Spread(s.enc.Value(in.Lit)) ^ flips
	}
	return block
}

// sift drops the conjectures that a sample refutes, and reports whether any sample meets what is known.
func (s *search) sift(open []conjecture, block []uint64) ([]conjecture, bool) {
	for i, values := range block {
		s.sim.Set(s.n.Inputs[i].Lit, values)
	}
	s.sim.Eval()
	s.work += int64(s.n.NumVars() + 4*len(open))
	valid := logic.All(s.sim, s.known)
	if valid == 0 {
		return open, false
	}
	return unrefuted(open, s.sim, valid), true
}

// unrefuted drops the conjectures that fail in one of these copies of a simulator.
func unrefuted(open []conjecture, sim *netlist.Sim, copies uint64) []conjecture {
	return slices.DeleteFunc(open, func(c conjecture) bool { return copies&sim.Value(c.a)&sim.Value(c.b) != 0 })
}

// falling returns signals that never rise, and takes it as known from now on that they stand still.
func (s *search) falling(ctx context.Context) (signals netlist.Vec) {
	var open []conjecture
	for _, c := range s.candidates {
		if !c.stable {
			open = append(open, conjecture{a: c.now.Not(), b: c.next, about: c.lit}, conjecture{a: c.now, b: c.next.Not(), about: c.lit.Not()})
		}
	}
	s.prove(ctx, open, func(c conjecture) bool { return s.follows(c.about.Var()) }, func(c conjecture) {
		s.candidate(c.about).stable = true
		signals = append(signals, c.about)
	})
	for _, c := range s.candidates {
		s.follows(c.lit.Var())
	}
	for _, l := range signals {
		c := s.candidate(l)
		s.assert(s.n.Xor(c.now, c.next).Not())
	}
	return signals
}

func (s *search) candidate(l netlist.Lit) *candidate { return &s.candidates[s.index[l.Var()]] }

// follows reports whether v is stable, which it also is if its operands are.
func (s *search) follows(v netlist.Var) bool {
	c := s.candidate(v.Lit())
	if !c.stable && s.model.Kind(v) == netlist.KindAnd {
		isStable := func(l netlist.Lit) bool { i, ok := s.index[l.Var()]; return ok && s.candidates[i].stable }
		a, b := s.model.Operands(v)
		c.stable = isStable(a) && isStable(b)
	}
	return c.stable
}

// unfair returns, for each of fair, stable signals under which it is false, and takes it as known
// from now on that none of them holds.
func (s *search) unfair(ctx context.Context, fair netlist.Vec) (signals []netlist.Vec) {
	var open []conjecture
	for _, c := range s.candidates {
		for i, f := range fair {
			if c.stable && !c.fixed {
				open = append(open, conjecture{c.now, s.now.Lit(f), c.lit, i}, conjecture{c.now.Not(), s.now.Lit(f), c.lit.Not(), i})
			}
		}
	}
	signals = make([]netlist.Vec, len(fair))
	var dead []netlist.Lit
	s.prove(ctx, open, func(c conjecture) bool { return s.candidate(c.about).fixed }, func(c conjecture) {
		s.candidate(c.about).fixed = true
		// One that cannot hold beside those found already says nothing new.
		if s.enc.Solver.Solve(ctx, queryBudget, logic.Map(append(slices.Clip(dead), c.a), s.enc.Lit)...) != sat.Unsat {
			signals[c.fair], dead = append(signals[c.fair], c.about), append(dead, c.a.Not())
		}
	})
	s.assert(dead...)
	return signals
}
