package guess

import (
	"slices"

	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/structure/flow"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/term"
)

// findGaps notes the distances between pointers that go round one ring, and the laws of their order.
func (s *Guide) findGaps() {
	add := func(gap term.Term) {
		if !slices.ContainsFunc(s.gaps, func(known term.Term) bool { return slices.Equal(known.Bits(), gap.Bits()) }) {
			s.gaps = append(s.gaps, gap)
		}
	}
	usual, pointers := s.usual(), s.distinctPointers()
	// The pointers of two queues in a row keep their distance too, but say nothing new by it.
	queue := map[int]int{}
	for i, stage := range s.Stages {
		if !stage.IsQueue() {
			continue
		}
		add(stage.Fill)
		if stage.Fill.Width() == 1 || len(s.build.Reads(stage.Fill)) <= stage.Fill.Width() {
			add(stage.Gap)
		}
		for _, p := range pointers {
			if slices.Contains(s.build.Reads(stage.Gap), s.build.Reads(p.Term)[0]) {
				queue[p.index], s.isEnd[p.index] = i+1, true
			}
		}
	}
	greatest := func(t term.Term) uint64 { return s.runs.Word(t.Bits()).Greatest(usual) }
	var longest []register
	for _, from := range pointers {
		ahead := []register{from}
		for _, to := range pointers {
			if from.index == to.index || from.Width() != to.Width() || queue[from.index]*queue[to.index] != 0 && queue[from.index] != queue[to.index] {
				continue
			}
			// A ring that is smaller than its pointers shows the same top in both.
			size, top := 1<<from.Width(), greatest(from.Term)
			if from.isNarrow() && top == greatest(to.Term) && 2*int(top) >= size {
				size = int(top) + 1
			}
			// The one that follows is seldom far behind.
			gap, rest := flow.Distance(s.build, from.Term, to.Term, size), flow.Distance(s.build, to.Term, from.Term, size)
			if greatest(gap) < greatest(rest) {
				ahead = append(ahead, to)
			} else if greatest(gap) > greatest(rest) || queue[from.index]+queue[to.index] != 0 {
				continue
			}
			add(gap)
			s.isEnd[from.index], s.isEnd[to.index] = true, true
		}
		if len(ahead) > len(longest) {
			longest = ahead
		}
	}
	s.order(longest)
}

// distinctPointers leaves out those that always equal a nearer one.
func (s *Guide) distinctPointers() (distinct []register) {
	for _, p := range s.pointers() {
		if s.isEnd[p.index] = slices.ContainsFunc(distinct, func(q register) bool {
			return q.Width() == p.Width() && s.holdsIn(s.usual(), s.build.Equal(p.Term, q.Term))
		}); !s.isEnd[p.index] {
			distinct = append(distinct, p)
		}
	}
	return distinct
}

// order notes the law that pointers, of which the first is the hindmost, never pass each other.
func (s *Guide) order(pointers []register) {
	if len(pointers) < 3 {
		return
	}
	usual := s.usual()
	leads := logic.Map(pointers[1:], func(p register) term.Term { return s.build.Sub(p.Term, pointers[0].Term) })
	var l law
	for _, a := range leads {
		for _, b := range leads {
			if behind := s.build.AtMost(a, b); !a.Same(b) && s.holdsIn(usual, behind) {
				l = append(l, behind)
			}
		}
	}
	s.laws = append(s.laws, l)
}

// occupancies returns the laws of flags that mark the used places of a ring.
func (s *Guide) occupancies() (laws []law) {
	var addresses []term.Term
	for _, p := range s.pointers() {
		// The top bit may only tell the laps apart.
		for width := min(p.Width(), tuning.TableWidth); width >= max(p.Width()-1, 2); width-- {
			addresses = append(addresses, p.Slice(width-1, 0))
		}
	}
	for _, high := range addresses {
		for _, negated := range [...]bool{false, true} {
			held := s.setAt(high, negated)
			for i := 0; i < len(addresses) && len(held) >= tuning.LeastMembers; i++ {
				if l := s.occupancy(held, addresses[i], high); l != nil {
					laws = append(laws, l)
				}
			}
		}
	}
	return laws
}

// setAt returns, for each value of address from 0, the flag that most often rises, and rises only
// at that value; or that falls so, if negated. It returns nil if one is missing.
func (s *Guide) setAt(address term.Term, negated bool) []term.Term {
	word, steps := s.runs.Word(address.Bits()), s.runs.Steps.And(s.usual())
	held := make([]term.Term, word.Greatest(s.usual())+1)
	most := make([]int, len(held))
	for _, flag := range s.flags() {
		flag = flag.NotIf(negated)
		rises := steps.And(s.column(flag).Later()).Without(s.column(flag))
		if k, ok := word.Constant(rises); ok && rises.Count() > most[k] {
			held[k], most[k] = flag, rises.Count()
		}
	}
	if slices.ContainsFunc(held, term.Term.IsZero) {
		return nil
	}
	return held
}

// occupancy returns the law that the held places are those from low up to high, if it holds. It
// speaks of each place and the one before, which a solver checks far sooner than distances.
func (s *Guide) occupancy(held []term.Term, low, high term.Term) (l law) {
	for k, here := range held {
		first, past := s.build.Equal(low, term.Int(k)), s.build.Equal(high, term.Int(k))
		edge := s.build.Equal(s.build.Xor(here, held[(k+len(held)-1)%len(held)]), s.build.Xor(first, past))
		if l = append(l, s.build.And(edge, s.build.Or(past.Not(), here.Not(), first))); !s.holdsIn(s.usual(), l[k]) {
			return nil
		}
	}
	return l
}
