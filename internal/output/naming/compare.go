package naming

import (
	"context"
	"math/big"
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

const (
	// mostGates bounds the gates between a literal and the names that it reads.
	mostGates = 4096
	// widest bounds a word that is compared, and conflicts the check of one guess.
	widest    = 256
	conflicts = 2000
)

// cut is the logic between a literal and the nearest names.
type cut struct {
	// gates rise, so each follows its operands.
	gates []netlist.Var
	words []netlist.Word
	// leaves counts the variables that it reads. Named says that they all lie in words.
	leaves int
	named  bool
}

// cut goes on while worth holds.
func (m *Names) cut(l netlist.Lit, worth func(*cut) bool) (c cut) {
	c.named = true
	seen, words := map[netlist.Var]bool{0: true}, map[int32]bool{}
	for queue := []netlist.Lit{l}; len(queue) > 0 && worth(&c); queue = queue[1:] {
		v := queue[0].Var()
		if seen[v] {
			continue
		}
		seen[v] = true
		switch p := m.direct()[v]; {
		case p.word != 0:
			if c.leaves++; !words[p.word] {
				words[p.word], c.words = true, append(c.words, m.word(p))
			}
		case m.n.Kind(v) != netlist.KindAnd:
			c.named = false
		case len(c.gates) == mostGates:
			c.named = false
			return c
		default:
			a, b := m.n.Operands(v)
			c.gates, queue = append(c.gates, v), append(queue, b, a)
		}
	}
	slices.Sort(c.gates)
	return c
}

// trial holds a copy of a cut, over free words.
type trial struct {
	n     *netlist.Netlist
	enc   *bmc.Encoder
	root  netlist.Lit
	words []netlist.Vec
}

// comparison returns l as a word that is compared with a number or with another word, or indexed by one.
func (m *Names) comparison(l netlist.Lit) (phrase, bool) {
	c := m.cut(l, func(c *cut) bool { return c.named && len(c.words) <= 2 })
	unfit := func(w netlist.Word) bool {
		return len(w.Bits) < 2 || len(w.Bits) > widest || slices.Contains(w.Bits, netlist.Missing)
	}
	if !c.named || len(c.words) == 0 || len(c.words) > 2 || len(c.words) == 2 && c.leaves < 3 || slices.ContainsFunc(c.words, unfit) {
		return phrase{}, false
	}
	t := m.newTrial(c, l)
	defer t.enc.Solver.Close()
	text := logic.Map(c.words, func(w netlist.Word) string { return goal.Unsigned(expr.Quote(w.Name), m.d.Source.Shape(w.Name).Signed) })
	var guesses []guess
	if len(c.words) == 1 {
		guesses = t.withNumbers(text[0])
	} else {
		width := max(len(t.words[0]), len(t.words[1]))
		a, b := t.words[0].Extend(width, netlist.False), t.words[1].Extend(width, netlist.False)
		guesses = []guess{
			compared(t.n.Equal(a, b), text[0], "==", "!=", text[1]),
			compared(t.n.Less(a, b), text[0], "<", ">=", text[1]),
			compared(t.n.Less(b, a), text[0], ">", "<=", text[1]),
		}
		for i, w := range c.words {
			if index := t.words[1-i]; w.Offset == 0 && len(index) <= 8 && 1<<len(index) == len(w.Bits) && m.d.Source.Top == "" {
				selected := text[i] + "[" + text[1-i] + "]"
				guesses = append(guesses, guess{t.selected(t.words[i], index), atom(selected, false), atom(selected, true)})
			}
		}
	}
	for _, g := range guesses {
		if differs := t.n.Xor(g.lit, t.root); t.solve(differs) == sat.Unsat {
			return g.holds, true
		} else if t.solve(differs.Not()) == sat.Unsat {
			return g.fails, true
		}
	}
	return phrase{}, false
}

// guess is a literal of a trial, with its text and that of its negation.
type guess struct {
	lit          netlist.Lit
	holds, fails phrase
}

func compared(l netlist.Lit, left, op, opposite, right string) guess {
	return guess{l, phrase{left + " " + op + " " + right, "=="}, phrase{left + " " + opposite + " " + right, "=="}}
}

func (m *Names) newTrial(c cut, l netlist.Lit) *trial {
	t := &trial{n: netlist.New()}
	copies := map[netlist.Var]netlist.Lit{0: netlist.False}
	at := func(l netlist.Lit) netlist.Lit { return copies[l.Var()].NotIf(l.Negated()) }
	for _, w := range c.words {
		t.words = append(t.words, logic.Map(w.Bits, func(l netlist.Lit) netlist.Lit {
			if _, ok := copies[l.Var()]; !ok {
				copies[l.Var()] = t.n.AddInput("")
			}
			return at(l)
		}))
	}
	for _, v := range c.gates {
		a, b := m.n.Operands(v)
		copies[v] = t.n.And(at(a), at(b))
	}
	t.root, t.enc = at(l), bmc.NewEncoder(t.n, sat.New())
	return t
}

func (t *trial) solve(lits ...netlist.Lit) sat.Status {
	return t.enc.Solver.Solve(context.Background(), conflicts, logic.Map(lits, t.enc.Lit)...)
}

// withNumbers compares the one word with the least value that makes the root true, and the least that makes it false.
func (t *trial) withNumbers(text string) (guesses []guess) {
	word := t.words[0]
	var bounds []guess
	for _, root := range []netlist.Lit{t.root, t.root.Not()} {
		k, fixed := new(big.Int), []netlist.Lit{root}
		for i, bit := range slices.Backward(word) {
			if fixed = append(fixed, bit.Not()); t.solve(fixed...) != sat.Sat {
				fixed[len(fixed)-1] = bit
				k.SetBit(k, i, 1)
			}
		}
		value := netlist.Const(k, len(word))
		guesses = append(guesses, compared(t.n.Equal(word, value), text, "==", "!=", k.String()))
		bounds = append(bounds, compared(t.n.Less(word, value), text, "<", ">=", k.String()))
	}
	return append(guesses, bounds...)
}

func (t *trial) selected(word, index netlist.Vec) netlist.Lit {
	bit := netlist.False
	for i, l := range word {
		bit = t.n.Or(bit, t.n.And(l, t.n.Equal(index, netlist.Uint(uint64(i), len(index)))))
	}
	return bit
}
