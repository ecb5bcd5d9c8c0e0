package simplify

import (
	"context"
	"math/rand/v2"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/kernel/deadline"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Work is counted in about the time of one gate's evaluation.
const (
	copyWork     = 16   // to hash a gate
	encodeWork   = 120  // to give a variable to the solver
	queryWork    = 1000 // for any query
	modelWork    = 4    // for each variable in the solver, if it finds a model
	conflictWork = 2000 // for each conflict of a query that gives up
)

// A query's conflicts begin at the upper bound, and shrink each time that one gives up,
// so that a hard part of the circuit leaves work for the rest.
const minConflicts, maxConflicts = 16, 200

const (
	lanes    = 64
	allLanes = ^uint64(0)
)

// classes holds signals that have been equal so far, and splits them by simulation.
type classes struct {
	n   *netlist.Netlist
	sim *netlist.Sim
	rng *rand.Rand
	// head gives each signal the literal of the lowest one in its class.
	head substitution
	// members lists the signals that are not heads, from the lowest.
	members []netlist.Var
	leaves  []netlist.Lit // the inputs and latches
	work    int           // what is left
	step    func()        // for each member that is visited
}

// newClasses returns classes of one signal each, or nil if n has no first step.
func newClasses(ctx context.Context, n *netlist.Netlist, work int) *classes {
	sim, err := netlist.NewSim(n)
	if err != nil {
		return nil
	}
	c := &classes{n: n, sim: sim, rng: rand.New(rand.NewPCG(1, 1)), head: identity(n), work: work, step: deadline.Watch(ctx)}
	for v := range netlist.Var(n.NumVars()) {
		if kind := n.Kind(v); kind == netlist.KindInput || kind == netlist.KindLatch {
			c.leaves = append(c.leaves, v.Lit())
		}
	}
	return c
}

// random returns 64 bits. A quarter of the lanes are mostly 0 and a quarter mostly 1,
// so that wide gates switch too.
func (c *classes) random() uint64 {
	x, y := c.rng.Uint64(), c.rng.Uint64()
	rare := y & (y >> 16) & (y >> 32) & (x>>48 | 0xff) & (x>>32 | 0xfff) & 0xffff
	return x&0xffffffff | rare<<32 | ^rare<<48
}

func (c *classes) eval() {
	c.sim.Eval()
	c.work -= c.n.NumVars()
}

// split parts the members that differ in their mark, which is 0 for those that stay with
// their head. It reports whether any did.
func (c *classes) split(mark func(member, head netlist.Lit) uint64) bool {
	type key struct {
		head netlist.Var
		mark uint64
	}
	heads := map[key]netlist.Lit{} // the new head, in the phase of the old one
	kept := c.members[:0]
	for _, v := range c.members {
		c.step()
		old := c.head[v]
		if old == v.Lit() {
			continue
		}
		if k := (key{old.Var(), mark(v.Lit(), old)}); k.mark != 0 {
			head, found := heads[k]
			if !found {
				heads[k], c.head[v] = v.Lit().NotIf(old.Negated()), v.Lit()
				continue
			}
			c.head[v] = head.NotIf(old.Negated())
		}
		kept = append(kept, v)
	}
	c.members = kept
	c.work -= 2 * len(kept)
	return len(heads) > 0
}

// refine splits by the simulator's values in the given lanes.
func (c *classes) refine(valid uint64) bool {
	return c.split(func(member, head netlist.Lit) uint64 { return (c.sim.Value(member) ^ c.sim.Value(head)) & valid })
}

// countingSolver counts the variables of a solver, which the cost of a query follows.
type countingSolver struct {
	sat.Structured
	vars int
}

func (s *countingSolver) NewVar() sat.Var {
	s.vars++
	return s.Structured.NewVar()
}

// prover compares signals of a combinational copy of the classes' circuit, and gathers
// the counterexamples, one in each lane.
type prover struct {
	c      *classes
	n      *netlist.Netlist
	copies substitution
	solver *countingSolver
	enc    *bmc.Encoder
	budget sat.Budget
	paid   int      // variables of the solver
	models []uint64 // by leaf
	count  int      // of models
}

func newProver(c *classes) *prover {
	p := &prover{c: c, n: netlist.New(), copies: make(substitution, c.n.NumVars()), models: make([]uint64, len(c.leaves))}
	p.n.Poll, p.budget = c.step, maxConflicts
	p.restart()
	p.forget()
	return p
}

// restart begins an empty solver.
func (p *prover) restart() {
	p.solver, p.paid = &countingSolver{Structured: sat.Structure(sat.New())}, 0
	p.enc = bmc.NewEncoder(p.n, p.solver)
}

// forget fills the lanes with random values, for the leaves that no model names.
func (p *prover) forget() {
	for i := range p.models {
		p.models[i] = p.c.random()
	}
	p.count = 0
}

// differ asks whether a and b of the copy can differ. The lanes must not be full.
func (p *prover) differ(ctx context.Context, a, b netlist.Lit) sat.Status {
	x, y := p.enc.Lit(a), p.enc.Lit(b)
	status := p.solver.Solve(ctx, p.budget, x, y.Not())
	if status == sat.Unsat {
		status = p.solver.Solve(ctx, p.budget, x.Not(), y)
	}
	p.c.work -= queryWork + encodeWork*(p.solver.vars-p.paid)
	p.paid = p.solver.vars
	switch status {
	case sat.Unknown:
		p.c.work -= conflictWork * int(p.budget)
		p.budget = max(p.budget*7/8, minConflicts)
	case sat.Sat:
		p.keepModel()
	case sat.Unsat:
	}
	return status
}

func (p *prover) keepModel() {
	lane := uint64(1) << p.count
	for i, leaf := range p.c.leaves {
		if l, ok := p.enc.Find(p.copies.of(leaf)); ok {
			if p.models[i] &^= lane; p.solver.Value(l) {
				p.models[i] |= lane
			}
		}
	}
	p.count++
	p.c.work -= modelWork*p.solver.vars + len(p.models)
}

// load moves the models to the simulator.
func (p *prover) load() {
	for i, leaf := range p.c.leaves {
		p.c.sim.Set(leaf, p.models[i])
	}
	p.forget()
}
