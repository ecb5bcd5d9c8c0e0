package guess

import (
	"math/bits"
	"strconv"

	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/term"
)

// lineUp looks for two pointers between which the keys of a family lie, as tickets do between the
// one that is served and the next to be drawn. It then adds ghosts that count the line and each
// member's place in it, and the law of those.
//
// The law could speak of "ticket - serving". But then the solver would go through the arithmetic
// again for each pair of members, and with ghosts it does so once for each.
func (s *Guide) lineUp(family []member) (bool, error) {
	first, next, ok := s.ends(family)
	if !ok {
		return false, nil
	}
	moves := func(t term.Term) term.Term {
		later, _ := s.build.Next(t.Bit(0))
		return s.build.Xor(later, t.Bit(0))
	}
	valid := vector(logic.Map(family, func(m member) term.Term { return m.valid }))
	staying, _ := s.build.Next(valid)
	width := bits.Len(uint(len(family)))
	length, err := structure.AddGhost(s.goal, "$line", width, func(length term.Term) term.Term {
		return s.build.If(staying, s.build.Sub(s.build.Add(length, moves(next)), moves(first)), term.Int(0))
	})
	if err != nil {
		return false, err
	}
	s.Ghosts = append(s.Ghosts, length)
	l := law{s.build.Equal(s.build.Sub(next, first), length.Term), s.balance([]addend{{valid, 1, true}}, []addend{{length.Term, 1, false}}, 0, width)}
	places := make([]member, len(family))
	for i, m := range family {
		ahead, err := structure.AddGhost(s.goal, "$ahead"+strconv.Itoa(i), width, func(ahead term.Term) term.Term {
			return s.build.Sub(s.build.If(m.valid, ahead, length.Term), moves(first))
		})
		if err != nil {
			return false, err
		}
		s.Ghosts, s.distances, places[i] = append(s.Ghosts, ahead), append(s.distances, ahead.Term), member{key: ahead.Term, valid: m.valid}
		l = append(l, s.build.Or(m.valid.Not(), s.build.Equal(s.build.Sub(m.key, first), ahead.Term)),
			s.build.Or(m.valid.Not(), s.build.Less(ahead.Term, length.Term)))
	}
	for k := range family {
		holders := s.holders(places, k)
		l = append(l, s.isUnique(holders), s.build.Or(s.build.AtMost(length.Term, term.Int(k)), s.build.Holds(holders)))
	}
	s.familyLaws = append(s.familyLaws, l)
	return true, nil
}

// ends returns pointers whose distance is the number of valid members, and between which their keys lie.
func (s *Guide) ends(family []member) (first, next term.Term, ok bool) {
	usual, m := s.usual(), family[0]
	count := s.build.CountOnes(vector(logic.Map(family, func(m member) term.Term { return m.valid })))
	for _, first := range s.pointers() {
		for _, next := range s.pointers() {
			if first.Width() != m.key.Width() || next.Width() != m.key.Width() || m.valid.Lit().Var() == 0 {
				continue
			}
			gap := s.build.Sub(next.Term, first.Term)
			if s.holdsIn(usual, s.build.Equal(gap, count), s.build.Or(m.valid.Not(), s.build.Less(s.build.Sub(m.key, first.Term), gap))) {
				return first.Term, next.Term, true
			}
		}
	}
	return term.Term{}, term.Term{}, false
}
