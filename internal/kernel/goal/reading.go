package goal

import (
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/netlist"
)

// ClaimScope returns the names of g's claim and assumptions, or those of its relation.
func (g *Goal) ClaimScope(relation bool) expr.Scope { return scope{g: g}.claim(relation) }

func (s scope) claim(relation bool) expr.Scope {
	if relation {
		return s.pair()
	}
	return s
}

// LooseScope is like [Goal.ClaimScope] for the goal of p, but each bit that a name has
// is a free input. What holds there holds in every step, and costs nothing of the
// design's logic to find out.
//
// The function positions lists the names so far, such as l0, that are no signal of a
// design with names, and were taken as positions.
func LooseScope(d *design.Design, p claim.Claim, relation bool) (s expr.Scope, positions func() []string) {
	g := &Goal{Design: d, released: p.Released}
	g.Netlist, g.Relation = netlist.New(), &netlist.Relation{}
	loose := &looseScope{g: g, property: p, inputs: map[netlist.Var]netlist.Lit{0: netlist.False}}
	return scope{g: g, loose: loose}.claim(relation), func() []string { return loose.positions }
}

type looseScope struct {
	g         *Goal
	property  claim.Claim
	inputs    map[netlist.Var]netlist.Lit // by the design's variable
	positions []string
}

// input returns what stands for the design's literal l.
func (s *looseScope) input(l netlist.Lit) netlist.Lit {
	if _, known := s.inputs[l.Var()]; !known {
		s.inputs[l.Var()] = s.g.Netlist.AddInput("")
	}
	return s.inputs[l.Var()].NotIf(l.Negated())
}

// resolved takes note of the symbols that the design has for name, and returns them.
func (s *looseScope) resolved(name string, symbols []expr.Symbol) []expr.Symbol {
	d := s.g.Design
	if strings.HasPrefix(name, "$") {
		if len(symbols) == 0 && s.g.Monitors == nil && s.addMonitors() {
			return scope{g: s.g, loose: s}.Resolve(name)
		}
		return symbols
	}
	hasNames := len(d.Netlist.Words()) > 0 || d.Source.Top != ""
	if hasNames && len(symbols) > 0 && len(d.Netlist.Lookup(name)) == 0 && !slices.Contains(s.positions, name) {
		s.positions = append(s.positions, name)
	}
	return symbols
}

// addMonitors reports whether the property has any. Only its whole goal can tell.
func (s *looseScope) addMonitors() bool {
	whole, err := Compile(s.g.Design, s.property)
	if err != nil {
		return false
	}
	for _, m := range whole.Monitors {
		s.g.addMonitor(m.Name, len(m.Bits))
	}
	return len(whole.Monitors) > 0
}
