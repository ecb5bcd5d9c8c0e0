package local

import (
	"math/bits"
	"slices"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// part is the choice of the points that are kept.
type part struct {
	goal *goal.Goal
	// roots are the signals that the claim, its monitors and the hints read.
	roots []netlist.Lit
	// point and kept go by variable, and size counts the kept.
	point, kept []bool
	size        int
	// tied has the kept latches on which a loop has had to close.
	tied map[netlist.Var]bool
	// readsLast marks the gates above the last latch that came in singly, and singles counts such a series.
	readsLast []bool
	singles   int
	// registers gives the latches that are kept with one.
	registers map[netlist.Var][]netlist.Var
}

// newPart keeps the monitors, and what the hints read.
func newPart(h *engine.Hints, step func()) *part {
	g, n := h.Goal, h.Goal.Netlist
	p := &part{goal: g, point: splitLogic(g, step), kept: make([]bool, n.NumVars()), tied: map[netlist.Var]bool{}, registers: registers(g, step)}
	for _, hint := range slices.Concat(h.Terms, h.Measures, h.Guesses) {
		p.roots = append(p.roots, hint.Bits()...)
	}
	for _, latch := range n.Latches {
		p.point[latch.Lit.Var()] = true
		if _, ofDesign := g.Cone.Origin(latch.Lit); !ofDesign {
			p.roots = append(p.roots, latch.Lit)
		}
	}
	for v := range term.Sources(n, p.roots, map[netlist.Var]bool{}) {
		p.keep(v)
	}
	p.roots = slices.Concat(p.roots, logic.Claimed(&g.Goal), g.Constraints, []netlist.Lit{g.Trigger, g.Reset})
	return p
}

// counterBits is how many latches must come in singly, each reading the one before, to be taken for a counter.
const counterBits = 3

// grow keeps the points of a core. Left to that, a counter would come in bit by bit, each after a
// trace twice as long. So once it shows, all that the part reads and that reads its last bit is kept.
func (p *part) grow(core []netlist.Var) {
	for _, v := range core {
		p.keep(v)
	}
	n := p.goal.Netlist
	if len(core) != 1 || n.Kind(core[0]) != netlist.KindLatch {
		return
	}
	follows := func(v netlist.Var) bool {
		return p.readsLast != nil && n.Kind(v) == netlist.KindLatch && p.readsLast[n.Latch(v.Lit()).Next.Var()]
	}
	if p.singles++; !follows(core[0]) {
		p.singles = 1
	}
	p.readsLast = make([]bool, n.NumVars())
	for v := core[0]; int(v) < n.NumVars(); v++ {
		if p.readsLast[v] = v == core[0]; n.Kind(v) == netlist.KindAnd {
			a, b := n.Operands(v)
			p.readsLast[v] = p.readsLast[a.Var()] || p.readsLast[b.Var()]
		}
	}
	if p.singles >= counterBits {
		free, _ := p.frontier()
		for _, v := range free {
			if follows(v) {
				p.keep(v)
			}
		}
	}
}

// keep keeps v, if it is a point. Once over a quarter of a register is kept, so is the rest, which
// the ranking engine wants whole. A few bits that are flags of a data word leave the rest out.
func (p *part) keep(v netlist.Var) {
	if !p.point[v] || p.kept[v] {
		return
	}
	p.kept[v], p.size = true, p.size+1
	register := p.registers[v]
	rest := slices.DeleteFunc(slices.Clone(register), func(v netlist.Var) bool { return p.kept[v] })
	for i := 0; i < len(rest) && 4*len(rest) < 3*len(register); i++ {
		if !p.kept[rest[i]] {
			p.kept[rest[i]], p.size = true, p.size+1
		}
	}
}

// frontier returns the free points that the part reads, and the number of its variables.
func (p *part) frontier() (free []netlist.Var, size int) {
	n := p.goal.Netlist
	walk := logic.NewWalk(n)
	for v := range walk.Visit(p.roots) {
		switch size++; {
		case p.point[v] && !p.kept[v]:
			free = append(free, v)
		case n.Kind(v) == netlist.KindAnd:
			walk.Add(n.Operands(v))
		case n.Kind(v) == netlist.KindLatch:
			walk.Add(n.Latch(v.Lit()).Next, n.Latch(v.Lit()).Init)
		}
	}
	return free, size
}

// share returns that of the cone's variables which a part of that size has, or that of its latches if
// it is less. Few latches may read most of the logic, as those of an arbiter do.
func (p *part) share(size int) float64 {
	n, latches := p.goal.Netlist, 0
	for _, latch := range n.Latches {
		if p.kept[latch.Lit.Var()] {
			latches++
		}
	}
	return min(float64(size)/float64(n.NumVars()), float64(latches)/float64(max(len(n.Latches), 1)))
}

// origin returns the design's literal for a point.
func (p *part) origin(v netlist.Var) netlist.Lit {
	l, _ := p.goal.Cone.Origin(v.Lit())
	return l
}

// widen keeps all the points that the part reads, and reports whether there were any.
func (p *part) widen() bool {
	free, _ := p.frontier()
	for _, v := range free {
		p.keep(v)
	}
	return free != nil
}

// The gates below a signal are counted by a sketch (Whang's linear counting): one gate in
// sampleEvery sets one of 64 bits. So many bits as heavyBits stand for about a thousand gates.
const sampleEvery, heavyBits = 16, 40

// A choice between two trees of portMuxes multiplexers is taken for part of a read port.
const portMuxes = 31

// splitLogic marks gates of the design, so that no signal has much logic above the marks. A read
// port of a memory or a multiplier thus stays out, while the register that it feeds is kept.
func splitLogic(g *goal.Goal, step func()) (point []bool) {
	n := g.Netlist
	point, below := make([]bool, n.NumVars()), make([]uint64, n.NumVars())
	split := func(v netlist.Var) {
		if _, ofDesign := g.Cone.Origin(v.Lit()); ofDesign {
			point[v], below[v] = true, 0
		}
	}
	// muxes counts those in the tree that ends in a gate, up to portMuxes.
	muxes := make([]uint8, n.NumVars())
	for v := range netlist.Var(n.NumVars()) {
		if step(); n.Kind(v) != netlist.KindAnd {
			continue
		}
		a, b := n.Operands(v)
		heavier, other := a.Var(), b.Var()
		if bits.OnesCount64(below[heavier]) < bits.OnesCount64(below[other]) {
			heavier, other = other, heavier
		}
		if bits.OnesCount64(below[heavier]|below[other]) >= heavyBits {
			split(heavier)
		}
		below[v] = below[heavier] | below[other]
		if hash := mix(uint64(v)); hash%sampleEvery == 0 {
			below[v] |= 1 << (hash >> 58)
		}
		if then, otherwise, ok := choices(n, a, b); ok {
			if muxes[v] = min(muxes[then]+muxes[otherwise]+1, portMuxes); min(muxes[then], muxes[otherwise]) == portMuxes {
				split(v)
			}
		}
	}
	return point
}

// choices returns what the gate over a and b chooses between, if it is a multiplexer.
func choices(n *netlist.Netlist, a, b netlist.Lit) (then, otherwise netlist.Var, ok bool) {
	if !a.Negated() || !b.Negated() || n.Kind(a.Var()) != netlist.KindAnd || n.Kind(b.Var()) != netlist.KindAnd {
		return 0, 0, false
	}
	var left, right [2]netlist.Lit
	left[0], left[1] = n.Operands(a.Var())
	right[0], right[1] = n.Operands(b.Var())
	for i := range 4 {
		if left[i/2] == right[i%2].Not() {
			return left[1-i/2].Var(), right[1-i%2].Var(), true
		}
	}
	return 0, 0, false
}

func mix(x uint64) uint64 {
	high, low := bits.Mul64(x^0x2d358dccaa6c78a5, x*0x9e3779b97f4a7c15)
	return high ^ low
}

// registers gives each latch of g those of the narrowest word that has it, and others of the design's
// latches, and nothing else.
func registers(g *goal.Goal, step func()) map[netlist.Var][]netlist.Var {
	whole, of := g.Design.Netlist, map[netlist.Var][]netlist.Var{}
	for _, word := range whole.Words() {
		var latches []netlist.Var
		for _, bit := range word.Bits {
			step()
			if bit = goal.LatchBehind(whole, bit); bit == netlist.Missing {
				latches = nil
				break
			}
			if l, found := g.Cone.Find(bit); found {
				latches = append(latches, l.Var())
			}
		}
		for _, v := range latches {
			if len(latches) > 1 && (of[v] == nil || len(latches) < len(of[v])) {
				of[v] = latches
			}
		}
	}
	return of
}
