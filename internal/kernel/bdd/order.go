package bdd

import (
	"cmp"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/lift"
	"github.com/headway-hw/headway/netlist"
)

const (
	// A signal with so many readers is taken to steer a whole word, and a word of so many bits is wide.
	leastControl = 24
	// If it is a tree of at most so many leaves, these are the controls in its place. The diagrams then
	// know which selections of a multiplexer exclude each other.
	mostDecoded = 12
	// Logic of up to this depth is taken to belong to one bit of a word.
	deepestSlice = 4
	// Places spread from word to word so many times.
	mostCopies = 3
)

// Places says of signals to which bit of a word they belong, from 1.
type Places map[netlist.Var]int32

// Align gives each new signal that a wide word reads the place of the nearest bit.
func (p Places) Align(n *netlist.Netlist, word netlist.Vec) {
	var queue []netlist.Var
	reach := func(l netlist.Lit, place int32) {
		if v := l.Var(); v != 0 && p[v] == 0 {
			p[v], queue = place, append(queue, v)
		}
	}
	for i := 0; len(word) >= leastControl && i < len(word); i++ {
		reach(word[i], int32(i+1))
	}
	for ; len(queue) > 0; queue = queue[1:] {
		if v := queue[0]; n.Kind(v) == netlist.KindAnd {
			a, b := n.Operands(v)
			reach(a, p[v])
			reach(b, p[v])
		}
	}
}

// layout chooses the controls of a question, and the order of its variables. No choice can make an
// answer wrong.
type layout struct {
	n *netlist.Netlist
	// These are by variable. Depth counts the gates down to an input or a control.
	depth   []int32
	control []bool
	levels  []level
	// above has for a bit of a Gray code the input that is its next bit, or else 0.
	above []netlist.Var
	// size counts the signals that the question reads.
	size int
}

// reads returns the operands of a gate, or the three parts of the choice that it makes.
func (y *layout) reads(v netlist.Var) (parts [3]netlist.Lit, count int) {
	if y.n.Kind(v) != netlist.KindAnd {
		return parts, 0
	}
	if c, ok := lift.AsChoice(y.n, v.Lit()); ok {
		return [3]netlist.Lit{c.On, c.Then, c.Else}, 3
	}
	a, b := y.n.Operands(v)
	return [3]netlist.Lit{a, b, netlist.False}, 2
}

func (y *layout) isControl(v netlist.Var) bool { return y.control[v] }

// isVariable reports whether the diagrams decide on v.
func (y *layout) isVariable(v netlist.Var) bool {
	return v != 0 && (y.n.Kind(v) != netlist.KindAnd || y.isControl(v))
}

func newLayout(n *netlist.Netlist, all []netlist.Lit, places Places) *layout {
	readers := make([]int32, n.NumVars())
	y := &layout{n: n, control: make([]bool, n.NumVars()), depth: make([]int32, n.NumVars()), levels: make([]level, n.NumVars()), above: make([]netlist.Var, n.NumVars())}
	for _, l := range all {
		readers[l.Var()] = 1
	}
	var cone []netlist.Var
	for v := netlist.Var(n.NumVars() - 1); v > 0; v-- {
		if readers[v] > 0 {
			cone = append(cone, v)
			parts, count := y.reads(v)
			for _, l := range parts[:count] {
				readers[l.Var()]++
			}
		}
	}
	y.chooseControls(cone, readers)
	for _, v := range slices.Backward(cone) {
		if parts, count := y.reads(v); !y.isControl(v) {
			for _, l := range parts[:count] {
				y.depth[v] = max(y.depth[v], y.depth[l.Var()]+1)
			}
		}
	}
	y.size = len(cone)
	y.order(all, cone, places)
	return y
}

// chooseControls takes a cone that lists each gate before its operands.
func (y *layout) chooseControls(cone []netlist.Var, readers []int32) {
	leaves, decoded := make([]int32, len(readers)), make([]bool, len(readers))
	for _, v := range slices.Backward(cone) {
		parts, count := y.reads(v)
		for _, l := range parts[:count] {
			leaves[v] = min(leaves[v]+leaves[l.Var()], mostDecoded+1)
		}
		if count == 0 || readers[v] >= leastControl && leaves[v] > mostDecoded {
			leaves[v], y.control[v] = 1, readers[v] >= leastControl
		}
	}
	for _, v := range cone {
		if parts, count := y.reads(v); !y.control[v] && (decoded[v] || readers[v] >= leastControl) {
			y.control[v] = count == 0
			for _, l := range parts[:count] {
				decoded[l.Var()] = true
			}
		}
	}
}

// order puts the controls highest. It places the inputs that have no place root by root: the deepest
// conjunct, the gates of the controls that this reads, the next conjunct, and so on.
func (y *layout) order(all []netlist.Lit, cone []netlist.Var, places Places) {
	p := placer{layout: y, heights: make([]int32, len(y.depth)), seen: make([]bool, len(y.depth))}
	p.seen[0] = true
	var data []netlist.Var
	for _, v := range slices.Backward(cone) {
		if !y.control[v] {
			p.heights[v], p.highest, data = places[v], max(p.highest, places[v]), append(data, v)
		}
	}
	for range mostCopies {
		p.spread(data)
	}
	placed := 0
	for _, root := range slices.SortedStableFunc(slices.Values(all), y.deeperFirst) {
		for p.place(root); placed < len(p.controls); placed++ {
			parts, count := y.reads(p.controls[placed])
			p.place(parts[:count]...)
		}
	}
	slices.SortStableFunc(p.variables, func(a, b netlist.Var) int { return cmp.Compare(p.heights[a], p.heights[b]) })
	for i, v := range append(p.variables, p.controls...) {
		y.levels[v] = level(i + 1)
	}
	y.findCodes(cone, p.heights)
}

// findCodes looks for exclusive ors that run down the bits of a word.
func (y *layout) findCodes(cone []netlist.Var, heights []int32) {
	// Lowest has for an input itself, and for such an exclusive or its lowest input.
	lowest := make([]netlist.Var, len(heights))
	for _, v := range slices.Backward(cone) {
		if parts, count := y.reads(v); count == 0 && !y.control[v] {
			lowest[v] = v
		} else if count == 3 && parts[1] == parts[2].Not() {
			low, high := parts[0].Var(), parts[1].Var()
			if heights[low] > heights[high] {
				low, high = high, low
			}
			if high = lowest[high]; lowest[low] == low && heights[high] == heights[low]+1 {
				lowest[v], y.above[low] = low, high
			}
		}
	}
}

func (y *layout) deeperFirst(a, b netlist.Lit) int {
	return cmp.Or(cmp.Compare(y.depth[b.Var()], y.depth[a.Var()]), cmp.Compare(a, b))
}

// placer gives heights to inputs. That of a gate is the greatest that it reads, and 0 is none.
type placer struct {
	*layout
	heights             []int32
	highest             int32
	seen                []bool
	variables, controls []netlist.Var
}

// spread puts an input beside the lowest placed one that it is combined with, so that words come to lie bit by
// bit. It takes signals that come after their operands.
func (p *placer) spread(signals []netlist.Var) {
	p.measure(signals)
	taken := map[netlist.Var]bool{}
	for _, v := range slices.Backward(signals) {
		parts, count := p.reads(v)
		for _, l := range parts[:count] {
			u, h := l.Var(), p.heights[v]
			if h > 0 && (p.heights[u] == 0 || h < p.heights[u] && taken[u]) && p.depth[u] <= deepestSlice && !p.isControl(u) {
				p.heights[u], taken[u] = h, true
			}
		}
	}
}

// place puts on top the new inputs that no place spreads to. Along a carry chain, that goes from the
// lowest bit up.
func (p *placer) place(roots ...netlist.Lit) {
	fresh := p.visit(roots)
	p.spread(fresh)
	for _, v := range fresh {
		if p.isVariable(v) {
			if p.variables = append(p.variables, v); p.heights[v] == 0 {
				p.highest++
				p.heights[v] = p.highest
			}
		}
	}
	p.measure(fresh)
}

func (p *placer) measure(signals []netlist.Var) {
	for _, v := range signals {
		parts, count := p.reads(v)
		for _, l := range parts[:count] {
			p.heights[v] = max(p.heights[v], p.heights[l.Var()])
		}
	}
}

// visit returns the signals below roots that are new and no controls, each after its operands, of which
// it takes the deepest first. It notes the new controls.
func (p *placer) visit(roots []netlist.Lit) (fresh []netlist.Var) {
	// An entry of the stack that is negated ends the visit of its signal.
	var stack []netlist.Lit
	push := func(lits []netlist.Lit) {
		slices.SortFunc(lits, p.deeperFirst)
		for _, l := range slices.Backward(lits) {
			stack = append(stack, l.Var().Lit())
		}
	}
	for push(roots); len(stack) > 0; {
		top := stack[len(stack)-1]
		v := top.Var()
		switch stack = stack[:len(stack)-1]; {
		case top.Negated():
			fresh = append(fresh, v)
		case p.seen[v]:
		case p.isControl(v):
			p.controls = append(p.controls, v)
		default:
			stack = append(stack, top.Not())
			parts, count := p.reads(v)
			push(parts[:count])
		}
		p.seen[v] = true
	}
	return fresh
}
