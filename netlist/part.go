package netlist

import "slices"

// part lists what can influence some literals, in the same step or a later one.
type part struct {
	gates           []Var // in the order of evaluation
	inputs, latches []int // positions
}

func (n *Netlist) partOf(roots []Lit) *part {
	seen := make([]bool, len(n.nodes))
	p, stack := new(part), slices.Clone(roots)
	for len(stack) > 0 {
		l := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; l == Missing || seen[l.Var()] {
			continue
		}
		seen[l.Var()] = true
		switch x := n.nodes[l.Var()]; x.a {
		case tagConst:
		case tagInput:
			p.inputs = append(p.inputs, int(x.b))
		case tagLatch:
			p.latches, stack = append(p.latches, int(x.b)), append(stack, n.Latches[x.b].Next)
		default:
			p.gates, stack = append(p.gates, l.Var()), append(stack, x.a, x.b)
		}
	}
	slices.Sort(p.gates)
	return p
}

// ReplayPart is like [Netlist.Replay], and checks as much, but a step costs only
// what can influence roots. Only that has a value, and visit must not change it.
func (n *Netlist) ReplayPart(roots []Lit, t *Trace, visit func(step int, s *Sim) error) error {
	s, err := n.startReplay(t)
	if err != nil {
		return err
	}
	p := n.partOf(roots)
	for step, row := range t.Inputs {
		for _, i := range p.inputs {
			s.Set(n.Inputs[i].Lit, Spread(row[i]))
		}
		s.evalGates(p.gates)
		if err := visit(step, s); err != nil {
			return err
		}
		for _, i := range p.latches {
			s.next[i] = s.Value(n.Latches[i].Next)
		}
		for _, i := range p.latches {
			s.Set(n.Latches[i].Lit, s.next[i])
		}
	}
	return nil
}

// evalGates evaluates the gates among vars, in that order.
func (s *Sim) evalGates(vars []Var) {
	for _, v := range vars {
		if x := s.n.nodes[v]; x.a > tagLatch {
			s.values[v] = s.Value(x.a) & s.Value(x.b)
		}
	}
}
