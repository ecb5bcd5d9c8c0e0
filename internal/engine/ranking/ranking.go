// Package ranking is the engine of the paper's method: it gives package rank a problem's goal,
// registers and hints, and puts the ranked graph into a certificate.
//
// Where the plain search takes long, it takes turns with the one that runs guide (runs.go).
//
// While it works it posts the region that is still stuck, and its invariant. Where it fails it
// tells the user what to try (advice.go).
package ranking

import (
	"context"
	"math/big"
	"slices"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/deadline"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/rank"
	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// Name is that of the engine.
const Name = "rank"

const (
	// widestMonitor is the widest monitor whose values make nodes. A wider one is a measure.
	widestMonitor = 4
	// mostLemmaBits is the most bits of lemmas' monitors whose values make nodes unasked.
	mostLemmaBits = 8
	// mostStuck is the most nodes of a stuck region that is worth posting.
	mostStuck = 500
)

// Engine proves claims of every kind.
type Engine struct {
	// MaxQueries, unless it is 0, bounds the calls of the solver.
	MaxQueries int
}

// Name implements [engine.Engine].
func (Engine) Name() string { return Name }

// Run implements [engine.Engine].
func (e Engine) Run(ctx context.Context, p *engine.Problem) engine.Answer {
	post := func(stuck []graph.Node) { postStuck(p.Board, stuck) }
	o := rank.Options{Refine: !p.Property.NoRefine, MaxQueries: e.MaxQueries, Stuck: post}
	o.Learnt = func(invariant []term.Term) { p.Board.PostInvariant(invariant) }
	ofRuns := o
	o.Progress, ofRuns.Progress = reporter(ctx)
	runs := newDetour(ctx, p, ofRuns)
	defer runs.stop()
	if p.Kind() == result.Liveness && o.Refine && e.MaxQueries == 0 {
		o.Detour = runs.turn
	}
	g, err := Search(ctx, p, o)
	if o.Detour != nil && err == nil && !g.Proved() {
		runs.finish()
	}
	switch {
	case runs.proof != nil:
		return runs.proof.Proof()
	case g == nil:
		return engine.Answer{Report: failure(err)}
	case err == nil && g.Proved():
		return g.Proof()
	}
	var stuck []graph.Node
	for _, n := range g.Nodes {
		if n.Descriptor.End == wfo.Stuck {
			stuck = append(stuck, n.Node)
		}
	}
	post(stuck)
	p.Board.PostInvariant(g.Invariant)
	return engine.Answer{Report: g.diagnosis(err)}
}

// Graph is what a search has found.
type Graph struct {
	*rank.Result
	// Builder adds to Goal, the clone of the hinted goal on which the search has built its terms.
	term.Builder
	Goal *goal.Goal
}

// prepare returns a graph that has only its goal, and o with the problem's hints, registers and solver.
func prepare(ctx context.Context, p *engine.Problem, o rank.Options) (_ *Graph, _ rank.Options, err error) {
	if o.Refine {
		if o.Registers, err = p.Registers(ctx); err != nil {
			return nil, o, err
		}
	}
	hints := p.Hinted()
	g := hints.Goal.Clone()
	g.Netlist.Poll = deadline.Watch(ctx)
	b := term.On(g.Netlist)
	o.Terms, o.Measures, o.Guesses = hints.Terms, hints.Measures, hints.Guesses
	o.MaxNodes, o.Solver = p.Property.MaxNodes, p.Solver
	o.Inductive = hints.Inductive
	// The user cannot be expected to name the monitors of the flags.
	for _, w := range firstMonitors(p.Granted()) {
		if monitor := term.Vector(w.Name, w.Bits); monitor.Width() <= widestMonitor {
			o.Terms = engine.AddNew(o.Terms, monitor)
		} else {
			o.Terms, o.Measures = engine.AddNew(o.Terms, b.Is(monitor, new(big.Int))), engine.AddNew(o.Measures, monitor)
		}
	}
	return &Graph{Builder: b, Goal: g}, o, nil
}

// firstMonitors leaves out the marks, which never change, and the monitors of lemmas if all their
// values together might be many.
func firstMonitors(g *goal.Goal) []netlist.Word {
	var ofLemmas netlist.Vec
	for _, l := range g.Lemmas {
		ofLemmas = append(ofLemmas, l.Copies...)
	}
	return slices.DeleteFunc(g.Leading(), func(w netlist.Word) bool {
		changes := func(l netlist.Lit) bool { return g.Netlist.Latch(l).Next != l }
		isMark := slices.Contains(g.State, w.Bits[0]) && !slices.ContainsFunc(w.Bits, changes)
		return isMark || len(ofLemmas) > mostLemmaBits && slices.Contains(ofLemmas, w.Bits[0])
	})
}

// Search is [rank.Prove] on a problem.
func Search(ctx context.Context, p *engine.Problem, o rank.Options) (*Graph, error) {
	g, o, err := prepare(ctx, p, o)
	if err != nil {
		return nil, err
	}
	g.Result, err = rank.Prove(ctx, &g.Goal.Goal, o)
	if !o.Refine && err == nil && !g.Proved() {
		// Nor can the user be expected to name the monitors of the file.
		if monitors := structure.FileMonitors(g.Goal); len(monitors) > 0 {
			o.Terms = slices.Concat(o.Terms, monitors)
			if again, err := rank.Prove(ctx, &g.Goal.Goal, o); err == nil {
				g.Result = again
			}
		}
	}
	if g.Result == nil {
		return nil, err
	}
	return g, err
}

// postStuck adds no gate, so that the search goes the same way whoever listens.
func postStuck(board *engine.Board, nodes []graph.Node) {
	if len(nodes) == 0 || len(nodes) > mostStuck {
		return
	}
	region := &engine.Region{Cubes: make([][]term.Term, len(nodes))}
	for i, n := range nodes {
		for _, f := range n.Facts {
			for bit := range f.Term.Width() {
				region.Cubes[i] = append(region.Cubes[i], f.Term.Bit(bit).NotIf(f.Value.Bit(bit) == 0))
			}
		}
	}
	board.PostStuck(region)
}

// Condition returns the term for the steps in which all of facts hold.
func (g *Graph) Condition(facts []graph.Fact) term.Term {
	conditions := make([]term.Term, len(facts))
	for i, f := range facts {
		conditions[i] = g.Is(f.Term, f.Value)
	}
	return g.And(conditions...)
}

// Proof returns the answer of a graph that is ranked throughout.
func (g *Graph) Proof() engine.Answer {
	r := g.report()
	c := &cert.Certificate{Invariant: r.Invariant, Ranking: r.Ranking}
	used := slices.Concat(g.Invariant, g.terms(), g.Measures)
	for _, ghost := range structure.Needed(g.Goal.Netlist, g.Ghosts, used) {
		c.Monitors, used = append(c.Monitors, cert.Monitor{Name: ghost.Text(), Width: ghost.Width(), Next: ghost.Next.Text()}), append(used, ghost.Next)
	}
	for _, d := range term.Definitions(used...) {
		c.Definitions = append(c.Definitions, cert.Definition{Name: d.Name, Value: d.Value.Text()})
	}
	return engine.Answer{Proof: c, Report: r}
}

// Ranks returns the rank of each node. That of a stuck one ends in 0.
func (g *Graph) Ranks() (ranks []cert.Rank) {
	for _, n := range g.Nodes {
		r, d := cert.Rank{Node: cert.Node{}}, n.Descriptor
		for _, f := range n.Facts {
			r.Node[f.Term.Text()] = f.Value.String()
		}
		for i, number := range d.Numbers {
			var follower cert.Entry
			if i < len(d.Measures) {
				follower.Name = g.Measures[d.Measures[i]].Text()
			} else if d.End == wfo.Unfair {
				follower.Name = g.Goal.Fair[d.Signal].Name
			}
			r.Descriptor = append(r.Descriptor, cert.Entry{Number: number}, follower)
		}
		ranks = append(ranks, r)
	}
	return ranks
}

// terms returns those of the nodes, in the order of their use.
func (g *Graph) terms() (terms []term.Term) {
	for _, n := range g.Nodes {
		for _, f := range n.Facts {
			terms = engine.AddNew(terms, f.Term)
		}
	}
	return terms
}

var changes = map[wfo.Tag]result.Change{
	wfo.Unchanged: result.Unchanged, wfo.Decreases: result.Decreases,
	wfo.MayDecrease: result.MayDecrease, wfo.MayIncrease: result.MayIncrease,
}

// report puts the graph into the user's names.
func (g *Graph) report() result.Property {
	r := result.Property{
		Engine: Name, Nodes: len(g.Nodes), Arcs: len(g.Arcs), Ranking: g.Ranks(),
		Terms: term.Texts(g.terms()), Measures: term.Texts(g.Measures), Invariant: term.Texts(g.Invariant),
	}
	for _, arc := range g.Arcs {
		r.Graph = append(r.Graph, [2]int{int(arc.From), int(arc.To)})
	}
	for _, hop := range g.Cycle {
		h := result.Hop{Node: r.Ranking[hop.Node].Node, Measures: map[string]result.Change{}}
		for m, tag := range hop.Measures {
			h.Measures[r.Measures[m]] = changes[tag]
		}
		r.Cycle = append(r.Cycle, h)
	}
	return r
}
