package naming

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// Glossary returns the words for the proof or the cycle in r, which is a result for g, or nil if it needs none.
func (m *Names) Glossary(g *goal.Goal, r *result.Property) *result.Glossary {
	used, ends := map[string]bool{}, map[string]bool{}
	for _, text := range r.Expressions() {
		for start, end := range Internal(text) {
			used[text[start:end]] = true
		}
	}
	for _, rank := range r.Ranking {
		ends[rank.Descriptor[len(rank.Descriptor)-1].Name] = true
	}
	if delete(ends, ""); len(used)+len(ends) == 0 {
		return nil
	}
	out := &result.Glossary{Words: map[string]string{}, Waiting: m.waiting(g), Signals: map[string]result.Recurring{}}
	for _, name := range slices.Sorted(maps.Keys(used)) {
		word, isMonitor := m.internal(g, name)
		if word != "" {
			out.Words[name] = word
		}
		if isMonitor {
			out.Monitors = append(out.Monitors, name)
		}
	}
	for i, s := range m.Fair(g) {
		if ends[g.Fair[i].Name] {
			out.Signals[g.Fair[i].Name] = s.Recurring
		}
	}
	return out
}

// Internal yields the start and the end of each name in an expression that begins with "$", and is no function.
func Internal(text string) func(yield func(start, end int) bool) {
	isPart := func(b byte) bool {
		return b == '_' || b == '$' || b == '.' || '0' <= b && b <= '9' || 'a' <= b|0x20 && b|0x20 <= 'z'
	}
	return func(yield func(start, end int) bool) {
		for i := 0; i < len(text); i++ {
			start := i
			for i < len(text) && (isPart(text[i]) || text[start] == '\\' && text[i] != ' ') {
				i++
			}
			if text[start] == '$' && !strings.HasPrefix(text[i:], "(") && !yield(start, i) {
				return
			}
		}
	}
}

// WaitOf returns the wait of the file's property that g is.
func (m *Names) WaitOf(g *goal.Goal) (Wait, bool) {
	index, isJustice := strings.CutPrefix(g.Builtin, "j")
	i, err := strconv.Atoi(index)
	if !isJustice || err != nil {
		return Wait{}, false
	}
	return m.Claim(i)
}

// waiting is [result.Glossary.Waiting].
func (m *Names) waiting(g *goal.Goal) map[string]int {
	values := map[string]int{}
	if g.Good == netlist.True || g.Relation != nil {
		return values
	}
	if w, ok := m.WaitOf(g); ok {
		values[m.position(w.Armed.Var())], values[m.position(w.Done.Var())] = 1, 0
	}
	if pending := g.Monitor(goal.Pending); len(pending) == 1 {
		next, stays := logic.Next(g.Netlist, pending[0]), g.Good.Not()
		if g.Justice == 1 && g.Good == netlist.False {
			stays = g.Fair[0].Lit
		}
		// It is set by each step of a wait, or no such step is without it.
		if _, implied := without(g.Netlist, stays, pending[0]); g.Good != netlist.False && implied || next == stays && (g.Good != netlist.False || g.Asserted == nil) {
			values[goal.Pending] = 1
		}
	}
	if g.Monitor(goal.ResetLeft) != nil {
		values[goal.ResetLeft] = 0
	}
	return values
}

// internal returns what to show for a name that begins with "$", or "" for the name itself.
func (m *Names) internal(g *goal.Goal, name string) (word string, isMonitor bool) {
	if bits := g.Monitor(name); bits != nil {
		if slices.ContainsFunc(g.Claim.State, func(r claim.Register) bool { return r.Name == name }) {
			return "", false
		}
		return m.ownMonitor(g, name, bits), true
	}
	if name == goal.GoodName {
		return "<goal>", true
	}
	words := m.d.Signals(name)
	if len(words) != 1 || len(m.n.Lookup(name)) > 0 {
		return "", false
	}
	l := words[0].Bits[0]
	if m.IsMonitor(l.Var()) {
		return m.fileMonitor(l), true
	}
	// A proof can have thousands of latches, so little logic is taken apart.
	w := writer{Names: m, visits: mostVisits - 4}
	if p, ok := w.write(l); ok {
		return p.text, false
	}
	return "", false
}

// fileMonitor returns words for a latch or an input of a monitor that Yosys has built.
func (m *Names) fileMonitor(l netlist.Lit) string {
	for _, w := range m.monitors().claims {
		switch l {
		case w.Armed:
			return "<a wait has begun>"
		case w.Done:
			return "<the wait is over>"
		case w.Pick:
			return "<this step is watched>"
		}
	}
	for _, w := range m.monitors().assumptions {
		if l == w.Armed && w.Trigger == netlist.True && m.n.Latch(l).Next == w.Goal.Not() {
			return "$past(" + m.Phrase(w.Goal.Not()) + ")"
		} else if l == w.Armed {
			return waitingFor(m.Phrase(w.Goal))
		}
	}
	if text, ok := m.Shown(l); ok {
		return text
	}
	return "<a sampled value>"
}

func waitingFor(goal string) string { return "<waiting for " + goal + ">" }

// ownMonitor returns words for a register that g has added for a flag, a lemma or a property in SVA.
func (m *Names) ownMonitor(g *goal.Goal, name string, bits netlist.Vec) string {
	owner, kind := "the claim", strings.TrimRight(name[1:], "_0123456789")
	for _, t := range g.Temporal {
		if own, _ := t.Parts(); slices.Contains(own, bits[0]) && strings.HasPrefix(kind, "assume") {
			owner = "an assumption"
			_, kind, _ = strings.Cut(kind, "_")
		}
	}
	lemma, ofLemma := strings.CutPrefix(name, goal.Pending+".")
	_, local, isLocal := strings.Cut(name, "local_")
	before := m.origins(g, logic.Map(bits, func(l netlist.Lit) netlist.Lit { return logic.Next(g.Netlist, l) }))
	switch {
	case name == goal.ResetLeft:
		return "<reset cycles left>"
	case ofLemma:
		return waitingFor(lemma)
	case isLocal:
		return local
	case kind == "past" && before != nil:
		if w, _, ok := m.Register(before[0].Var()); ok && slices.Equal(w.Bits, before) {
			return "$past(" + expr.Quote(w.Name) + ")"
		} else if text, ok := m.Shown(before[0]); ok && len(before) == 1 {
			return "$past(" + text + ")"
		}
	case kind == "pending" && len(bits) == 1 && before != nil:
		return "$past(" + m.Phrase(before[0]) + ")"
	}
	words := map[string]string{"pending": "stage", "count": "cycle count", "past": "earlier value"}
	number := name[len(strings.TrimRight(name, "0123456789")):]
	return "<" + strings.TrimSpace(cmp.Or(words[kind], "state")+" "+number) + " of " + owner + ">"
}

// origins returns the design's literals for those of g, or nil if one has none.
func (m *Names) origins(g *goal.Goal, lits netlist.Vec) (found netlist.Vec) {
	for _, l := range lits {
		origin, ok := g.Cone.Origin(l)
		if !ok {
			return nil
		}
		found = append(found, origin)
	}
	return found
}

// Signal is a signal of a goal that must hold infinitely often.
type Signal struct {
	result.Recurring
	// Assumption is the place of its assumption among those of [Names.Describe], or -1.
	Assumption int
}

// Fair returns words for each of g.Fair.
func (m *Names) Fair(g *goal.Goal) []Signal {
	var list []Signal
	add := func(assumption int, label, lapse string) {
		list = append(list, Signal{result.Recurring{Label: label, Lapse: lapse, Assumed: assumption >= 0}, assumption})
	}
	recurs := func(assumption int, text string) { add(assumption, text, "`"+text+"` stays false") }
	// named adds the next signal by the design's names, if it has them. A latch recurs just if its next value does.
	named := func(assumption int) bool {
		l := g.Fair[len(list)].Lit
		origin, ok := g.Cone.Origin(l)
		if !ok && g.Netlist.Kind(l.Var()) == netlist.KindLatch {
			origin, ok = g.Cone.Origin(logic.Next(g.Netlist, l))
		}
		if !ok {
			return false
		}
		text, ok := m.Shown(origin)
		if ok {
			recurs(assumption, text)
		}
		return ok
	}
	_, assumed := g.Assumed()
	_, recognised := m.WaitOf(g)
	for i := range g.Justice {
		if recognised {
			add(-1, "", "")
		} else if !named(-1) {
			add(-1, fmt.Sprintf("<condition %d of the claim>", i+1), "the claim is met")
		}
	}
	constraints := len(m.d.Source.Assumptions)
	next := constraints + len(m.n.Constraints) + len(g.Claim.Assume)
	reset := next
	if g.Claim.Reset.Value != "" {
		next++
	}
	if g.Good == netlist.True || g.Relation != nil { // No descriptor ends in a signal then.
		return append(list, slices.Repeat([]Signal{{Assumption: -1}}, len(g.Fair)-len(list))...)
	}
	for i := range m.n.Fairness {
		switch w, ok := m.Assumption(i); {
		case ok && w.Trigger == netlist.True:
			recurs(next, m.Phrase(w.Goal))
		case ok:
			add(next, "<"+m.Phrase(w.Goal)+" comes>", fmt.Sprintf("`%s` waits forever for `%s`", m.Phrase(w.Trigger), m.Phrase(w.Goal)))
		case !named(next):
			recurs(next, cmp.Or(m.n.Fairness[i].Name, fmt.Sprint("f", i)))
		}
		next++
	}
	temporal := g.Temporal
	for i, name := range m.temporalNames(g.Claim) {
		if name == "" {
			continue
		}
		_, fair := temporal[0].Parts()
		for temporal = temporal[1:]; len(fair) > 0; fair = fair[1:] {
			if !named(constraints + i) {
				add(constraints+i, "<"+name+" is met>", "the assumption `"+name+"` waits forever")
			}
		}
	}
	for i, text := range g.Claim.Fair {
		recurs(next+i, text.Value)
	}
	for len(list) < len(assumed) { // the end of a reset that waits for clocks
		add(reset, "", "")
	}
	for _, l := range g.Lemmas {
		if title := l.Of.Claim.Title(); l.Fair >= 0 {
			add(-1, goal.MetName(title), "the proved property `"+title+"` fails")
		}
	}
	return list
}

// temporalNames has, for each constraint of the file and each assumption of p, a name if it is in SVA.
func (m *Names) temporalNames(p claim.Claim) []string {
	names := make([]string, len(m.n.Constraints)+len(p.Assume))
	for i, s := range m.d.Source.Constraints {
		if s.SVA != nil {
			names[i] = cmp.Or(m.n.Constraints[i].Name, s.Text, fmt.Sprint("c", i))
		}
	}
	for i, text := range p.Assume {
		if goal.IsTemporal(p, text) {
			names[len(m.n.Constraints)+i] = text.Value
		}
	}
	return names
}
