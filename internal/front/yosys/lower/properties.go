package lower

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/assertion"
	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/internal/front/yosys/rewrite"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/netlist"
)

// properties adds the checks to the model, in the order of the source. Covers come last, so that
// adding one changes no assertion's number.
func (s *step) properties() {
	slices.SortStableFunc(s.checks, func(a, b check) int { return cmp.Or(cmp.Compare(a.check, b.check), compareNames(a.scope, b.scope)) })
	uses, possible := map[string]int{}, s.newOracle()
	for _, covers := range []bool{false, true} {
		for _, c := range s.checks {
			written := s.written(c)
			isCover := written.Kind == rewrite.Cover
			if a := c.concurrent; a != nil {
				written, isCover = rewrite.Check{Label: a.Label, Text: a.Text, Place: a.Place}, a.Kind == sva.Cover
			}
			if assertion.IsProbe(written.Label) || covers != isCover {
				continue
			}
			statement, name := design.Statement{Place: placeText(written.Place), Text: written.Text, Scope: strings.TrimSuffix(c.scope, "."), Trigger: one}, ""
			if written.Label != "" {
				name, statement.Alias = c.scope+written.Label, c.path+written.Label
				if uses[name]++; uses[name] > 1 {
					name = fmt.Sprintf("%s#%d", name, uses[name])
				}
			}
			if c.concurrent == nil {
				s.immediate(c, name, statement, possible)
				continue
			}
			statement.SVA = s.close(c, possible)
			s.temporal(c.concurrent.Kind, written.Place, name, statement)
		}
	}
}

// immediate adds a check that is about one step.
func (s *step) immediate(c check, name string, statement design.Statement, possible oracle) {
	n, written := s.model, s.written(c)
	switch made, fails, holds := s.observe(c); {
	case written.Kind == rewrite.Severity && made == zero: // a parameter is as it should be
	case written.Kind == rewrite.Straddle:
		if possible(fails) {
			fail(written.Place, "this write may lie partly beyond its dimension, which is not supported; guard it with an if")
		}
	case written.Kind == rewrite.Cover:
		statement.SVA = &design.SVA{}
		statement.SVA.Closed = addLeaf(statement.SVA, "its condition", vec{n.And(made, fails.Not())}).String()
		if goal.IsInitial(n, made) {
			statement.SVA.Closed = "initial " + statement.SVA.Closed
		}
		s.temporal(sva.Cover, written.Place, name, statement)
	case written.Kind == rewrite.Assume:
		n.Constraints, s.about.Constraints = append(n.Constraints, netlist.Signal{Name: name, Lit: fails.Not()}), append(s.about.Constraints, statement)
	default:
		if holds != zero || made == zero && s.seen.value(c.condition) != zero { // or its clock stands still
			statement.Trigger = made
		} else if goal.IsInitial(n, made) { // which a reset must not exempt
			statement.Trigger = s.input(s.circuit.start)
		}
		n.Bad, s.about.Bad = append(n.Bad, netlist.Signal{Name: name, Lit: fails}), append(s.about.Bad, statement)
	}
}

// temporal gives a statement that has SVA its place among the model's properties or assumptions.
func (s *step) temporal(kind sva.Directive, at verilog.Place, name string, statement design.Statement) {
	if err := sva.Add(s.model, &s.about, kind, name, statement); err != nil {
		fail(at, "%v", err)
	}
}
