package monitor

import (
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// canMatch reports whether s has a match of at least one tick if every Boolean is true.
func (b *builder) canMatch(s *seq) bool {
	if s.known {
		return s.goesOn
	}
	viable := func(s *seq) bool { return s.nullable || b.canMatch(s) }
	switch s.op {
	case opEmpty, opNever:
	case opTick:
		s.goesOn = true
	case opConcat, opAnd:
		s.goesOn = viable(s.x) && viable(s.y) && (b.canMatch(s.x) || b.canMatch(s.y))
	case opFuse:
		s.goesOn = b.canMatch(s.x) && b.canMatch(s.y)
	case opOr:
		s.goesOn = b.canMatch(s.x) || b.canMatch(s.y)
	case opMeet:
		b.searchMatch(s)
	default:
		s.goesOn = b.canMatch(s.x)
	}
	s.known = true
	return s.goesOn
}

// searchMatch decides canMatch for an intersection, and for as much of what follows it as it can.
func (b *builder) searchMatch(start *seq) {
	parent := map[*seq]*seq{start: nil}
	for queue := []*seq{start}; len(queue) > 0; queue = queue[1:] {
		for _, t := range b.derive(queue[0], nil) {
			if t.rest.nullable || t.rest.goesOn {
				for s := queue[0]; s != nil; s = parent[s] {
					s.goesOn, s.known = true, true
				}
				return
			}
			if _, seen := parent[t.rest]; !seen && !t.rest.known {
				parent[t.rest], queue = queue[0], append(queue, t.rest)
			}
		}
	}
	for s := range parent {
		s.known = true
	}
}

// values has those of the variables, by their index. It is never changed. It is nil in the
// imagined step in which every Boolean is true.
type values []netlist.Vec

func (v values) with(index int, bits netlist.Vec) values {
	v = slices.Clone(v)
	v[index] = bits
	return v
}

func (v values) equal(w values) bool { return slices.EqualFunc(v, w, slices.Equal) }

// thread is one way in which a sequence passes a tick. It has matched if its rest is nullable.
type thread struct {
	guard netlist.Lit
	rest  *seq
	values
}

// derive returns the threads of s for one tick.
func (b *builder) derive(s *seq, v values) (threads []thread) {
	add := func(guard netlist.Lit, rest *seq, v values) {
		if b.spend(1 + len(threads)/16); guard == netlist.False || rest == b.never {
			return
		}
		if i := slices.IndexFunc(threads, func(t thread) bool { return t.rest == rest && t.equal(v) }); i >= 0 {
			threads[i].guard = b.n.Or(threads[i].guard, guard)
		} else {
			threads = append(threads, thread{guard, rest, v})
		}
	}
	// then adds the threads of x under guard, with tail after each.
	then := func(guard netlist.Lit, x, tail *seq, v values) {
		for _, t := range b.derive(x, v) {
			add(b.n.And(guard, t.guard), b.concat(t.rest, tail), t.values)
		}
	}
	switch s.op {
	case opEmpty, opNever:
	case opTick:
		add(b.holds(s.test, s.negated, v), b.empty, v)
	case opConcat:
		if then(netlist.True, s.x, s.y, v); s.x.nullable {
			then(netlist.True, s.y, b.empty, v)
		}
	case opOr:
		for ; s.op == opOr; s = s.y {
			then(netlist.True, s.x, b.empty, v)
		}
		then(netlist.True, s, b.empty, v)
	case opFuse:
		for _, t := range b.derive(s.x, v) {
			if add(t.guard, b.fuse(t.rest, s.y), t.values); t.rest.nullable {
				then(t.guard, s.y, b.empty, t.values)
			}
		}
	case opAssign:
		for _, t := range b.derive(s.x, v) {
			if t.rest.nullable {
				after, guard := b.assign(s.node.Items, t.values)
				add(b.n.And(t.guard, guard), b.empty, after)
			}
			if t.rest != b.empty { // It is not nullable, so the rest matches only after another tick.
				add(t.guard, b.around(s.shape, t.rest), t.values)
			}
		}
	case opDuring:
		for _, t := range b.derive(s.x, v) {
			add(b.n.And(t.guard, b.holds(s.test, false, v)), b.around(s.shape, t.rest), t.values)
		}
	case opAnd, opMeet:
		right := b.derive(s.y, v)
		for _, x := range b.derive(s.x, v) {
			for _, y := range right {
				add(b.both(x.guard, y.guard), b.pair(s.op, x.rest, y.rest), merge(v, x.values, y.values))
			}
		}
		if s.op == opAnd && s.x.nullable {
			then(netlist.True, s.y, b.empty, v)
		}
		if s.op == opAnd && s.y.nullable {
			then(netlist.True, s.x, b.empty, v)
		}
	case opFirst:
		if v == nil { // A match that is only imagined rules out no later one.
			return b.derive(s.x, v)
		}
		b.firstMatch(s, v, add)
	case opStar:
		then(netlist.True, s.x, s, v)
	case opRepeat:
		rest := s.shape
		if rest.count--; s.counter != nil {
			rest.op, v = opCounted, v.with(s.counter.index, make(netlist.Vec, s.counter.width))
		}
		then(netlist.True, s.x, b.times(rest), v)
	case opCounted:
		count, one := v[s.counter.index], netlist.Uint(1, s.counter.width)
		last := b.n.Equal(count, s.counter.last)
		then(last, s.x, b.empty, v)
		then(last.Not(), s.x, s, v.with(s.counter.index, b.n.Add(count, one)))
	}
	return threads
}

// merge returns base with the changes of both x and y, which are to different variables.
func merge(base, x, y values) values {
	for i := range base {
		if !slices.Equal(y[i], base[i]) {
			x = x.with(i, y[i])
		}
	}
	return x
}

// firstMatch gives add the threads of s. Until one of its operand's matches, they are one thread,
// whose rest is the set of theirs. So this is the subset construction.
func (b *builder) firstMatch(s *seq, v values, add func(netlist.Lit, *seq, values)) {
	var open []thread
	unmatched := netlist.True
	for _, t := range b.derive(s.x, v) {
		if t.rest.nullable {
			add(t.guard, b.empty, t.values)
			unmatched = b.n.And(unmatched, t.guard.Not())
		} else if b.canMatch(t.rest) {
			open = append(open, t)
		}
	}
	var choose func(guard netlist.Lit, taken, open []thread)
	choose = func(guard netlist.Lit, taken, open []thread) {
		switch b.spend(1); {
		case guard == netlist.False:
		case len(open) > 0:
			choose(b.both(guard, open[0].guard), append(slices.Clip(taken), open[0]), open[1:])
			choose(b.both(guard, open[0].guard.Not()), taken, open[1:])
		case len(taken) > 0:
			rest, v := taken[0].rest, taken[0].values
			for _, t := range taken[1:] {
				for i, w := range b.variables {
					if slices.Equal(v[i], t.values[i]) || w.counts && !t.rest.reads.Has(i) {
						continue
					}
					if !w.counts || rest.reads.Has(i) {
						b.clash(w.bit(), s.node.Pos)
					}
					v = v.with(i, t.values[i])
				}
				rest = b.or(rest, t.rest)
			}
			add(guard, b.around(s.shape, rest), v)
		}
	}
	choose(unmatched, nil, open)
}
