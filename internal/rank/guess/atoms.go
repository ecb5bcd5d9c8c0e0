package guess

import (
	"math/big"
	"slices"

	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// conditions is a list in which no two have the same gate, and none is constant.
type conditions struct {
	list []term.Term
	seen map[netlist.Var]bool
}

func (c *conditions) add(more ...term.Term) {
	if c.seen == nil {
		c.seen = map[netlist.Var]bool{0: true}
	}
	for _, t := range more {
		if v := t.Lit().Var(); !c.seen[v] && len(c.list) < tuning.MostAtoms {
			c.seen[v], c.list = true, append(c.list, t)
		}
	}
}

// atoms returns what lemmas may speak of, the most telling first. They leave alone the values of
// registers for which laws speak.
func (s *Guide) atoms() []term.Term {
	var c conditions
	if !s.Wait.Waiting.IsZero() {
		c.add(s.Wait.Waiting)
	}
	if len(s.Stages) > 0 {
		c.add(s.build.Holds(s.holds))
	}
	for _, stage := range s.Stages {
		if c.add(stage.Holds); stage.IsQueue() {
			c.add(stage.Head, s.build.Holds(stage.Fill), s.build.Holds(stage.Ahead))
		}
	}
	c.add(s.matches...)
	c.add(s.orders()...)
	s.describe(&c, func(r register) bool { return s.keys[r.index] || s.isEnd[r.index] || s.isEnd[len(s.all)+r.index] })
	return c.list
}

// orders compare the nearest counts and gaps with 0, and the counts with the gaps and each other.
func (s *Guide) orders() (found []term.Term) {
	var counts []term.Term
	for _, r := range s.control {
		if r.counts && !r.pointer && !s.keys[r.index] && r.Width() > tuning.TinyWidth && len(counts) < tuning.OrderedCounts {
			counts = append(counts, r.Term)
		}
	}
	for _, gap := range s.gaps {
		found = append(found, s.build.Holds(gap))
	}
	for i, a := range counts {
		for _, b := range slices.Concat(counts[:i], s.gaps[:min(len(s.gaps), tuning.OrderedCounts)]) {
			if max(a.Width(), b.Width()) <= min(a.Width(), b.Width())+1 {
				found = append(found, s.build.Less(a, b), s.build.Greater(a, b))
			}
		}
	}
	return found
}

// liveConditions returns what may tell the live data of a place from the stale.
func (s *Guide) liveConditions() []term.Term {
	var c conditions
	s.describe(&c, func(register) bool { return false })
	for _, r := range s.control {
		if r.counts && r.isNarrow() && !r.pointer {
			for k := range int(s.runs.Word(r.Bits()).Greatest(s.runs.Valid)) {
				c.add(s.build.Greater(r.Term, term.Int(k)))
			}
		}
	}
	return c.list
}

// describe adds what the design asks of each word, and then its bits and its values. Of a word
// that is opaque it adds those only if they are few.
func (s *Guide) describe(c *conditions, isOpaque func(register) bool) {
	for _, r := range s.control {
		if r.Width() > 1 {
			c.add(s.comparisons(r)...)
		}
		if r.Width() <= tuning.TinyWidth || !isOpaque(r) && (r.isNarrow() || !r.counts && !r.frozen) {
			for i := range r.Width() {
				c.add(r.Bit(i))
			}
		}
	}
	before := len(c.list)
	for _, r := range s.control {
		isNumber := r.Width() <= tuning.TinyWidth || !isOpaque(r) && (r.counts || r.frozen || r.IsMachine())
		if r.Width() > 1 && r.isNarrow() && isNumber && len(c.list) < before+tuning.ValueAtoms {
			for _, k := range s.values(r.Term).seen(s.runs.Valid) {
				c.add(s.build.Equal(r.Term, term.Int(k)))
			}
		}
	}
}

// comparisons returns what the design asks of a word, and whether it is a narrow mark.
func (s *Guide) comparisons(r register) []term.Term {
	found := []term.Term{s.build.Is(r.Term, new(big.Int))}
	for _, k := range r.Equals {
		found = append(found, s.build.Equal(r.Term, term.Const(k)))
	}
	for _, k := range r.Bounds {
		found = append(found, s.build.AtLeast(r.Term, term.Const(k)))
	}
	for _, peer := range s.control {
		if peer.index < r.index && peer.Width() == r.Width() && r.isNarrow() && r.frozen != peer.frozen || slices.Contains(r.Peers, peer.index) {
			found = append(found, s.build.Equal(r.Term, peer.Term))
		}
	}
	return found
}
