package prove

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/engine/ic3"
	"github.com/headway-hw/headway/internal/engine/rounds"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/netlist"
)

// This file holds k-liveness, after Claessen and Sörensson, "A Liveness Checking Algorithm
// that Counts". It works on the steps that a short run of the ranking engine leaves: IC3
// shows that an unbroken series of them has at most k fair rounds, for some k. The rounds
// that are left are then a measure. The ranking's single-bit measures are what that paper
// calls stabilising constraints.
//
// A wide timer would make IC3 count, so it is cut out of the circuit and ranked instead. On
// an endless run it either rises infinitely often or comes to stand still. So one level of
// the proof counts the rounds in which, besides being fair, the timer rises; where no rise
// comes, the timer is a measure, and the next level counts the rounds in which it stands
// still.

// The limits of k-liveness.
const (
	// firstTurn is the number of solver calls after which the plans first change places.
	firstTurn = 4000
	// maxCutRounds is the greatest k that is tried with a timer cut out, for the cut may
	// have made a hang.
	maxCutRounds = 48
)

// klive is the engine that counts fair rounds.
func (j job) klive(ctx context.Context) *Outcome {
	s, outcome := j.sketch(ctx)
	if outcome != nil || ctx.Err() != nil {
		return outcome
	}
	var plans []*counting
	for _, timers := range s.plans() {
		if c := j.newCounting(ctx, s, timers); c != nil {
			defer c.engine.Close()
			plans = append(plans, c)
		}
	}
	for turn := firstTurn; len(plans) > 0 && ctx.Err() == nil; turn += turn / 2 {
		for _, c := range plans {
			if outcome := c.advance(ctx, turn); outcome != nil {
				return outcome
			}
		}
		plans = slices.DeleteFunc(plans, func(c *counting) bool { return c.hopeless })
	}
	return nil
}

// counting is one attempt: a level for each timer, and a last one.
type counting struct {
	*model
	sketch    *sketch
	timers    []timer
	engine    *ic3.Engine
	levels    []*level
	finished  int // levels
	invariant []string
	hopeless  bool
}

// level counts the rounds of its signals in an unbroken series of active steps.
type level struct {
	flagsName, countName string
	signals              []string
	active               string

	isActive, completes netlist.Lit
	// count has a latch for each round so far, lowest first. The last must stay 0.
	count netlist.Vec
}

func (j job) newCounting(ctx context.Context, s *sketch, timers []timer) *counting {
	watched := []string{s.stuck}
	for _, t := range timers {
		watched = append(watched, t.rises(), t.stands())
	}
	m, err := j.newModelWith(ctx, s.invariant, watched)
	if err != nil {
		return nil
	}
	c := &counting{model: m, sketch: s, timers: timers}
	n := m.Netlist
	var fair netlist.Vec
	var fairTexts []string
	for i, f := range m.Fair {
		fair, fairTexts = append(fair, f.Lit), append(fairTexts, fmt.Sprintf("%s[%d]", goal.FairName, i))
	}
	active, isActive := fmt.Sprintf("!%s && (%s)", goal.GoodName, s.stuck), n.And(m.Good.Not(), m.watched[0])
	for i := range len(timers) + 1 {
		l := &level{flagsName: fmt.Sprintf("$seen%d", i), countName: fmt.Sprintf("$rounds%d", i), active: active, isActive: isActive}
		signals := fair
		switch l.signals = fairTexts; {
		case i < len(timers):
			signals, l.signals = append(slices.Clip(fair), m.watched[1+2*i]), append(slices.Clip(fairTexts), timers[i].rises())
		case len(fair) == 0:
			signals, l.signals = netlist.Vec{netlist.True}, []string{"1'b1"}
		}
		var flags netlist.Vec
		flags, l.completes = rounds.Add(&m.Goal, signals)
		for bit, latch := range flags {
			m.names[latch.Var()] = fmt.Sprintf("%s[%d]", l.flagsName, bit)
		}
		c.levels = append(c.levels, l)
		if c.lengthen(l); i < len(timers) {
			term, value := rounds.Awaits(l.flagsName, len(fair))
			active = fmt.Sprintf("%s && %s == %s && %s", active, term, value, timers[i].stands())
			isActive = n.All(isActive, n.All(flags[:len(fair)]...), flags[len(fair)].Not(), m.watched[2+2*i])
		}
	}
	if len(timers) > 0 {
		m.cut(s.wide)
	}
	constraints := m.Constraints
	if m.Once {
		constraints = append(slices.Clip(constraints), m.Good.Not())
	}
	c.engine = ic3.New(n, constraints, j.Solver)
	return c
}

// lengthen allows one more round.
func (c *counting) lengthen(l *level) {
	n, below := c.Netlist, netlist.True
	if len(l.count) > 0 {
		below = l.count[len(l.count)-1]
	}
	latch := n.AddLatch("")
	n.Latch(latch).Next = n.And(l.isActive, n.Mux(l.completes, below, latch))
	c.names[latch.Var()] = fmt.Sprintf("%s[%d]", l.countName, len(l.count))
	l.count = append(l.count, latch)
}

// advance works for about so many solver calls, and returns a verdict or nil.
func (c *counting) advance(ctx context.Context, budget int) *Outcome {
	for ; c.finished < len(c.levels); budget -= budget / 8 {
		l := c.levels[c.finished]
		switch c.engine.Check(ctx, l.count[len(l.count)-1], max(budget, 1)) {
		case ic3.Safe:
			c.finished++
			c.invariant = append(c.invariant, c.clauses(c.engine.Invariant())...)
		case ic3.Unsafe:
			if outcome := c.lasso(ctx); outcome != nil {
				return outcome
			}
			if c.hopeless = len(c.timers) > 0 && len(l.count) > maxCutRounds; c.hopeless {
				return nil
			}
			for range 1 + len(l.count)/4 {
				c.lengthen(l)
			}
		default:
			return nil
		}
	}
	c.hopeless = true
	return c.proved(ctx, engineKLive, c.certificate())
}

// lasso returns "refuted" if the design repeats a state within the rounds just counted.
func (c *counting) lasso(ctx context.Context) *Outcome {
	if len(c.timers) > 0 {
		return nil
	}
	path := c.lift(c.engine.Trace())
	path.Loop = 0
	if found := bmc.Shorten(&c.plain.Goal, path); found != path {
		return c.job.confirm(ctx, engineKLive, c.plain, found)
	}
	return nil
}

// certificate continues each stuck descriptor of the sketch with the levels.
func (c *counting) certificate() *cert.Certificate {
	proof := &cert.Certificate{Invariant: slices.Clone(c.sketch.invariant)}
	for _, l := range c.levels {
		flags, completes := rounds.Text(l.flagsName, l.signals)
		next := fmt.Sprintf("%s ? (%s ? {%[3]s, 1'b1} : %[3]s) : 0", l.active, completes, l.countName)
		proof.Monitors = append(proof.Monitors, flags, cert.Monitor{Name: l.countName, Width: len(l.count), Next: next})
		proof.Invariant = append(proof.Invariant, rounds.Invariant(l.flagsName), c.clause(netlist.Vec{l.count[len(l.count)-1].Not()}))
	}
	proof.Invariant = append(proof.Invariant, c.invariant...)
	for i, rank := range c.sketch.ranking {
		if c.sketch.isStuck[i] {
			proof.Ranking = c.continued(proof.Ranking, rank.Node, rank.Descriptor[:len(rank.Descriptor)-1], 0)
		} else {
			proof.Ranking = append(proof.Ranking, rank)
		}
	}
	return proof
}

// continued appends the ranks of a node, whose descriptor ends in a number, from a level on.
func (c *counting) continued(ranks []cert.Rank, node cert.Node, prefix cert.Descriptor, depth int) []cert.Rank {
	l := c.levels[depth]
	prefix = slices.Concat(prefix, cert.Descriptor{{Name: "~" + l.countName}, {Number: 1}, {Name: "~" + l.flagsName}})
	for i := range l.signals {
		part := maps.Clone(node)
		term, value := rounds.Awaits(l.flagsName, i)
		part[term] = value
		d := append(slices.Clip(prefix), cert.Entry{Number: len(l.signals) - i})
		switch {
		case i < len(c.Fair):
			ranks = append(ranks, cert.Rank{Node: part, Descriptor: append(d, cert.Entry{Name: c.Fair[i].Name})})
		case depth < len(c.timers):
			ranks = c.continued(ranks, part, append(d, cert.Entry{Name: string(c.timers[depth])}, cert.Entry{Number: 1}), depth+1)
		default:
			ranks = append(ranks, cert.Rank{Node: part, Descriptor: append(d, cert.Entry{})})
		}
	}
	return ranks
}

// timer is the expression of a measure that counts down.
type timer string

func (t timer) rises() string  { return fmt.Sprintf("(%s(%s) > (%[2]s))", goal.NextName, t) }
func (t timer) stands() string { return fmt.Sprintf("(%s(%s) == (%[2]s))", goal.NextName, t) }

func conjunction(texts []string) string { return "(" + strings.Join(texts, ") && (") + ")" }
