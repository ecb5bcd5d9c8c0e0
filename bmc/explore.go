package bmc

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// explorer searches, depth first, the states that a menu of 64 input vectors leads to.
// One evaluation gives all successors of a state. It merges strongly connected
// components as their cycles appear, and stops at one that serves every fairness signal.
// That finds loops that must meet many signals, which no single walk is likely to close.
type explorer struct {
	goal  *netlist.Goal
	traps traps
	sim   *netlist.Sim
	// menu and inits hold 64 values for each input, and for each latch in the first step.
	menu, inits []uint64

	nodes []node // the first stands for reset, and has no state
	index map[string]int32
	// later lists the nodes to start from: good steps lead to them.
	later []int32
	stack []visit
	roots []root
	open  []int32 // visited, and in no finished component
	count int32

	classes []uint64
	key     []byte
	work    int64
	size    int // in bytes, roughly
}

type node struct {
	state string // a bit for each latch
	arcs  []arc
	order int32 // of the visit; 0 before it, and finished after its component
	steps int32 // from reset, by the way that it was found
}

const finished = -1

type arc struct {
	fair   uint64 // a bit for each fairness signal
	to     int32
	choice uint8 // in the menu
	good   bool
}

type visit struct{ node, nextArc int32 }

// root is the first node of an unfinished component.
type root struct {
	order         int32
	entry, inside uint64 // the fairness of the arc to it, and of the component's arcs
}

// mostFair is the number of fairness signals that an explorer can follow.
const mostFair = 64

func newExplorer(g *netlist.Goal, t traps, seed uint64) *explorer {
	n, rng := g.Netlist, rand.New(rand.NewPCG(seed, 2))
	e := &explorer{goal: g, traps: t, nodes: []node{{}}, index: map[string]int32{}, later: []int32{0}}
	e.sim = logic.NewSim(n)
	e.menu, e.inits, e.key = newMenu(rng, len(n.Inputs)), make([]uint64, len(n.Latches)), make([]byte, (len(n.Latches)+7)/8)
	for i := range e.inits {
		e.inits[i] = rng.Uint64() &^ 1
	}
	return e
}

// newMenu holds some inputs still, so that data does not multiply the states.
func newMenu(rng *rand.Rand, inputs int) []uint64 {
	menu := make([]uint64, inputs)
	counting := []uint64{0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0, 0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000}
	moving, high := len(counting)+rng.IntN(inputs+1)>>rng.IntN(3), rng.IntN(3)
	for rank, i := range rng.Perm(inputs) {
		switch {
		case rank < len(counting):
			menu[i] = counting[rank]
		case rank < moving:
			menu[i] = rng.Uint64()
		default:
			menu[i] = netlist.Spread(rng.IntN(4) < high)
		}
	}
	return menu
}

// done reports whether every state has been seen.
func (e *explorer) done() bool { return len(e.stack)+len(e.later) == 0 }

// run goes on for about so much work.
func (e *explorer) run(work int64) *netlist.Trace {
	all := uint64(1)<<len(e.goal.Fair) - 1
	for until := e.work + work; e.work < until && !e.done(); {
		if len(e.stack) == 0 {
			if e.nodes[e.later[0]].order == 0 {
				e.enter(e.later[0], 0)
			}
			e.later = e.later[1:]
			continue
		}
		top := &e.stack[len(e.stack)-1]
		arcs := e.nodes[top.node].arcs
		if int(top.nextArc) == len(arcs) {
			e.leave()
			continue
		}
		a := arcs[top.nextArc]
		top.nextArc++
		switch order := e.nodes[a.to].order; {
		case order == 0 && a.good:
			e.later = append(e.later, a.to)
		case order == 0:
			e.enter(a.to, a.fair)
		case order != finished && !a.good && e.merge(order, a.fair) == all:
			return e.trace(all)
		}
	}
	return nil
}

func (e *explorer) enter(v int32, fair uint64) {
	e.count++
	e.nodes[v].order = e.count
	e.stack, e.roots, e.open = append(e.stack, visit{node: v}), append(e.roots, root{order: e.count, entry: fair}), append(e.open, v)
	e.expand(v)
}

func (e *explorer) leave() {
	v := e.stack[len(e.stack)-1].node
	e.stack = e.stack[:len(e.stack)-1]
	if e.roots[len(e.roots)-1].order != e.nodes[v].order {
		return
	}
	e.roots = e.roots[:len(e.roots)-1]
	for e.nodes[v].order != finished {
		e.nodes[e.open[len(e.open)-1]].order = finished
		e.open = e.open[:len(e.open)-1]
	}
}

// merge joins the components on a cycle back to order, and returns their fairness.
func (e *explorer) merge(order int32, fair uint64) uint64 {
	top := len(e.roots) - 1
	for ; e.roots[top].order > order; top-- {
		fair |= e.roots[top].entry | e.roots[top].inside
	}
	e.roots = e.roots[:top+1]
	e.roots[top].inside |= fair
	return e.roots[top].inside
}

// evaluate simulates the menu in the state of v.
func (e *explorer) evaluate(v int32) {
	n, state := e.goal.Netlist, e.nodes[v].state
	for i, values := range e.menu {
		e.sim.Set(n.Inputs[i].Lit, values)
	}
	for i, values := range e.inits {
		if v != 0 {
			values = -uint64(state[i/8] >> (i % 8) & 1)
		}
		e.sim.Set(n.Latches[i].Lit, values)
	}
	if v == 0 {
		e.sim.Reset()
	} else {
		e.sim.Eval()
	}
}

// expand gives v one arc for each class of choices that do the same.
func (e *explorer) expand(v int32) {
	g, latches, steps := e.goal, e.goal.Netlist.Latches[:len(e.inits)], e.nodes[v].steps+1
	e.evaluate(v)
	allowed := logic.All(e.sim, g.Constraints)
	for i := 0; int(steps) >= e.traps.from && i < len(e.traps.avoid); i++ {
		allowed &= e.sim.Value(logic.Next(g.Netlist, e.traps.avoid[i]))
	}
	if g.Once {
		allowed &^= e.sim.Value(g.Good)
	}
	e.work += int64(g.Netlist.NumVars() + 4*len(latches) + 100)
	if allowed == 0 {
		return
	}
	e.classes = append(e.classes[:0], allowed)
	e.split(g.Good)
	for _, f := range g.Fair {
		e.split(f.Lit)
	}
	for _, l := range latches {
		e.split(l.Next)
	}
	arcs := make([]arc, len(e.classes))
	for c, class := range e.classes {
		choice := bits.TrailingZeros64(class)
		clear(e.key)
		for i, l := range latches {
			e.key[i/8] |= byte(e.sim.Value(l.Next)>>choice&1) << (i % 8)
		}
		to, known := e.index[string(e.key)]
		if !known {
			to = int32(len(e.nodes))
			e.nodes = append(e.nodes, node{state: string(e.key), steps: steps})
			e.index[e.nodes[to].state] = to
		}
		arcs[c] = arc{to: to, choice: uint8(choice), good: e.sim.Value(g.Good)>>choice&1 == 1}
		for i, f := range g.Fair {
			arcs[c].fair |= e.sim.Value(f.Lit) >> choice & 1 << i
		}
	}
	// Arcs that may close a cycle go first, and then those that serve the most signals.
	rank := func(a arc) int { return int(min(e.nodes[a.to].order, 1))*mostFair + bits.OnesCount64(a.fair) }
	slices.SortStableFunc(arcs, func(a, b arc) int { return rank(b) - rank(a) })
	e.nodes[v].arcs = arcs
	e.work += int64(len(arcs) * (len(latches) + 100))
	e.size += len(arcs) * (len(e.key) + 100)
}

func (e *explorer) split(l netlist.Lit) {
	values := e.sim.Value(l)
	if values == 0 || values == ^uint64(0) {
		return
	}
	for i, class := range e.classes {
		if part := class & values; part != 0 && part != class {
			e.classes = append(e.classes, class&^values)
			e.classes[i] = part
		}
	}
}

// trace returns a lasso through the newest component, made of shortest paths.
func (e *explorer) trace(starving uint64) *netlist.Trace {
	first := e.roots[len(e.roots)-1].order
	inside := func(a arc) bool { return e.nodes[a.to].order >= first }
	within := func(a arc) bool { return inside(a) && !a.good }
	path := e.shortest(0, func(arc) bool { return true }, inside)
	t := &netlist.Trace{Loop: len(path)}
	home := path[len(path)-1].to
	for closed := false; !closed; closed = starving == 0 && path[len(path)-1].to == home {
		more := e.shortest(path[len(path)-1].to, within, func(a arc) bool { return a.fair&starving != 0 || starving == 0 && a.to == home })
		starving &^= more[len(more)-1].fair
		path = append(path, more...)
	}
	n := e.goal.Netlist
	e.sim = logic.NewSim(n) // which may have grown
	e.evaluate(0)
	t.Init = make([]bool, len(n.Latches))
	for i := range e.inits {
		t.Init[i] = e.sim.Value(n.Latches[i].Lit)>>path[0].choice&1 == 1
	}
	var rows [64][]bool
	for _, a := range path {
		if rows[a.choice] == nil {
			rows[a.choice] = make([]bool, len(n.Inputs))
			for i, values := range e.menu {
				rows[a.choice][i] = values>>a.choice&1 == 1
			}
		}
		t.Inputs = append(t.Inputs, rows[a.choice])
	}
	return t
}

// shortest returns the fewest usable arcs from start that end in a wanted one. There
// must be such a path.
func (e *explorer) shortest(start int32, usable, wanted func(arc) bool) []arc {
	type link struct {
		from int32
		arc  arc
	}
	links := map[int32]link{start: {}}
	for queue := []int32{start}; ; queue = queue[1:] {
		for _, a := range e.nodes[queue[0]].arcs {
			if !usable(a) {
				continue
			}
			if wanted(a) {
				path := []arc{a}
				for v := queue[0]; v != start; v = links[v].from {
					path = append(path, links[v].arc)
				}
				slices.Reverse(path)
				return path
			}
			if _, seen := links[a.to]; !seen {
				links[a.to], queue = link{queue[0], a}, append(queue, a.to)
			}
		}
	}
}
