package naming

import (
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/netlist"
)

const (
	// mostOperands bounds the names and comparisons in an expression: a longer one tells less than a list of names.
	mostOperands = 8
	// mostVisits bounds the gates that are taken apart for one.
	mostVisits = 64
)

// Expression returns a condition in the design's names that equals l in every step, and that --fair or
// any other flag takes. It fails if there is no short one.
func (m *Names) Expression(l netlist.Lit) (text string, ok bool) {
	w := writer{Names: m, typed: true}
	p, ok := w.write(l)
	return p.text, ok
}

// Phrase returns words for l that fit "... holds". It is an expression if there is a short one, in which a
// register behind a reset goes by its name. Otherwise it is "a condition on a, b and c".
func (m *Names) Phrase(l netlist.Lit) string {
	if text, ok := m.Shown(l); ok {
		return text
	}
	const most = 4
	var names []string
	c := m.cut(l, func(c *cut) bool { return len(c.words) <= most })
	for _, w := range c.words {
		names = append(names, w.Name)
	}
	switch {
	case len(names) == 0:
		return "a condition without a name"
	case len(names) > most || !c.named:
		names = append(names[:min(len(names), most)], "others")
	}
	return "a condition on " + List(names, "and")
}

// Shown is like [Names.Expression], but for reading: it may use $past and $initstate, and has no $latch.
func (m *Names) Shown(l netlist.Lit) (text string, ok bool) {
	w := writer{Names: m}
	p, ok := w.write(l)
	return p.text, ok
}

// List joins words as in "a, b and c".
func List(words []string, and string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " " + and + " " + words[len(words)-1]
}

// phrase is an expression and its outermost operator, which is empty if it needs no brackets.
type phrase struct{ text, op string }

// within returns p as an operand of op.
func (p phrase) within(op string) string {
	if p.op == "" || op == p.op && op != "==" && op != "?" || p.op == "==" && op != "==" || p.op == "&&" && op == "||" {
		return p.text
	}
	return "(" + p.text + ")"
}

func atom(text string, negated bool) phrase {
	if negated {
		text = "!" + text
	}
	return phrase{text: text}
}

// writer writes one expression.
type writer struct {
	*Names
	typed            bool
	operands, visits int
}

func (w *writer) write(l netlist.Lit) (phrase, bool) {
	if w.visits++; w.visits > mostVisits {
		return phrase{}, false
	}
	p, ok := w.operand(l)
	if ok {
		w.operands++
		return p, w.operands <= mostOperands
	}
	switch kind := w.n.Kind(l.Var()); {
	case kind == netlist.KindAnd:
		return w.gate(l)
	case kind == netlist.KindLatch && !w.typed && w.n.Latch(l).Next.Var() != l.Var():
		flip := w.n.Latch(l).Init == netlist.True // for $past never starts at 1
		p, ok = w.write(w.n.Latch(l).Next.NotIf(flip))
		return atom("$past("+p.text+")", flip != l.Negated()), ok
	}
	return phrase{}, false
}

// operand returns l as a constant, a name or a comparison.
func (w *writer) operand(l netlist.Lit) (phrase, bool) {
	v := l.Var()
	if v == 0 {
		return phrase{text: [...]string{"0", "1"}[l]}, true
	}
	if p := w.direct()[v]; p.word != 0 {
		return atom(w.spell(p), w.word(p).Bits[p.bit] != l), true
	}
	if w.n.Kind(v) == netlist.KindAnd {
		return w.comparison(l)
	}
	if w.n.Kind(v) != netlist.KindLatch {
		return phrase{}, false
	}
	if p, ok := w.wrapped()[v]; ok {
		text := w.spell(p)
		if w.typed {
			text = "$latch(" + text + ")"
		}
		return atom(text, goal.LatchBehind(w.n, w.word(p).Bits[p.bit]) != l), true
	}
	return atom("$initstate", w.isFirstStep(l.Not())), !w.typed && (w.isFirstStep(l) || w.isFirstStep(l.Not()))
}

// gate takes l apart: as a choice, an equality, or a conjunction or disjunction.
func (w *writer) gate(l netlist.Lit) (phrase, bool) {
	a, b := w.n.Operands(l.Var())
	op, joints, operands := "&&", []string{" && "}, []netlist.Lit{b, a}
	if c, then, otherwise, ok := w.choice(a, b); ok && then == otherwise.Not() {
		op, joints, operands = "==", []string{" == "}, []netlist.Lit{c, then.NotIf(!l.Negated())}
		if operands[1].Negated() {
			joints[0], operands[1] = " != ", operands[1].Not()
		}
	} else if ok {
		op, joints, operands = "?", []string{" ? ", " : "}, []netlist.Lit{c, then.NotIf(!l.Negated()), otherwise.NotIf(!l.Negated())}
	} else if l.Negated() {
		op, joints, operands = "||", []string{" || "}, []netlist.Lit{b.Not(), a.Not()}
	}
	var text strings.Builder
	for i, operand := range operands {
		p, ok := w.write(operand)
		if !ok {
			return p, false
		}
		if i > 0 {
			text.WriteString(joints[i-1])
		}
		text.WriteString(p.within(op))
	}
	return phrase{text.String(), op}, true
}

// choice takes !(a && b) as c ? then : otherwise, where no name would be passed over.
func (w *writer) choice(a, b netlist.Lit) (c, then, otherwise netlist.Lit, ok bool) {
	if !a.Negated() || !b.Negated() || !w.nameless(a, netlist.KindAnd) || !w.nameless(b, netlist.KindAnd) {
		return 0, 0, 0, false
	}
	var left, right [2]netlist.Lit
	left[1], left[0] = w.n.Operands(a.Var())
	right[1], right[0] = w.n.Operands(b.Var())
	for i, c := range left {
		if j := slices.Index(right[:], c.Not()); j >= 0 && c.Negated() {
			return c.Not(), right[1-j], left[1-i], true
		} else if j >= 0 {
			return c, left[1-i], right[1-j], true
		}
	}
	return 0, 0, 0, false
}
