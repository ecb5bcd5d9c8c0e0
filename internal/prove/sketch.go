package prove

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/headway-hw/headway/abstract"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// sketch is what a short run of the ranking engine establishes.
type sketch struct {
	invariant []string
	ranking   []cert.Rank
	isStuck   []bool // by rank
	// stuck is an expression for the steps along which the rank is stuck.
	stuck string
	// timers are measures that mostly fall on those steps, and wide the latches of the
	// registers that are too wide to count through.
	timers []timer
	wide   []string
}

// The limits of a sketch.
const (
	sketchQueries = 1500
	// maxSketchGates is the largest cone for which one is made.
	maxSketchGates = 150_000
	// timerWidth is the narrowest register that is taken for a timer.
	timerWidth = 8
)

// sketch returns a partial ranking, or an outcome if the ranking is whole.
func (j job) sketch(ctx context.Context) (*sketch, *Outcome) {
	blank := &sketch{
		ranking: []cert.Rank{{Node: cert.Node{}, Descriptor: cert.Descriptor{{Number: 1}, {}}}},
		isStuck: []bool{true}, stuck: "1",
	}
	r, err := j.newRanker()
	if err != nil || r.goal.Netlist.NumGates() > maxSketchGates {
		return blank, nil
	}
	r.property.NoRefine, r.options.Quick, r.options.MaxQueries = false, true, sketchQueries
	found, err := r.search(ctx)
	if found == nil {
		return blank, nil
	}
	report := describe(r.goal, found)
	if err == nil && found.Proved() {
		if j.Engine == "" || j.Engine == engineAuto {
			return blank, nil // the ranking engine will have it too, and polished
		}
		return nil, r.certify(ctx, report, &cert.Certificate{Invariant: report.Invariant, Ranking: report.Ranking})
	}
	s := &sketch{invariant: report.Invariant, ranking: report.Ranking, stuck: stuckSteps(found, report.Ranking)}
	for _, n := range found.Nodes {
		s.isStuck = append(s.isStuck, n.Descriptor.End == wfo.Stuck)
	}
	if _, err := r.goal.Condition(claim.Text{Value: s.stuck}); err != nil {
		s = blank // a term reads an input
	}
	for _, w := range r.options.Registers {
		if len(w.Bits) < timerWidth || !counts(r.goal.Netlist, w.Bits) {
			continue
		}
		for _, m := range found.Promising {
			if strings.Contains(m.Name, w.Name) && len(s.timers) < 2 {
				s.timers = append(s.timers, timer(m.Name))
				for _, l := range w.Bits {
					s.wide = append(s.wide, latchName(r.goal, l.Var().Lit()))
				}
				break
			}
		}
	}
	return s, nil
}

// counts reports whether a register has a carry chain: its top bit follows from most others.
func counts(n *netlist.Netlist, register netlist.Vec) bool {
	read := map[netlist.Var]bool{}
	for work := []netlist.Lit{n.Latch(register.Sign()).Next}; len(work) > 0; {
		v := work[len(work)-1].Var()
		if work = work[:len(work)-1]; !read[v] && n.Kind(v) == netlist.KindAnd {
			a, b := n.Operands(v)
			work = append(work, a, b)
		}
		read[v] = true
	}
	unread := slices.DeleteFunc(slices.Clone(register), func(l netlist.Lit) bool { return read[l.Var()] })
	return 4*len(unread) <= len(register)
}

// stuckSteps returns an expression for "the step and the next lie in one stuck component,
// and the measures above it keep their values".
func stuckSteps(found *abstract.Result, ranking []cert.Rank) string {
	var order []string
	regions, measures := map[string][]string{}, map[string][]string{}
	for i, n := range found.Nodes {
		if n.Descriptor.End != wfo.Stuck {
			continue
		}
		key := ranking[i].Descriptor.String()
		if regions[key] == nil {
			order = append(order, key)
			for _, m := range n.Descriptor.Measures {
				measures[key] = append(measures[key], timer(found.Measures[m].Name).stands())
			}
		}
		regions[key] = append(regions[key], condition(n))
	}
	cases := []string{"0"}
	for _, key := range order {
		region := strings.Join(regions[key], " || ")
		cases = append(cases, conjunction(append(measures[key], region, fmt.Sprintf("%s(%s)", goal.NextName, region))))
	}
	return strings.Join(cases, " || ")
}

// plans lists the orders of timers to try. The last plan has none, and is complete.
func (s *sketch) plans() (plans [][]timer) {
	if len(s.timers) > 0 {
		plans = append(plans, s.timers)
	}
	if len(s.timers) > 1 {
		reversed := slices.Clone(s.timers)
		slices.Reverse(reversed)
		plans = append(plans, reversed)
	}
	return append(plans, nil)
}
