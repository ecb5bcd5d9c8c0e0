package aiger

import "github.com/headway-hw/headway/netlist"

// slotTable maps the variables of an ASCII file to their slots. It is an array
// unless the numbering is so sparse that the array would outgrow the file.
type slotTable struct {
	dense  []uint32
	sparse map[uint32]uint32
}

func newSlotTable(maxVar, fileSize int) slotTable {
	if maxVar <= fileSize/2 {
		return slotTable{dense: make([]uint32, maxVar+1)}
	}
	return slotTable{sparse: map[uint32]uint32{}}
}

// get returns the slot of v, or 0 if it has none.
func (t slotTable) get(v uint32) uint32 {
	if t.dense != nil {
		return t.dense[v]
	}
	return t.sparse[v]
}

func (t slotTable) set(v, slot uint32) {
	if t.dense != nil {
		t.dense[v] = slot
	} else {
		t.sparse[v] = slot
	}
}

// define reads the literal that a line defines and gives it slot.
func (r *reader) define(what string, slot int) {
	switch u := r.literal(what); {
	case !r.ok():
	case r.atEnd() && (slot > r.inputs || slot < r.defined()):
		r.expected("more literals") // The stump of a number is not worth judging.
	case u.lit < 2 || u.lit%2 == 1:
		r.failAt(int(u.at), "the literal of %s must be even and not 0, but is %d", what, u.lit)
	case r.slots.get(u.lit/2) != 0:
		r.failAt(int(u.at), "literal %d is defined twice", u.lit)
	default:
		r.slots.set(u.lit/2, uint32(slot))
	}
}

func (r *reader) readASCIIGates() {
	const shortestLine = len("2 0 0\n")
	r.gateLines = make([]gateLine, 0, min(r.gates, len(r.data)/shortestLine))
	for i := 0; i < r.gates && r.ok(); i++ {
		r.skipBlankLines()
		r.define("a gate", r.firstGate()+i)
		left, right := r.literal("the first operand of a gate"), r.literal("the second operand of a gate")
		r.endLine()
		r.gateLines = append(r.gateLines, gateLine{left.lit, right.lit, left.at})
	}
	if r.ok() {
		r.addSources()
		r.buildInAnyOrder()
	}
}

// buildInAnyOrder builds each gate after its operands, by depth-first search.
func (r *reader) buildInAnyOrder() {
	const unseen, onPath = netlist.Missing, netlist.Missing - 1
	first := r.firstGate()
	for range r.gateLines {
		r.built = append(r.built, unseen)
	}
	var path []uint32
	for root := first; root < len(r.built); root++ {
		if r.built[root] == unseen {
			path = append(path, uint32(root))
		}
		for len(path) > 0 && r.ok() {
			top := path[len(path)-1]
			gate := r.gateLines[int(top)-first]
			r.built[top] = onPath
			left, right := r.slot(use{gate.left, gate.at}), r.slot(use{gate.right, gate.at})
			switch a, b := r.built[left], r.built[right]; {
			case a == onPath:
				r.failLoop(gate.left, gate.at)
			case b == onPath:
				r.failLoop(gate.right, gate.at)
			case a == unseen:
				path = append(path, left)
			case b == unseen:
				path = append(path, right)
			default:
				r.built[top] = r.n.And(a.NotIf(gate.left%2 == 1), b.NotIf(gate.right%2 == 1))
				path = path[:len(path)-1]
			}
		}
	}
}

func (r *reader) failLoop(operand, at uint32) {
	r.failAt(int(at), "combinational loop: this gate depends on itself through its operand %d", operand)
}
