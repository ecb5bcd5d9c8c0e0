package local

import (
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// leaf is an input or a point of the goal, as the unrolling has it.
type leaf struct {
	source netlist.Var
	// input stands for it in the logic of a step.
	input netlist.Lit
	// value is what a gate equals, or a latch in the next step, and init is a latch's first value.
	// They are [netlist.Missing] until the point is first defined.
	value, init netlist.Lit
	// On is the switch of its definition. The queries assume it while the point is on trial, and it is
	// fixed once that is kept.
	onTrial, fixed bool
	on             sat.Var
	// since is the round in which its trial began.
	since int
	// defined and closed count the frames that have its definition, and its tie to home.
	defined, closed int
	// home is a latch's value at both ends of the loop, or False while it need not repeat.
	home netlist.Lit
}

// unrolling asks for a trace of the part, with the points that are on trial. It only gets deeper.
type unrolling struct {
	*part
	// step has the logic of one step. Its inputs go with leaves.
	step   *netlist.Netlist
	leaves []*leaf
	copies map[netlist.Var]netlist.Lit
	// round counts the false traces of the present trial.
	round int
	// pins has the values of the inputs that the last one depends on.
	pins []sat.Lit
	// The goal's signals in step.
	good, bad         netlist.Lit
	constraints, fair []netlist.Lit

	unrolled *bmc.Unrolling
	encoder  *bmc.Encoder
	// frames has one more than the trace has steps, for the state that follows it.
	frames []*bmc.Frame
	// atHome says, by frame, that the state is home. The loop begins with the first such.
	atHome []netlist.Lit
	// inLoop and seen are about the last step: it is in the loop, and each fairness signal has held there.
	inLoop netlist.Lit
	seen   []netlist.Lit
}

func newUnrolling(p *part, solver sat.Solver) *unrolling {
	g := p.goal
	u := &unrolling{part: p, step: netlist.New(), copies: map[netlist.Var]netlist.Lit{0: netlist.False}, seen: make([]netlist.Lit, len(g.Fair))}
	u.good, u.bad = u.copy(g.Good), u.copy(g.Bad)
	u.constraints, u.fair = logic.Map(g.Constraints, u.copy), logic.Map(logic.Fair(&g.Goal), u.copy)
	u.unrolled = bmc.Unroll(u.step)
	u.encoder = bmc.NewEncoder(u.unrolled.Netlist, solver)
	return u
}

func (u *unrolling) depth() int { return len(u.frames) - 1 }

func (u *unrolling) wantsLoop() bool { return u.goal.Bad == netlist.False }

func (u *unrolling) isLatch(x *leaf) bool { return u.goal.Netlist.Kind(x.source) == netlist.KindLatch }

// isActive reports whether x follows its definition.
func (u *unrolling) isActive(x *leaf) bool { return x.onTrial || u.kept[x.source] }

// leafOf returns that of a point or an input, or nil if nothing has read it.
func (u *unrolling) leafOf(v netlist.Var) *leaf {
	if l, found := u.copies[v]; found {
		return u.leaves[u.step.Position(l.Var())]
	}
	return nil
}

// copy returns a signal of the goal in step, down to its leaves.
func (u *unrolling) copy(root netlist.Lit) netlist.Lit {
	n := u.goal.Netlist
	for stack := []netlist.Var{root.Var()}; len(stack) > 0; {
		v := stack[len(stack)-1]
		if _, done := u.copies[v]; done {
			stack = stack[:len(stack)-1]
			continue
		}
		if u.point[v] || n.Kind(v) != netlist.KindAnd {
			u.copies[v] = u.step.AddInput("")
			u.leaves = append(u.leaves, &leaf{source: v, input: u.copies[v], value: netlist.Missing, init: netlist.Missing})
			continue
		}
		a, b := n.Operands(v)
		copyA, hasA := u.copies[a.Var()]
		if copyB, hasB := u.copies[b.Var()]; hasA && hasB {
			u.copies[v] = u.step.And(copyA.NotIf(a.Negated()), copyB.NotIf(b.Negated()))
		} else {
			stack = append(stack, a.Var(), b.Var())
		}
	}
	return u.copies[root.Var()].NotIf(root.Negated())
}

// open copies the definitions of the active points.
func (u *unrolling) open() {
	n := u.goal.Netlist
	for i := 0; i < len(u.leaves); i++ { //nolint:intrange // A definition adds leaves.
		switch x := u.leaves[i]; {
		case x.value != netlist.Missing || !u.isActive(x):
			continue
		case u.isLatch(x):
			x.value, x.init = u.copy(n.Latch(x.source.Lit()).Next), u.copy(n.Latch(x.source.Lit()).Init)
		default:
			a, b := n.Operands(x.source)
			x.value = u.step.And(u.copy(a), u.copy(b))
		}
		if u.leaves[i].on = u.encoder.Solver.NewVar(); u.tied[u.leaves[i].source] {
			u.tie(u.leaves[i])
		}
	}
}

// tie makes the loop close on the latch x.
func (u *unrolling) tie(x *leaf) {
	x.home, u.tied[x.source] = u.unrolled.Netlist.AddInput(""), u.kept[x.source]
}

// define gives the solver all that the frames lack of the active points.
func (u *unrolling) define() {
	u.open()
	for _, x := range u.leaves {
		for ; u.isActive(x) && x.defined < len(u.frames) && !u.isFull(); x.defined++ {
			if value := u.definition(x, x.defined); value != netlist.Missing {
				a, b := u.encoder.Lit(u.frames[x.defined].Lit(x.input)), u.encoder.Lit(value)
				u.encoder.Solver.Define(x.on, x.on.Lit().Not(), a, b.Not())
				u.encoder.Solver.Define(x.on, x.on.Lit().Not(), a.Not(), b)
			}
		}
		for ; x.home != netlist.False && u.isActive(x) && x.closed < len(u.frames); x.closed++ {
			away, value := u.atHome[x.closed].Not(), u.frames[x.closed].Lit(x.input)
			u.encoder.Assert(away, value, x.home.Not())
			u.encoder.Assert(away, value.Not(), x.home)
		}
		if u.kept[x.source] && !x.fixed {
			u.encoder.Solver.AddClause(x.on.Lit())
			x.fixed = true
		}
	}
}

// definition returns what x equals in a frame, or [netlist.Missing] if that is anything.
func (u *unrolling) definition(x *leaf, frame int) netlist.Lit {
	switch {
	case !u.isLatch(x):
		return u.frames[frame].Lit(x.value)
	case frame > 0:
		return u.frames[frame-1].Lit(x.value)
	case x.init == x.input:
		return netlist.Missing
	}
	return u.frames[0].Lit(x.init)
}

// addFrame makes the trace a step longer, or else begins it.
func (u *unrolling) addFrame() {
	u.open()
	at, frame := len(u.frames), u.unrolled.Free()
	if at > 0 {
		u.constrain(u.frames[at-1], u.atHome[at-1])
	}
	u.frames, u.atHome = append(u.frames, frame), append(u.atHome, u.unrolled.Netlist.AddInput(""))
	for _, x := range u.leaves {
		// A latch that is kept for good needs no variable, and so lets constants fold.
		if u.kept[x.source] && u.isLatch(x) && x.defined == at && (at > 0 || x.init <= netlist.True) {
			frame.Bind(x.input, u.definition(x, at))
			x.defined++
		}
	}
}

// constrain makes frame a step of the trace.
func (u *unrolling) constrain(frame *bmc.Frame, atHome netlist.Lit) {
	for _, l := range u.constraints {
		u.encoder.Assert(frame.Lit(l))
	}
	if !u.wantsLoop() {
		return
	}
	out := u.unrolled.Netlist
	u.inLoop = out.Or(u.inLoop, atHome)
	if u.goal.Once {
		u.encoder.Assert(frame.Lit(u.good).Not())
	}
	u.encoder.Assert(u.inLoop.Not(), frame.Lit(u.good).Not())
	for i, l := range u.fair {
		u.seen[i] = out.Or(u.seen[i], out.And(u.inLoop, frame.Lit(l)))
	}
}

// target returns the assumptions by which the steps so far refute the goal.
func (u *unrolling) target() []sat.Lit {
	if !u.wantsLoop() {
		return []sat.Lit{u.encoder.Lit(u.frames[u.depth()-1].Lit(u.bad))}
	}
	return logic.Map(slices.Concat([]netlist.Lit{u.atHome[u.depth()], u.inLoop}, u.seen), u.encoder.Lit)
}
