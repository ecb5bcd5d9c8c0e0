package prove

// This file bounds the waits of a liveness property, decides --within, and searches for the worst case.
//
// Every proof gets the bound that its rank gives. Where that is not enough, the question "is any wait
// longer than k" is a safety property like any other, for the same engines: see [claim.Claim.Limit]. Its
// trace is a real wait, and its proof joins the certificate as a lower bound than the rank's.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"time"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/ranking"
	"github.com/headway-hw/headway/internal/engine/ration"
	"github.com/headway-hw/headway/internal/engine/simplify"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove/bound"
	"github.com/headway-hw/headway/internal/prove/fault"
	"github.com/headway-hw/headway/netlist"
)

const (
	// A waveform has a wait of at most longestWait rounds. That of the worst case ends after sampleWait
	// where the bound is too great for the whole to be likely to fit.
	longestWait, sampleWait, firstWait = 1 << 21, 1 << 16, 1 << 12
	// checkWork bounds the usual check of a bound by the rank, in the unit of package ration.
	checkWork = 1 << 28
	// headStart is how long the engines for liveness run before those that look for a wait that is too long.
	headStart = 200 * time.Millisecond
)

// within returns the most that the property allows a wait, or nil.
func (j job) within() *big.Int {
	if most, ok := goal.Natural(j.given.Within); ok && goal.HasWait(j.problem.Design, j.given.Claim) {
		return most
	}
	return nil
}

// checkWithin returns an error if p limits waits that cannot be counted.
func checkWithin(d *design.Design, p spec.Property) error {
	if p.Within == "" || !goal.IsLiveness(d, p.Claim) || goal.HasWait(d, p.Claim) || goal.DirectiveOf(d, p.Claim) == sva.Cover {
		return nil
	}
	return fmt.Errorf("%s: %s: --within needs a consequent that is one wait, such as s_eventually [2:$] x, strong(...) or x s_until y, or an and of such",
		cmp.Or(goal.StatementOf(d, p.Claim).Place, d.Path), p.Title())
}

// unlimitedDelay returns a caveat if --within leaves alone an assertion that the user may take for one with a wait.
func (j job) unlimitedDelay() []caveat.Caveat {
	d, p := j.problem.Design, j.given.Claim
	tree := goal.PropertyOf(d, p)
	if j.given.Within == "" || tree == nil || goal.IsLiveness(d, p) || goal.DirectiveOf(d, p) == sva.Cover {
		return nil
	}
	for n := range tree.Body.All() {
		if n.High != n.Low {
			message := "--within does not bear on this assertion, which is a safety property; narrow its own range"
			return []caveat.Caveat{{Kind: caveat.NoWait, Message: message, Source: goal.StatementOf(d, p).Place}}
		}
	}
	return nil
}

func (j job) effort() bound.Effort {
	if j.given.Within != "" || j.given.WorstCase {
		return bound.Thorough
	}
	return bound.Usual
}

// limited returns the job of showing that no wait is longer than most.
func (j job) limited(most *big.Int) job {
	p := j.given
	p.Limit = most.String()
	sub := newJob(j.problem.Design, p, j.options)
	sub.faults = j.faults
	return sub
}

// count decides whether no wait is longer than most.
func (j job) count(ctx context.Context, most *big.Int) *Outcome {
	sub := j.limited(most)
	if ready, err := sub.prepare(ctx); !ready {
		return undecided(result.Property{}, fmt.Sprint(cmp.Or(err, context.Cause(ctx))))
	}
	return sub.runEngines(ctx)
}

// search runs the engines. A wait may be too long where liveness cannot be decided, so that is looked for beside it.
func (j job) search(ctx context.Context) *Outcome {
	most := j.within()
	if most == nil {
		return j.runEngines(ctx)
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	begin, counted := make(chan struct{}), make(chan *Outcome, 1)
	go func() {
		var o *Outcome
		defer func() { counted <- o }()
		defer j.faults.Catch()
		select {
		case <-begin:
		case <-time.After(headStart):
		}
		if ctx.Err() == nil {
			if o = j.count(ctx, most); o.Result.Verdict == result.Refuted {
				stop()
			}
		}
	}()
	live := j.runEngines(ctx)
	if live.Result.Verdict != result.Undecided {
		stop()
	}
	close(begin)
	switch o := <-counted; {
	case o == nil || live.Result.Verdict == result.Refuted:
	case o.Result.Verdict == result.Refuted:
		return o
	case o.Certificate != nil:
		live.bounds = append(live.bounds, countedBound(o))
	}
	return live
}

// knowing returns j with the ghosts and the invariants of the proof o as its hints, which saves a count from
// finding them again. It returns j itself if they speak of the goal in a way that a limit has no words for.
func (j job) knowing(ctx context.Context, o *Outcome) job {
	if j.given.NoRefine || o.Result.Engine != ranking.Name {
		return j
	}
	told, c := j, o.Certificate
	hints := &told.given.Options
	hints.Ghost, hints.Let, hints.Abstract, hints.Measure, hints.Invariant = nil, nil, nil, nil, nil
	hints.Declare(c.Ghosts())
	for _, text := range c.Invariant {
		hints.Invariant = append(hints.Invariant, claim.Text{Value: text})
	}
	if sub := told.limited(new(big.Int)); sub.unresolved != nil || sub.problem.Compile(ctx) != nil {
		return j
	}
	return told
}

// countedBound returns the bound that a proof of a limit gives.
func countedBound(o *Outcome) cert.Bound {
	return cert.Bound{Most: o.Certificate.Claim.Limit, Count: o.Certificate}
}

// most returns the bound that the checker has accepted, or nil.
func (o *Outcome) most() *big.Int {
	if o.Certificate == nil || o.Certificate.Bound == nil {
		return nil
	}
	most, _ := goal.Natural(o.Certificate.Bound.Most)
	return most
}

// meets reports whether o has a bound of at most that.
func (o *Outcome) meets(most *big.Int) bool { return o.most() != nil && o.most().Cmp(most) <= 0 }

// tighten gives the proof o the bound b, if that is less than it has and the checker accepts it in time.
// An error says that it was refused.
func (j job) tighten(ctx context.Context, o *Outcome, b cert.Bound) error {
	solver := j.problem.Solver
	if b.Count == nil { // It was easy to find, but the checker has other formulas.
		work := ration.New(ctx, solver, checkWork*int64(j.effort()))
		defer work.Close()
		ctx, solver = work, work.Solver
	}
	if most, ok := goal.Natural(b.Most); ok && o.meets(most) {
		return nil
	}
	type ruling struct {
		checked cert.Checked
		err     error
	}
	proof := o.checked
	r := fault.Guard(ctx, j.faults, grace/4, ruling{}, func() (r ruling) {
		r.checked, r.err = proof.WithBound(ctx, b, solver)
		return r
	})
	if better := (Outcome{Certificate: r.checked.Certificate()}); better.most() != nil && !o.meets(better.most()) {
		o.checked, o.Certificate = r.checked, r.checked.Certificate()
	}
	if r.err == nil || ctx.Err() != nil || errors.Is(r.err, cert.ErrNoBound) {
		return nil
	}
	return fmt.Errorf("the checker refused a bound: %w", r.err)
}

// addBound gives a proof its bound. It returns the verdict on the property with its --within, which is
// "proved" only if that bound is within it.
func (j job) addBound(ctx context.Context, o *Outcome) *Outcome {
	if o.Certificate == nil || !goal.HasWait(j.problem.Design, j.given.Claim) {
		return o
	}
	late, cancelLate := j.limit(ctx, overtime/2)
	defer cancelLate()
	ctx, cancel := j.limit(ctx, 0)
	defer cancel()
	most, proof := j.within(), o.checked
	if ctx.Err() == nil {
		derive := func() cert.Bound { return bound.Derive(ctx, proof, j.names, j.problem.Solver, j.effort()) }
		j.faults.Add(j.tighten(late, o, fault.Guard(ctx, j.faults, grace/4, cert.Bound{}, derive)))
	}
	if o.most() == nil { // The widths alone give one, and need no solver.
		j.faults.Add(j.tighten(late, o, cert.Bound{}))
	}
	for _, b := range o.bounds {
		_ = j.tighten(late, o, b) // One from a baseline may no longer hold.
	}
	if most == nil || o.meets(most) {
		return o
	}
	return j.decideWithin(ctx, o, most)
}

// decideWithin decides whether no wait is longer than most, where the proof o has no such bound.
func (j job) decideWithin(ctx context.Context, o *Outcome, most *big.Int) *Outcome {
	enough := sampleWait
	if most.Cmp(big.NewInt(longestWait)) < 0 {
		enough = int(most.Int64()) + 1
	}
	found, trace := bound.Climb(ctx, o.checked.Proof(), j.problem.Solver, enough)
	if big.NewInt(int64(found.Length)).Cmp(most) > 0 {
		if refuted := j.confirmWait(ctx, found, trace); refuted != nil {
			return refuted
		}
	}
	// A limit near the longest wait is easier to prove than one far above it, through which IC3 would count.
	last, told := &Outcome{}, j.knowing(ctx, o)
	for bits := big.NewInt(int64(found.Length)).BitLen(); ctx.Err() == nil; bits += 2 {
		limit := new(big.Int).Lsh(big.NewInt(1), uint(bits))
		if limit.Sub(limit, big.NewInt(1)); limit.Cmp(most) > 0 || found.Length >= enough {
			limit = most
		}
		if last = told.count(ctx, limit); last.Certificate != nil {
			j.faults.Add(j.tighten(ctx, o, countedBound(last)))
		}
		if last.Result.Verdict != result.Refuted {
			break
		} else if limit == most {
			return last
		}
	}
	if o.meets(most) {
		return o
	}
	words := j.words(ctx, o)
	reason := "every wait ends, but that none is longer than " + words.Unit.Count(most.String()) + " was neither proved nor refuted"
	r := result.Property{Tried: last.Result.Tried}
	if shown := o.most(); shown != nil {
		r.Bound = words.Bound(shown.String())
		r.Advice = []string{fmt.Sprintf("The ranking proves `--within %v`.", shown)}
	}
	return orTimedOut(ctx, undecided(r, reason))
}

// confirmWait has the kernel replay a wait of the climber. The outcome is nil, or refutes a limit one below its length.
func (j job) confirmWait(ctx context.Context, found bound.Found, t *netlist.Trace) *Outcome {
	sub := j.limited(big.NewInt(int64(found.Length - 1)))
	if found.Length == 0 || sub.problem.Compile(ctx) != nil {
		return nil
	}
	// Both goals begin with the claim's own, and the first values of monitors are not read.
	n := sub.problem.Plain().Netlist
	t.Init = append(t.Init, make([]bool, len(n.Latches))...)
	o := sub.accept(ctx, engine.Answer{Traces: []*netlist.Trace{simplify.Restrict(t, n)}, Report: result.Property{Engine: ranking.Name}})
	if o != nil {
		o.Result.Wait = &result.Wait{Length: found.Length, From: found.From, To: found.To}
	}
	return o
}

// lastWait returns the wait by which o, which may be nil, refutes a limit, if it does.
func (o *Outcome) lastWait(ctx context.Context) (bound.Found, bool) {
	if o == nil || o.Result.Verdict != result.Refuted || o.Hang == nil || o.Hang.Goal.Claim.Limit == "" {
		return bound.Found{}, false
	} else if w := o.Result.Wait; w != nil { // which saves a replay
		return bound.Found{Length: w.Length, From: w.From, To: w.To}, true
	}
	found, err := bound.LastWait(ctx, o.Hang)
	return found, err == nil
}

// addWorstCase gives the proof o the longest wait that is found in time, and the least bound.
func (j job) addWorstCase(ctx context.Context, o *Outcome) {
	late, cancelLate := j.limit(ctx, overtime)
	defer cancelLate()
	ctx, cancel := j.limit(ctx, 0)
	defer cancel()
	// above returns the bound, as far as it matters here.
	above := func() int {
		if !o.meets(big.NewInt(math.MaxInt32)) {
			return math.MaxInt32
		}
		return int(o.most().Int64())
	}
	enough := above()
	if enough > longestWait {
		enough = sampleWait
	}
	var longest bound.Found
	keep := func(refuted *Outcome) bool {
		found, ok := refuted.lastWait(late)
		if ok {
			longest, o.Hang = found, refuted.Hang
		}
		return ok
	}
	// A long wait may not be replayed in time, so shorter ones come first.
	for part := firstWait; ctx.Err() == nil; part *= 16 {
		found, trace := bound.Climb(ctx, o.checked.Proof(), j.problem.Solver, min(part, enough))
		if found.Length <= longest.Length || !keep(j.confirmWait(late, found, trace)) || found.Length < part || part >= enough {
			break
		}
	}
	told := j.knowing(ctx, o)
	// The first limit is the longest wait so far. The strides double while they are refuted, and then halve the gap.
	for stride := 1; longest.Length < min(above(), enough) && ctx.Err() == nil; stride *= 2 {
		stride = min(stride, (above()-longest.Length+1)/2)
		limit := big.NewInt(int64(longest.Length + stride - 1))
		answer := told.count(ctx, limit)
		if answer.Certificate != nil {
			j.faults.Add(j.tighten(late, o, countedBound(answer)))
		}
		if !o.meets(limit) && !keep(answer) {
			break
		}
	}
	most := cmp.Or(o.most(), big.NewInt(-1)) // which no wait is as long as
	o.Result.Wait = j.words(late, o).Found(longest, most)
}

// words returns those for the waits of the property, or plain ones if it cannot be compiled in time.
func (j job) words(ctx context.Context, o *Outcome) bound.Words {
	if o.Certificate != nil {
		return bound.WordsOf(o.checked.Proof().Goal.Clone(), j.names)
	}
	ctx, cancel := j.limit(ctx, overtime)
	defer cancel()
	g, err := goal.CompileContext(ctx, j.problem.Design, j.given.Claim)
	if err != nil {
		return bound.AnyWords
	}
	return bound.WordsOf(g, j.names)
}

// addWaits says what o claims and shows about waits. The worst case comes after the caveats, for it may take all the time.
func (j job) addWaits(ctx context.Context, o *Outcome) {
	if j.given.WorstCase && o.Certificate != nil && goal.HasWait(j.problem.Design, j.given.Claim) {
		j.addWorstCase(ctx, o)
	}
	r, most := &o.Result, j.within()
	if r.Verdict == result.Proved {
		r.Caveats = append(r.Caveats, j.unlimitedDelay()...)
	}
	if most == nil && o.most() == nil {
		return
	}
	if most != nil && o.Certificate != nil && !o.meets(most) { // addBound has not seen it.
		*o = *undecided(o.Result, internalError)
	}
	words := j.words(ctx, o)
	if o.most() != nil {
		r.Bound, o.Certificate = words.Bound(o.most().String()), o.Certificate.Sealed(most == nil)
	}
	if most != nil {
		r.Within, r.Claim = most.String(), r.Claim+", and "+words.AtMost(most.String())
	}
	if found, ok := o.lastWait(context.WithoutCancel(ctx)); ok {
		r.Wait, r.Trace.Violated, r.Trace.Since = words.Found(found, nil), "", found.From
	}
}
