// Package lift states a question about gates in a form that a solver finds easier. All that it
// builds has the function of what it stands for.
//
// A [Lifter] lifts choices out of comparisons of words:
//
//	(c ? a : b) == tag   becomes   c ? a == tag : b == tag
//
// A word that only moves is then compared where it rests, by gates that two steps share, and the
// solver follows one bit through the design in place of each bit of the word. The only rule is
// that f is c ? (f where c holds) : (f where it does not).
//
// [Changes] does the like for a sum that is conserved.
package lift

import (
	"encoding/binary"
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// Lifter copies gates on demand from a source, which may grow.
type Lifter struct {
	// Netlist has the copies. Each input or latch of the source is an input of it.
	*netlist.Netlist

	source *netlist.Netlist
	// plain has the copy of each variable, or Missing, and whole that copy with its conjunction
	// lifted. A conjunction is lifted as a whole, and not where a larger one goes on from it.
	plain, whole []netlist.Lit
	lifted       map[string]netlist.Lit
	work         int
}

const (
	// narrowestWord and widestWord bound the conjuncts that are taken for a comparison.
	narrowestWord, widestWord = 4, 1024
	// workPerGate bounds the conjuncts that are looked at, for to compare two choices would take
	// their product. deepestChoice bounds the recursion.
	workPerGate, deepestChoice = 16, 4096
)

// New returns a lifter that has copied nothing.
func New(source *netlist.Netlist) *Lifter {
	l := &Lifter{Netlist: netlist.New(), source: source, lifted: map[string]netlist.Lit{}}
	l.plain, l.whole, l.Poll = []netlist.Lit{netlist.False}, []netlist.Lit{netlist.False}, source.Poll
	return l
}

// Lit returns a literal with the function of root.
func (l *Lifter) Lit(root netlist.Lit) netlist.Lit {
	for len(l.plain) <= int(root.Var()) {
		l.plain, l.whole = append(l.plain, netlist.Missing), append(l.whole, netlist.Missing)
	}
	for stack := []netlist.Lit{root}; len(stack) > 0; {
		top, depth := stack[len(stack)-1].Var(), len(stack)
		copied := func(operands ...netlist.Lit) bool {
			for _, x := range operands {
				if l.plain[x.Var()] == netlist.Missing {
					stack = append(stack, x)
				}
			}
			return len(stack) == depth
		}
		if l.plain[top] != netlist.Missing {
			stack = stack[:depth-1]
		} else if l.source.Kind(top) != netlist.KindAnd {
			l.plain[top] = l.AddInput("")
		} else if c, ok := AsChoice(l.source, top.Lit()); ok {
			if copied(c.On, c.Then, c.Else) {
				l.plain[top] = l.choose(l.wholly(c.On), l.wholly(c.Then), l.wholly(c.Else))
			}
		} else if a, b := l.source.Operands(top); copied(a, b) {
			l.plain[top] = l.And(l.conjunct(a), l.conjunct(b))
		}
	}
	return l.wholly(root)
}

func (l *Lifter) conjunct(x netlist.Lit) netlist.Lit {
	if x.Negated() {
		return l.wholly(x)
	}
	return l.plain[x.Var()]
}

func (l *Lifter) wholly(x netlist.Lit) netlist.Lit {
	if l.whole[x.Var()] == netlist.Missing {
		l.whole[x.Var()] = l.conjunction(l.plain[x.Var()])
	}
	return l.whole[x.Var()].NotIf(x.Negated())
}

// spend counts work, and reports whether that is still allowed.
func (l *Lifter) spend(work int) bool {
	allowed := l.work+work <= workPerGate*l.source.NumGates()
	if allowed {
		l.work += work
	}
	return allowed
}

// choose builds a choice in one form, however it was written.
func (l *Lifter) choose(on, then, otherwise netlist.Lit) netlist.Lit {
	if then == otherwise.Not() {
		return l.Xor(on, otherwise)
	}
	if on.Negated() {
		on, then, otherwise = on.Not(), otherwise, then
	}
	flip := then.Negated()
	return l.Mux(on, then.NotIf(flip), otherwise.NotIf(flip)).NotIf(flip)
}

// conjunction returns root, or the same with choices lifted out of its conjuncts.
func (l *Lifter) conjunction(root netlist.Lit) netlist.Lit {
	conjuncts := []netlist.Lit{root}
	for i := 0; i < len(conjuncts) && len(conjuncts) < widestWord && l.spend(1); {
		c := conjuncts[i]
		if _, isChoice := AsChoice(l.Netlist, c); isChoice || c.Negated() || l.Kind(c.Var()) != netlist.KindAnd {
			i++
			continue
		}
		a, b := l.Operands(c.Var())
		conjuncts[i], conjuncts = a, append(conjuncts, b)
	}
	if _, ok := l.commonChoice(conjuncts); !ok {
		return root
	}
	return l.all(conjuncts, 0)
}

// all returns the conjunction of conjuncts, which it may reorder.
func (l *Lifter) all(conjuncts []netlist.Lit, depth int) netlist.Lit {
	slices.Sort(conjuncts)
	on, ok := l.commonChoice(conjuncts)
	if !ok || depth == deepestChoice || conjuncts[0] == netlist.False {
		return l.All(conjuncts...)
	}
	var key []byte
	for _, c := range conjuncts {
		key = binary.LittleEndian.AppendUint32(key, uint32(c))
	}
	if known, ok := l.lifted[string(key)]; ok {
		return known
	}
	var rest, thens, otherwises []netlist.Lit
	for _, c := range conjuncts {
		if then, otherwise := l.where(on, c), l.where(on.Not(), c); then == otherwise {
			rest = append(rest, then)
		} else {
			thens, otherwises = append(thens, then), append(otherwises, otherwise)
		}
	}
	lifted := l.choose(on, l.all(thens, depth+1), l.all(otherwises, depth+1))
	lifted = l.And(lifted, l.all(rest, depth+1))
	l.lifted[string(key)] = lifted
	return lifted
}

// commonChoice returns the signal that most of conjuncts choose by, if those are enough for a word.
func (l *Lifter) commonChoice(conjuncts []netlist.Lit) (best netlist.Lit, ok bool) {
	if len(conjuncts) < narrowestWord || !l.spend(len(conjuncts)) {
		return 0, false
	}
	votes := map[netlist.Lit]int{}
	vote := func(on netlist.Lit) {
		on = on.Var().Lit()
		if votes[on]++; votes[on] > votes[best] {
			best = on
		}
	}
	for _, conjunct := range conjuncts {
		sides := []netlist.Lit{conjunct}
		if c, ok := AsChoice(l.Netlist, conjunct); ok && c.IsXor() {
			sides = []netlist.Lit{c.On, c.Then}
		}
		for _, side := range sides {
			if c, ok := AsChoice(l.Netlist, side); ok && !c.IsXor() {
				vote(c.On)
			} else if !ok && l.Kind(side.Var()) == netlist.KindAnd { // a choice of a constant
				a, b := l.Operands(side.Var())
				vote(a)
				vote(b)
			}
		}
	}
	return best, votes[best] >= narrowestWord
}

// where returns a literal that equals f wherever given holds.
func (l *Lifter) where(given, f netlist.Lit) netlist.Lit {
	if c, ok := AsChoice(l.Netlist, f); ok && c.IsXor() {
		return l.Xor(l.arm(given, c.On), l.arm(given, c.Else))
	}
	return l.arm(given, f)
}

// arm is like where, and looks through no exclusive or.
func (l *Lifter) arm(given, f netlist.Lit) netlist.Lit {
	c, ok := AsChoice(l.Netlist, f)
	if !ok && l.Kind(f.Var()) == netlist.KindAnd {
		a, b := l.Operands(f.Var())
		if b.Var() == given.Var() {
			a, b = b, a
		}
		c = Choice{a, b.NotIf(f.Negated()), netlist.False.NotIf(f.Negated())}
	}
	switch c.On {
	case given:
		return c.Then
	case given.Not():
		return c.Else
	}
	return f
}
