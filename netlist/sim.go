package netlist

import "fmt"

// Sim runs 64 copies of a circuit at once, one in each bit of a uint64.
//
// A run begins with Set for the inputs and the latches that may start at any
// value, then Reset. Each later step is Advance, Set for the inputs, then Eval.
type Sim struct {
	n      *Netlist
	values []uint64
	next   []uint64
	order  []Var
}

// NewSim returns a simulator for n, which must not change afterwards. It fails
// as [Netlist.CheckResets] does.
func NewSim(n *Netlist) (*Sim, error) {
	order, err := n.resetOrder()
	if err != nil {
		return nil, err
	}
	return &Sim{n: n, values: make([]uint64, len(n.nodes)), next: make([]uint64, len(n.Latches)), order: order}, nil
}

// Value returns the 64 values of l.
func (s *Sim) Value(l Lit) uint64 { return s.values[l>>1] ^ -uint64(l&1) }

// Bit returns the value of l in the first copy.
func (s *Sim) Bit(l Lit) bool { return s.Value(l)&1 == 1 }

// Set gives the input or latch l its 64 values.
func (s *Sim) Set(l Lit, values uint64) { s.values[l>>1] = values ^ -uint64(l&1) }

// Reset gives each latch with a reset value that value, and evaluates the gates.
func (s *Sim) Reset() {
	s.ResetLatches()
	s.Eval()
}

// ResetLatches is like [Sim.Reset], but the gates are stale until Eval.
func (s *Sim) ResetLatches() {
	for _, latch := range s.n.Latches {
		if latch.Init <= True {
			s.Set(latch.Lit, s.Value(latch.Init))
		}
	}
	for _, v := range s.order {
		if x := s.n.nodes[v]; x.a == tagLatch {
			s.values[v] = s.Value(s.n.Latches[x.b].Init)
		} else {
			s.values[v] = s.Value(x.a) & s.Value(x.b)
		}
	}
}

// Eval evaluates the gates from the inputs and latches.
func (s *Sim) Eval() {
	values := s.values
	for v, x := range s.n.nodes[:len(values)] {
		if x.a > tagLatch {
			values[v] = (values[x.a>>1] ^ -uint64(x.a&1)) & (values[x.b>>1] ^ -uint64(x.b&1))
		}
	}
}

// Advance gives each latch its next value. The gates are stale until Eval.
func (s *Sim) Advance() {
	for i := range s.next {
		s.next[i] = s.Value(s.n.Latches[i].Next)
	}
	for i, value := range s.next {
		s.values[s.n.Latches[i].Lit>>1] = value
	}
}

// CheckResets returns an error if the reset value of a latch depends on itself.
// Such a circuit may have no first step, and no other package accepts it.
func (n *Netlist) CheckResets() error {
	_, err := n.resetOrder()
	return err
}

// resetOrder lists the latches with a reset function and the gates that these
// read, each after all that it reads.
func (n *Netlist) resetOrder() ([]Var, error) {
	const entered, finished = 1, 2
	var order, stack []Var
	var state []uint8
	for i, latch := range n.Latches {
		if latch.Init <= True || latch.Init == latch.Lit {
			continue
		}
		if state == nil {
			state = make([]uint8, len(n.nodes))
		}
		stack = append(stack, latch.Lit.Var())
		for len(stack) > 0 {
			v := stack[len(stack)-1]
			reads, count := n.readsAtReset(v)
			if state[v] != 0 || count == 0 {
				if state[v] == entered {
					order = append(order, v)
				}
				state[v] = finished
				stack = stack[:len(stack)-1]
				continue
			}
			state[v] = entered
			for _, l := range reads[:count] {
				if state[l.Var()] == entered {
					return nil, fmt.Errorf("the reset value of latch %d is defined by a loop of reset functions", i)
				}
				stack = append(stack, l.Var())
			}
		}
	}
	return order, nil
}

// readsAtReset returns the literals from which v's first value is computed.
func (n *Netlist) readsAtReset(v Var) (reads [2]Lit, count int) {
	switch x := n.nodes[v]; {
	case x.a > tagLatch:
		return [2]Lit{x.a, x.b}, 2
	case x.a == tagLatch && n.Latches[x.b].Init > True && n.Latches[x.b].Init != v.Lit():
		return [2]Lit{n.Latches[x.b].Init}, 1
	}
	return reads, 0
}
