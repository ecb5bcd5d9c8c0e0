package lower

import (
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/netlist"
)

// Ratio says that the frequencies of some clocks are as their cycles. Their phases are any.
type Ratio struct {
	Clocks []string
	Cycles []int
}

// maxPeriod bounds the least common multiple of a ratio's numbers, which is about the steps that
// it takes the clocks to meet again.
const maxPeriod = 1 << 20

// ParseRatio reads "fast:slow=3:2".
func ParseRatio(text string) (Ratio, error) {
	names, numbers, _ := strings.Cut(text, "=")
	r := Ratio{Clocks: strings.Split(names, ":")}
	for number := range strings.SplitSeq(numbers, ":") {
		n, err := strconv.Atoi(strings.TrimSpace(number))
		if err != nil || n < 1 || n > maxPeriod {
			r.Cycles = nil
			break
		}
		if r.Cycles = append(r.Cycles, n); r.period() > maxPeriod {
			return r, fmt.Errorf("in %q, the clocks meet again too rarely; use smaller numbers", text)
		}
	}
	for i, name := range r.Clocks {
		r.Clocks[i] = strings.TrimSpace(name)
	}
	if len(r.Clocks) < 2 || len(r.Clocks) != len(r.Cycles) || slices.Contains(r.Clocks, "") {
		return r, fmt.Errorf("%q is not like fast:slow=3:2, which has three cycles of fast in the time of two of slow", text)
	}
	return r, nil
}

func (r Ratio) period() int {
	multiple := 1
	for _, n := range r.Cycles {
		a, b := multiple, n
		for b != 0 {
			a, b = b, a%b
		}
		multiple = multiple / a * n
	}
	return multiple
}

func (o Options) clockNames() []string {
	names := slices.Clone(o.Clocks)
	for _, r := range o.Ratios {
		names = append(names, r.Clocks...)
	}
	return names
}

// bitName returns the name of a bit of w, by its declared index.
func (c *circuit) bitName(w word, i int) string {
	shape := c.shapes[w.name]
	switch {
	case len(w.bits) == 1:
		return w.name
	case len(shape.Packed) == 1 && shape.Packed[0].Left < shape.Packed[0].Right:
		i = shape.Packed[0].Right - i
	case len(shape.Packed) == 1:
		i += shape.Packed[0].Right
	}
	return fmt.Sprintf("%s[%d]", w.name, i)
}

// bitNamed returns the net of a clock that the user has named.
func (c *circuit) bitNamed(name string) lit {
	for _, w := range c.words {
		for i := 0; i < len(w.bits) && strings.HasPrefix(name, w.name); i++ {
			if c.bitName(w, i) == name {
				return w.nets()[min(i, len(w.nets())-1)]
			}
		}
	}
	fail(verilog.Place{File: "--clock"}, "the design has no one-bit signal %s", name)
	return none
}

// ports gives the ports and the roots their values, and returns the latch that is set when held ports may change.
func (s *step) ports() (fresh lit) {
	n := s.model
	fresh = none
	for _, r := range s.roots {
		if r.idle == none {
			s.given[r.leaf] = s.newLatch(none)
		}
	}
	s.ratios()
	var held []string
	for _, w := range s.inputs {
		for _, l := range w.bits {
			if _, isRoot := s.given[l]; isRoot || !s.halfCycles() || s.unheld[l] {
				s.input(l)
				continue
			}
			if fresh == none {
				fresh = s.newLatch(one)
			}
			kept := s.newLatch(zero)
			s.given[l] = n.Mux(fresh, n.AddInput(""), kept)
			if n.Latch(kept).Next = s.given[l]; !slices.Contains(held, w.name) {
				held = append(held, w.name)
			}
		}
	}
	if len(held) > 0 {
		s.assume("inputs that no falling edge samples (%s) change only just after %s rises", Some(held), s.roots[0].name)
	}
	return fresh
}

// ratios says when related roots are due. Each counts slices of time, from any start. There are
// enough slices for their edges to come in any order, or together.
func (s *step) ratios() {
	n := s.model
	for _, ratio := range s.options.Ratios {
		var roots []*root
		slicing := len(ratio.Clocks)
		for _, name := range ratio.Clocks {
			r := s.root(s.direct(s.bitNamed(name)))
			if _, found := s.due[r]; found || slices.Contains(roots, r) {
				fail(verilog.Place{File: "--clock-ratio"}, "%s is named twice; relate three clocks as a:b:c=1:2:4", name)
			}
			if roots = append(roots, r); r.idle == none {
				slicing = 2 * len(ratio.Clocks)
			}
		}
		passes := one
		if len(roots) < len(s.roots) || s.global {
			passes = n.AddInput("")
		}
		for i, r := range roots {
			period := slicing * ratio.period() / ratio.Cycles[i]
			if r.idle == none {
				period /= 2
			}
			count := make(vec, bits.Len(uint(period-1)))
			for k := range count {
				count[k] = s.newLatch(none)
			}
			last := n.Less(count, netlist.Uint(uint64(period-1), len(count))).Not()
			s.timers = append(s.timers, timer{count, passes, last})
			if s.due[r] = n.And(passes, last); r.idle != none {
				s.given[r.leaf] = s.due[r].NotIf(r.idle == one)
			}
		}
		numbers := strings.Trim(strings.ReplaceAll(fmt.Sprint(ratio.Cycles), " ", ":"), "[]")
		s.assume("the frequencies of %s are as %s, in any phase", strings.Join(ratio.Clocks, ":"), numbers)
	}
}

// timer counts the slices of time between the ticks of a root.
type timer struct {
	count        vec
	passes, last lit
}

// move lets the roots tick, unless they must wait. It returns their new levels, and those that a register samples.
func (s *step) move(waits, fresh lit) (moved, sampled levels) {
	n := s.model
	for _, t := range s.timers {
		next := n.Select(t.last, make(vec, len(t.count)), n.Add(t.count, netlist.Uint(1, len(t.count))))
		for i, l := range n.Select(n.And(t.passes, waits.Not()), next, t.count) {
			n.Latch(t.count[i]).Next = l
		}
	}
	moved, sampled = levels{}, levels{}
	for _, r := range s.roots {
		due, related := s.due[r]
		switch {
		case related:
		case len(s.roots) == 1 && !s.global:
			due = one
		case r.idle == none:
			due = n.AddInput("")
		default:
			due = s.input(r.leaf).NotIf(r.idle == one)
		}
		ticks := n.And(due, waits.Not())
		if ticks != one {
			n.Fairness = append(n.Fairness, netlist.Signal{Lit: ticks})
			s.about.Fairness = append(s.about.Fairness, design.Statement{Text: "the clock " + r.name + " ticks infinitely often", Trigger: one})
		}
		if r.idle != none {
			if moved[r.leaf] = ticks.NotIf(r.idle == one); ticks != one {
				s.about.Ticks = append(s.about.Ticks, ticks)
			}
			continue
		}
		// What reads a clock at its own edge races with it.
		level := s.given[r.leaf]
		moved[r.leaf], sampled[r.leaf] = n.Xor(level, ticks), n.Mux(ticks, n.AddInput(""), level)
		n.Latch(level).Next = moved[r.leaf]
		rises, falls := n.And(ticks, level.Not()), n.And(ticks, level)
		if fresh != none {
			n.Latch(fresh).Next = rises
		}
		// A reset must last for whole cycles, and end when held inputs may change.
		if s.falls || !s.halfCycles() {
			fell := s.newLatch(zero)
			n.Latch(fell).Next, rises = n.Or(fell, falls), n.And(rises, fell)
		}
		s.about.Ticks = append(s.about.Ticks, rises)
	}
	return moved, sampled
}
