package attempt

import (
	"slices"

	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/internal/kernel/sva/leaf"
)

// core is a sequence in the operators that Annex F defines directly. Its Op is Boolean, Assign,
// Either, Intersect, FirstMatch, Repeat, or Delay by low ticks, which is 0 or 1.
type core struct {
	op        sva.Op
	x, y      *core
	test      *leaf.Leaf // nil is 1
	negated   bool
	low, high int
	items     []sva.Assignment
	// empty says that it matches the empty word.
	empty bool
	// size is at least the number of states of an automaton for it.
	size int
}

func (c *core) spelling() string {
	if c.negated {
		return "!(" + c.test.Text + ")"
	}
	return c.test.Text
}

func times(a, b int) int { return int(min(int64(a)*int64(b), huge)) }

func boolean(test *leaf.Leaf, negated bool) *core {
	return &core{test: test, negated: negated, size: 1}
}

func concat(x, y *core) *core {
	return &core{op: sva.Delay, x: x, y: y, low: 1, empty: x.empty && y.empty, size: min(x.size+y.size, huge)}
}

func or(x, y *core) *core {
	return &core{op: sva.Either, x: x, y: y, empty: x.empty || y.empty, size: min(x.size+y.size, huge)}
}

// intersect is cheapest if y is the operand that ends sooner.
func intersect(x, y *core) *core {
	return &core{op: sva.Intersect, x: x, y: y, empty: x.empty && y.empty, size: times(x.size, y.size)}
}

func repeat(x *core, low, high int) *core {
	return &core{op: sva.Repeat, x: x, low: low, high: high, empty: low == 0 || x.empty, size: times(x.size, max(low+1, high))}
}

func ticks(low, high int) *core { return repeat(boolean(nil, false), low, high) }

// antecedent returns the sequence at whose end the right side of n begins.
func (t *Trace) antecedent(n *sva.Node) *core {
	if n.Op == sva.Nonoverlapping || n.Op == sva.FollowedNext {
		return concat(t.coreOf(n.X), boolean(nil, false))
	}
	return t.coreOf(n.X)
}

func (t *Trace) coreOf(n *sva.Node) *core {
	if n != nil && t.cores[n] == nil {
		t.cores[n] = t.reduce(n, t.coreOf(n.X), t.coreOf(n.Y))
	}
	return t.cores[n]
}

// reduce has the derived forms of Annex F.3.4.2.
func (t *Trace) reduce(n *sva.Node, x, y *core) *core {
	var test *leaf.Leaf
	if len(n.Expr) > 0 {
		test = t.Layer.Of(n.Expr)
	}
	rest, without := ticks(0, sva.Unbounded), repeat(boolean(test, true), 0, sva.Unbounded)
	switch n.Op {
	case sva.Delay:
		if x == nil {
			return concat(ticks(n.Low, n.High), y)
		}
		fused := &core{op: sva.Delay, x: x, y: y, size: min(x.size+y.size, huge)}
		if n.High == 0 {
			return fused
		}
		apart := concat(x, concat(ticks(max(n.Low-1, 0), max(n.High-1, sva.Unbounded)), y))
		if n.Low == 0 {
			either := or(fused, apart)
			either.size = apart.size // The two share their states.
			return either
		}
		return apart
	case sva.Repeat:
		return repeat(x, n.Low, n.High)
	case sva.Goto:
		return repeat(concat(without, boolean(test, false)), n.Low, n.High)
	case sva.Nonconsecutive:
		return concat(repeat(concat(without, boolean(test, false)), n.Low, n.High), without)
	case sva.Throughout:
		return intersect(repeat(boolean(test, false), 0, sva.Unbounded), x)
	case sva.Within:
		return intersect(concat(rest, concat(x, rest)), y)
	case sva.Intersect:
		if n.X.IsUnbounded() {
			return intersect(x, y)
		}
		return intersect(y, x)
	case sva.Both:
		return or(intersect(concat(x, rest), y), intersect(concat(y, rest), x))
	case sva.Either:
		return or(x, y)
	case sva.FirstMatch, sva.Assign:
		return &core{op: n.Op, x: x, items: n.Items, empty: x.empty, size: x.size}
	case sva.Strong, sva.Weak:
		return x
	default:
		return boolean(test, false)
	}
}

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
}

// matches visits the last tick of each match of c from at that is not empty, until visit returns true.
func (t *Trace) matches(c *core, w word, at int, v locals, visit visitor) bool {
	return search{t, w, nil}.matcher(c, visit)(at, v)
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
	var start visitor
	var tried map[point]bool
	if c.op == sva.Boolean {
		return s.build(c, end)
	}
	return func(at int, v locals) bool {
		if start == nil {
			start, tried = s.build(c, end), map[point]bool{}
		}
		if tried[s.point(at, v)] {
			return false
		}
		tried[s.point(at, v)] = true
		return start(at, v)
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
	case sva.Intersect:
		return func(at int, v locals) bool { return s.intersection(c, at, v, end) }
	case sva.FirstMatch:
		return func(at int, v locals) bool { return !c.empty && s.first(c, at, v, end) }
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

// measuring returns a search in which lengths matter. If c has a match from at that ends at some
// step of the trace or at a special letter, it has one such within the limit.
func (s search) measuring(c *core, at int) search {
	limit := max(at, s.cut) + c.size
	if s.limit != nil {
		limit = *s.limit
	} else if s.cut == endless {
		limit = at + s.horizon(c.size)
	}
	s.limit = &limit
	return s
}

func (s search) intersection(c *core, at int, v locals, end visitor) bool {
	s = s.measuring(c, at)
	ends, furthest := map[int][]locals{}, -1
	s.matcher(c.y, func(last int, v locals) bool {
		if !slices.Contains(ends[last], v) {
			ends[last], furthest = append(ends[last], v), max(furthest, last)
		}
		return false
	})(at, v)
	*s.limit = furthest
	return s.matcher(c.x, func(last int, left locals) bool {
		return slices.ContainsFunc(ends[last], func(right locals) bool {
			both := []byte(left) // The operands assign different variables.
			for i := range both {
				both[i] ^= right[i] ^ v[i]
			}
			return end(last, locals(both))
		})
	})(at, v)
}

// first gives end the matches that no shorter one precedes. A shorter one counts if the complement
// of the word has it, that is if it lies within the trace.
func (s search) first(c *core, at int, v locals, end visitor) bool {
	s = s.measuring(c, at)
	var found []point
	s.matcher(c.x, func(last int, v locals) bool {
		if found = append(found, point{last, v}); s.real(last) {
			*s.limit = min(*s.limit, last)
		}
		return false
	})(at, v)
	return slices.ContainsFunc(found, func(p point) bool { return p.at <= *s.limit && end(p.at, p.locals) })
}
