package monitor

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/internal/kernel/sva/leaf"
	"github.com/headway-hw/headway/netlist"
)

// variable is a local variable, or a counter of the repetitions after the first. It counts up from 0,
// so a proof that a wait is short has the same form whatever the bound is.
type variable struct {
	index, width int
	// split says that two states may hold different values at once, so each has a register.
	split bool

	counts, optional bool
	// number names a counter in each try, and last is its value in the last repetition.
	number int
	last   netlist.Vec
}

func (v *variable) bit() leaf.Set { return 1 << v.index }

// newCounter returns nil if the repetition has to be unrolled.
func (b *builder) newCounter(count int, optional bool) *variable {
	const most = 64 // that a leaf.Set holds
	if b.counters++; b.unrolled[b.counters] || b.dated != 0 || len(b.variables) == most {
		return nil
	}
	v := &variable{index: len(b.variables), width: max(bits.Len(uint(count-2)), 1), counts: true, optional: optional, number: b.counters}
	v.last, b.variables = netlist.Uint(uint64(count-2), v.width), append(b.variables, v)
	return v
}

// lessons are what earlier tries have shown.
type lessons struct {
	// unrolled has the numbers of the repetitions that cannot be counted.
	unrolled map[int]bool
	// dated has the local variables for which a state is told apart by its [history].
	dated leaf.Set
	work  int
}

// tryAgain is the panic that ends a try.
type tryAgain struct{}

// clash ends the try, because one state would need two values of some variables.
func (b *builder) clash(set leaf.Set, pos int) {
	counted := false
	for i, v := range b.variables {
		if set.Has(i) && v.counts {
			b.unrolled[v.number], counted = true, true
		}
	}
	if !counted && set&^b.dated == 0 {
		sva.Fail(pos, "any number of threads or attempts may wait here, or under first_match several, each with its own value of "+
			"the local variable %s, and all of them count; that is not supported, but a bounded wait is", b.layer.Name(set))
	} else if !counted {
		b.dated |= set
	}
	panic(tryAgain{})
}

// history says how the dated variables of a state got their values. Threads with the same history
// have the same values, and bounded waits allow only so many histories.
type history struct {
	origins []origin // by variable
	// length counts the ticks since no dated variable was live.
	length int
}

// origin is the gates that gave a value, and the ticks since.
type origin struct {
	gates string
	age   int
}

// historyOf returns that of the values v, after the current state.
func (b *builder) historyOf(v values, live leaf.Set, pos int) (h history) {
	if live&b.dated == 0 {
		return h
	}
	h = history{make([]origin, len(v)), b.current.length + 1}
	for i := range v {
		if !(live & b.dated).Has(i) {
			continue
		}
		if h.origins[i].gates = fmt.Sprint(v[i]); slices.Equal(v[i], b.current.held[i]) {
			h.origins[i] = origin{b.current.origins[i].gates, b.current.origins[i].age + 1}
		}
	}
	if h.length > 2*len(b.byPlace) { // It goes round a loop.
		b.clash(live&b.dated, pos)
	}
	return h
}

// meeting is two states that may be active in the same step.
type meeting [2]*state

// shareRegisters finds which states may be active together, and in which variables they may then
// differ. It splits those, and raises a clash if a state meets itself.
func (b *builder) shareRegisters(overlap bool) {
	moves := b.movesToRegisters()
	if len(moves[b.root]) == 0 {
		return
	}
	if overlap {
		moves[b.root] = append(moves[b.root], move{netlist.True, b.root, b.root.held})
	}
	differ := map[meeting]leaf.Set{}
	queue := []meeting{{b.root, b.root}}
	for _, s := range b.states {
		queue = append(queue, meeting{s, s})
	}
	for ; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		for _, x := range moves[from[0]] {
			for _, y := range moves[from[1]] {
				if b.spend(2); b.exclusive(x.guard, y.guard) {
					continue
				}
				set := b.difference(from, differ[from], x, y)
				if x.to == y.to {
					if set != 0 && !b.supersedes(set, x, y) {
						b.clash(set, x.to.of.pos)
					}
					continue
				}
				to := choose(x.to.index < y.to.index, meeting{x.to, y.to}, meeting{y.to, x.to})
				if known, found := differ[to]; !found || set&^known != 0 {
					differ[to], queue = known|set, append(queue, to)
				}
				for i, v := range b.variables {
					v.split = v.split || set.Has(i)
				}
			}
		}
	}
}

// movesToRegisters returns the moves of each state that can lead to one with a live variable.
func (b *builder) movesToRegisters() map[*state][]move {
	all, before := b.withRoot(), map[*state][]*state{}
	var stack []*state
	for _, s := range all {
		for _, m := range s.moves {
			before[m.to] = append(before[m.to], s)
		}
		if s.live&^b.dated != 0 {
			stack = append(stack, s)
		}
	}
	leads := map[*state]bool{}
	for len(stack) > 0 {
		s := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; !leads[s] {
			leads[s], stack = true, append(stack, before[s]...)
		}
	}
	moves := map[*state][]move{}
	for _, s := range all {
		moves[s] = slices.DeleteFunc(slices.Clone(s.moves), func(m move) bool { return !leads[m.to] })
	}
	return moves
}

// difference returns the variables that may differ after x and y, if those in before may differ in from.
func (b *builder) difference(from meeting, before leaf.Set, x, y move) (after leaf.Set) {
	for i := range b.variables {
		kept := !before.Has(i) && slices.Equal(x.values[i], from[0].held[i]) && slices.Equal(y.values[i], from[1].held[i])
		if (x.to.live & y.to.live &^ b.dated).Has(i) && !kept && !slices.Equal(x.values[i], y.values[i]) {
			after |= 1 << i
		}
	}
	return after
}

// supersedes reports whether one of two threads can stand for both. That is so if they differ only
// in how many optional repetitions are left, and one has just begun them: it has each match that
// the other has. But a wait that must end cannot be handed on to later attempts for ever.
func (b *builder) supersedes(differing leaf.Set, x, y move) bool {
	v, p := b.variables[bits.TrailingZeros64(uint64(differing))], x.to.of
	return differing == v.bit() && v.optional && (v.begins(x) || v.begins(y)) && (p.once || !b.mustEnd(p))
}

func (v *variable) begins(m move) bool {
	return v.counts && slices.Equal(m.values[v.index], make(netlist.Vec, v.width))
}

// mayLast reports whether a thread could stay in the states of p for ever.
func (b *builder) mayLast(p *prop) bool { return p.endless || b.ticks != netlist.True }

func (b *builder) mustEnd(p *prop) bool { return p.strong && b.mayLast(p) }
