package ic3

import (
	"math"
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// lifter widens the state of a model to a cube by justifying values on the
// circuit, which takes no solver. A false gate needs only one false operand, and
// takes the one that rests on the most active latches.
type lifter struct {
	nodes   []liftNode // by variable
	epoch   uint32     // a node's stamp is epoch if evaluated, epoch+1 if justified too
	stack   []netlist.Var
	targets []netlist.Lit
}

type liftNode struct {
	stamp uint32
	// cost is 0 if inputs alone give the value. Otherwise it is the greater, the
	// less active the least active latch that the value needs.
	cost  uint16
	value bool
}

// predecessor returns the obligation for the last model, which is a step into the
// cube of successor, or a bad step if that is nil.
func (e *Engine) predecessor(successor *obligation, level int) *obligation {
	o := &obligation{successor: successor, level: level}
	if successor == nil {
		o.cube, o.inputs = e.lift(append(e.lifter.targets[:0], e.bad))
	} else {
		o.cube, o.inputs = e.liftInto(successor.cube)
		o.depth = successor.depth + 1
	}
	return o
}

func (e *Engine) liftInto(c cube) (cube, []netlist.Lit) {
	targets := e.lifter.targets[:0]
	for _, l := range c {
		targets = append(targets, e.state.next(l))
	}
	return e.lift(targets)
}

// lift returns values of latches and inputs in the last model that imply the
// targets and the constraints.
func (e *Engine) lift(targets []netlist.Lit) (c cube, inputs []netlist.Lit) {
	f := &e.lifter
	f.targets = append(targets, e.constraints...) //nolint:gocritic // The caller built targets in that buffer.
	f.nodes = extend(f.nodes, e.n.NumVars())
	if f.epoch += 2; f.epoch == 0 {
		clear(f.nodes)
		f.epoch = 2
	}
	for _, l := range f.targets {
		e.evaluate(l.Var())
	}
	for _, l := range f.targets {
		f.stack = append(f.stack, l.Var())
	}
	for len(f.stack) > 0 {
		v := f.stack[len(f.stack)-1]
		f.stack = f.stack[:len(f.stack)-1]
		node := &f.nodes[v]
		if node.stamp > f.epoch {
			continue
		}
		node.stamp++
		switch e.n.Kind(v) {
		case netlist.KindInput:
			inputs = append(inputs, v.Lit().NotIf(!node.value))
		case netlist.KindLatch:
			l := lit(e.state.places[v]-1) << 1
			if !node.value {
				l++
			}
			c = append(c, l)
		case netlist.KindAnd:
			if a, b := e.n.Operands(v); node.value {
				f.stack = append(f.stack, a.Var(), b.Var())
			} else {
				f.stack = append(f.stack, f.cheaperFalse(a, b).Var())
			}
		}
	}
	slices.Sort(c)
	return c, inputs
}

func (f *lifter) isFalse(l netlist.Lit) bool {
	node := f.nodes[l.Var()]
	return node.stamp >= f.epoch && node.value == l.Negated()
}

// cheaperFalse picks the operand by which to justify a false gate.
func (f *lifter) cheaperFalse(a, b netlist.Lit) netlist.Lit {
	x, y := f.nodes[a.Var()], f.nodes[b.Var()]
	switch {
	case !f.isFalse(a):
		return b
	case !f.isFalse(b), x.stamp > f.epoch:
		return a
	case y.stamp > f.epoch, y.cost <= x.cost:
		return b
	}
	return a
}

// evaluate gives root its value and cost in the last model.
func (e *Engine) evaluate(root netlist.Var) {
	f := &e.lifter
	f.stack = append(f.stack[:0], root)
	for len(f.stack) > 0 {
		v := f.stack[len(f.stack)-1]
		node := liftNode{stamp: f.epoch}
		switch kind := e.n.Kind(v); {
		case f.nodes[v].stamp == f.epoch:
			node = f.nodes[v]
		case kind == netlist.KindAnd:
			a, b := e.n.Operands(v)
			x, y := f.nodes[a.Var()], f.nodes[b.Var()]
			switch {
			case y.stamp != f.epoch:
				f.stack = append(f.stack, b.Var())
				continue
			case y.cost == 0 && f.isFalse(b):
			case x.stamp != f.epoch:
				f.stack = append(f.stack, a.Var())
				continue
			case f.isFalse(a) || f.isFalse(b):
				node.cost = f.nodes[f.cheaperFalse(a, b).Var()].cost
			default:
				node.value, node.cost = true, max(x.cost, y.cost)
			}
		case kind == netlist.KindLatch:
			node.value, node.cost = e.oracle.enc.Value(v.Lit()), e.state.cost(v)
		case kind == netlist.KindInput:
			node.value = e.oracle.enc.Value(v.Lit())
		}
		f.nodes[v] = node
		f.stack = f.stack[:len(f.stack)-1]
	}
}

// cost falls as the activity of the latch v rises, and is never 0.
func (s *state) cost(v netlist.Var) uint16 {
	return math.MaxUint16 - uint16(math.Float64bits(s.activity[s.places[v]-1])>>47)
}
