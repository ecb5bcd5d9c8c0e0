package cause

import (
	"path"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/output/wave"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

const (
	// A cause has the ways to the inputs that are blamed and to its circle, up to mostLinks, and then
	// the nearest signals, up to fewLinks, or to blamedLinks if an input is to blame.
	mostLinks, fewLinks, blamedLinks = 10, 6, 4
	// Of a way with more than twice chainEnd links, the middle is left out.
	chainEnd = 3
	// circleWork bounds the search for a circle.
	circleWork = 10_000
	// widest bounds a word that is shown whole for the sake of one bit.
	widest = 64
)

// Tell fills in the links and the circle of c, whose fate is known, and returns the word of each link. The
// values are left to the caller, but for those of signals that are not steady. Blamed lists inputs of the design.
func (l *Loop) Tell(c *result.Cause, blamed []netlist.Var) (words []wave.Part) {
	circle := l.circle()
	moves := func(y *node) bool { return !l.allSteady(y.leaves) }
	stalled := slices.ContainsFunc(circle, func(x *node) bool { return slices.ContainsFunc(x.reasons, moves) })
	// Registers that an input holds up together are not waiting for each other.
	if c.Fate != result.Dead && stalled || c.Fate == result.Starved && !spansParties(circle) || c.Reset != nil && c.Reset.Step >= l.Hang.Trace.Loop {
		circle = nil
	}
	shown, through := l.choose(circle, blamed, c.Fate)
	name := func(x *node) string { return l.shownWord(x).Name }
	among := func(reasons []*node) []string {
		return logic.Map(slices.DeleteFunc(slices.Clone(shown), func(y *node) bool { return !slices.Contains(reasons, y) }), name)
	}
	c.Because, c.Circle = among(l.root.reasons), logic.Map(circle, name)
	for _, x := range shown {
		link := result.Link{Signal: name(x), Input: x.input, Steady: l.isSteady(x), Unset: l.isUnset(x), Because: among(x.reasons)}
		if link.More = len(x.reasons) - len(link.Because); x.traced < len(x.leaves) && !x.input {
			link.More++
		}
		if skip, ok := through[x]; ok {
			link.Because, link.Through = slices.Insert(link.Because, 0, name(skip[len(skip)-1])), len(skip)-1
			link.More = max(link.More-1, 0)
		}
		link.Constant = !x.input && !slices.ContainsFunc(x.leaves, func(v netlist.Var) bool { return logic.Next(l.goal.Netlist, v.Lit()) != v.Lit() })
		w := l.shownWord(x)
		for _, v := range l.leavesOf(w) {
			if link.Steady && !x.input {
				link.Since = max(link.Since, l.changed[v])
			}
		}
		if bit, ok := l.goal.Cone.Find(w.Bits[0]); ok && len(w.Bits) == 1 && !link.Steady {
			switch needed := l.needed[x.leaves[0]]; l.holds(bit) & needed {
			case 0:
				link.Value = "0"
			case needed:
				link.Value = "1"
			}
		}
		c.Links, words = append(c.Links, link), append(words, w)
	}
	return words
}

// choose returns the nodes to show, each after one that it is a reason of. Through has, for a node after
// which a way is cut short, those that follow it up to the next that is shown.
func (l *Loop) choose(circle []*node, blamed []netlist.Var, fate result.Fate) (shown []*node, through map[*node][]*node) {
	through = map[*node][]*node{}
	add := func(most int, nodes ...*node) {
		for _, x := range nodes {
			if len(shown) < most && !slices.Contains(shown, x) {
				shown = append(shown, x)
			}
		}
	}
	addWay := func(x *node) {
		var way []*node
		for ; x != l.root && !slices.Contains(shown, x); x = x.parent {
			way = slices.Insert(way, 0, x)
		}
		if resume := len(way) - chainEnd; resume > chainEnd && len(shown)+2*chainEnd <= mostLinks {
			through[way[chainEnd-1]] = slices.Clone(way[chainEnd : resume+1])
			way = slices.Delete(way, chainEnd, resume)
		}
		add(mostLinks, way...)
	}
	if circle != nil {
		addWay(circle[0])
		add(mostLinks, circle...)
	}
	isBlamed := func(v netlist.Var) bool {
		origin, _ := l.goal.Cone.Origin(v.Lit())
		return slices.Contains(blamed, origin.Var())
	}
	for _, x := range l.nodes {
		if x.input && (slices.ContainsFunc(x.leaves, isBlamed) || shown == nil && blamed == nil && fate == result.Starved) {
			addWay(x)
		}
	}
	few := fewLinks
	if blamed != nil {
		few = blamedLinks
	}
	for _, x := range l.nodes {
		if x.parent == l.root || slices.Contains(shown, x.parent) {
			add(few, x)
		}
	}
	return shown, through
}

// leavesOf returns the goal's inputs and latches of a word of the design.
func (l *Loop) leavesOf(w wave.Part) (leaves []netlist.Var) {
	for _, bit := range w.Bits {
		if bit != netlist.Missing && l.goal.Design.Netlist.Kind(bit.Var()) == netlist.KindAnd {
			bit = goal.LatchBehind(l.goal.Design.Netlist, bit)
		}
		if bit == netlist.Missing {
			continue
		}
		if own, ok := l.goal.Cone.Find(bit); ok && own.Var() != 0 {
			leaves = append(leaves, own.Var())
		}
	}
	return leaves
}

func (l *Loop) allSteady(leaves []netlist.Var) bool {
	return !slices.ContainsFunc(leaves, func(v netlist.Var) bool { return !l.steady(v) })
}

// shownWord returns the word of x, or the one bit of it that matters if the others would mislead.
func (l *Loop) shownWord(x *node) wave.Part {
	claimed := l.goal.Claim.Subject.Value
	if a := l.Hang.Attempt; a != nil {
		claimed = a.Waits
	}
	// A number that stands still, or may have yet to carry, says more than its bit.
	isNumber := !strings.Contains(claimed, strings.TrimPrefix(path.Ext("."+x.word.Name), ".")+"[") && len(x.word.Bits) <= widest &&
		(l.Hang.Drifts || !l.steady(x.leaves[0]) || l.allSteady(l.leavesOf(x.word)) || x.word.Shape.Enum() != nil)
	if x.spreads || len(x.word.Bits) == 1 || !x.input && isNumber {
		return x.word
	}
	_, bit, _ := l.word(x.leaves[0])
	if name, ok := l.names.Shown(x.word.Bits[bit]); ok && strings.HasPrefix(name, x.word.Name+"[") {
		return wave.Part{Word: netlist.Word{Name: name, Bits: x.word.Bits[bit : bit+1]}}
	}
	return x.word
}

func (l *Loop) isSteady(x *node) bool { return l.allSteady(l.leavesOf(l.shownWord(x))) }

// isUnset reports whether x is a register that still has a first value which the design leaves open.
func (l *Loop) isUnset(x *node) bool {
	if !x.keeps || slices.ContainsFunc(l.leavesOf(x.word), func(v netlist.Var) bool { return l.changed[v] > 0 }) {
		return false
	}
	return !slices.ContainsFunc(x.leaves, func(v netlist.Var) bool {
		latch := l.goal.Netlist.Latch(v.Lit())
		// One that never takes another value is a constant of the user's choice.
		return latch.Init != latch.Lit || latch.Next == latch.Lit || l.cleared[latch.Next]|l.cleared[latch.Next.Not()] != 0
	})
}

// circle returns the longest that it finds of steady registers which each keep the one before as it is. It
// begins with the nearest to the goal.
func (l *Loop) circle() (longest []*node) {
	waits := map[*node]bool{}
	for _, x := range l.nodes {
		waits[x] = !x.input && l.allSteady(x.leaves)
	}
	work := circleWork
	var extend func(way []*node)
	extend = func(way []*node) {
		for _, y := range way[len(way)-1].reasons {
			if work--; y == way[0] && len(way) > len(longest) {
				longest = slices.Clone(way)
			} else if work > 0 && waits[y] && !slices.Contains(way, y) {
				extend(append(way, y))
			}
		}
	}
	for _, x := range l.nodes {
		if waits[x] && longest == nil {
			extend([]*node{x})
		}
		waits[x] = false
	}
	return longest
}

// spansParties reports whether the registers lie in more than one instance, beside the top.
func spansParties(circle []*node) bool {
	instances := map[string]bool{}
	for _, x := range circle {
		instances[strings.TrimSuffix(x.word.Name, path.Ext(x.word.Name))] = strings.Contains(x.word.Name, ".")
	}
	count := 0
	for _, isInner := range instances {
		if isInner {
			count++
		}
	}
	return count > 1
}
