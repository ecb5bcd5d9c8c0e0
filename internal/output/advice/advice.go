// Package advice says where a search is stuck, and what its user can try next.
//
// It looks at the registers near the goal (survey.go) and at what the engines have reported. Each step is a
// sentence that ends with flags between backquotes, ready to be added to the command. They are guesses, but
// harmless ones: only an assumption changes what is claimed, and its sentence says so.
package advice

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/front/option"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

const (
	mostStuck, mostAwaited = 12, 2
	// narrow is the widest register whose values are worth a node each.
	narrow = 4
	// A cut is worth a try for so many latches, if they and their logic are this part of the cone.
	leastCut, leastCutShare = 16, 0.1
	// moreTime multiplies the time-out.
	moreTime = 10
)

// Step returns a sentence that ends with flags.
func Step(why string, flags ...string) string { return why + ": `" + option.Shell(flags...) + "`" }

// Add completes r, which is the undecided result for p, whose goal is g.
func Add(names *naming.Names, g *goal.Goal, p spec.Property, r *result.Property) {
	if r.Bound != nil { // Every wait ends, and only its length is open.
		r.Advice = slices.DeleteFunc(append(slices.Clip(r.Advice), longer(p, r)), isEmpty)
		return
	}
	s := newSurvey(names, g)
	s.findCounters()
	cycle := strings.Join(stuckOn(r), " ")
	inCycle := func(reg *register) int {
		if mentions(cycle, reg.name) {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(s.registers, func(a, b *register) int { return cmp.Or(inCycle(a)-inCycle(b), a.distance-b.distance) })
	r.Stuck = logic.Map(s.registers[:min(len(s.registers), mostStuck)], func(reg *register) string { return reg.name })

	// What the engines have said comes first.
	guesses := []string{s.measure(p, r), s.term(p, r), s.assumption(r)}
	r.Advice = slices.DeleteFunc(slices.Concat(r.Advice, guesses, []string{s.cut(p), longer(p, r)}), isEmpty)
}

func isEmpty(step string) bool { return step == "" }

// stuckOn returns the terms of r's cycle, and the measures that change on it, in the design's names.
func stuckOn(r *result.Property) (texts []string) {
	for _, hop := range r.Cycle {
		for term := range hop.Node {
			texts = append(texts, term)
		}
		for measure, change := range hop.Measures {
			if change != result.Unchanged {
				texts = append(texts, measure)
			}
		}
	}
	return texts
}

// mentions reports whether text has name, and not as a part of a longer one.
func mentions(text, name string) bool {
	isPart := func(s string) bool {
		return strings.ContainsAny(strings.ToLower(s), "abcdefghijklmnopqrstuvwxyz0123456789_$.")
	}
	for before, after, found := strings.Cut(text, name); found; before, after, found = strings.Cut(after, name) {
		if !isPart(before[max(len(before)-1, 0):]) && !isPart(after[:min(len(after), 1)]) {
			return true
		}
	}
	return false
}

// assumption suggests the input that most lets the registers near the goal move, unless an engine has named one.
func (s *survey) assumption(r *result.Property) string {
	if r.Kind != result.Liveness || slices.ContainsFunc(r.Advice, func(step string) bool { return strings.Contains(step, "`--fair ") }) {
		return ""
	}
	return s.await(s.mover(), "Registers near the goal wait for")
}

// Awaited returns the steps for inputs, which are literals of g for which a stuck cycle seems to wait.
// It never suggests a reset, which would end any hang.
func Awaited(names *naming.Names, g *goal.Goal, inputs []netlist.Lit) (steps []string) {
	if len(inputs) == 0 {
		return nil
	}
	s := newSurvey(names, g)
	for _, input := range inputs {
		step := s.await(input, "The cycle seems to wait for")
		if step == "" || len(steps) == mostAwaited {
			continue
		}
		if _, isReset := s.effect(input.Var().Lit()); !isReset {
			steps = append(steps, step)
		}
	}
	return steps
}

// await suggests that input be assumed to come, and begins with lead. It returns "" for one that is no
// input of the design, and for one of which something is assumed already.
func (s *survey) await(input netlist.Lit, lead string) string {
	names, g := s.names, s.g
	origin, ok := g.Cone.Origin(input)
	if !ok || origin.Var() == 0 || names.IsMonitor(origin.Var()) || isAssumed(names, g, origin) {
		return ""
	}
	text, ok := names.Expression(origin)
	if !ok {
		if text, ok = g.Design.PositionName(origin.Var()); !ok {
			return ""
		} else if origin.Negated() {
			text = "!" + text
		}
	}
	return Step(fmt.Sprintf("%s `%s`. If the environment always gives it in the end, assume so", lead, text), "--fair", text)
}

// isAssumed reports whether the design's input l is in the reset of g, or in one of its fairness signals.
func isAssumed(names *naming.Names, g *goal.Goal, l netlist.Lit) bool {
	text, named := names.Expression(l)
	name := strings.TrimPrefix(text, "!")
	isIt := func(text string) bool { return named && mentions(text, name) }
	return isIt(g.Claim.Reset.Value) || slices.ContainsFunc(names.Fair(g), func(s naming.Signal) bool { return s.Assumed && isIt(s.Label) })
}

// Explored returns the length of w, a wait of g, or nil. Where no step is good, as under a monitor of the file, only rounds count.
func Explored(names *naming.Names, g *goal.Goal, w bmc.Wait) *result.Explored {
	isFair := func(s naming.Signal) bool { return s.Label != "" }
	switch {
	case w.Rounds > 0 && slices.ContainsFunc(names.Fair(g), isFair):
		return &result.Explored{Length: w.Rounds, Unit: result.Rounds}
	case w.Rounds > 0:
		return &result.Explored{Length: w.Rounds, Unit: result.Steps}
	case w.Steps > 0 && g.Good != netlist.False:
		return &result.Explored{Length: w.Steps, Unit: result.Steps}
	}
	return nil
}

// measure suggests the nearest counter that is none yet.
func (s *survey) measure(p spec.Property, r *result.Property) string {
	known := strings.Join(slices.Concat(r.Measures, claim.Values(p.Measure)), " ")
	for _, reg := range s.registers {
		if r.Kind == result.Safety || mentions(known, reg.name) {
			continue
		}
		switch reg.direction() {
		case up:
			return Step(fmt.Sprintf("`%s` counts up. If the wait ends when it is high enough, give it as a measure", reg.name), "--measure", "~"+reg.text)
		case down:
			return Step(fmt.Sprintf("`%s` counts down. If the wait ends when it is low enough, give it as a measure", reg.name), "--measure", reg.text)
		default:
		}
	}
	return ""
}

// term suggests the nearest narrow register that the abstraction lacks. One of several bits may be a state machine's.
func (s *survey) term(p spec.Property, r *result.Property) string {
	known := slices.Concat(r.Terms, claim.Values(p.Abstract))
	var best *register
	for _, reg := range s.registers {
		if len(reg.word.Bits) > narrow || reg.array != "" || slices.Contains(known, reg.text) || slices.Contains(known, "$latch("+reg.text+")") {
			continue
		}
		if best == nil || len(best.word.Bits) == 1 && len(reg.word.Bits) > 1 && reg.distance <= best.distance+1 {
			best = reg
		}
	}
	if best == nil {
		return ""
	}
	return Step(fmt.Sprintf("The abstraction does not follow `%s`. If that rules out what it is stuck on, add it", best.name), "--abstract", best.text)
}

// cut suggests the largest memory or wide register that counts nothing.
func (s *survey) cut(p spec.Property) string {
	type part struct{ latches, size int }
	parts, best := map[string]part{}, ""
	for _, reg := range s.registers {
		name := cmp.Or(reg.array, reg.text)
		if reg.distance == 0 && reg.array == "" || reg.array == "" && reg.direction() != still || slices.Contains(claim.Values(p.Cut), name) {
			continue
		}
		parts[name] = part{parts[name].latches + len(reg.latches), parts[name].size + len(reg.latches) + reg.gates}
		if parts[name].latches >= leastCut && parts[name].size > parts[best].size {
			best = name
		}
	}
	share := float64(parts[best].size) / float64(s.g.Netlist.NumVars())
	if share < leastCutShare {
		return ""
	}
	return Step(fmt.Sprintf("`%s` and its logic are %.0f%% of what the claim depends on. If its value does not matter, leave it out", best, 100*share), "--cut", best)
}

// longer suggests more time if an engine was still advancing.
func longer(p spec.Property, r *result.Property) string {
	var engines []string
	for _, t := range r.Tried {
		if t.Advancing {
			engines = append(engines, t.Engine)
		}
	}
	if engines == nil || p.Timeout <= 0 {
		return ""
	}
	verb := "were"
	if len(engines) == 1 {
		verb = "was"
	}
	limit := max(moreTime*p.Timeout, time.Second).Round(time.Second)
	return Step(fmt.Sprintf("When the time ran out, %s %s still advancing", naming.List(engines, "and"), verb), "--timeout", fmt.Sprintf("%.0fs", limit.Seconds()))
}
