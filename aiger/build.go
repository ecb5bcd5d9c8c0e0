package aiger

import (
	"sort"

	"github.com/headway-hw/headway/netlist"
)

func (r *reader) firstGate() int { return 1 + r.inputs + r.latches }

// addSources starts the netlist with the inputs and latches. By now the file
// has shown that it is long enough for the latches and gates that it claims.
func (r *reader) addSources() {
	r.n = netlist.New()
	r.n.Grow(r.defined())
	r.n.Inputs = make([]netlist.Signal, 0, r.inputs)
	r.n.Latches = make([]netlist.Latch, 0, r.latches)
	r.built = make([]netlist.Lit, 1, 1+r.defined())
	for range r.inputs {
		r.built = append(r.built, r.n.AddInput(""))
	}
	for range r.latches {
		r.built = append(r.built, r.n.AddLatch(""))
	}
}

// findSlot returns the slot of the file's variable v, if the file defines it.
func (r *reader) findSlot(v uint32) (uint32, bool) {
	if int(v) > r.maxVar {
		return 0, false
	}
	if r.format == Binary || v == 0 {
		return v, true
	}
	slot := r.slots.get(v)
	return slot, slot != 0
}

func (r *reader) slot(u use) uint32 {
	slot, ok := r.findSlot(u.lit / 2)
	if !ok {
		r.failAt(int(u.at), "literal %d is not defined by any input, latch or gate", u.lit)
	}
	return slot
}

func (r *reader) resolve(u use) netlist.Lit { return r.built[r.slot(u)].NotIf(u.lit%2 == 1) }

// connect gives the latches, outputs and properties their literals.
func (r *reader) connect() {
	n := r.n
	for i, line := range r.latchLines {
		n.Latches[i].Next, n.Latches[i].Init = r.resolve(line.next), r.resolve(line.reset)
	}
	n.Outputs = r.signals(r.lists.outputs)
	n.Bad = r.signals(r.lists.bad)
	n.Constraints = r.signals(r.lists.constraints)
	for _, uses := range r.lists.justice {
		lits := make([]netlist.Lit, len(uses))
		for i, u := range uses {
			lits[i] = r.resolve(u)
		}
		n.Justice = append(n.Justice, netlist.Justice{Lits: lits})
	}
	n.Fairness = r.signals(r.lists.fairness)
}

func (r *reader) signals(uses []use) []netlist.Signal {
	if len(uses) == 0 {
		return nil
	}
	signals := make([]netlist.Signal, len(uses))
	for i, u := range uses {
		signals[i].Lit = r.resolve(u)
	}
	return signals
}

// checkResets refuses a loop of reset functions, at the first line by which one
// is complete.
func (r *reader) checkResets() {
	if r.n.CheckResets() == nil {
		return
	}
	closing := sort.Search(r.latches, func(last int) bool {
		for i, line := range r.latchLines {
			r.n.Latches[i].Init = netlist.False
			if i <= last {
				r.n.Latches[i].Init = r.resolve(line.reset)
			}
		}
		return r.n.CheckResets() != nil
	})
	r.failAt(int(r.latchLines[closing].reset.at), "the reset value of latch %d depends on itself through a loop of reset functions", closing)
}
