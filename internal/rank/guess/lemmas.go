package guess

import (
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/kernel/lift"
	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// lemma is a conjecture, until it is proved or a sample refutes it.
type lemma struct {
	conjecture
	// now is the literal for it in the first of two steps.
	now             netlist.Lit
	proved, refuted bool
	obligation
}

// obligation is steps that must not exist.
type obligation struct {
	// met says that none does in which all of needs hold.
	met   bool
	needs []*lemma
}

func (o obligation) stands() bool {
	return o.met && !slices.ContainsFunc(o.needs, func(l *lemma) bool { return l.refuted })
}

// prover excludes steps by conjectures.
type prover struct {
	*Guide
	steps *graph.Steps
	enc   *graph.Encoder
	sieve *sieve
	// goesOn is the literal for "the next step is of interest".
	goesOn netlist.Lit
	lemmas []*lemma
	// added counts the states that have joined the runs.
	added int
}

func newProver(s *Guide, steps *graph.Steps) *prover {
	p := &prover{Guide: s, steps: steps, enc: steps.NewEncoder()}
	for _, l := range steps.Assumed() {
		p.enc.Assert(steps.Now.Lit(l))
	}
	p.goesOn = steps.Out.All(steps.After.Vec(s.goal.Constraints)...)
	if s.goal.Once {
		p.goesOn = steps.Out.And(p.goesOn, steps.Now.Lit(s.goal.Good.Not()))
	}
	return p
}

// exclude tries to show that no step of interest has all of target, and adds the lemmas for that to
// the invariant. If it fails, it has added to the runs a state that it could not tell from them.
func (p *prover) exclude(target []netlist.Lit) bool {
	var root obligation
	if !p.meet(&root, append([]netlist.Lit{p.goesOn}, target...)) {
		return false
	}
	// Only what is needed gets proved, and what that needs in turn.
	var needed []*lemma
	seen := map[*lemma]bool{}
	for work := slices.Clone(root.needs); len(work) > 0; work = work[1:] {
		l := work[0]
		if l.proved || seen[l] {
			continue
		}
		breaks := []netlist.Lit{p.goesOn, p.breaks(l)}
		if !l.stands() && !p.keepsItself(l, breaks) && !p.meet(&l.obligation, breaks) {
			return false
		}
		seen[l], needed, work = true, append(needed, l), append(work, l.needs...)
	}
	if len(needed) > 0 {
		all := p.steps.Out.All(logic.Map(needed, func(l *lemma) netlist.Lit { return p.steps.Now.Lit(l.Lit()) })...)
		if p.solve([]netlist.Lit{p.steps.IsFirst(), all.Not()}, nil) {
			p.accept(p.model(p.steps.Now), p.model(p.steps.After))
			return false
		}
	}
	for _, l := range p.lemmas {
		if seen[l] {
			l.proved = true
			p.steps.Assume(l.Term)
		}
	}
	return true
}

// breaks returns the literal for "l, which holds, does not in the next step".
func (p *prover) breaks(l *lemma) netlist.Lit {
	s := p.steps
	broken := s.After.Lit(l.Lit().Not())
	sum, isSum := p.conserved[l.core]
	if !isSum {
		return broken
	}
	addends := logic.Map(sum.addends, func(a lift.Addend) lift.Addend {
		return lift.Addend{Now: s.Now.Vec(a.Now), Next: s.After.Vec(a.Now), Negative: a.Negative}
	})
	changes := s.Out.And(s.After.Lit(l.guard), lift.Changes(s.Out, sum.width, addends))
	if l.guard == netlist.True {
		return changes
	}
	return s.Out.Mux(s.Now.Lit(l.core), changes, broken)
}

func (p *prover) solve(all []netlist.Lit, given []*lemma) bool {
	return p.enc.Solve(append(logic.Map(given, func(l *lemma) netlist.Lit { return l.now }), all...))
}

// keepsItself tries the lemma alone. That is often enough, and makes a small query.
func (p *prover) keepsItself(l *lemma, breaks []netlist.Lit) bool {
	l.obligation = obligation{met: !p.solve(breaks, []*lemma{l})}
	return l.met
}

// meet conjectures until no step has all of where.
func (p *prover) meet(o *obligation, where []netlist.Lit) bool {
	for most := tuning.FirstClauses; p.solve(where, p.lemmas); most = min(2*most, tuning.MostClauses) {
		if p.sieve == nil {
			p.sieve = newSieve(p.Guide)
		}
		now, after := p.model(p.steps.Now), p.model(p.steps.After)
		conjectures, strong := p.sieve.against(now, most)
		var fresh []*lemma
		for _, c := range conjectures {
			if !slices.ContainsFunc(p.lemmas, func(l *lemma) bool { return l.Lit() == c.Lit() }) {
				fresh = append(fresh, &lemma{conjecture: c, now: p.steps.Now.Lit(c.Lit())})
			}
		}
		if !strong {
			fresh = p.inductive(fresh)
		}
		if len(fresh) == 0 {
			p.accept(now, after)
			return false
		}
		p.lemmas = append(p.lemmas, fresh...)
	}
	*o = obligation{met: true, needs: slices.DeleteFunc(slices.Clone(p.lemmas), func(l *lemma) bool { return !p.enc.Failed(l.now) })}
	return true
}

// inductive returns the most of fresh that a step keeps, given the other lemmas. One with little
// evidence is worth no conjectures of its own.
func (p *prover) inductive(fresh []*lemma) []*lemma {
	after := func(l *lemma) netlist.Lit { return p.steps.After.Lit(l.Lit()) }
	for len(fresh) > 0 {
		if !p.solve([]netlist.Lit{p.goesOn, p.steps.Out.All(logic.Map(fresh, after)...).Not()}, slices.Concat(p.lemmas, fresh)) {
			break
		}
		step := p.steps.Evaluate(p.enc.Value)
		fresh = slices.DeleteFunc(fresh, func(l *lemma) bool { return !step(after(l)) })
	}
	return fresh
}

// model returns the solver's inputs of a step and, for the first of the two, its latches.
func (p *prover) model(f *bmc.Frame) func(netlist.Lit) bool {
	n := p.goal.Netlist
	values := make([]bool, n.NumVars())
	for _, input := range n.Inputs {
		values[input.Lit.Var()] = p.enc.Value(f.Lit(input.Lit))
	}
	for i := 0; f == p.steps.Now && i < len(n.Latches); i++ {
		values[n.Latches[i].Lit.Var()] = p.enc.Value(f.Lit(n.Latches[i].Lit))
	}
	return func(l netlist.Lit) bool { return values[l.Var()] }
}

// accept runs on from two steps, and drops the conjectures that this refutes.
func (p *prover) accept(now, after func(netlist.Lit) bool) {
	p.added++
	p.runs.Continue(now, after, tuning.FollowRows)
	open := slices.DeleteFunc(slices.Clone(p.lemmas), func(l *lemma) bool { return l.proved })
	for i, column := range p.runs.Word(logic.Map(open, (*lemma).Lit)) {
		open[i].refuted = !p.runs.Valid.Within(column)
	}
	p.lemmas = slices.DeleteFunc(p.lemmas, func(l *lemma) bool { return l.refuted })
}
