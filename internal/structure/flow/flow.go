package flow

import (
	"slices"
	"strconv"

	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/structure/runs"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// Stage is a register or a queue on the item's path.
type Stage struct {
	// Holds says that a marked item is here. Fill counts the items that are, marked or not.
	Holds, Fill term.Term
	// The rest is for a queue. At is the address of the marked item, Ahead counts the items before
	// it, and Head says that the first cell has the mark. Gap is the distance from the read
	// address to the write address. Cells indexes the registers of its array.
	Ahead, Head, Gap term.Term
	At               structure.Ghost
	Cells            []int

	places []*place
}

// IsQueue reports whether s has room for several items.
func (s Stage) IsQueue() bool { return !s.Ahead.IsZero() }

// Trace is the places of a goal, before it is known what makes them live.
type Trace struct {
	goal      *goal.Goal
	build     term.Builder
	runs      *runs.Runs
	usual     runs.Set
	registers []structure.Register
	positions map[netlist.Var]position

	stores map[netlist.Var]legs
	places []*place
	// inFlight has the samples in which some place may hold an item.
	inFlight runs.Set
	// widths has, by register, the most bits that it gives to a place.
	widths map[int]int
	steers []bool // by variable: the select of some multiplexer reads it
	// decides marks the stores that steer or make something count, and those that feed them.
	decides    map[netlist.Var]bool
	conditions []term.Term
	matches    []term.Term
}

// New traces the ends of a wait through the usual samples of runs of g. Registers hold all its latches.
func New(g *goal.Goal, r *runs.Runs, usual runs.Set, registers []structure.Register, ends netlist.Lit) *Trace {
	n := g.Netlist
	t := &Trace{
		goal: g, build: term.On(n), runs: r, usual: usual, registers: registers,
		positions: positionsOf(registers), widths: map[int]int{},
	}
	var work []netlist.Var
	if t.stores, work = stores(n, ends); len(t.stores) == 0 {
		return t
	}
	var selects netlist.Vec
	for _, gate := range backwards(n, logic.Map(n.Latches, func(l netlist.Latch) netlist.Lit { return l.Next })) {
		if gate.isMux && !gate.IsXor() {
			selects = append(selects, gate.On)
		}
	}
	t.steers, _ = logic.Support(n, selects)
	t.decides = map[netlist.Var]bool{}
	for v := range t.stores {
		if t.steers[v] {
			work = append(work, v)
		}
	}
	for ; len(work) > 0; work = work[1:] {
		if !t.decides[work[0]] {
			t.decides[work[0]], work = true, append(work, t.stores[work[0]].latches...)
		}
	}
	t.findPlaces(ends)
	matches := r.Word(logic.Map(t.places, func(p *place) netlist.Lit { return p.match.Lit() }))
	idle := r.Valid
	for i, p := range t.places {
		idle = idle.Without(p.sure).Without(p.maybe)
		p.stale = usual.And(matches[i]).Without(p.sure).Without(p.maybe)
		for _, v := range p.latches {
			at := t.positions[v].register
			t.widths[at] = max(t.widths[at], len(p.latches))
		}
	}
	t.inFlight = r.Valid.Without(idle)
	return t
}

// narrowestData is the fewest bits of a place that is surely data, and no state of the control.
const narrowestData = 4

// IsData reports whether a register only carries items.
func (t *Trace) IsData(register int) bool {
	bits := t.registers[register].Bits()
	mayControl := func(l netlist.Lit) bool {
		_, isStore := t.stores[l.Var()]
		return !isStore || t.decides[l.Var()]
	}
	// The runs may have brought no marked item to it.
	return t.widths[register] >= narrowestData || len(t.places) > 0 && len(bits) >= narrowestData && !slices.ContainsFunc(bits, mayControl)
}

// Stages returns the path, its end first. Conditions may tell live data from stale, and numbers
// may be addresses and counts. It adds the ghosts to the goal, after which the runs are out of date.
func (t *Trace) Stages(conditions func() []term.Term, numbers []term.Term) ([]Stage, error) {
	if len(t.places) == 0 {
		return nil, nil
	}
	t.conditions = conditions()
	t.runs.Word(logic.Map(t.conditions, term.Term.Lit))
	rings := t.findRings(numbers)
	var stages []Stage
	seen := map[uint64]bool{}
	// Of two groups of latches that describe one place, the one that holds more items counts.
	places := slices.Clone(t.places)
	slices.SortStableFunc(places, func(a, b *place) int { return len(b.latches) - len(a.latches) })
	for _, p := range places {
		inRing := func(r ring) bool {
			return slices.ContainsFunc(r.cells, func(c *place) bool { return p.sure.Within(c.sure) })
		}
		if slices.ContainsFunc(rings, inRing) {
			continue
		}
		s, ok := t.alone(p)
		if key := t.runs.Valid.And(t.runs.Column(s.Holds.Lit())).Hash(); ok && !seen[key] {
			stages, seen[key] = append(stages, s), true
		} else if !ok {
			t.matches = append(t.matches, p.match)
		}
	}
	for i, r := range rings {
		suffix := ""
		if len(rings) > 1 {
			suffix = strconv.Itoa(i + 1)
		}
		s, err := t.follow(r, suffix)
		if err != nil {
			return nil, err
		}
		stages = append(stages, s)
	}
	return t.ordered(stages), nil
}

// Matches returns, after Stages, those of the places that only have a copy of an item which rests
// elsewhere, or for which no condition was found.
func (t *Trace) Matches() []term.Term { return t.matches }

// ordered puts each stage after those to which it passes items, as far as there is no circle.
func (t *Trace) ordered(stages []Stage) (ordered []Stage) {
	owner := map[netlist.Var]int{}
	for i, s := range stages {
		for _, p := range s.places {
			for _, v := range p.matched {
				owner[v] = i
			}
		}
	}
	feeds := make([][]int, len(stages))
	for i, s := range stages {
		// A latch that steers may also read the stages after it, to see whether they have room.
		work := slices.DeleteFunc(slices.Clone(s.places[0].matched), func(v netlist.Var) bool { return t.steers[v] })
		if len(work) == 0 {
			work = slices.Clone(s.places[0].latches)
		}
		seen := map[netlist.Var]bool{}
		for ; len(work) > 0; work = work[1:] {
			for _, v := range t.stores[work[0]].latches {
				if from, owned := owner[v]; owned {
					feeds[from] = append(feeds[from], i)
				} else if !seen[v] && !t.steers[v] {
					seen[v], work = true, append(work, v)
				}
			}
		}
	}
	visited := make([]bool, len(stages))
	var visit func(int)
	visit = func(i int) {
		if visited[i] {
			return
		}
		visited[i] = true
		for _, next := range feeds[i] {
			visit(next)
		}
		ordered = append(ordered, stages[i])
	}
	for i := range stages {
		visit(i)
	}
	return ordered
}
