package guess

import (
	"math/big"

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
func (s *Guide) atoms(hasLaws func(register) bool) []term.Term {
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
	s.addControl(&c, hasLaws)
	return c.list
}

// liveConditions returns what may tell the live data of a place from the stale.
func (s *Guide) liveConditions() []term.Term {
	var c conditions
	s.addControl(&c, func(register) bool { return false })
	for _, r := range s.control {
		if r.counts && r.isNarrow() && !r.pointer {
			for k := range int(s.runs.Word(r.Bits()).Greatest(s.runs.Valid)) {
				c.add(s.build.Greater(r.Term, term.Int(k)))
			}
		}
	}
	return c.list
}

// addControl adds what the design asks of each word, and then its bits and its values. Of a word
// that is opaque it adds those only if they are few.
func (s *Guide) addControl(c *conditions, isOpaque func(register) bool) {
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
		if peer.index < r.index && peer.Width() == r.Width() && r.isNarrow() && r.frozen != peer.frozen || r.hasPeer(peer) {
			found = append(found, s.build.Equal(r.Term, peer.Term))
		}
	}
	return found
}

func (r register) hasPeer(other register) bool {
	for _, peer := range r.Peers {
		if peer == other.index {
			return true
		}
	}
	return false
}
