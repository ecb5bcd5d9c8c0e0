// Package klive is k-liveness, after Claessen and Sörensson, "A Liveness Checking Algorithm
// that Counts". It works on the steps that the stabilising constraints of package settle leave:
// IC3 shows that an unbroken series of them has at most k fair rounds, for some k. The rounds
// that are left are then a measure.
//
// Where the design has a wide counter, further plans count only in the steps that a short run of
// the ranking engine leaves.
//
// A wide timer would make IC3 count, so it is cut out of the circuit and ranked instead. On
// an endless run it either rises infinitely often or comes to stand still. So one level of
// the proof counts the rounds in which, besides being fair, the timer rises; where no rise
// comes, the timer is a measure, and the next level counts the rounds in which it stands
// still.
//
// Read run, then begin. The short run is in partial.go.
package klive

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/ic3"
	"github.com/headway-hw/headway/internal/engine/pace"
	"github.com/headway-hw/headway/internal/engine/rounds"
	"github.com/headway-hw/headway/internal/engine/settle"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

const name = "klive"

// one has a size, as a part of a concatenation must.
var one = term.Named("1'b1", netlist.Vec{netlist.True})

// The limits of k-liveness.
const (
	// The plans change places after firstTurn solver calls, and later after up to longestTurn.
	firstTurn, longestTurn = 4000, 20_000
	// After each turn the chain is deepened for firstDeepening calls. They halve each time that it
	// does not grow, down to this part of the turn.
	firstDeepening, deepShare = 12_000, 8
	// Few proofs count more than fewRounds, so the engine expects less as k grows beyond that, unless the
	// chain grows too.
	fewRounds = 4
	// maxCutRounds is the greatest k that is tried with a timer cut out, for the cut may
	// have made a hang.
	maxCutRounds = 48
)

// Engine proves liveness, and refutes it where the rounds that it counts repeat a state.
type Engine struct{}

// Name implements [engine.Engine].
func (Engine) Name() string { return name }

// Run implements [engine.Engine].
func (Engine) Run(ctx context.Context, p *engine.Problem) engine.Answer {
	return run(ctx, p, firstTurn)
}

func run(ctx context.Context, p *engine.Problem, first int) engine.Answer {
	var plans []*counting
	defer func() {
		for _, c := range plans {
			c.close()
		}
	}()
	add := func(base *partial, timers []timer) {
		if c := newCounting(ctx, p, base, timers); c != nil {
			plans = append(plans, c)
		}
	}
	switch g, whole := rankBriefly(ctx, p); {
	case whole && p.Race.Provers() == 1:
		return g.Proof()
	case whole: // The ranking engine will have it too, and shortened.
	case g != nil:
		registers, _ := p.Registers(ctx) // which the search has had
		base := newPartial(g, registers)
		p.Board.PostInvariant(base.invariant)
		for _, timers := range base.plans() {
			add(base, timers)
		}
	}
	add(allStuck(), nil)
	for turn, misses := first, 0; ctx.Err() == nil && len(plans) > 0; turn = min(turn+turn/2+1, longestTurn) {
		for _, c := range plans {
			if answer, ok := c.advance(ctx, turn); ok {
				return answer
			}
		}
		plain := plans[len(plans)-1]
		pace.Advance(ctx, plain.prover.Frames(), "frames")
		pace.Expect(ctx, min(fewRounds/float64(min(plain.levels[0].count.Width(), 1<<min(misses, 8))), 1))
		grew := plain.chain.Deepen(ctx, max(firstDeepening>>misses, turn/deepShare))
		if misses++; grew {
			misses = 0
			plain.prover.Close()
			plain.begin()
		}
	}
	return engine.Answer{}
}

// counting is one attempt: a level for each timer, and a last one.
type counting struct {
	*engine.Model
	problem   *engine.Problem
	chain     *settle.Chain
	base      *partial
	timers    []timer
	prover    *engine.Prover
	levels    []*level
	finished  int // levels
	invariant []term.Term
	hopeless  bool
}

// level counts the rounds of its signals in an unbroken series of active steps.
type level struct {
	rounds.Monitor
	active term.Term
	// count has a bit for each round so far, lowest first. The last must stay 0.
	count     term.Term
	countName string
}

func (l *level) overflows() term.Term { return l.count.Bit(l.count.Width() - 1) }

// newCounting returns nil if ctx ends first.
func newCounting(ctx context.Context, p *engine.Problem, base *partial, timers []timer) *counting {
	wanted := append(slices.Clip(base.invariant), base.stuck)
	for _, t := range timers {
		wanted = append(wanted, t.rises, t.stands)
	}
	m, err := p.Model(ctx, wanted...)
	if err != nil {
		return nil
	}
	carry := func(t term.Term) term.Term {
		t, _ = m.Carry(t) // which was wanted
		return t
	}
	c := &counting{Model: m, problem: p, base: base, chain: settle.Find(ctx, m, carry(base.stuck), p.Solver)}
	for _, t := range timers {
		c.timers = append(c.timers, timer{t.measure, carry(t.rises), carry(t.stands)})
	}
	if len(timers) > 0 {
		m.Cut(base.wide)
	}
	c.begin()
	return c
}

// begin starts to count, in the steps that the chain leaves.
func (c *counting) begin() {
	c.levels, c.finished, c.invariant = nil, 0, slices.Concat(c.base.invariant, c.chain.Invariant)
	active := c.And(c.IsGood().Not(), c.chain.Settled)
	for i := range len(c.timers) + 1 {
		signals := c.Fairness()
		if i < len(c.timers) {
			signals = append(signals, c.timers[i].rises)
		} else if len(signals) == 0 {
			signals = append(signals, one)
		}
		l := &level{Monitor: rounds.Add(c.Model, fmt.Sprint("$seen", i), signals), active: active, countName: fmt.Sprint("$rounds", i)}
		c.Forget(l.countName)
		c.allow(l, 1)
		c.levels = append(c.levels, l)
		if i < len(c.timers) {
			active = c.And(active, c.Is(l.Awaits(len(c.Fair))), c.timers[i].stands)
		}
	}
	c.prover = c.Prover(ic3.New(c.Netlist, c.Interest(), c.problem.Solver))
	for _, clause := range c.chain.Clauses() {
		c.prover.Assume(c.Netlist.Any(clause...))
	}
}

func (c *counting) close() {
	c.prover.Close()
	c.chain.Close()
}

// allow lets l count up to so many rounds. The bits that it had keep their gates.
func (c *counting) allow(l *level, width int) {
	l.count = c.Monitor(l.countName, width)
	more := term.Concat(l.count, one)
	c.Drive(l.countName, c.If(l.active, c.If(l.Completes, more, l.count), term.Int(0)))
}

// advance works for about so many solver calls, and reports whether that gives an answer.
func (c *counting) advance(ctx context.Context, budget int) (engine.Answer, bool) {
	for limit := c.prover.Calls() + budget; c.finished < len(c.levels); {
		l := c.levels[c.finished]
		if c.hopeless || c.prover.Calls() >= limit {
			return engine.Answer{}, false
		}
		switch c.prover.Check(ctx, l.overflows().Lit(), limit-c.prover.Calls()) {
		case ic3.Safe:
			c.finished++
			c.invariant = append(c.invariant, c.Clauses(c.prover.Invariant())...)
		case ic3.Unsafe:
			if t := c.lasso(ctx); t != nil {
				return engine.Answer{Traces: []*netlist.Trace{t}, Report: result.Property{Engine: name}}, true
			}
			k := l.count.Width()
			if len(c.timers) > 0 && k > maxCutRounds {
				c.hopeless = true
				return engine.Answer{}, false
			}
			c.allow(l, k+1+k/4)
		default:
			return engine.Answer{}, false
		}
	}
	return c.proof(), true
}

// lasso returns a hang if the design repeats a state within the rounds just counted.
func (c *counting) lasso(ctx context.Context) *netlist.Trace {
	if len(c.timers) > 0 {
		return nil
	}
	return bmc.FirstLasso(ctx, &c.problem.Plain().Goal, c.Lift(c.prover.Trace()))
}

// proof continues each stuck descriptor of the partial ranking with the chain and the levels.
func (c *counting) proof() engine.Answer {
	for _, l := range c.levels {
		c.invariant = append(c.invariant, l.Invariant)
		c.invariant = append(c.invariant, c.Clauses([]ic3.Clause{{l.overflows().Lit().Not()}})...)
	}
	var ranks []cert.Rank
	for i, rank := range c.base.ranks {
		if c.base.isStuck[i] {
			unsettled, rest := c.chain.Continue(cert.Rank{Node: rank.Node, Descriptor: rank.Descriptor[:len(rank.Descriptor)-1]})
			ranks = c.continued(append(ranks, unsettled...), rest.Node, rest.Descriptor, 0)
		} else {
			ranks = append(ranks, rank)
		}
	}
	a := c.Proof(name, c.invariant, ranks)
	c.chain.Define(a.Proof)
	return a
}

// continued appends the ranks of a node, whose descriptor ends in a number, from a level on.
func (c *counting) continued(ranks []cert.Rank, node cert.Node, prefix cert.Descriptor, depth int) []cert.Rank {
	l := c.levels[depth]
	prefix = slices.Concat(prefix, cert.Descriptor{{Name: l.count.Invert().Text()}, {Number: 1}, {Name: l.Flags.Invert().Text()}})
	for i := range l.Flags.Width() {
		part := maps.Clone(node)
		flags, value := l.Awaits(i)
		part[flags.Text()] = value.String()
		d := append(slices.Clip(prefix), cert.Entry{Number: l.Flags.Width() - i})
		switch {
		case i < len(c.Fair):
			ranks = append(ranks, cert.Rank{Node: part, Descriptor: append(d, cert.Entry{Name: c.Fair[i].Name})})
		case depth < len(c.timers):
			ranks = c.continued(ranks, part, append(d, cert.Entry{Name: c.timers[depth].measure.Text()}, cert.Entry{Number: 1}), depth+1)
		default:
			ranks = append(ranks, cert.Rank{Node: part, Descriptor: append(d, cert.Entry{})})
		}
	}
	return ranks
}
