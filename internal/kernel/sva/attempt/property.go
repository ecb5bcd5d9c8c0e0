package attempt

import "github.com/headway-hw/headway/internal/kernel/sva"

// question asks whether a property holds at a position.
type question struct {
	node *sva.Node
	word
	at int
	locals
}

// holds reports whether w, from a tick on, satisfies n.
func (t *Trace) holds(n *sva.Node, w word, at int, v locals) bool {
	q := question{n, w, t.fold(w, at), v}
	answer, found := t.known[q]
	if !found {
		t.poll()
		answer = t.decide(n, w, q.at, v)
		t.known[q] = answer
	}
	return answer
}

func (t *Trace) decide(n *sva.Node, w word, at int, v locals) bool {
	holds := func(n *sva.Node) bool { return t.holds(n, w, at, v) }
	not := func(n *sva.Node) bool { return !t.holds(n, w.complement(), at, v) }
	if n.IsSequence() || n.Op == sva.Strong || n.Op == sva.Weak {
		r := t.coreOf(n)
		strong := func(w word) bool { return t.matches(r, w, at, v, func(int, locals) bool { return true }) }
		weak := n.Op == sva.Weak || n.Op != sva.Strong && t.directive != sva.Cover
		// Weakly, each prefix has a match if ⊤ follows it. Beyond the horizon they all do or none does.
		return strong(w) || weak && w.cut == endless && strong(word{at + t.horizon(r.size), true})
	}
	switch n.Op {
	case sva.Not:
		return not(n.X)
	case sva.Both:
		return holds(n.X) && holds(n.Y)
	case sva.Either:
		return holds(n.X) || holds(n.Y)
	case sva.Implies:
		return not(n.X) || holds(n.Y)
	case sva.Iff:
		return (not(n.X) || holds(n.Y)) && (not(n.Y) || holds(n.X))
	case sva.If:
		test := t.Layer.Of(n.Expr)
		return (!t.satisfies(test, false, w.complement(), at, v) || holds(n.X)) && (n.Y == nil || t.satisfies(test, false, w, at, v) || holds(n.Y))
	case sva.Overlapping, sva.Nonoverlapping:
		return !t.matches(t.antecedent(n), w.complement(), at, v, func(end int, v locals) bool { return !t.holds(n.Y, w, end, v) })
	case sva.FollowedBy, sva.FollowedNext:
		return t.matches(t.antecedent(n), w, at, v, func(end int, v locals) bool { return t.holds(n.Y, w, end, v) })
	case sva.Until, sva.SUntil, sva.UntilWith, sva.SUntilWith:
		with := n.Op == sva.UntilWith || n.Op == sva.SUntilWith
		return t.scan(question{n, w, at, v}, !n.Op.IsStrong(), func(at int) (answer, settled bool) {
			if t.holds(n.Y, w, at, v) && (!with || t.holds(n.X, w, at, v)) {
				return true, true
			}
			return false, !t.holds(n.X, w, at, v)
		})
	case sva.Nexttime, sva.SNexttime, sva.Always, sva.SAlways, sva.Eventually, sva.SEventually:
		// One tick with this answer settles it.
		witness := n.Op == sva.Eventually || n.Op == sva.SEventually || n.Op == sva.SNexttime
		if n.Low == 0 && n.High == sva.Unbounded {
			return t.scan(question{n, w, at, v}, !witness, func(at int) (answer, settled bool) { return witness, t.holds(n.X, w, at, v) == witness })
		}
		found, stopped := t.window(n, w, at, func(at int) bool { return t.holds(n.X, w, at, v) == witness })
		if stopped {
			return !n.Op.IsStrong()
		}
		return found == witness
	default:
		accepts, sync := n.Op == sva.AcceptOn || n.Op == sva.SyncAcceptOn, n.Op == sva.SyncAcceptOn || n.Op == sva.SyncRejectOn
		return t.holds(n.X, t.aborted(w, at, t.Layer.Of(n.Expr), sync, accepts), at, v)
	}
}

// scan answers q by the first tick from its position on that settles it, or else with otherwise. That
// is the answer at the ticks before that one too.
func (t *Trace) scan(q question, otherwise bool, settles func(at int) (answer, settled bool)) bool {
	passed, answer := map[int]bool{}, otherwise
	for at, ticks := q.at, true; ticks && !passed[t.fold(q.word, at)]; at, ticks = t.tick(q.word, at+1) {
		at = t.fold(q.word, at)
		here, settled := t.known[question{q.node, q.word, at, q.locals}]
		if !settled {
			here, settled = settles(at)
		}
		if passed[at] = true; settled {
			answer = here
			break
		}
	}
	for q.at = range passed {
		t.known[q] = answer
	}
	return answer
}

// window visits the ticks in the range of n, counted from at, until visit returns true. It also
// reports whether the clock stopped before that, and before the end of the range.
func (t *Trace) window(n *sva.Node, w word, at int, visit func(at int) bool) (found, stopped bool) {
	visited := map[int]bool{}
	for count, ticks := 0, true; n.High == sva.Unbounded || count <= n.High; count++ {
		if t.poll(); !ticks {
			return false, true
		}
		if folded := t.fold(w, at); count >= n.Low {
			if visited[folded] {
				break
			}
			if visited[folded] = true; visit(at) {
				return true, false
			}
		}
		at, ticks = t.tick(w, at+1)
	}
	return false, false
}
