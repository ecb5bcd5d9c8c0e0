package flow

import (
	"math/bits"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/lift"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/structure/runs"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

const (
	// widestPointer bounds the registers that are tried as pointers and counts.
	widestPointer = 16
	// mostPointers bounds how many of the nearest are.
	mostPointers = 48
	// triedCells is the number of cells on which each way to tell the fill is tried.
	triedCells = 6
)

// ring is places that are written in turn, and read in the same order.
type ring struct {
	cells []*place
	// write and read are the pointers' registers, of whose bits the low ones are an address.
	write, read term.Term
	fill        term.Term
}

func (r ring) addressBits() int { return bits.Len(uint(len(r.cells) - 1)) }

func (r ring) address(pointer term.Term) term.Term { return pointer.Slice(r.addressBits()-1, 0) }

// Distance returns how far it is from one number up to another, round a ring of that size. The
// size fits the wider of them, or is the next power of two.
func Distance(b term.Builder, from, to term.Term, size int) term.Term {
	d := b.Sub(to, from)
	if size == 1<<d.Width() {
		return d
	}
	return b.If(b.AtLeast(to, from), d, b.Add(d, term.Int(size)))
}

// findRings returns the rings among the places.
func (t *Trace) findRings() (rings []ring) {
	var pointers []term.Term
	for i, r := range t.registers {
		if r.Width() <= widestPointer && !t.IsData(i) && len(pointers) < mostPointers && !t.runs.Word(r.Bits()).Changes(t.runs.Unbroken).Empty() {
			pointers = append(pointers, r.Term)
		}
	}
	// Only the logic that keeps a cell as it is has the address: that of its data may have another ring's.
	writers := map[*place][]netlist.Var{}
	for _, p := range t.places {
		writers[p] = t.holders(p.latches[0])
	}
	free := slices.Clone(t.places)
	for _, write := range pointers {
		near := slices.DeleteFunc(slices.Clone(free), func(p *place) bool { return !slices.Contains(writers[p], write.Bits()[0].Var()) })
		for width := write.Width(); width > 0 && len(near) > 1; width-- {
			r := ring{cells: t.addressed(near, write.Slice(width-1, 0)), write: write}
			if len(r.cells) > 1 && r.addressBits() == width && t.findReader(&r, pointers) {
				rings, free = append(rings, r), slices.DeleteFunc(free, func(p *place) bool { return slices.Contains(r.cells, p) })
				break
			}
		}
	}
	return rings
}

// holders returns the latches that decide whether a store keeps its value.
func (t *Trace) holders(store netlist.Var) []netlist.Var {
	n := t.goal.Netlist
	var selects netlist.Vec
	keeps := map[netlist.Var]bool{store: true}
	for _, g := range runs.Cone(n, netlist.Vec{n.Latch(store.Lit()).Next}) {
		a, b := keeps[g.A.Var()], keeps[g.B.Var()]
		m, isMux := lift.AsChoice(n, g.Out.Lit())
		switch keeps[g.Out] = a || b; {
		case isMux && keeps[g.Out]:
			selects = append(selects, m.On)
		case g.A.Var() == store:
			selects = append(selects, g.B)
		case g.B.Var() == store:
			selects = append(selects, g.A)
		}
	}
	return latchesUnder(n, selects...)
}

// addressed returns those of places that items enter at one address only, in the order of the
// addresses. It returns nil unless those are 0, 1 and so on.
func (t *Trace) addressed(places []*place, address term.Term) []*place {
	word, cells := t.runs.Word(address.Bits()), map[uint64]*place{}
	for _, p := range places {
		enters := t.runs.Unbroken.And(p.sure.Later()).Without(p.sure)
		if at, ok := word.Constant(enters); ok && (cells[at] == nil || len(cells[at].fields) < len(p.fields)) {
			cells[at] = p
		}
	}
	ordered := make([]*place, len(cells))
	for i := range ordered {
		if ordered[i] = cells[uint64(i)]; ordered[i] == nil {
			return nil
		}
	}
	return ordered
}

// findReader sets the read pointer and the fill that best tell the live cells from the stale.
func (t *Trace) findReader(r *ring, pointers []term.Term) bool {
	least := 0
	for i := 0; i < len(r.cells); i += max(1, len(r.cells)/triedCells) {
		least += r.cells[i].sure.Count()
	}
	for _, read := range pointers {
		if read.Same(r.write) || read.Width() < r.addressBits() || !t.leaveAt(r.cells, r.address(read)) {
			continue
		}
		for _, fill := range t.fills(*r, read, pointers) {
			if wrong, covers := t.judge(*r, read, fill); covers && wrong < least {
				r.read, r.fill, least = read, fill, wrong
			}
		}
	}
	return !r.fill.IsZero()
}

// leaveAt reports whether items leave their cells when address is theirs, or is about to be.
func (t *Trace) leaveAt(cells []*place, address term.Term) bool {
	word := t.runs.Word(address.Bits())
	for i, p := range cells {
		for at := range t.runs.Unbroken.And(p.sure).Without(p.sure.Later()).All() {
			if word.At(at) != uint64(i) && word.At(at+64) != uint64(i) {
				return false
			}
		}
	}
	return true
}

// fills lists what may be the number of live cells, the plainest first.
func (t *Trace) fills(r ring, read term.Term, pointers []term.Term) (fills []term.Term) {
	size := len(r.cells)
	for _, other := range append([]term.Term{r.write}, pointers...) {
		if other.Width() == read.Width() && read.Width() > r.addressBits() && !other.Same(read) {
			fills = append(fills, t.build.Sub(other, read))
		}
	}
	for _, count := range pointers {
		if count.Width() >= r.addressBits() {
			fills = append(fills, count, t.build.Sub(term.Int(size), count))
		}
	}
	// Where the addresses are equal, something else tells full from empty.
	distance, level := Distance(t.build, r.address(read), r.address(r.write), size), t.build.Equal(r.address(r.write), r.address(read))
	live, stale := make(runs.Set, len(t.runs.Valid)), make(runs.Set, len(t.runs.Valid))
	for row, lanes := range t.runs.Column(level.Lit()) {
		for _, p := range r.cells {
			live[row], stale[row] = live[row]|lanes&p.sure[row], stale[row]|lanes&p.stale[row]
		}
	}
	full, _ := t.explain(live, stale)
	return append(fills, distance, t.build.If(t.build.And(append([]term.Term{level}, full...)...), term.Int(size), distance))
}

// judge counts, for some cells, the stale samples that fill takes for live, and reports whether
// it takes the live ones so.
func (t *Trace) judge(r ring, read, fill term.Term) (wrong int, covers bool) {
	for i := 0; i < len(r.cells); i += max(1, len(r.cells)/triedCells) {
		live := t.runs.Column(t.build.Less(Distance(t.build, r.address(read), term.Int(i), len(r.cells)), fill).Lit())
		if !r.cells[i].sure.Within(live) {
			return 0, false
		}
		wrong += r.cells[i].stale.Common(live)
	}
	return wrong, true
}

// follow returns the stage that r is, and adds its ghost to the goal.
//
// The ghost stays at a live cell with the mark until that is read. Otherwise it takes the address
// that is being written, so it points at the next marked item as soon as there is one.
func (t *Trace) follow(r ring, suffix string) (s Stage, err error) {
	read := r.address(r.read)
	s = Stage{Fill: r.fill, Head: t.matchAt(r, read), places: r.cells}
	s.At, err = structure.AddGhost(t.goal, "$at"+suffix, r.addressBits(), func(at term.Term) term.Term {
		s.Ahead = Distance(t.build, read, at, len(r.cells))
		s.Holds = term.Define(t.goal.FreshName("$queued"+suffix), t.build.And(t.build.Less(s.Ahead, r.fill), t.matchAt(r, at)))
		next, _ := t.build.Next(read)
		stays := t.build.And(s.Holds, t.build.Or(t.build.Equal(at, read).Not(), t.build.Equal(next, read)))
		return t.build.If(stays, at, r.address(r.write))
	})
	for _, p := range r.cells {
		// A cell of one bit may be a valid bit after all.
		if len(p.latches) > 1 {
			s.Cells = append(s.Cells, logic.Map(p.latches, func(v netlist.Var) int { return t.positions[v].register })...)
		}
	}
	return s, err
}

// matchAt returns the match of the cell at an address: by the array's name if it has one.
func (t *Trace) matchAt(r ring, address term.Term) term.Term {
	var conditions []term.Term
	for i, f := range r.cells[0].fields {
		alike := !slices.ContainsFunc(r.cells, func(p *place) bool {
			return len(p.fields) != len(r.cells[0].fields) || p.fields[i].high != f.high || p.fields[i].low != f.low || !p.fields[i].equals.Same(f.equals)
		})
		if !alike {
			break
		}
		cells := logic.Map(r.cells, func(p *place) structure.Register { return t.registers[p.fields[i].register] })
		if bits, ok := structure.Element(t.goal, cells, address, f.high, f.low); ok {
			conditions = append(conditions, t.test(bits, f))
		}
	}
	if len(conditions) == len(r.cells[0].fields) {
		return t.build.And(conditions...)
	}
	matches := logic.Map(r.cells, func(p *place) term.Term { return p.match })
	slices.Reverse(matches)
	return t.build.Index(term.Concat(matches...), address)
}
