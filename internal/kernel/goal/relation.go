package goal

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/netlist"
)

// relate compiles a relation, in which each name begins with "a." or "b.".
func (g *Goal) relate(text claim.Text) error {
	g.Relation = &netlist.Relation{}
	s := scope{g: g}.pair()
	holds, err := expr.Condition(text.Value, s)
	const help = "a relation names each signal in one of two copies of the design, such as a.count < b.count"
	switch {
	case err != nil && s.bare:
		return fmt.Errorf("%s: %s: %w\n%s", g.Design.Path, text.Place, err, help)
	case err != nil:
		return fmt.Errorf("%s: %s: %w", g.Design.Path, text.Place, err)
	case !s.namesA && !s.namesB:
		return fmt.Errorf("%s: %s: the relation names no copy; %s", g.Design.Path, text.Place, help)
	}
	g.Relation.Holds = holds
	return nil
}

// pairScope gives a relation its names.
type pairScope struct {
	scope
	mirrors map[netlist.Var]netlist.Lit
	// bare says that a name of neither copy was asked for.
	namesA, namesB, bare bool
}

// pair returns the scope of two copies of s. The goal must have a Relation.
func (s scope) pair() *pairScope {
	p := &pairScope{scope: s, mirrors: map[netlist.Var]netlist.Lit{}}
	for _, m := range s.g.Relation.Mirrors {
		p.mirrors[m.Signal.Var()] = m.Input
	}
	return p
}

func (s *pairScope) Resolve(name string) []expr.Symbol {
	if rest, ok := strings.CutPrefix(name, "a."); ok {
		s.namesA = true
		return s.scope.Resolve(rest)
	}
	rest, ok := strings.CutPrefix(name, "b.")
	if !ok {
		s.bare = true
		return nil
	}
	s.namesB = true
	symbols := slices.Clone(s.scope.Resolve(rest))
	for i, own := range symbols {
		symbols[i].Bit = func(bit int) netlist.Lit { return s.mirror(own.Bit(bit)) }
		symbols[i].Latch = func(bit int) netlist.Lit { return s.mirror(own.Latch(bit)) }
	}
	return symbols
}

func (s *pairScope) mirror(l netlist.Lit) netlist.Lit {
	if l == netlist.Missing || l.Var() == 0 {
		return l
	}
	if _, known := s.mirrors[l.Var()]; !known {
		m := netlist.Mirror{Input: s.g.Netlist.AddInput(""), Signal: l.Var().Lit()}
		s.mirrors[l.Var()], s.g.Relation.Mirrors = m.Input, append(s.g.Relation.Mirrors, m)
	}
	return s.mirrors[l.Var()].NotIf(l.Negated())
}

func (s *pairScope) Names() iter.Seq[string] {
	return func(yield func(string) bool) {
		for name := range s.scope.Names() {
			if !yield("a."+name) || !yield("b."+name) {
				return
			}
		}
	}
}

// Call refuses every function: none would know which copy is meant.
func (s *pairScope) Call(function string, _ []string) (netlist.Vec, error) {
	return nil, fmt.Errorf("a relation cannot use the function %s", function)
}
