package guess

import (
	"math/bits"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/lift"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/structure/runs"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// sums finds what is conserved: linear equations over single bits that hold in all samples.
// Since any bit may have any weight, it needs to know neither the words nor the families: a
// counter shows as weights 1, 2, 4, and a count as many bits of one weight.
type sums struct {
	*Guide
	// words are the terms whose bits are the unknowns, after the constant 1.
	words     []term.Term
	unknowns  []unknown
	equations *nullSpace
	// rows counts those that the equations fit.
	rows  int
	found []law
}

// unknown is a bit of one of the words.
type unknown struct{ word, bit int }

func newSums(s *Guide, gaps []term.Term) *sums {
	m, usual := &sums{Guide: s}, s.usual()
	add := func(t term.Term) {
		for i, column := range s.runs.Word(t.Bits()) {
			if usual.Meets(column) && !usual.Within(column) && len(m.unknowns) < tuning.Unknowns {
				m.unknowns = append(m.unknowns, unknown{len(m.words), i})
			}
		}
		m.words = append(m.words, t)
	}
	for _, gap := range gaps {
		add(gap)
	}
	for _, r := range s.control {
		if r.frozen || r.pointer || s.keys[r.index] || len(m.unknowns) == tuning.Unknowns {
			continue
		}
		add(r.Term)
		// A count that fills a ring is the gap between its pointers, but for its top value.
		if top := s.runs.Word(r.Bits()).Greatest(usual); r.counts && r.isNarrow() && len(gaps) > 0 && bits.OnesCount64(top) > 1 {
			add(s.build.Equal(r.Term, term.Int(int(top))))
		}
	}
	m.equations = newNullSpace(1 + len(m.unknowns))
	return m
}

// laws returns the equations that fit the usual samples.
func (m *sums) laws(usual runs.Set) []law {
	columns := m.runs.Word(logic.Map(m.unknowns, func(u unknown) netlist.Lit { return m.words[u.word].Bits()[u.bit] }))
	columns = append(runs.Word{usual}, columns...)
	changed := m.rows == 0
	for ; m.rows < len(usual) && !m.equations.isEmpty(); m.rows++ {
		m.poll()
		changed = m.equations.fit(logic.Map(columns, func(column runs.Set) uint64 { return column[m.rows] & usual[m.rows] })) || changed
	}
	if changed {
		m.found = nil
		for _, weights := range m.equations.integers(tuning.GreatestWeight) {
			m.found = append(m.found, law{m.equation(weights)})
		}
	}
	return m.found
}

// addend is a term, or the count of its ones, with a weight.
type addend struct {
	term.Term
	weight  int
	counted bool
}

func (a addend) greatest() int {
	if a.counted {
		return a.Width()
	}
	return 1<<a.Width() - 1
}

// equation returns the condition that the unknowns with these weights add up to 0.
func (m *sums) equation(weights []int) term.Term {
	addends := m.addends(weights[1:])
	sign := 1
	if weights[0] > 0 {
		sign = -1
	}
	var sides [2][]addend
	most := [2]int{0, -sign * weights[0]}
	for _, a := range addends {
		side := 0
		if a.weight *= sign; a.weight < 0 {
			side, a.weight = 1, -a.weight
		}
		sides[side], most[side] = append(sides[side], a), most[side]+a.weight*a.greatest()
	}
	constant := -sign * weights[0]
	width := bits.Len(uint(max(most[0], most[1])))
	return m.balance(sides[0], sides[1], constant, width)
}

// conserved is the left side of an equation less its right side, in so many bits. Asked whether
// that changes, a solver sees each item move. Asked whether the equation holds, it counts.
type conserved struct {
	addends []lift.Addend // without their next values
	width   int
}

// balance returns the equation "left == constant + right", and notes what it conserves.
func (s *Guide) balance(left, right []addend, constant, width int) term.Term {
	c := conserved{width: width}
	side := func(addends []addend, constant int, negative bool) term.Term {
		var parts []term.Term
		for _, a := range addends {
			part, words := a.Term, []netlist.Vec{a.Bits()}
			if a.counted {
				part, words = s.build.CountOnes(part), slices.Collect(slices.Chunk(a.Bits(), 1))
			}
			if a.weight > 1 {
				part = s.build.Mul(part, term.Sized(a.weight, width))
				words = []netlist.Vec{part.Bits()}
			}
			for _, word := range words {
				c.addends = append(c.addends, lift.Addend{Now: word, Negative: negative})
			}
			parts = append(parts, part)
		}
		if len(parts) == 0 {
			return term.Int(constant)
		} else if constant > 0 || len(parts) > 1 && parts[0].Width() < width {
			parts = slices.Insert(parts, 0, term.Sized(constant, width))
		}
		total := parts[0]
		for _, part := range parts[1:] {
			total = s.build.Add(total, part)
		}
		return total
	}
	equation := s.build.Equal(side(left, 0, false), side(right, constant, true))
	if len(c.addends) > 2 {
		s.conserved[equation.Lit()] = c
	}
	return equation
}

// addends gathers bits into numbers where their weights double, and the others into counts.
func (m *sums) addends(weights []int) (addends []addend) {
	var counted []int
	ones := map[int][]term.Term{}
	for i := 0; i < len(weights); {
		u, w := m.unknowns[i], weights[i]
		run := func(factor int) (length int) {
			for next := w; i+length < len(weights) && m.unknowns[i+length] == (unknown{u.word, u.bit + length}) && weights[i+length] == next; next *= factor {
				length++
			}
			return length
		}
		length := max(run(1), run(2))
		switch part := m.words[u.word].Slice(u.bit+length-1, u.bit); {
		case w == 0:
		case run(2) > 1:
			addends = append(addends, addend{part, w, false})
		case length >= tuning.ShortestRun/2:
			addends = append(addends, addend{part, w, true})
		default:
			if ones[w] == nil {
				counted = append(counted, w)
			}
			ones[w] = append(ones[w], part)
		}
		i += length
	}
	for _, w := range counted {
		all := vector(ones[w])
		addends = append(addends, addend{all, w, all.Width() > 1})
	}
	return addends
}
