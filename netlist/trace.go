package netlist

import "fmt"

// NoLoop is the Loop of a finite trace.
const NoLoop = -1

// Trace is a finite run of a circuit from reset, or a lasso.
type Trace struct {
	// Init holds the value of each latch in the first step.
	Init []bool
	// Inputs holds the value of each input in each step. Steps may share a row.
	Inputs [][]bool
	// Loop is the step that follows the last one, or NoLoop.
	Loop int
}

// Replay runs t on n and calls visit in each step, with all 64 copies of the
// simulator alike. It fails if t does not fit n, if t starts from a state that
// reset cannot give, or if visit fails. It checks neither constraints nor Loop.
func (n *Netlist) Replay(t *Trace, visit func(step int, s *Sim) error) error {
	s, err := n.startReplay(t)
	if err != nil {
		return err
	}
	for step, row := range t.Inputs {
		if step > 0 {
			s.Advance()
		}
		s.setInputs(row)
		s.Eval()
		if err := visit(step, s); err != nil {
			return err
		}
	}
	return nil
}

// startReplay checks that t fits n, and returns a simulator with its first state.
func (n *Netlist) startReplay(t *Trace) (*Sim, error) {
	if len(t.Init) != len(n.Latches) {
		return nil, fmt.Errorf("the trace has %d latches and the design has %d", len(t.Init), len(n.Latches))
	}
	for step, row := range t.Inputs {
		if len(row) != len(n.Inputs) {
			return nil, fmt.Errorf("step %d of the trace has %d inputs and the design has %d", step, len(row), len(n.Inputs))
		}
	}
	s, err := NewSim(n)
	if err != nil || len(t.Inputs) == 0 {
		return s, err
	}
	for i, latch := range n.Latches {
		s.Set(latch.Lit, Spread(t.Init[i]))
	}
	s.setInputs(t.Inputs[0])
	s.evalGates(s.order)
	for i, latch := range n.Latches {
		if s.Bit(latch.Init) != t.Init[i] {
			return nil, fmt.Errorf("the trace does not start latch %d at its reset value", i)
		}
	}
	return s, nil
}

func (s *Sim) setInputs(row []bool) {
	for i, input := range s.n.Inputs {
		s.Set(input.Lit, Spread(row[i]))
	}
}

// Spread returns the values for [Sim.Set] that give all 64 copies the same bit.
func Spread(bit bool) uint64 {
	if bit {
		return ^uint64(0)
	}
	return 0
}
