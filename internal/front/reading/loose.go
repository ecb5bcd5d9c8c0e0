package reading

import (
	"errors"
	"iter"
	"slices"
	"strings"
	"sync"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/netlist"
)

// LooseScope is like [goal.Goal.ClaimScope] for the goal of c, but each bit that a name has
// is a free input. What holds there holds in every step, and costs nothing of the
// design's logic to find out.
//
// The function positions lists the names so far, such as l0, that are no signal of a
// design with names, and were taken as positions.
func LooseScope(d *design.Design, c claim.Claim, relation bool) (s expr.Scope, positions func() []string) {
	l := &loose{design: d, released: c.Released, relation: relation, n: netlist.New(), inputs: map[bit]netlist.Lit{}}
	l.whole = sync.OnceValues(func() (*goal.Goal, error) { return goal.Compile(d, c) })
	return l, func() []string { return l.positions }
}

type loose struct {
	design             *design.Design
	released, relation bool
	// whole is the claim's goal, which alone can tell its monitors.
	whole func() (*goal.Goal, error)

	n         *netlist.Netlist
	inputs    map[bit]netlist.Lit
	positions []string
}

// bit is a variable of the design or of a monitor, in the step "a" or "b" of a relation.
type bit struct {
	step, monitor string
	netlist.Var
}

func (s *loose) Netlist() *netlist.Netlist { return s.n }

func (s *loose) Names() iter.Seq[string] { return slices.Values([]string{}) }

func (s *loose) Call(string, []string) (netlist.Vec, error) {
	return nil, errors.New("a claim has no functions")
}

func (s *loose) Resolve(name string) []expr.Symbol {
	d, step := s.design, ""
	if s.relation {
		if step, name, _ = strings.Cut(name, "."); step != "a" && step != "b" {
			return nil
		}
	}
	symbols := goal.Symbols(d, name, s.released, func(l netlist.Lit) netlist.Lit { return s.input(step, "", l) })
	hasNames := len(d.Netlist.Words()) > 0 || d.Source.Top != ""
	switch special := strings.HasPrefix(name, "$"); {
	case special && len(symbols) == 0:
		return s.monitor(step, name)
	case !special && hasNames && len(d.Signals(name)) > 0 && len(d.Netlist.Lookup(name)) == 0 && !slices.Contains(s.positions, name):
		s.positions = append(s.positions, name)
	}
	return symbols
}

func (s *loose) monitor(step, name string) []expr.Symbol {
	g, err := s.whole()
	if err != nil || g.Monitor(name) == nil {
		return nil
	}
	at := func(i int) netlist.Lit { return s.input(step, name, g.Monitor(name)[i]) }
	return []expr.Symbol{{Width: len(g.Monitor(name)), Bit: at, Latch: at}}
}

// input returns what stands for l.
func (s *loose) input(step, monitor string, l netlist.Lit) netlist.Lit {
	if l == netlist.Missing || l.Var() == 0 {
		return l
	}
	b := bit{step, monitor, l.Var()}
	if _, known := s.inputs[b]; !known {
		s.inputs[b] = s.n.AddInput("")
	}
	return s.inputs[b].NotIf(l.Negated())
}
