package structure

import (
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// fanout lists what reads each variable.
type fanout struct {
	start   []int32
	readers []netlist.Var // gates, and latches for their next values
	marks   []uint32
	stamp   uint32
}

func newFanout(c *circuit) *fanout {
	f := &fanout{start: make([]int32, c.NumVars()+1), marks: make([]uint32, 2*c.NumVars())}
	each := func(visit func(operand, reader netlist.Var)) {
		for v := range netlist.Var(c.NumVars()) {
			if c.Kind(v) == netlist.KindAnd {
				a, b := c.Operands(v)
				visit(a.Var(), v)
				visit(b.Var(), v)
			}
		}
		for _, latch := range c.Latches {
			visit(latch.Next.Var(), latch.Lit.Var())
		}
	}
	each(func(operand, _ netlist.Var) { f.start[operand]++ })
	for v := range c.NumVars() {
		f.start[v+1] += f.start[v]
	}
	f.readers = make([]netlist.Var, f.start[c.NumVars()])
	each(func(operand, reader netlist.Var) {
		f.start[operand]--
		f.readers[f.start[operand]] = reader
	})
	return f
}

// dependents returns the other latches whose next values read the latch x, provided
// that x reaches its own through an inversion and does not control too much.
func (p *probe) dependents(f *fanout, x netlist.Lit) []netlist.Var {
	const mostVisits = 12000
	f.stamp++
	var latches []netlist.Var
	inverts := false
	queue := []netlist.Lit{x} // each is a literal that rises with x along some path
	for i := 0; i < len(queue); i++ {
		l := queue[i]
		for _, v := range f.readers[f.start[l.Var()]:f.start[l.Var()+1]] {
			if p.work -= visitCost; len(queue)+len(latches) > mostVisits {
				return nil
			}
			switch {
			case v == x.Var():
				inverts = inverts || p.Latch(x).Next != l
			case p.Kind(v) == netlist.KindLatch:
				latches = append(latches, v)
			default:
				a, b := p.Operands(v)
				if out := v.Lit().NotIf(a != l && b != l); f.marks[out] != f.stamp {
					f.marks[out], queue = f.stamp, append(queue, out)
				}
			}
		}
	}
	if !inverts {
		return nil
	}
	slices.Sort(latches)
	return slices.Compact(latches)
}
