package flow

import (
	"slices"

	"github.com/headway-hw/headway/internal/kernel/lift"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/structure/runs"
	"github.com/headway-hw/headway/netlist"
)

const (
	// The runs do not show the high bits of a counter of so many, so its gates must tell them.
	wideCounter = 12
	// The next bit of a counter rises on at least one in so many carries into it.
	fewestCarries = 7
	// widestGroup bounds the latches that make a word merely by being written together.
	widestGroup = 8
)

// joiner finds the words among latches that have no names.
type joiner struct {
	n     *netlist.Netlist
	runs  *runs.Runs
	loose []netlist.Lit
	// taken marks the latches that have a word, and changes has the samples in which each does.
	taken   map[netlist.Var]bool
	changes map[netlist.Lit]runs.Set
	words   []netlist.Vec
}

// Words returns the words that the nameless latches of registers form in runs: counters, their
// copies, and narrow words that are written together. Of the words that were recovered from the
// gates it keeps those that the runs cannot judge. It leaves the latches of monitor alone.
func Words(n *netlist.Netlist, r *runs.Runs, registers []structure.Register, monitor netlist.Vec) []netlist.Vec {
	j := &joiner{n: n, runs: r, taken: map[netlist.Var]bool{}, changes: map[netlist.Lit]runs.Set{}}
	for _, l := range monitor {
		j.taken[l.Var()] = true
	}
	for _, w := range registers {
		if w.Recovered && w.Width() >= wideCounter {
			j.claim(w.Bits())
		} else if w.Recovered || w.Nameless {
			for _, l := range w.Bits() {
				l = l.Var().Lit()
				j.loose, j.changes[l] = append(j.loose, l), runs.Word{r.Column(l)}.Changes(r.Unbroken)
			}
		}
	}
	j.findCounters()
	j.findGroups()
	for _, w := range registers {
		if w.Recovered && w.IsMachine() {
			j.claim(w.Bits())
		}
	}
	return j.words
}

func (j *joiner) isTaken(l netlist.Lit) bool { return j.taken[l.Var()] }

func (j *joiner) claim(word netlist.Vec) {
	if len(word) > 1 && !slices.ContainsFunc(word, j.isTaken) {
		for _, l := range word {
			j.taken[l.Var()] = true
		}
		j.words = append(j.words, word)
	}
}

// findCounters follows each carry chain from its busiest bit.
func (j *joiner) findCounters() {
	w := &walker{n: j.n, marks: make([]uint32, 2*j.n.NumVars())}
	var bits []netlist.Lit
	activity, reads := map[netlist.Lit]int{}, map[netlist.Lit][]netlist.Var{}
	for _, l := range j.loose {
		if legs := w.legs(l.Var()); legs.counts {
			bits, activity[l], reads[l] = append(bits, l), j.changes[l].Count(), legs.latches
		}
	}
	slices.SortStableFunc(bits, func(a, b netlist.Lit) int { return activity[b] - activity[a] })
	for _, lowest := range bits {
		if j.isTaken(lowest) {
			continue
		}
		// All bits so far flip from one value in a carry, and are 0 after a wrap.
		word, carries, wraps := netlist.Vec{lowest}, j.changes[lowest], j.runs.Column(lowest.Not()).Later()
		for !carries.Empty() {
			i := slices.IndexFunc(bits, func(l netlist.Lit) bool {
				if j.isTaken(l) || slices.Contains(word, l) || !slices.Contains(reads[l], lowest.Var()) {
					return false
				}
				rises := j.changes[l].Without(j.runs.Column(l))
				return rises.Within(carries) && j.changes[l].Without(carries).Within(wraps) && fewestCarries*rises.Count() >= carries.Count()
			})
			if i < 0 {
				break
			}
			next := bits[i]
			alike := j.runs.Column(j.n.Xor(next, lowest).Not())
			word, carries, wraps = append(word, next), carries.And(j.changes[next], alike), wraps.And(j.runs.Column(next.Not()).Later())
		}
		j.claim(word)
	}
}

// findGroups joins the latches that one signal makes keep their values.
func (j *joiner) findGroups() {
	var groups []netlist.Vec
	byEnable := map[netlist.Lit]int{}
	for _, l := range j.loose {
		enable, ok := j.enable(l)
		if j.isTaken(l) || !ok {
			continue
		}
		if _, known := byEnable[enable]; !known {
			byEnable[enable], groups = len(groups), append(groups, nil)
		}
		groups[byEnable[enable]] = append(groups[byEnable[enable]], l)
	}
	counters := slices.Clone(j.words)
	for _, group := range groups {
		for _, counter := range counters {
			j.claim(j.copyOf(counter, group))
		}
		if rest := slices.DeleteFunc(group, j.isTaken); len(rest) <= widestGroup {
			j.claim(rest)
		}
	}
}

// enable returns the select of the multiplexer through which a latch keeps its value.
func (j *joiner) enable(latch netlist.Lit) (netlist.Lit, bool) {
	const depth = 4
	layer := netlist.Vec{j.n.Latch(latch).Next}
	for range depth {
		var deeper netlist.Vec
		for _, l := range layer {
			if j.n.Kind(l.Var()) != netlist.KindAnd {
				continue
			}
			a, b := j.n.Operands(l.Var())
			if m, ok := lift.AsChoice(j.n, l.Var().Lit()); ok {
				if a, b = m.Then, m.Else; !m.IsXor() && (a.Var() == latch.Var() || b.Var() == latch.Var()) {
					return m.On.Var().Lit(), true
				}
			}
			deeper = append(deeper, a, b)
		}
		layer = deeper
	}
	return 0, false
}

// copyOf returns the latches of group that take the bits of word whenever they change, or nil.
func (j *joiner) copyOf(word, group netlist.Vec) (copied netlist.Vec) {
	if len(group) < len(word) {
		return nil
	}
	written := runs.Word(logic.Map(group, j.runs.Column)).Changes(j.runs.Unbroken)
	for _, bit := range word {
		ones := written.And(j.runs.Column(bit))
		i := slices.IndexFunc(group, func(l netlist.Lit) bool {
			return !slices.Contains(copied, l) && slices.Equal(written.And(j.runs.Column(l).Later()), ones)
		})
		if i < 0 || written.Empty() {
			return nil
		}
		copied = append(copied, group[i])
	}
	return copied
}
