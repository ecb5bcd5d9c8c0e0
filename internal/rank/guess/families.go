package guess

import (
	"fmt"
	"maps"
	"slices"

	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/term"
)

// member is a register of a family, such as a client's ticket or its age. Its value counts
// while valid holds.
type member struct {
	key, valid term.Term
	index      int
}

// findFamilies looks for registers of one width that never hold the same value, and notes their laws.
func (s *Guide) findFamilies() error {
	flags := s.flags()
	byWidth := map[int][]member{}
	for i, r := range s.all {
		if r.Width() > 1 && r.Width() <= tuning.GapWidth && len(byWidth[r.Width()]) < tuning.MostMembers {
			byWidth[r.Width()] = append(byWidth[r.Width()], member{r.Term, term.Int(1), i})
		}
	}
	for _, width := range slices.Sorted(maps.Keys(byWidth)) {
		always := byWidth[width]
		if len(always) < tuning.LeastMembers {
			continue
		}
		family := s.distinct(always)
		if len(family) < tuning.LeastMembers {
			var sometimes []member
			for _, m := range always {
				if m.valid = s.validity(m.key, flags); !m.valid.IsZero() {
					sometimes = append(sometimes, m)
				}
			}
			family = s.distinct(sometimes)
		}
		if len(family) < tuning.LeastMembers {
			continue
		}
		linedUp, err := s.lineUp(family)
		if err != nil {
			return err
		}
		if !linedUp && !s.shareOut(family) {
			continue
		}
		for _, m := range family {
			s.keys[m.index] = true
		}
	}
	return nil
}

// validity returns the rarest flag that rises whenever key is written, or none.
func (s *Guide) validity(key term.Term, flags []term.Term) (rarest term.Term) {
	written := s.runs.Word(key.Bits()).Changes(s.runs.Steps.And(s.usual()))
	least := 0
	for _, flag := range flags {
		if column := s.column(flag); !written.Empty() && written.Within(column.Later()) {
			if before := written.Common(column); before < written.Count()/2 && (rarest.IsZero() || before < least) {
				rarest, least = flag, before
			}
		}
	}
	return rarest
}

// distinct returns many of candidates of which no two are valid with one value, though they
// take each other's values.
func (s *Guide) distinct(candidates []member) (largest []member) {
	usual := s.usual()
	clash := func(x, y member) bool {
		both, xs, ys := usual.And(s.column(x.valid), s.column(y.valid)), s.runs.Word(x.key.Bits()), s.runs.Word(y.key.Bits())
		for row, same := range both {
			for i := range xs {
				same &^= xs[i][row] ^ ys[i][row]
			}
			if same != 0 {
				return true
			}
		}
		return both.Empty()
	}
	for start := 0; start < min(len(candidates), tuning.LeastMembers) && len(largest) < len(candidates)/2+1; start++ {
		var family []member
		for _, m := range candidates[start:] {
			if s.poll(); !slices.ContainsFunc(family, func(other member) bool { return clash(m, other) }) {
				family = append(family, m)
			}
		}
		if len(family) > len(largest) {
			largest = family
		}
	}
	return largest
}

// shareOut notes the laws of a family whose keys have few values: that at most one member has
// each, and that one does, if that is always so.
func (s *Guide) shareOut(family []member) bool {
	values := 1 << family[0].key.Width()
	if values > tuning.ValuesPerMember*len(family) {
		return false
	}
	var unique, held law
	for k := range values {
		holders := s.holders(family, k)
		if unique = append(unique, s.isUnique(holders)); s.holdsIn(s.usual(), s.build.Holds(holders)) {
			held = append(held, s.build.Holds(holders))
		}
	}
	s.familyLaws = append(s.familyLaws, unique, held)
	return true
}

// holders returns a bit for each member, which says that it has the value k.
func (s *Guide) holders(family []member, k int) term.Term {
	return s.define(fmt.Sprintf("$with%d_%d", len(s.familyLaws), k), vector(logic.Map(family, func(m member) term.Term {
		has := s.build.Equal(m.key, term.Int(k))
		if m.valid.Lit().Var() == 0 {
			return has
		}
		return s.build.And(m.valid, has)
	})))
}

// isUnique returns the condition that at most one bit of t is 1.
func (s *Guide) isUnique(t term.Term) term.Term {
	return s.build.Holds(s.build.BitAnd(t, s.build.Sub(t, term.Int(1)))).Not()
}
