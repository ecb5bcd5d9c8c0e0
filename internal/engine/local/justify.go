package local

import (
	"slices"

	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// cell is a signal in one step: its value, whether the trace is known to need it, and a cost. That is
// 0 if no free point bears on the value, and is otherwise higher for points that were met later.
type cell uint32

const (
	isTrue cell = 1 << iota
	isNeeded
	costUnit
)

// run is the solver's model as a trace of the part.
type run struct {
	*unrolling
	cells []cell // frame after frame
	// loop is the step in which the loop begins, or [netlist.NoLoop].
	loop  int
	stack []place
	// free lists the free points that the trace depends on, and open the latches that it depends on
	// at the start of its loop, and that end it with another value.
	free, open []*leaf
	// inputs has the values of those that it depends on.
	inputs []sat.Lit
}

type place struct {
	frame int
	v     netlist.Var
}

// at returns the cell of l, whose value is that of the literal.
func (r *run) at(frame int, l netlist.Lit) cell {
	return r.cells[frame*r.step.NumVars()+int(l.Var())] ^ cell(l&1)
}

// simulate reads the model. It reuses cells.
func (u *unrolling) simulate(cells []cell) *run {
	size := u.step.NumVars()
	r := &run{unrolling: u, cells: slices.Grow(cells[:0], size*len(u.frames))[:size*len(u.frames)], loop: netlist.NoLoop}
	if u.wantsLoop() {
		r.loop = slices.IndexFunc(u.atHome, u.encoder.Value)
	}
	for frame := range u.frames {
		row := r.cells[frame*size:][:size]
		row[0] = 0
		for v := netlist.Var(1); int(v) < size; v++ {
			if u.step.Kind(v) == netlist.KindInput {
				row[v] = r.leafAt(frame, u.step.Position(v))
				continue
			}
			a, b := u.step.Operands(v)
			x, y := row[a.Var()]^cell(a&1), row[b.Var()]^cell(b&1)
			switch {
			case x&y&isTrue != 0:
				row[v] = max(x, y)
			case x&isTrue != 0 || y&isTrue == 0 && y < x:
				row[v] = y
			default:
				row[v] = x
			}
		}
	}
	return r
}

func (r *run) leafAt(frame, position int) (c cell) {
	x := r.leaves[position]
	active := r.isActive(x)
	if active && frame > 0 && r.isLatch(x) {
		c = r.at(frame-1, x.value)
	} else if l, used := r.frames[frame].Find(x.input); used && r.encoder.Value(l) {
		c = isTrue
	}
	switch {
	case !active && r.point[x.source]:
		c |= cell(position+2) * costUnit
	case active && frame == r.loop && x.home == netlist.False && c < costUnit:
		c |= costUnit
	}
	return c
}

// justify finds what makes the run a refutation, and so fills free and open.
func (r *run) justify() {
	for frame := range r.depth() {
		r.need(frame, r.constraints...)
		if r.wantsLoop() && (r.goal.Once || frame >= r.loop) {
			r.need(frame, r.good)
		}
	}
	if !r.wantsLoop() {
		r.need(r.depth()-1, r.bad)
	}
	for i := 0; r.wantsLoop() && i < len(r.fair); i++ {
		best := -1
		for frame := r.loop; frame < r.depth(); frame++ {
			if c := r.at(frame, r.fair[i]); c&isTrue != 0 && (best < 0 || c < r.at(best, r.fair[i])) {
				best = frame
			}
		}
		r.need(best, r.fair[i])
	}
	listed := make([]bool, len(r.leaves))
	for len(r.stack) > 0 {
		p := r.stack[len(r.stack)-1]
		if r.stack = r.stack[:len(r.stack)-1]; r.step.Kind(p.v) == netlist.KindAnd {
			r.justifyGate(p)
		} else if i := r.step.Position(p.v); r.isActive(r.leaves[i]) {
			r.justifyPoint(p.frame, r.leaves[i])
		} else if r.point[r.leaves[i].source] {
			listed[i] = true
		} else if l, used := r.frames[p.frame].Find(p.v.Lit()); used {
			r.inputs = append(r.inputs, r.encoder.Lit(l).NotIf(r.at(p.frame, p.v.Lit())&isTrue == 0))
		}
	}
	for i, x := range r.leaves {
		if listed[i] {
			r.free = append(r.free, x)
		}
	}
}

func (r *run) need(frame int, lits ...netlist.Lit) {
	for _, l := range lits {
		if c := &r.cells[frame*r.step.NumVars()+int(l.Var())]; *c&isNeeded == 0 && l.Var() != 0 {
			*c |= isNeeded
			r.stack = append(r.stack, place{frame, l.Var()})
		}
	}
}

// justifyGate needs both operands of a gate that is 1, and else one that is 0.
func (r *run) justifyGate(p place) {
	a, b := r.step.Operands(p.v)
	switch x, y := r.at(p.frame, a), r.at(p.frame, b); {
	case x&y&isTrue != 0:
		r.need(p.frame, a, b)
	case x&(isTrue|isNeeded) == isNeeded || y&(isTrue|isNeeded) == isNeeded:
	case x&isTrue != 0 || y&isTrue == 0 && y < x:
		r.need(p.frame, b)
	default:
		r.need(p.frame, a)
	}
}

func (r *run) justifyPoint(frame int, x *leaf) {
	switch {
	case !r.isLatch(x):
		r.need(frame, x.value)
		return
	case frame > 0:
		r.need(frame-1, x.value)
	default:
		r.need(0, x.init)
	}
	if frame != r.loop {
		return
	}
	if (r.at(frame, x.input)^r.at(r.depth(), x.input))&isTrue == 0 {
		r.need(r.depth(), x.input)
	} else {
		r.open = append(r.open, x)
	}
}

// trace returns the run as one of the whole goal. What the part does not read is 0.
func (r *run) trace() *netlist.Trace {
	n := r.goal.Netlist
	t := &netlist.Trace{Init: make([]bool, len(n.Latches)), Inputs: make([][]bool, r.depth()), Loop: r.loop}
	for frame := range t.Inputs {
		t.Inputs[frame] = make([]bool, len(n.Inputs))
	}
	for _, x := range r.leaves {
		if r.isLatch(x) {
			t.Init[n.Position(x.source)] = r.at(0, x.input)&isTrue != 0
		}
		for frame := 0; !r.point[x.source] && frame < r.depth(); frame++ {
			t.Inputs[frame][n.Position(x.source)] = r.at(frame, x.input)&isTrue != 0
		}
	}
	logic.Reset(n, t)
	return t
}
