package graph

import (
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/kernel/bdd"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// Steps is the circuit unrolled for one step and the next, in a solver. Questions about
// it are lists of literals of Out, which must all hold.
type Steps struct {
	Goal  *netlist.Goal
	Meter *Meter
	// Invariant lists conditions that hold in every step of interest. They are inductive
	// together. Only Assume adds to them.
	Invariant []term.Term

	Out *netlist.Netlist
	// The rank must fall from Now to Next. That is the step After, unless the goal has a
	// relation.
	Now, Next, After *bmc.Frame
	// NeedsRank says that the constraints and the invariant hold at both ends, and that
	// neither end is good.
	NeedsRank netlist.Lit

	// ranked knows the steps that need a rank. all knows every step, and like goesOn it
	// is made when it is first wanted.
	ranked, all *Encoder
	goesOn      netlist.Lit
	// places has those of the measures.
	places bdd.Places
	// The solvers get the image of a literal of Out, in rewritten.
	rewriting Rewriting
	rewritten *netlist.Netlist
	image     func(netlist.Lit) netlist.Lit
}

// Step tells the value of a literal of [Steps.Out] in one step.
type Step func(netlist.Lit) bool

// NewSteps returns the steps of g, within an invariant that the caller has proved.
func NewSteps(g *netlist.Goal, m *Meter, invariant []term.Term) *Steps {
	return NewRewrittenSteps(g, m, invariant, asItIs)
}

// NewRewrittenSteps is like [NewSteps], and its solvers see all gates through rewriting.
func NewRewrittenSteps(g *netlist.Goal, m *Meter, invariant []term.Term, rewriting Rewriting) *Steps {
	u := bmc.Unroll(g.Netlist)
	s := &Steps{Goal: g, Meter: m, Invariant: slices.Clip(invariant), Out: u.Netlist, Now: u.Free(), NeedsRank: netlist.True, places: bdd.Places{}}
	s.After = s.Now.Next()
	s.Next = s.After
	s.rewriting = rewriting
	s.rewritten, s.image = rewriting(s.Out)
	s.ranked = s.NewEncoder()
	if g.Relation != nil {
		s.Next = u.Free()
		for _, mirror := range g.Relation.Mirrors {
			s.Now.Bind(mirror.Input, s.Next.Lit(mirror.Signal))
		}
		s.NeedsRank = s.Now.Lit(g.Relation.Holds)
		s.ranked.Assert(s.NeedsRank)
	}
	for _, l := range append(s.Assumed(), g.Good.Not()) {
		s.restrict(l)
	}
	return s
}

// NewEncoder returns one of Out, in a new solver. The caller closes that.
func (s *Steps) NewEncoder() *Encoder {
	e := newEncoder(s.Meter, s.Out, s.rewritten, s.image)
	e.relief.Places = s.places
	return e
}

// Close frees the solvers.
func (s *Steps) Close() {
	s.ranked.Solver.Close()
	if s.all != nil {
		s.all.Solver.Close()
	}
}

// restrict asks that the circuit's literal l hold at both ends of a step that needs a rank.
func (s *Steps) restrict(l netlist.Lit) {
	for _, end := range [...]netlist.Lit{s.Now.Lit(l), s.Next.Lit(l)} {
		s.ranked.Assert(end)
		s.NeedsRank = s.Out.And(s.NeedsRank, end)
	}
}

// Assumed returns the circuit's literals that hold in every step: the constraints and the
// invariant.
func (s *Steps) Assumed() netlist.Vec {
	lits := slices.Clone(s.Goal.Constraints)
	for _, lemma := range s.Invariant {
		lits = append(lits, lemma.Lit())
	}
	return lits
}

// Assume adds to the invariant a lemma that the caller has proved.
func (s *Steps) Assume(lemma term.Term) {
	l := lemma.Lit()
	s.Invariant = append(s.Invariant, lemma)
	s.restrict(l)
	if s.all != nil {
		s.all.Assert(s.Now.Lit(l))
		s.goesOn = s.Out.And(s.goesOn, s.After.Lit(l))
	}
}

// IsFirst returns the literal for "the step can be the first".
func (s *Steps) IsFirst() netlist.Lit {
	first := netlist.True
	for _, l := range s.Goal.Netlist.Latches {
		first = s.Out.And(first, s.Out.Xor(s.Now.Lit(l.Lit), s.Now.Lit(l.Init)).Not())
	}
	return first
}

// GoesOn returns the literal for "the step After is of interest".
func (s *Steps) GoesOn() netlist.Lit {
	s.encodeAll()
	return s.goesOn
}

func (s *Steps) encodeAll() {
	if s.all != nil {
		return
	}
	s.all = s.NewEncoder()
	s.goesOn = s.Out.All(s.After.Vec(s.Assumed())...)
	if s.Goal.Once {
		s.goesOn = s.Out.And(s.goesOn, s.Now.Lit(s.Goal.Good.Not()))
	}
	for _, l := range s.Assumed() {
		s.all.Assert(s.Now.Lit(l))
	}
}

// Ask returns a step that needs a rank and has all of where and more, or nil. It knows only
// the inputs of Out, and is good until the next query.
func (s *Steps) Ask(where []netlist.Lit, more ...netlist.Lit) (inputs Step) {
	where = slices.Concat(where, more)
	if slices.Contains(where, netlist.False) || !s.ranked.Solve(where) {
		return nil
	}
	return s.ranked.Value
}

// FindAny returns any step with all of where, whether or not it needs a rank, or nil.
func (s *Steps) FindAny(where []netlist.Lit) Step {
	s.encodeAll()
	if !s.all.Solve(where) {
		return nil
	}
	return s.Evaluate(s.all.Value)
}

// Bits returns those of all terms, in order.
func Bits(terms []term.Term) (bits netlist.Vec) {
	for _, t := range terms {
		bits = append(bits, t.Bits()...)
	}
	return bits
}
