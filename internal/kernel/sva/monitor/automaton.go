package monitor

import (
	"fmt"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/internal/kernel/sva/leaf"
	"github.com/headway-hw/headway/netlist"
)

// builder makes an automaton. Its guards and values are gates of a netlist of its own, whose inputs
// stand for signals, choices and the registers of states.
type builder struct {
	layer     *leaf.Layer
	directive sva.Directive
	n         *netlist.Netlist
	sources   []source // by input
	signals   map[netlist.Lit]netlist.Lit
	ticks     netlist.Lit
	choices   int

	seqs         map[shape]*seq
	empty, never *seq
	variables    []*variable
	// counters numbers the repetitions that could be counted.
	counters int
	*lessons
	marks

	// root is the step in which an attempt begins. It is none of states.
	root   *state
	states []*state
	// current is the one whose step is being made.
	current *state
	byPlace map[place]map[string]*state // and by history
	begun   map[*prop]step

	conjuncts map[netlist.Lit]map[netlist.Lit]bool
	bits      int
}

// source is a literal of the goal's netlist, or a bit of a state's variable, or else a choice. The
// root has the variables that are marks.
type source struct {
	signal        netlist.Lit
	state         *state
	variable, bit int
}

// place is an operator and what remains of its sequence, if it has one.
type place struct {
	of   *prop
	rest *seq
}

// state is something that must hold from the current step on.
type state struct {
	place
	// index counts from 1. It is 0 for the root, and for a state to which no move is left.
	index int
	live  leaf.Set
	history
	// held has the values that the live variables have in it.
	held values
	step
}

// step is what an obligation asks of one step.
type step struct {
	// ok says that it does not fail now, and done that it leaves nothing open either.
	ok, done netlist.Lit
	// moves are what it leaves open. Some are on if ok and not done, and else none.
	moves []move
}

type move struct {
	guard netlist.Lit
	to    *state
	values
}

var met, failed = step{ok: netlist.True, done: netlist.True}, step{}

// automaton builds that of the layer's property or its negation. If the attempts overlap, each
// tick begins one. The variables in markable may become [marks].
func automaton(layer *leaf.Layer, d sva.Directive, overlap bool, markable leaf.Set) *builder {
	learnt := &lessons{unrolled: map[int]bool{}}
	for {
		b := &builder{
			layer: layer, directive: d, n: netlist.New(), lessons: learnt, marks: marks{marked: markable}, signals: map[netlist.Lit]netlist.Lit{},
			seqs: map[shape]*seq{}, byPlace: map[place]map[string]*state{}, begun: map[*prop]step{}, conjuncts: map[netlist.Lit]map[netlist.Lit]bool{},
		}
		if b.try(overlap) {
			return b
		}
	}
}

// try reports false if it has learnt a lesson.
func (b *builder) try(overlap bool) (finished bool) {
	defer func() {
		if r := recover(); r != nil && r != (tryAgain{}) {
			panic(r)
		}
	}()
	b.empty, b.never, b.ticks = b.make(shape{op: opEmpty}), b.make(shape{op: opNever}), b.signal(b.layer.Tick)
	for i, width := range b.layer.Widths {
		b.variables = append(b.variables, &variable{index: i, width: width, split: b.dated.Has(i)})
	}
	body := func(c context) *prop { return b.property(b.layer.Body, b.directive != sva.Assert, c) }
	var p *prop
	if c := (context{once: !overlap}); len(b.layer.Disable) > 0 {
		p = b.aborted(abort{test: b.layer.Of(b.layer.Disable), accepts: b.directive == sva.Assume}, c, body)
	} else {
		p = body(c)
	}
	b.root = &state{held: make(values, len(b.variables))}
	b.current = b.root
	b.makeMarks()
	b.root.step = b.when(b.ticks, b.begin(p, b.root.held), met)
	b.enlist(b.root.moves)
	for i := 0; i < len(b.states); i++ { //nolint:intrange // the list grows
		s := b.states[i]
		b.current = s
		s.step = b.when(b.ticks, b.advance(s.place, s.held), leave(s, s.held))
		for _, a := range slices.Backward(s.of.aborts) {
			s.step = b.abort(a, s.step)
		}
		b.enlist(s.moves)
	}
	b.shareRegisters(overlap)
	return true
}

// enlist adds the new targets of moves to the states.
func (b *builder) enlist(moves []move) {
	for _, m := range moves {
		if m.to.index == 0 {
			b.states = append(b.states, m.to)
			m.to.index = len(b.states)
		}
	}
}

func (b *builder) spend(work int) {
	if b.work += work; b.work > maxWork || len(b.states) > MaxStates || b.bits > maxRegisterBits || b.n.NumVars() > maxWork {
		sva.Fail(b.layer.Body.Pos, "the monitor is too large: the limit is %d states, and fewer where they are costly to find; "+
			"a long delay or repetition is unrolled under intersect and within, and where several threads may be in it at once", MaxStates)
	}
}

func (b *builder) input(s source) netlist.Lit {
	b.sources = append(b.sources, s)
	return b.n.AddInput("")
}

func (b *builder) signal(l netlist.Lit) netlist.Lit {
	plain := l.Var().Lit()
	if _, known := b.signals[plain]; !known && plain != netlist.False {
		b.signals[plain] = b.input(source{signal: plain})
	}
	return b.signals[plain].NotIf(l.Negated())
}

// holds returns the literal for a Boolean, or for its negation.
func (b *builder) holds(test *leaf.Leaf, negated bool, v values) netlist.Lit {
	if test == nil || v == nil {
		return netlist.True
	}
	return test.Build(b.n, b.signal, b.withMarks(v))[0].NotIf(negated)
}

// assign returns the values after items, and the guard that each mark is its value.
func (b *builder) assign(items []sva.Assignment, v values) (_ values, guard netlist.Lit) {
	guard = netlist.True
	for i := 0; v != nil && i < len(items); i++ {
		index, bits := b.layer.Index(items[i].To), b.layer.Of(items[i].Value).Build(b.n, b.signal, b.withMarks(v))
		if b.marked.Has(index) {
			guard = b.n.And(guard, b.n.Equal(bits, b.constants[index]))
		} else {
			v = v.with(index, bits)
		}
	}
	return v, guard
}

// begin returns the first step of p, which is at a tick.
func (b *builder) begin(p *prop, v values) (s step) {
	if known, found := b.begun[p]; found {
		return known
	}
	switch p.op {
	case propTrue:
		s = met
	case propFalse:
		s = failed
	case propAll:
		s = b.all(b.begin(p.x, v), b.begin(p.y, v))
	case propAny:
		s = b.either(b.begin(p.x, v), b.begin(p.y, v))
	case propAbort:
		s = b.abort(p.aborts[len(p.aborts)-1], b.begin(p.x, v))
	case propEach, propSome, propUntil:
		s = b.advance(place{p, p.seq}, v)
	}
	if p.reads == 0 {
		b.begun[p] = s
	}
	return s
}

// advance returns the step from a place, at a tick.
func (b *builder) advance(at place, v values) step {
	p := at.of
	if p.op == propUntil && p.with {
		return b.all(b.begin(p.x, v), b.either(b.begin(p.y, v), b.moveTo(at, v)))
	} else if p.op == propUntil {
		return b.either(b.begin(p.y, v), b.all(b.begin(p.x, v), b.moveTo(at, v)))
	}
	combine, neutral := b.all, met
	if p.op == propSome {
		combine, neutral = b.either, failed
	}
	total, threads := neutral, b.derive(at.rest, v)
	var matches []thread
	for _, t := range threads {
		if t.values = t.only(p.x.reads); !t.rest.nullable {
			continue
		}
		if i := slices.IndexFunc(matches, func(m thread) bool { return m.equal(t.values) }); i >= 0 {
			matches[i].guard = b.n.Or(matches[i].guard, t.guard)
		} else {
			matches = append(matches, t)
		}
	}
	for _, t := range matches {
		total = combine(total, b.when(t.guard, b.begin(p.x, t.values), neutral))
	}
	for _, t := range threads {
		if b.canMatch(t.rest) {
			total = combine(total, b.when(t.guard, b.moveTo(place{p, t.rest}, t.values), neutral))
		}
	}
	return total
}

// only returns v without the variables that are not in live.
func (v values) only(live leaf.Set) values {
	kept := make(values, len(v))
	for i := range v {
		if live.Has(i) {
			kept[i] = v[i]
		}
	}
	return kept
}

// moveTo returns the step that leaves a place open.
func (b *builder) moveTo(at place, v values) step {
	// If the clock cannot stop, to wait for a tick and then begin is to begin in the next step.
	for b.ticks == netlist.True && at.rest == b.tick(nil, false) && at.of.x.op >= propEach && at.of.x.op <= propUntil {
		at = place{at.of.x, at.of.x.seq}
	}
	live := at.of.reads
	if at.rest != nil {
		live = at.rest.reads | at.of.x.reads&^at.rest.sets
	}
	if live &^= b.marked; b.byPlace[at] == nil {
		b.byPlace[at] = map[string]*state{}
	}
	h := b.historyOf(v, live, at.of.pos)
	key := fmt.Sprint(h.origins)
	s := b.byPlace[at][key]
	if s == nil {
		s = &state{place: at, live: live, history: h, held: make(values, len(v))}
		for i, w := range b.variables {
			for bit := 0; s.live.Has(i) && bit < w.width; bit++ {
				s.held[i] = append(s.held[i], b.input(source{state: s, variable: i, bit: bit}))
			}
			b.bits += len(s.held[i])
		}
		b.byPlace[at][key] = s
	}
	return leave(s, v)
}

// leave returns the step that leaves s open.
func leave(s *state, v values) step {
	return step{ok: netlist.True, moves: []move{{netlist.True, s, v.only(s.live)}}}
}

// under appends to list those moves that can be on together with guard.
func (b *builder) under(list []move, guard netlist.Lit, moves []move) []move {
	b.spend(1 + len(moves))
	for _, m := range moves {
		if m.guard = b.both(m.guard, guard); m.guard != netlist.False {
			list = append(list, m)
		}
	}
	return list
}

// when returns c ? x : y.
func (b *builder) when(c netlist.Lit, x, y step) step {
	mux := func(x, y netlist.Lit) netlist.Lit {
		switch netlist.True {
		case x:
			return b.n.Or(c, y)
		case y:
			return b.n.Or(c.Not(), x)
		default:
			return b.n.Mux(c, x, y)
		}
	}
	return step{mux(x.ok, y.ok), mux(x.done, y.done), b.under(b.under(nil, c, x.moves), c.Not(), y.moves)}
}

func (b *builder) abort(a abort, s step) step {
	now := b.n.And(b.holds(a.test, false, b.root.held), choose(a.sync, b.ticks, netlist.True))
	return b.when(now, choose(a.accepts, met, failed), s)
}

func (b *builder) all(x, y step) step {
	return step{b.n.And(x.ok, y.ok), b.n.And(x.done, y.done), b.under(b.under(nil, y.ok, x.moves), x.ok, y.moves)}
}

// either takes a side that is done, or else one that does not fail. Only if both stay open is there a choice.
func (b *builder) either(x, y step) step {
	takeX, takeY := y.done.Not(), x.done.Not()
	if slices.ContainsFunc(x.moves, func(m move) bool { return len(b.under(nil, m.guard, y.moves)) > 0 }) {
		b.choices++
		pick := b.n.Or(y.ok.Not(), b.n.And(x.ok, b.input(source{})))
		takeX, takeY = b.n.And(takeX, pick), b.n.And(takeY, pick.Not())
	}
	return step{b.n.Or(x.ok, y.ok), b.n.Or(x.done, y.done), b.under(b.under(nil, takeX, x.moves), takeY, y.moves)}
}

// both returns x && y, and False where their forms show that they exclude each other.
func (b *builder) both(x, y netlist.Lit) netlist.Lit {
	if b.exclusive(x, y) {
		return netlist.False
	}
	return b.n.And(x, y)
}

func (b *builder) exclusive(x, y netlist.Lit) bool {
	if x <= netlist.True || y <= netlist.True {
		return x == netlist.False || y == netlist.False
	}
	few, many := b.implied(x), b.implied(y)
	if len(few) > len(many) {
		few, many = many, few
	}
	b.spend(len(few) / 16)
	for l := range few {
		if many[l.Not()] {
			return true
		}
	}
	return false
}

// implied returns l and the operands of the conjunction that it is, at any depth.
func (b *builder) implied(l netlist.Lit) map[netlist.Lit]bool {
	if b.conjuncts[l] == nil {
		set := map[netlist.Lit]bool{}
		for stack := []netlist.Lit{l}; len(stack) > 0; {
			top := stack[len(stack)-1]
			if stack = stack[:len(stack)-1]; !set[top] && !top.Negated() && b.n.Kind(top.Var()) == netlist.KindAnd {
				x, y := b.n.Operands(top.Var())
				stack = append(stack, x, y)
			}
			set[top] = true
		}
		b.spend(len(set) / 2)
		b.conjuncts[l] = set
	}
	return b.conjuncts[l]
}
