package prove

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/output/wave"
	"github.com/headway-hw/headway/internal/prove/cause"
	"github.com/headway-hw/headway/internal/prove/fault"
	"github.com/headway-hw/headway/internal/prove/remedy"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Explanations lists the values of Options.Explain, of which the first is the default.
var Explanations = []string{"advice", explainOff, explainCause, explainMore}

const (
	explainOff, explainCause, explainMore = "off", "cause", "more"
	// moreEffort multiplies the work for explainMore.
	moreEffort = 32
	// replayWork bounds the gate evaluations of one replay of the trace, of which a cause needs two.
	replayWork = 1 << 28
	// Explaining leaves a share of the time-out unused, and at most mostSpare, for the verdict waits for it.
	spareShare, mostSpare = 4, 10 * time.Second
)

// effort multiplies the work of explaining.
func (o Options) effort() int64 {
	if o.Explain == explainMore {
		return moreEffort
	}
	return 1
}

// HasHang reports whether [Outcome.Explain] has work to do: the outcome is a refutation that waits for ever,
// and is not too long to trace.
func (o *Outcome) HasHang(options Options) bool {
	h := o.Hang
	return options.Explain != explainOff && o.Result.Verdict == result.Refuted && o.Result.Trace != nil &&
		h != nil && h.Trace.Loop != netlist.NoLoop && (h.Attempt == nil || h.Attempt.Endless) &&
		int64(len(h.Trace.Inputs))*int64(h.Goal.Netlist.NumVars()) <= replayWork*options.effort()
}

// Explain returns the result with the cause of its hang, and with an assumption that removes it. It adds
// only what it finds well within the property's time-out, and changes neither the verdict nor the evidence.
func (o *Outcome) Explain(ctx context.Context, options Options) result.Property {
	r, h := o.Result, o.Hang
	if !o.HasHang(options) {
		return r
	}
	j := newJob(h.Goal.Design, o.property, options)
	j.began = j.began.Add(-time.Duration(r.Seconds * float64(time.Second)))
	spare := min(j.given.Timeout/spareShare, mostSpare) / time.Duration(options.effort())
	searching, cancel := j.limit(ctx, -spare*4/3)
	defer cancel()
	telling, cancel := j.limit(ctx, -spare)
	defer cancel()
	if telling.Err() != nil {
		return r
	}
	r.Trace = fault.Guard(telling, j.faults, 0, r.Trace, func() *result.Trace {
		names := naming.Of(h.Goal.Design)
		loop, err := cause.Find(telling, h, names)
		if err != nil {
			return o.Result.Trace
		}
		c, blamed := &result.Cause{Reset: loop.Reset(), Fate: result.Unknown}, []netlist.Var(nil)
		if options.Explain != explainCause && searching.Err() == nil {
			c, blamed = j.remedies(names, options).Find(searching, loop)
		}
		t, err := wave.Caused(telling, h, names, c, loop.Tell(c, blamed))
		if err != nil {
			return o.Result.Trace
		}
		return t
	})
	r.Faults = slices.Concat(r.Faults, j.faults.All())
	return r
}

func (j job) remedies(names *naming.Names, options Options) remedy.Search {
	s := remedy.Search{Design: j.problem.Design, Property: j.given, Names: names, Solver: j.problem.Solver, Effort: options.effort(), Judge: judge, Faults: j.faults}
	s.Decide = func(ctx context.Context, p spec.Property, engine string, solver sat.Factory) (result.Property, *hang.Hang) {
		options.Solver, options.Engine, p.WorstCase = solver, engine, false
		o, err := Property(ctx, s.Design, p, options)
		if err != nil { // A hint or a lemma does not suit the assumption.
			return result.Property{Verdict: result.Undecided}, nil
		}
		for _, text := range o.Result.Faults {
			j.faults.Add(errors.New(text))
		}
		return o.Result, o.Hang
	}
	return s
}
