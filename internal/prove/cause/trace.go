package cause

import (
	"context"
	"math/bits"
	"slices"

	"github.com/headway-hw/headway/internal/output/wave"
	"github.com/headway-hw/headway/netlist"
)

const (
	// mostTraced bounds the times that a register is traced, and tracedWork their gate evaluations.
	mostTraced, tracedWork = 200, 1 << 25
	// firmSteps is how far the reach of the inputs is followed.
	firmSteps = 12
)

// graph has the words that a hang rests on.
type graph struct {
	// root is the goal. Nodes are the others, the nearest first.
	root  *node
	nodes []*node
	// needed has the lanes in which the value of each named input and latch is a reason.
	needed map[netlist.Var]uint64
	// conditions are the outermost gates among the reasons that read nothing but named inputs, as they are in the loop.
	conditions []netlist.Lit
	// pinned marks what the claim's reset reads.
	pinned []bool
}

// node is a register or an input.
type node struct {
	word  wave.Part
	input bool
	// leaves are those of its latches or inputs that are reasons. The first so many have been traced.
	leaves []netlist.Var
	traced int
	// keeps says that it is among its own reasons, and spreads that others read more than its first leaf.
	keeps, spreads bool
	// reasons keep it as it is. Parent is the first node that had it for one.
	reasons []*node
	parent  *node
}

// tracer holds what is needed to grow a graph.
type tracer struct {
	*Loop
	byName map[string]*node
	// owner has the name of the word of each input and latch. One without is traced through.
	owner []string
	// firm grows, for each literal, with the steps for which no inputs could make it false.
	firm []int
	// pure marks the gates and inputs that read named inputs alone.
	pure []bool
	// own has what follows from the node that is being traced, and asked what has been followed for it.
	own   sureness
	asked []uint64
}

// request asks for the reasons of a variable's value in some lanes.
type request struct {
	v     netlist.Var
	lanes uint64
	// within says that a pure gate has led here.
	within bool
}

// word returns the design's word for an input or a latch, or the member if that is a struct. A monitor's has none.
func (l *Loop) word(v netlist.Var) (w wave.Part, bit int, ok bool) {
	origin, ok := l.goal.Cone.Origin(v.Lit())
	if !ok || v == 0 || l.names.IsMonitor(origin.Var()) {
		return w, 0, false
	}
	whole, bit, ok := l.names.Register(origin.Var())
	if !ok {
		return w, 0, false
	}
	if l.parts[whole.Name] == nil {
		l.parts[whole.Name] = wave.PartsOf(whole, l.goal.Shape(whole.Name))
	}
	for _, part := range l.parts[whole.Name] {
		if len(part.Bits) == len(whole.Bits) {
			return part, bit, true
		} else if i := slices.Index(part.Bits, whole.Bits[bit]); i >= 0 {
			return part, i, true
		}
	}
	return w, 0, false
}

// expression returns x in the design's names, or "".
func (l *Loop) expression(x netlist.Lit) string {
	if origin, ok := l.goal.Cone.Origin(x); ok {
		if text, ok := l.names.Expression(origin); ok {
			return text
		}
	}
	return ""
}

func (l *Loop) trace(ctx context.Context) {
	n := l.goal.Netlist
	l.root, l.needed = &node{}, map[netlist.Var]uint64{}
	t := &tracer{Loop: l, byName: map[string]*node{}, owner: make([]string, n.NumVars()), pure: make([]bool, n.NumVars())}
	for v := range netlist.Var(n.NumVars()) {
		if n.Kind(v) == netlist.KindAnd {
			a, b := n.Operands(v)
			t.pure[v] = t.pure[a.Var()] && t.pure[b.Var()]
		} else if w, _, ok := l.word(v); ok {
			t.owner[v], t.pure[v] = w.Name, n.Kind(v) == netlist.KindInput && !l.isReset(v)
		}
	}
	if !slices.ContainsFunc(t.owner, func(name string) bool { return name != "" }) {
		return
	}
	t.own, t.asked = make(sureness, 2*n.NumVars()), make([]uint64, n.NumVars())
	t.weigh()
	var requests []request
	for _, w := range l.Waiting {
		requests = append(requests, request{v: w.Var(), lanes: l.holds(w)})
	}
	t.follow(l.root, requests)
	for range min(mostTraced, max(tracedWork/n.NumVars(), 8)) {
		i := slices.IndexFunc(l.nodes, func(x *node) bool { return !x.input && x.traced < len(x.leaves) })
		if i < 0 || ctx.Err() != nil {
			break
		}
		requests = nil
		for x := l.nodes[i]; x.traced < len(x.leaves); x.traced++ {
			requests = append(requests, request{v: n.Latch(x.leaves[x.traced].Lit()).Next.Var(), lanes: l.all})
		}
		t.follow(l.nodes[i], requests)
	}
}

// isGiven reports whether v is no reason to tell of: a monitor's latch, or a reset that rests.
func (t *tracer) isGiven(v netlist.Var) bool {
	if t.goal.Netlist.Kind(v) != netlist.KindLatch {
		return t.isOff(v)
	}
	origin, ok := t.goal.Cone.Origin(v.Lit())
	return !ok || t.names.IsMonitor(origin.Var())
}

// weigh lets the inputs be unknown, and then each latch that they could change.
func (t *tracer) weigh() {
	n := t.goal.Netlist
	t.firm = make([]int, len(t.own))
	loose := make([]bool, n.NumVars())
	for range firmSteps {
		t.know(t.own, func(v netlist.Var) bool { return n.Kind(v) == netlist.KindLatch && !loose[v] || t.isGiven(v) })
		for x, sure := range t.own {
			t.firm[x] += bits.OnesCount64(sure)
		}
		for _, latch := range n.Latches {
			loose[latch.Lit.Var()] = (t.own[latch.Next]|t.own[latch.Next.Not()])&t.all != t.all
		}
	}
}

// follow finds the reasons of x.
func (t *tracer) follow(x *node, work []request) {
	n := t.goal.Netlist
	clear(t.asked)
	t.know(t.own, func(v netlist.Var) bool { return x != t.root && t.owner[v] == x.word.Name || t.isGiven(v) })
	for ; len(work) > 0; work = work[1:] {
		r := work[0]
		if r.lanes &^= t.asked[r.v]; r.lanes == 0 || t.isOff(r.v) {
			continue
		}
		t.asked[r.v] |= r.lanes
		switch kind := n.Kind(r.v); {
		case kind == netlist.KindAnd:
			work = append(work, t.operands(r)...)
		case t.owner[r.v] != "":
			if y := t.need(r, x); y == x && x.traced < len(x.leaves) {
				x.traced, work = x.traced+1, append(work, request{v: n.Latch(r.v.Lit()).Next.Var(), lanes: t.all})
			}
		case kind == netlist.KindLatch:
			work = append(work, request{v: n.Latch(r.v.Lit()).Next.Var(), lanes: t.all})
		}
	}
}

// operands passes on the request for a gate.
func (t *tracer) operands(r request) []request {
	gate := r.v.Lit()
	if steady := gate.NotIf(t.holds(gate) == 0); t.pure[r.v] && !r.within && t.holds(steady) == t.all && !slices.Contains(t.conditions, steady) {
		t.conditions = append(t.conditions, steady)
	}
	a, b := t.goal.Netlist.Operands(r.v)
	if t.firm[b.Not()] >= t.firm[a.Not()] {
		a, b = b, a
	}
	both, left := r.lanes&t.holds(gate), r.lanes&^t.holds(gate)
	byA := left & (t.own[a.Not()] | t.holds(a.Not())&^t.own[b.Not()])
	return []request{{a.Var(), both | byA, t.pure[r.v]}, {b.Var(), both | left&^byA, t.pure[r.v]}}
}

// need records that a named input or latch is a reason of x, and returns its node.
func (t *tracer) need(r request, x *node) *node {
	y := t.byName[t.owner[r.v]]
	if y == nil {
		y = &node{input: t.goal.Netlist.Kind(r.v) == netlist.KindInput, parent: x}
		y.word, _, _ = t.word(r.v)
		t.byName[y.word.Name], t.nodes = y, append(t.nodes, y)
	}
	// A word may join inputs and latches, and is then told of as what was met first.
	if t.needed[r.v] == 0 && y.input == (t.goal.Netlist.Kind(r.v) == netlist.KindInput) {
		y.leaves = append(y.leaves, r.v)
	}
	x.keeps, y.spreads = x.keeps || y == x, y.spreads || y != x && r.v != y.leaves[0]
	if t.needed[r.v] |= r.lanes; y != x && !slices.Contains(x.reasons, y) {
		x.reasons = append(x.reasons, y)
	}
	return y
}
