package prove

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/headway-hw/headway/abstract"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// A counter of counterWidth bits among the nearRegisters nearest is too wide to count through.
const (
	counterWidth  = 12
	nearRegisters = 60
	// With such a counter and so few registers, the ranking engine is by far the best bet.
	fewRegisters = 120
)

// ranker runs the ranking engine.
type ranker struct {
	job
	goal    *goal.Goal
	options abstract.Options
}

// newRanker compiles the property and its hints.
func (j job) newRanker() (*ranker, error) {
	g, err := j.compileForProof()
	if err != nil {
		return nil, err
	}
	r := &ranker{j, g, abstract.Options{MaxNodes: j.property.MaxNodes, Solver: j.Solver}}
	terms, measures := slices.Clone(j.property.Abstract), slices.Clone(j.property.Measure)
	// The user cannot be expected to name the monitors of the flags.
	for _, w := range g.Monitors {
		if len(w.Bits) <= 4 {
			terms = append(terms, claim.Text{Value: w.Name})
		} else {
			terms = append(terms, claim.Text{Value: w.Name + " == 0"})
			measures = append(measures, claim.Text{Value: w.Name})
		}
	}
	if r.options.Terms, err = compileTerms(g, terms); err != nil {
		return nil, err
	}
	if r.options.Measures, err = compileTerms(g, withSignedOrders(g, measures)); err != nil {
		return nil, err
	}
	r.options.Guesses, err = compileTerms(g, guesses(j.property))
	for i, guess := range r.options.Guesses {
		r.options.Guesses[i].Bits = netlist.Vec{g.Netlist.Any(guess.Bits...)}
	}
	return r, err
}

// search runs the engine, with refinement unless the property forbids it.
func (r *ranker) search(ctx context.Context) (*abstract.Result, error) {
	if !r.property.NoRefine {
		r.options.Refine, r.options.Registers = true, append(publicRegisters(structure.Find(ctx, r.goal)), r.tiedInputs()...)
		isCounter := func(w abstract.Register) bool { return len(w.Bits) >= counterWidth && counts(r.goal.Netlist, w.Bits) }
		r.leads.hasCounter.Store(r.goal.Netlist.NumGates() <= maxSketchGates &&
			slices.ContainsFunc(r.options.Registers[:min(len(r.options.Registers), nearRegisters)], isCounter))
		r.leads.leading.Store(r.leads.hasCounter.Load() && len(r.options.Registers) <= fewRegisters)
		return abstract.Prove(ctx, &r.goal.Goal, r.options)
	}
	found, err := abstract.Prove(ctx, &r.goal.Goal, r.options)
	if monitors := r.fileMonitors(); err == nil && !found.Proved() && len(monitors) > 0 {
		more := r.options
		more.Terms = slices.Concat(more.Terms, monitors)
		if again, err := abstract.Prove(ctx, &r.goal.Goal, more); err == nil {
			found = again
		}
	}
	return found, err
}

func publicRegisters(registers []structure.Register) (public []abstract.Register) {
	for _, r := range registers {
		w := abstract.Register{Term: abstract.Term{Name: r.Text(), Bits: r.Bits()}, Distance: r.Distance, Equals: r.Equals, Bounds: r.Bounds, Peers: r.Peers}
		for i := range r.Width() {
			w.BitNames = append(w.BitNames, r.Bit(i).Text())
		}
		for _, alias := range r.Aliases {
			w.Aliases = append(w.Aliases, abstract.Term{Name: alias.Text(), Bits: alias.Bits()})
		}
		public = append(public, w)
	}
	return public
}

// compileTerms leaves out repeats.
func compileTerms(g *goal.Goal, texts []claim.Text) (terms []abstract.Term, err error) {
	for _, text := range texts {
		v, err := g.Value(text)
		if err != nil {
			return nil, err
		}
		if name := goal.Unsigned(text.Value, v.Signed); !slices.ContainsFunc(terms, func(t abstract.Term) bool { return t.Name == name }) {
			terms = append(terms, abstract.Term{Name: name, Bits: v.Bits})
		}
	}
	return terms, nil
}

func (r *ranker) run(ctx context.Context) *Outcome { return r.runWithin(ctx, ctx) }

// runWithin searches until searching ends, and checks a proof until ctx does.
func (r *ranker) runWithin(ctx, searching context.Context) *Outcome {
	r.options.Stuck = r.leads.setStuck
	found, err := r.search(searching)
	if found == nil {
		report := result.Property{Engine: engineRank}
		if limit := new(abstract.LimitError); errors.As(err, &limit) {
			report.Advice = []string{fmt.Sprintf("Give %s as a measure, and abstract it by a comparison such as (%[1]s) == 0; or raise --max-nodes.", limit.Term)}
		}
		return undecided(report, err.Error())
	}
	report := describe(r.goal, found)
	if err == nil && found.Proved() {
		return r.certify(ctx, report, &cert.Certificate{Invariant: report.Invariant, Ranking: report.Ranking})
	}
	r.leads.setStuck(slices.DeleteFunc(slices.Clone(found.Nodes), func(n abstract.Node) bool { return n.Descriptor.End != wfo.Stuck }))
	reason := r.explain(&report, found)
	if err != nil {
		reason = fmt.Sprintf("%v; %s", err, reason)
	}
	return undecided(report, reason)
}

// tiedInputs returns, as registers, the first few inputs that a reset function or a
// constraint ties to the state, or that a relation reads.
func (r *ranker) tiedInputs() (tied []abstract.Register) {
	const most, distance = 8, 10
	n, work := r.goal.Netlist, slices.Clone(r.goal.Constraints)
	for _, l := range n.Latches {
		if l.Init > netlist.True && l.Init != l.Lit {
			work = append(work, l.Init)
		}
	}
	for i := 0; r.goal.Relation != nil && i < len(r.goal.Relation.Mirrors); i++ {
		work = append(work, r.goal.Relation.Mirrors[i].Signal)
	}
	for seen := map[netlist.Var]bool{}; len(work) > 0 && len(tied) < most; work = work[1:] {
		v := work[0].Var()
		if !seen[v] && n.Kind(v) == netlist.KindAnd {
			a, b := n.Operands(v)
			work = append(work, a, b)
		} else if !seen[v] && n.Kind(v) == netlist.KindInput {
			name := r.inputName(v.Lit())
			tied = append(tied, abstract.Register{
				Term: abstract.Term{Name: name, Bits: netlist.Vec{v.Lit()}}, BitNames: []string{name}, Distance: distance,
			})
		}
		seen[v] = true
	}
	return tied
}

// fileMonitors returns the nameless latches nearest to the file's justice and
// fairness signals. Yosys builds its liveness properties from such latches.
func (r *ranker) fileMonitors() (terms []abstract.Term) {
	const most, depth = 8, 2
	n, source := r.goal.Netlist, r.design.Netlist
	var layer netlist.Vec
	for _, f := range r.goal.Fair {
		layer = append(layer, f.Lit)
	}
	seen := map[netlist.Var]bool{}
	for range depth {
		var deeper netlist.Vec
		for i := 0; i < len(layer); i++ { //nolint:intrange // layer grows
			v := layer[i].Var()
			if seen[v] {
				continue
			}
			seen[v] = true
			if n.Kind(v) == netlist.KindAnd {
				a, b := n.Operands(v)
				layer = append(layer, a, b)
			} else if origin, ok := r.goal.Cone.Origin(v.Lit()); ok && n.Kind(v) == netlist.KindLatch && n.Latch(v.Lit()).Name == "" {
				terms = append(terms, abstract.Term{Name: fmt.Sprintf("$l%d", source.Position(origin.Var())), Bits: netlist.Vec{v.Lit()}})
				deeper = append(deeper, n.Latch(v.Lit()).Next)
			}
		}
		layer = deeper
	}
	return terms[:min(len(terms), most)]
}
