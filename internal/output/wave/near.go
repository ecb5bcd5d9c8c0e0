package wave

import (
	"cmp"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

const (
	// mostCandidates bounds the work of watching a step.
	mostCandidates = 64
	// widestWord keeps a value short enough to read.
	widestWord = 256

	// Handicaps, in steps of distance from the goal.
	unchangingHandicap = 2
	constraintHandicap = 2
)

// distances returns, for each variable that can influence g, the fewest steps
// that this takes.
func distances(g *goal.Goal) map[netlist.Var]int {
	n, found := g.Netlist, map[netlist.Var]int{}
	walk, layer := logic.NewWalk(n), append(logic.Claimed(&g.Goal), g.Trigger)
	if g.Asserted != nil {
		layer = append(layer, g.Asserted.Reads...)
	}
	walk.Seen[0] = true // the constant influences nothing
	for distance := 0; len(layer) > 0 || distance <= constraintHandicap; distance++ {
		if distance == constraintHandicap {
			layer = append(layer, g.Constraints...)
		}
		var next []netlist.Lit
		for v := range walk.Below(layer) {
			found[v] = distance
			if n.Kind(v) == netlist.KindLatch {
				latch := n.Latch(v.Lit())
				next = append(next, latch.Next, latch.Init)
			}
		}
		layer = next
	}
	return found
}

// nearest returns the first words, and then the design's that are nearest to g, in that order. It leaves
// out a word whose bits are all in earlier ones, and goes by position only if nothing has a name.
func nearest(g *goal.Goal, names *naming.Names, first []Part) []*candidate {
	n, distance := g.Design.Netlist, distances(g)
	var all []*candidate
	consider := func(words []netlist.Word) {
		var parts []Part
		for _, w := range words {
			parts = append(parts, PartsOf(w, g.Shape(w.Name))...)
		}
		for _, w := range parts {
			least := -1
			for _, l := range w.Bits {
				if l == netlist.Missing {
					continue
				}
				copied, imported := g.Cone.Find(l)
				if d, ok := distance[copied.Var()]; imported && ok && (least < 0 || d < least) {
					least = d
				}
			}
			if least >= 0 && len(w.Bits) <= widestWord {
				all = append(all, &candidate{word: w.Word, shape: w.Shape, distance: least})
			}
		}
	}
	consider(slices.DeleteFunc(slices.Clone(n.Words()), func(w netlist.Word) bool { return isMadeUp(names, w) }))
	if all == nil {
		consider(nameless(n, names))
	}
	// A whole word hides its slices, and a short name the longer ones of submodules.
	slices.SortStableFunc(all, func(a, b *candidate) int {
		return cmp.Or(a.distance-b.distance, liveBits(b.word)-liveBits(a.word), len(a.word.Name)-len(b.word.Name))
	})
	var kept []*candidate
	covered := map[netlist.Var]bool{}
	for _, w := range slices.Backward(first) {
		all = slices.Insert(all, 0, &candidate{word: w.Word, shape: w.Shape, distance: -1})
	}
	for _, c := range all {
		before := len(covered)
		for _, l := range c.word.Bits {
			if isLive(l) {
				covered[l.Var()] = true
			}
		}
		if len(covered) > before || c.distance < 0 {
			c.probe = newProbe(c.word.Bits)
			if kept = append(kept, c); len(kept) == mostCandidates {
				break
			}
		}
	}
	return kept
}

// isMadeUp reports whether w is a tool's name for bits that have no other.
func isMadeUp(names *naming.Names, w netlist.Word) bool {
	return strings.HasPrefix(w.Name, "$") || !slices.ContainsFunc(w.Bits, func(l netlist.Lit) bool {
		if !isLive(l) {
			return false
		}
		_, _, named := names.Register(l.Var())
		return named
	})
}

// nameless is [Unnamed] without the monitors of the file, and the registers that are named behind their resets.
func nameless(n *netlist.Netlist, names *naming.Names) []netlist.Word {
	return slices.DeleteFunc(Unnamed(n), func(w netlist.Word) bool {
		_, _, named := names.Register(w.Bits[0].Var())
		return named || names.IsMonitor(w.Bits[0].Var())
	})
}

func isLive(l netlist.Lit) bool { return l != netlist.Missing && l.Var() != netlist.False.Var() }

func liveBits(w netlist.Word) (count int) {
	for _, l := range w.Bits {
		if isLive(l) {
			count++
		}
	}
	return count
}
