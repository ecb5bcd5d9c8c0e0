package attempt

import (
	"slices"

	"github.com/headway-hw/headway/internal/kernel/sva"
)

// visitor takes a position and the local variables there. It returns true to end the search.
type visitor func(at int, v locals) bool

type point struct {
	at int
	locals
}

// search is what the parts of one search for matches share.
type search struct {
	*Trace
	word
	// limit is the last position of interest, where lengths matter. It is nil where they do not,
	// and positions may be folded.
	limit *int
	// listed has the matches that were found for a sequence from a start, and up to which limit.
	listed map[start]listing
}

type start struct {
	*core
	point
}

type listing struct {
	limit int
	ends  []point
}

// matches visits the last tick of each match of c from at that is not empty, until visit returns true.
func (t *Trace) matches(c *core, w word, at int, v locals, visit visitor) bool {
	return search{Trace: t, word: w}.matcher(c, visit)(at, v)
}

func (s search) point(at int, v locals) point {
	if s.limit == nil {
		at = s.fold(s.word, at)
	}
	return point{at, v}
}

// matcher returns the function that gives end the matches of c from a position. It looks at each
// position once, so end must not depend on where a match began.
func (s search) matcher(c *core, end visitor) visitor {
	var begin visitor
	var tried map[point]bool
	if c.op == sva.Boolean {
		return s.build(c, end)
	}
	return func(at int, v locals) bool {
		if begin == nil {
			begin, tried = s.build(c, end), map[point]bool{}
		}
		if tried[s.point(at, v)] {
			return false
		}
		tried[s.point(at, v)] = true
		return begin(at, v)
	}
}

func (s search) build(c *core, end visitor) visitor {
	switch c.op {
	case sva.Assign:
		return s.matcher(c.x, func(last int, v locals) bool { return end(last, s.assign(c.items, s.word, last, v)) })
	case sva.Either:
		x, y := s.matcher(c.x, end), s.matcher(c.y, end)
		return func(at int, v locals) bool { return x(at, v) || y(at, v) }
	case sva.Delay:
		y := s.matcher(c.y, end)
		x := s.matcher(c.x, func(last int, v locals) bool { return c.low == 1 && c.y.empty && end(last, v) || y(last+c.low, v) })
		return func(at int, v locals) bool { return c.low == 1 && c.x.empty && y(at, v) || x(at, v) }
	case sva.Repeat:
		return s.repeater(c, end)
	case sva.Intersect, sva.FirstMatch:
		return func(at int, v locals) bool {
			return slices.ContainsFunc(s.measured(c, point{at, v}), func(p point) bool {
				return (s.limit == nil || p.at <= *s.limit) && end(p.at, p.locals)
			})
		}
	default:
		return func(at int, v locals) bool {
			s.poll()
			at, ticks := s.tick(s.word, at)
			if !ticks || s.limit != nil && at > *s.limit {
				return false
			}
			if s.satisfies(c.test, c.negated, s.word, at, v) {
				return end(at, v)
			}
			if c.test != nil && at >= s.missedAt {
				s.missed, s.missedAt = c, at
			}
			return false
		}
	}
}

// repeater goes round by round. Once there are enough rounds, a point that an earlier one has
// reached has nothing new; and if there is no upper bound, neither has one from another start.
func (s search) repeater(c *core, end visitor) visitor {
	var enough map[point]bool
	return func(at int, v locals) bool {
		if enough == nil || c.high != sva.Unbounded {
			enough = map[point]bool{}
		}
		round := []point{{at, v}}
		for count := 1; len(round) > 0 && (c.high == sva.Unbounded || count <= c.high); count++ {
			var next []point
			counts, seen := count >= c.low || c.x.empty, enough
			if !counts {
				seen = map[point]bool{}
			}
			x := s.matcher(c.x, func(last int, v locals) bool {
				if seen[s.point(last, v)] {
					return false
				}
				seen[s.point(last, v)], next = true, append(next, point{last + 1, v})
				return counts && end(last, v)
			})
			for _, p := range round {
				if x(p.at, p.locals) {
					return true
				}
			}
			round = next
		}
		return false
	}
}

// measured lists the matches of an operator to which lengths matter. If it has one that ends at some
// step of the trace or at a special letter, it has one such within the limit.
func (s search) measured(c *core, from point) []point {
	limit := max(from.at, s.cut) + c.size
	if s.limit != nil {
		limit = *s.limit
	} else if s.listed = map[start]listing{}; s.cut == endless {
		limit = from.at + s.horizon(c.size)
	}
	list, found := s.listed[start{c, from}]
	if !found || list.limit < limit {
		if list.limit, s.limit = limit, &limit; c.op == sva.Intersect {
			list.ends = s.intersection(c, from)
		} else {
			list.ends = s.first(c, from)
		}
		s.listed[start{c, from}] = list
	}
	return list.ends
}

func (s search) intersection(c *core, from point) (ends []point) {
	right, furthest := map[int][]locals{}, -1
	s.matcher(c.y, func(last int, v locals) bool {
		if !slices.Contains(right[last], v) {
			right[last], furthest = append(right[last], v), max(furthest, last)
		}
		return false
	})(from.at, from.locals)
	*s.limit = furthest
	seen := map[point]bool{}
	s.matcher(c.x, func(last int, left locals) bool {
		for _, other := range right[last] {
			both := []byte(left) // The operands assign different variables.
			for i := range both {
				both[i] ^= other[i] ^ from.locals[i]
			}
			if p := (point{last, locals(both)}); !seen[p] {
				seen[p], ends = true, append(ends, p)
			}
		}
		return false
	})(from.at, from.locals)
	return ends
}

// first lists the matches that no shorter one precedes. A shorter one counts if the complement of
// the word has it, that is if it lies within the trace.
func (s search) first(c *core, from point) (ends []point) {
	if c.empty {
		return nil
	}
	s.matcher(c.x, func(last int, v locals) bool {
		if ends = append(ends, point{last, v}); s.real(last) {
			*s.limit = min(*s.limit, last)
		}
		return false
	})(from.at, from.locals)
	return slices.DeleteFunc(ends, func(p point) bool { return p.at > *s.limit })
}
