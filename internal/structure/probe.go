package structure

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

const (
	// maxRegion bounds the variables of a region.
	maxRegion = 20000
	// The costs of visiting a variable and of encoding it, where simulating it costs 1.
	visitCost, encodeCost = 8, 200
	// All probing of one circuit may cost baseWork and workPerGate, up to mostWork.
	baseWork, workPerGate, mostWork = 3_000_000, 4000, 40_000_000
	// conflictLimit bounds one query.
	conflictLimit sat.Budget = 50
)

// probe simulates one step of a region of a circuit, in 64 lanes at once. A region
// is the logic that computes the next values of some latches.
type probe struct {
	*circuit
	rng    *rand.Rand
	values []uint64
	gates  []gate        // of the region, operands first
	leaves []netlist.Var // its inputs and latches
	marks  []uint32      // equal to stamp for the variables of the region
	stamp  uint32
	stack  []netlist.Var
	work   int // left
}

type gate struct {
	v    netlist.Var
	a, b netlist.Lit
}

func newProbe(c *circuit) *probe {
	return &probe{
		circuit: c, rng: rand.New(rand.NewPCG(1, 2)), work: min(baseWork+workPerGate*c.NumGates(), mostWork),
		values: make([]uint64, c.NumVars()), marks: make([]uint32, c.NumVars()),
	}
}

// clear empties the region.
func (p *probe) clear() {
	p.stamp++
	p.gates, p.leaves, p.marks[0] = p.gates[:0], p.leaves[:0], p.stamp
}

func (p *probe) has(v netlist.Var) bool { return p.marks[v] == p.stamp }

// add brings the logic of l into the region. It fails if that grows too large.
func (p *probe) add(l netlist.Lit) bool {
	for p.stack = append(p.stack[:0], l.Var()); len(p.stack) > 0; {
		v := p.stack[len(p.stack)-1]
		if p.work -= visitCost; len(p.gates) > maxRegion {
			return false
		}
		switch {
		case p.has(v):
		case p.Kind(v) == netlist.KindAnd:
			a, b := p.Operands(v)
			if !p.has(a.Var()) || !p.has(b.Var()) {
				p.stack = append(p.stack, a.Var(), b.Var())
				continue
			}
			p.gates = append(p.gates, gate{v, a, b})
		default:
			p.leaves = append(p.leaves, v)
		}
		p.marks[v], p.stack = p.stamp, p.stack[:len(p.stack)-1]
	}
	return true
}

func (p *probe) value(l netlist.Lit) uint64      { return p.values[l.Var()] ^ -uint64(l&1) }
func (p *probe) set(l netlist.Lit, lanes uint64) { p.values[l.Var()] = lanes ^ -uint64(l&1) }

// next returns the next value of the latch literal l.
func (p *probe) next(l netlist.Lit) uint64 { return p.value(p.Latch(l).Next) ^ -uint64(l&1) }

func (p *probe) eval() {
	p.work -= len(p.gates)
	for _, g := range p.gates {
		p.values[g.v] = p.value(g.a) & p.value(g.b)
	}
}

// atReset returns the literal of the latch v that is 0 after reset, or may be.
func (p *probe) atReset(v netlist.Var) netlist.Lit {
	return v.Lit().NotIf(p.Latch(v.Lit()).Init == netlist.True)
}

// scatter gives the leaves random values. Some lanes stay near the reset state,
// since a counter with a limit counts only while its high bits are clear.
func (p *probe) scatter(leaves []netlist.Var) {
	p.work -= visitCost * len(leaves)
	for _, v := range leaves {
		x := p.rng.Uint64()
		if p.Kind(v) != netlist.KindLatch {
			p.values[v] = x
			continue
		}
		y := p.rng.Uint64()
		p.set(p.atReset(v), x&(y|0xffff)&(bits.RotateLeft64(x, 21)|0xffffff)&(bits.RotateLeft64(y, 37)|0xffffffffff))
	}
}

// activity counts, for each latch by position, how often it both rises and falls in
// random steps of the whole circuit.
func (p *probe) activity() []int {
	const rounds = 8
	p.clear()
	for v := range netlist.Var(p.NumVars()) {
		if p.Kind(v) == netlist.KindAnd {
			a, b := p.Operands(v)
			p.gates = append(p.gates, gate{v, a, b})
		} else if v > 0 {
			p.leaves = append(p.leaves, v)
		}
	}
	rises, falls := make([]int, len(p.Latches)), make([]int, len(p.Latches))
	for range rounds {
		p.scatter(p.leaves)
		p.eval()
		for i, latch := range p.Latches {
			now, next := p.value(latch.Lit), p.value(latch.Next)
			rises[i] += bits.OnesCount64(next &^ now)
			falls[i] += bits.OnesCount64(now &^ next)
		}
	}
	for i := range rises {
		rises[i] = min(rises[i], falls[i])
	}
	return rises
}

// save returns the values of the leaves, for restore.
func (p *probe) save() []uint64 {
	return logic.Map(p.leaves, func(v netlist.Var) uint64 { return p.values[v] })
}

func (p *probe) restore(saved []uint64) {
	for i, v := range p.leaves {
		p.values[v] = saved[i]
	}
}

// breed keeps some of the lanes alive and returns them. It fills the others with
// copies of one of these in which a few leaves differ, above all the likely ones.
func (p *probe) breed(alive uint64, likely []netlist.Var) uint64 {
	const mostKept = 16
	for bits.OnesCount64(alive) > mostKept {
		if fewer := alive & p.rng.Uint64(); fewer != 0 {
			alive = fewer
		}
	}
	turn := p.rng.IntN(64)
	parent := (bits.TrailingZeros64(bits.RotateLeft64(alive, -turn)) + turn) % 64
	p.work -= 2 * len(p.leaves)
	for _, v := range p.leaves {
		x := p.values[v]
		p.values[v] = x&alive | (-(x>>parent&1)^1<<(p.rng.Uint64()%64))&^alive
	}
	for i, v := range likely {
		p.values[v] ^= (1<<((i+turn)%64) | 1<<(p.rng.Uint64()%64)) &^ alive
	}
	return alive
}

// toggling returns lanes in which the latch x changes whatever its value. The
// region must be that of x alone.
func (p *probe) toggling(ctx context.Context, x netlist.Lit) uint64 {
	const rounds = 6
	for range rounds {
		p.scatter(p.leaves)
		p.set(x, 0)
		p.eval()
		rises := p.next(x)
		p.set(x, allLanes)
		p.eval()
		if lanes := rises &^ p.next(x); lanes != 0 {
			return lanes
		}
	}
	return p.solveToggling(ctx, x)
}

const allLanes = ^uint64(0)

// encoding is a region as clauses, twice over: with one latch clear, and with it set.
type encoding struct {
	sat.Solver
	lits map[netlist.Var][2]sat.Lit
}

func (e encoding) lit(l netlist.Lit, side int) sat.Lit {
	return e.lits[l.Var()][side].NotIf(l.Negated())
}

// encode encodes the region, with sides that differ in x. They are alike for False.
func (p *probe) encode(x netlist.Lit) encoding {
	p.work -= encodeCost * (len(p.gates) + len(p.leaves))
	e := encoding{sat.New(), make(map[netlist.Var][2]sat.Lit, len(p.gates)+len(p.leaves))}
	truth := e.NewVar().Lit()
	e.AddClause(truth)
	and := func(g gate, side int) sat.Lit {
		a, b, out := e.lit(g.a, side), e.lit(g.b, side), e.NewVar().Lit()
		e.AddClause(out.Not(), a)
		e.AddClause(out.Not(), b)
		e.AddClause(out, a.Not(), b.Not())
		return out
	}
	for _, v := range p.leaves {
		l := e.NewVar().Lit()
		e.lits[v] = [2]sat.Lit{l, l}
	}
	e.lits[x.Var()] = [2]sat.Lit{truth.Not(), truth}
	e.lits[0] = [2]sat.Lit{truth.Not(), truth.Not()}
	for _, g := range p.gates {
		low := and(g, 0)
		high := low
		if a, b := e.lits[g.a.Var()], e.lits[g.b.Var()]; a[0] != a[1] || b[0] != b[1] {
			high = and(g, 1)
		}
		e.lits[g.v] = [2]sat.Lit{low, high}
	}
	return e
}

// solveToggling finds a rare context, such as the tick of a prescaler, by SAT.
func (p *probe) solveToggling(ctx context.Context, x netlist.Lit) uint64 {
	e := p.encode(x)
	defer e.Close()
	next := p.Latch(x).Next
	if e.Solve(ctx, conflictLimit, e.lit(next, 0), e.lit(next, 1).Not()) != sat.Sat {
		return 0
	}
	for _, v := range p.leaves {
		if p.values[v] = 0; e.Value(e.lit(v.Lit(), 0)) {
			p.values[v] = allLanes
		}
	}
	return allLanes
}

// stuck returns those of latches that can never be the first to leave reset.
func (p *probe) stuck(ctx context.Context, latches []netlist.Var) []netlist.Var {
	e := p.encode(netlist.False)
	defer e.Close()
	for i := 0; i < len(latches); i++ {
		l := p.atReset(latches[i])
		assumptions := []sat.Lit{e.lit(p.Latch(l).Next.NotIf(l.Negated()), 0)}
		for _, v := range latches {
			assumptions = append(assumptions, e.lit(p.atReset(v), 0).Not())
		}
		if p.work -= visitCost * len(p.gates); p.work < 0 {
			return nil
		}
		if e.Solve(ctx, conflictLimit, assumptions...) != sat.Unsat {
			latches, i = slices.Delete(latches, i, i+1), -1
		}
	}
	return latches
}
