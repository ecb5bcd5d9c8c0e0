package lower

import (
	"slices"

	"github.com/headway-hw/headway/internal/front/yosys/rewrite"
	"github.com/headway-hw/headway/internal/front/yosys/rtlil"
)

// check is an assertion or the like, in one instance and in one turn of its loops.
type check struct {
	mark
	// enable is set where it is reached. The condition has its value elsewhere too.
	enable lit
	edge   lit
	// block is nil unless it is clocked.
	block *body
	// concurrent is the assertion that it stands for, if any, and reads has what that samples at its edge.
	concurrent *concurrent
	reads      vec
}

func (in *instance) check(cell *rtlil.Cell) {
	c := check{enable: in.read(cell.Ports["EN"])[0], edge: everyStep}
	found := false
	if i := cell.Attributes.Int(rewrite.CheckMark); i > 0 && i <= len(in.source.Checks) {
		c.mark = mark{check: i, path: in.path, scope: in.path, condition: in.read(cell.Ports["A"])[0]}
	} else if c.mark, found = in.findMark(in.read(cell.Ports["A"])[0]); !found {
		if in.constants().value(c.enable, anyDepth) == zero {
			return
		}
		fail(in.at, "Yosys has made an assertion that the source does not show")
	}
	if c.block = in.enablers[c.enable]; c.block != nil {
		c.edge = c.block.clock
	} else if cell.Parameters.Int("TRG_WIDTH") > 0 {
		fail(in.at, "the clock of this assertion is not known")
	} else if cell.Parameters.Has("TRG_ENABLE") || in.source.Checks[c.check-1].Initial {
		c.enable = in.And(c.enable, in.start)
	}
	in.checks = append(in.checks, c)
}

// findMark returns the mark of the operator that gives l its value where it has one.
func (c *circuit) findMark(l lit) (mark, bool) {
	l = c.behind(l, false)
	if m, found := c.marks[l]; found {
		return m, m.check > 0 && m.check <= len(c.source.Checks)
	}
	if choice, chosen := c.choices[l]; chosen {
		if m, found := c.findMark(choice.then); found {
			return m, true
		}
		return c.findMark(choice.otherwise)
	}
	return mark{}, false
}

// observe returns whether, in this step, c is made, is made and fails, and sees its condition hold.
func (s *step) observe(c check) (made, fails, holds lit) {
	n := s.model
	at := func(fires lit, f *frame) {
		if fires != zero {
			reached, condition := n.And(fires, f.value(c.enable)), f.value(c.condition)
			made, fails, holds = n.Or(made, reached), n.Or(fails, n.And(reached, condition.Not())), n.Or(holds, n.And(fires, condition))
		}
	}
	switch kind := s.written(c).Kind; {
	case c.edge == everyStep || kind == rewrite.Assume && s.steady(c):
		at(one, s.seen)
	case kind != rewrite.Assume: // a reset runs its block with no clock
		at(s.seen.value(c.block.resetting), s.seen)
	}
	for _, r := range s.rounds {
		at(r.fires[s.edgeOf[c.edge]], r.data)
	}
	return made, fails, holds
}

// steady reports whether c, at the rise of the only clock, reads only what has held since the last.
// To assume it at once keeps a wrong choice of the inputs from being a dead end.
// So has each of the leaves that are given.
func (s *step) steady(c check, given ...lit) bool {
	e := s.edgeOf[c.edge]
	if !s.halfCycles() || s.options.LockStep || s.plain.value(c.edge) != s.plain.value(s.roots[0].leaf) {
		return false
	}
	return !slices.ContainsFunc(s.support(s.plain.vector(append(vec{c.enable, c.condition}, c.reads...))...), func(l lit) bool {
		if slices.Contains(given, l) {
			return false
		}
		if x := s.leaf(l); x.kind == stored {
			r := s.registers[x.index]
			return r.latch || slices.ContainsFunc(r.writes, func(w write) bool { return s.edgeOf[w.edge] != e })
		}
		return s.unheld[l] || !slices.ContainsFunc(s.inputs, func(w word) bool { return slices.Contains(w.bits, l) }) || s.root(l) != nil
	})
}

// written returns what the source says of k.
func (c *circuit) written(k check) rewrite.Check { return c.source.Checks[k.check-1] }
