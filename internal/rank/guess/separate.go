package guess

import (
	"cmp"
	"slices"

	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/structure/runs"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// sieve finds conjectures that hold in all samples, and not in a given state.
type sieve struct {
	*Guide
	book    *lawbook
	atoms   []term.Term
	reaches map[netlist.Var]reach

	// The rest is made again when the runs have grown.
	rows   int
	laws   []law
	gates  []runs.Gate
	counts map[netlist.Lit]int // in the usual samples
}

func newSieve(s *Guide) *sieve {
	book := newLawbook(s)
	return &sieve{Guide: s, book: book, atoms: s.atoms(book.speaksFor), reaches: map[netlist.Var]reach{}}
}

func (s *sieve) refresh() {
	if s.rows == len(s.runs.Valid) {
		return
	}
	s.rows, s.laws, s.counts = len(s.runs.Valid), s.book.laws(), map[netlist.Lit]int{}
	roots := append(logic.Map(s.atoms, term.Term.Lit), s.started.Lit())
	usual := s.usual()
	for i, column := range s.runs.Word(roots) {
		s.counts[roots[i]] = usual.Common(column)
		s.counts[roots[i].Not()] = usual.Count() - s.counts[roots[i]]
	}
	for _, l := range s.laws {
		roots = append(roots, logic.Map(l, term.Term.Lit)...)
	}
	s.gates = runs.Cone(s.goal.Netlist, roots)
}

// conjecture says that core holds wherever guard does.
type conjecture struct {
	term.Term
	core, guard netlist.Lit
}

// literal is an atom as the state has it, and the samples that agree.
type literal struct {
	term.Term
	samples runs.Set
	count   int
}

// cube is literals that no sample has together. Its support is the number of samples that would,
// if any one of them had nothing to do with the others.
type cube struct {
	literals []literal
	support  float64
	// near says that the literals have a say in each other.
	near bool
}

// against returns conjectures that a state breaks, or nil if it looks reachable. Strong says that
// they have enough support.
func (s *sieve) against(state func(netlist.Lit) bool, most int) (_ []conjecture, strong bool) {
	s.refresh()
	values := make(runs.Values, s.goal.Netlist.NumVars())
	for _, l := range s.goal.Netlist.Latches {
		values.Set(l.Lit, netlist.Spread(state(l.Lit)))
	}
	values.Eval(s.gates)
	isFalse := func(t term.Term) bool { return values.Of(t.Lit()) == 0 }
	era := s.started.NotIf(isFalse(s.started))
	samples := s.runs.Valid.And(s.column(era))
	var found []term.Term
	if i := slices.IndexFunc(s.laws, func(l law) bool { return slices.ContainsFunc(l, isFalse) }); i >= 0 {
		found = slices.DeleteFunc(slices.Clone(s.laws[i]), func(t term.Term) bool { return !samples.Within(s.column(t)) })
	}
	if strong = slices.ContainsFunc(found, isFalse); !strong {
		literals := logic.Map(s.atoms, func(atom term.Term) literal {
			l := literal{Term: atom.NotIf(isFalse(atom))}
			if l.samples, l.count = s.column(l.Term), s.counts[l.Lit()]; isFalse(s.started) {
				l.count = samples.Common(l.samples)
			}
			return l
		})
		cubes := s.cubes(samples, literals, most)
		strong = slices.ContainsFunc(cubes, cube.isStrong)
		found = logic.Map(cubes, func(c cube) term.Term {
			return s.build.Or(logic.Map(c.literals, literal.Not)...)
		})
	}
	s.runs.Word(logic.Map(found, term.Term.Lit))
	return logic.Map(found, func(t term.Term) conjecture {
		if s.runs.Valid.Within(s.column(t)) {
			return conjecture{t, t.Lit(), netlist.True}
		}
		return conjecture{s.build.Or(era.Not(), t), t.Lit(), era.Lit()}
	}), strong
}

func (c cube) isStrong() bool {
	return c.support >= tuning.LeastSupport[len(c.literals)] || c.near && len(c.literals) == 2
}

// cubes returns the best of the shortest cubes that are strong, or else the shortest weak ones.
func (s *sieve) cubes(samples runs.Set, literals []literal, most int) (found []cube) {
	for _, l := range literals {
		if l.count == 0 {
			found = append(found, cube{literals: []literal{l}})
		}
	}
	if found == nil {
		found = s.longer(samples, nil, rarestFirst(literals))
	}
	if !slices.ContainsFunc(found, cube.isStrong) {
		literals = rarestFirst(literals[:min(len(literals), tuning.TripleAtoms)])
		for i, l := range literals {
			found = append(found, s.longer(samples, []literal{l}, literals[i+1:])...)
		}
	}
	if len(found) == 0 {
		return nil
	}
	slices.SortStableFunc(found, func(a, b cube) int { return cmp.Compare(b.support, a.support) })
	if slices.ContainsFunc(found, cube.isStrong) {
		found = slices.DeleteFunc(found, func(c cube) bool { return !c.isStrong() })
		// A clause about neighbours is more often inductive, and often implies those about strangers.
		if near := slices.DeleteFunc(slices.Clone(found), func(c cube) bool { return !c.near }); len(near) > 0 {
			found = near
		}
		least := found[0].support / tuning.SupportSpread
		found = slices.DeleteFunc(found, func(c cube) bool { return c.support < least })
		return found[:min(len(found), most)]
	}
	slices.SortStableFunc(found, func(a, b cube) int { return len(a.literals) - len(b.literals) })
	return found[:min(len(found), tuning.WeakClauses)]
}

// isConnected reports whether each literal of c has a say in the next value of another, or
// the other in its own.
func (s *sieve) isConnected(c cube) bool {
	return !slices.ContainsFunc(c.literals, func(a literal) bool {
		return !slices.ContainsFunc(c.literals, func(b literal) bool {
			x, y := s.reach(a.Lit()), s.reach(b.Lit())
			return a.Lit() != b.Lit() && (x.now.Meets(y.next) || y.now.Meets(x.next))
		})
	})
}

// reach has a bit for each latch that an atom reads, and for each that its next value does.
type reach struct{ now, next runs.Set }

func (s *sieve) reach(atom netlist.Lit) reach {
	r, known := s.reaches[atom.Var()]
	if known {
		return r
	}
	n := s.goal.Netlist
	read := func(roots netlist.Vec) (latches runs.Set, nexts netlist.Vec) {
		latches = make(runs.Set, len(n.Latches)/64+1)
		for v := range logic.NewWalk(n).Below(roots) {
			if n.Kind(v) == netlist.KindLatch {
				latches[n.Position(v)/64] |= 1 << (n.Position(v) % 64)
				nexts = append(nexts, n.Latch(v.Lit()).Next)
			}
		}
		return latches, nexts
	}
	var nexts netlist.Vec
	r.now, nexts = read(netlist.Vec{atom})
	r.next, _ = read(nexts)
	s.reaches[atom.Var()] = r
	return r
}

func rarestFirst(literals []literal) []literal {
	return slices.SortedStableFunc(slices.Values(literals), func(a, b literal) int { return a.count - b.count })
}

// longer returns the cubes that are prefix and two of literals.
func (s *sieve) longer(samples runs.Set, prefix []literal, literals []literal) (found []cube) {
	s.poll()
	within := samples
	for _, l := range prefix {
		within = within.And(l.samples)
	}
	// Most literals meet the first few rows that are tried, if those lie far apart.
	const tried, stride = 6, 101
	for i, a := range literals {
		var rows [tried]int
		var lanes [tried]uint64
		some := 0
		for k, row := 0, len(within)/2; k < len(within) && some < tried; k, row = k+1, (row+stride)%len(within) {
			if rows[some], lanes[some] = row, within[row]&a.samples[row]; lanes[some] != 0 {
				some++
			}
		}
		if some < tried {
			continue
		}
		var both runs.Set
	others:
		for _, b := range literals[i+1:] {
			for k, row := range rows {
				if b.samples[row]&lanes[k] != 0 {
					continue others
				}
			}
			if both == nil {
				both = within.And(a.samples)
			}
			if both.Meets(b.samples) {
				continue
			}
			c := cube{literals: append(slices.Clip(prefix), a, b)}
			if c.support = support(samples.And(s.runs.Typical), c.literals); c.support > 0 {
				c.near = s.isConnected(c)
				found = append(found, c)
			}
		}
	}
	return found
}

// support is that of a cube. Samples of one run are much alike, so no run counts for more than a few.
func support(samples runs.Set, literals []literal) float64 {
	total := float64(samples.Count())
	least := total
	for i, left := range literals {
		others := samples
		for k, l := range literals {
			if k != i {
				others = others.And(l.samples)
			}
		}
		expected := float64(others.Count()) * float64(samples.Common(left.samples)) / total
		least = min(least, expected, float64(tuning.SupportPerRun*min(others.Lanes(), samples.And(left.samples).Lanes())))
	}
	return least
}
