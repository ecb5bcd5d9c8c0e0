package runs

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

const (
	// Every so many rows, lanes that are of no more use start again.
	period = 16
	// Every so many periods inputs take new leans, and some of the brief lanes start again
	// in any case. The others run long enough to fill a deep queue, and to empty it.
	periodsPerLean        = 4
	briefLanes     uint64 = 0xffff
)

// Runs are the samples of a goal. Its netlist may gain gates, but no latch or input.
type Runs struct {
	*Table
	// Valid has the samples that are steps of interest. Steps has those of them that the next
	// row follows, and Unbroken those too where only the monitor of the wait was cleared.
	// The last two have one row fewer.
	Valid, Steps, Unbroken Set
	// Typical leaves out most runs that go on from one given state, for they are no independent evidence.
	Typical Set

	goal      *netlist.Goal
	wait      structure.Wait
	registers []structure.Register
	rng       *rand.Rand
	// The gates that read an input are driven, and the others settled.
	settled, driven []Gate
	now             Values
	next            []uint64 // by latch
	stored          []Set    // by variable, for inputs and latches
	leans           []lean   // by input
	eager           lean
	reins           []rein
	forced          Values
	assumed         *helm
	begin           *helm
	// These are lanes. The row at hand goes on from the last in some, and exactly so in some.
	goesOn, exact uint64
	// The run is over in some, and in some it has moved or waited in this period.
	over, lively uint64
	typical      uint64
}

// Size asks for as many rows as so many evaluations of a gate or a latch pay for, within bounds.
type Size struct{ Work, LeastRows, MostRows int }

// Simulate returns runs of g, which has these registers. It adds a few gates to g.
func Simulate(g *netlist.Goal, w structure.Wait, registers []structure.Register, size Size, seed uint64) *Runs {
	n := g.Netlist
	assumed := n.All(g.Constraints...)
	roots := append(logic.Map(n.Latches, func(l netlist.Latch) netlist.Lit { return l.Next }), assumed, g.Good, w.Begins)
	r := &Runs{
		typical: ^uint64(0), goal: g, wait: w, registers: registers, rng: rand.New(rand.NewPCG(1+seed, 3)),
		now: make(Values, n.NumVars()), next: make([]uint64, len(n.Latches)), stored: make([]Set, n.NumVars()),
		leans: make([]lean, len(n.Inputs)), assumed: newHelm(n, assumed), begin: newHelm(n, w.Begins),
	}
	r.reins, r.forced = reins(n, g.Constraints), make(Values, n.NumVars())
	r.settled, r.driven = byInputs(n, roots)
	r.Table = r.NewTable(n, 0, func(v netlist.Var) (Set, netlist.Lit) { return r.Stored(v), v.Lit() })
	reset, restart := logic.NewSim(n), ^uint64(0)
	rows := min(max(size.Work/(len(r.settled)+len(r.driven)+len(n.Latches)+1), size.LeastRows), size.MostRows)
	for i, column := range NewColumns(len(n.Latches), rows) {
		r.stored[n.Latches[i].Lit.Var()] = column[:0]
	}
	for row := range rows {
		if row%(period*periodsPerLean) == 0 {
			restart |= briefLanes & r.rng.Uint64()
			r.relean(restart)
		}
		if row%period == 0 {
			r.restart(reset, restart|r.over|^r.lively)
			restart, r.lively = 0, 0
		}
		r.step(nil)
	}
	return r
}

// NewTable returns a table of any netlist, with so many rows fewer than r. Given returns the
// samples of one literal of a variable, at least for inputs and latches, or else nil.
func (r *Runs) NewTable(n *netlist.Netlist, fewer int, given func(netlist.Var) (Set, netlist.Lit)) *Table {
	return &Table{n: n, rows: func() int { return len(r.Valid) - fewer }, given: given, columns: map[netlist.Lit]Set{}}
}

// Stored returns the column of an input or a latch, and nil for any other variable.
func (r *Runs) Stored(v netlist.Var) Set {
	if int(v) >= len(r.stored) {
		return nil
	}
	return r.stored[v]
}

// Continue adds runs of so many rows from a state that is taken to be reachable. First gives
// the latches and the inputs of its step. In lane 0, the next step has the inputs of second.
func (r *Runs) Continue(first, second func(netlist.Lit) bool, rows int) {
	for _, l := range r.goal.Netlist.Latches {
		r.now.Set(l.Lit, netlist.Spread(first(l.Lit)))
	}
	const few = 0xf
	r.goesOn, r.exact, r.over, r.typical = 0, 0, 0, bits.RotateLeft64(few, 4*r.rng.IntN(16))
	r.relean(0)
	r.step(first)
	r.step(second)
	for range rows - 2 {
		r.step(nil)
	}
}

// relean draws new leans in the given lanes, and half of the others.
func (r *Runs) relean(lanes uint64) {
	for i := range r.leans {
		r.leans[i].redraw(r.rng, lanes|r.rng.Uint64())
	}
	r.eager.redraw(r.rng, lanes|r.rng.Uint64())
	r.eager.high = 0
}

func (r *Runs) restart(reset *netlist.Sim, lanes uint64) {
	n := r.goal.Netlist
	for _, input := range n.Inputs {
		reset.Set(input.Lit, r.rng.Uint64())
	}
	for _, l := range n.Latches {
		reset.Set(l.Lit, r.rng.Uint64())
	}
	// A counter that starts anywhere must sometimes start near its end.
	const small = 2
	for _, w := range r.registers {
		large := ^chance(r.rng, 1)
		for _, l := range w.Bits()[min(w.Width(), small):] {
			if n.Latch(l).Next != l.Var().Lit() {
				reset.Set(l, reset.Value(l)&large)
			}
		}
	}
	reset.ResetLatches()
	for _, l := range n.Latches {
		r.now.Set(l.Lit, r.now.Of(l.Lit)&^lanes|reset.Value(l.Lit)&lanes)
	}
	r.goesOn, r.exact, r.over = r.goesOn&^lanes, r.exact&^lanes, r.over&^lanes
}

// step adds a row. Lane 0 has the given inputs, if there are any.
func (r *Runs) step(given func(netlist.Lit) bool) {
	n, free := r.goal.Netlist, ^uint64(0)
	if n.Poll != nil {
		n.Poll()
	}
	for i, input := range n.Inputs {
		lanes := r.leans[i].draw(r.rng)
		if given != nil {
			lanes, free = lanes&^1|netlist.Spread(given(input.Lit))&1, ^uint64(1)
		}
		r.now[input.Lit.Var()], r.forced[input.Lit.Var()] = lanes, 0
	}
	r.now.Eval(r.settled)
	for _, rein := range r.reins {
		rein.pull(r.now, r.forced, free)
	}
	// A near miss, such as the mark without its valid bit, shows what else the wait needs.
	eager := free & r.eager.draw(r.rng)
	r.begin.steer(r.now, r.forced, r.rng, true, eager)
	r.begin.steer(r.now, r.forced, r.rng, false, eager&chance(r.rng, 2))
	r.assumed.steer(r.now, r.forced, r.rng, true, free)
	r.now.Eval(r.driven)
	valid := r.now.Of(r.assumed.target) &^ r.over
	if len(r.Valid) > 0 {
		r.Steps, r.Unbroken = append(r.Steps, r.exact&valid), append(r.Unbroken, r.goesOn&valid)
	}
	r.Valid, r.Typical = append(r.Valid, valid), append(r.Typical, r.typical)
	for _, input := range n.Inputs {
		r.store(input.Lit.Var())
	}
	r.advance(valid, free)
}

func (r *Runs) store(v netlist.Var) { r.stored[v] = append(r.stored[v], r.now[v]) }

// advance stores the latches and gives them their next values. Where the step was not valid
// they stay, for another try.
func (r *Runs) advance(valid, free uint64) {
	n := r.goal.Netlist
	if r.goal.Once {
		r.over |= valid & r.now.Of(r.goal.Good)
	}
	cleared := free & r.now.Of(r.wait.Over) & r.rng.Uint64()
	for i, l := range n.Latches {
		r.next[i] = r.now.Of(l.Next)&valid | r.now.Of(l.Lit)&^valid
	}
	monitor := logic.Map(r.wait.Monitor, term.Term.Lit)
	for i, l := range n.Latches {
		r.store(l.Lit.Var())
		if slices.Contains(monitor, l.Lit) {
			r.next[i] &^= cleared
		} else {
			r.lively |= r.next[i] ^ r.now.Of(l.Lit)
		}
		r.now.Set(l.Lit, r.next[i])
	}
	if len(monitor) > 0 {
		r.lively |= valid & r.now.Of(monitor[0]) &^ r.now.Of(r.wait.Over)
	}
	r.goesOn = valid &^ r.over
	r.exact = r.goesOn &^ cleared
}
