package runner

import (
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/headway-hw/headway/internal/design"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/result"
	"github.com/headway-hw/headway/internal/source"
	"github.com/headway-hw/headway/internal/spec"
	"github.com/headway-hw/headway/sat"
)

// Options say how to run a plan. No two callbacks ever run at once, and each
// may be nil.
type Options struct {
	// Workers is how many properties are checked at a time, at least 1, and
	// bounds the designs in memory.
	Workers int
	// Solver makes the solvers. The default is the embedded one.
	Solver sat.Factory
	// Out is the folder for evidence, or empty for none. A property whose files
	// cannot be written gets an error in place of its verdict.
	Out string
	// Progress is called as soon as a property has its verdict.
	Progress func(Progress)
	// Done is called for each design of the result, in order.
	Done func(*result.Design)
	// Keep is called for each property of each design that could be read, in order:
	// with the terms of its proof if it is proved, and else as it was given.
	Keep func(spec.Property)

	// prove is prove.Property, except in tests.
	prove func(context.Context, *design.Design, spec.Property, prove.Options) (*prove.Outcome, error)
}

// Progress is a verdict, and how far the run has come.
type Progress struct {
	Path     string
	Property *result.Property
	// Job is the design's index in the plan, and Properties how many it has.
	Job, Properties int
}

// Run checks every job. Once ctx ends, what is left is undecided. A design of
// which Only chooses nothing is left out.
//
// The result is valid even with an error, which is about a name in Only.
func (p *Plan) Run(ctx context.Context, o Options) (*result.Run, error) {
	if o.prove == nil {
		o.prove = prove.Property
	}
	o.Workers = max(o.Workers, 1)
	r := &run{Options: o, plan: p, folders: p.folders(), slots: make(chan struct{}, o.Workers), finished: make([]*report, len(p.Jobs))}
	r.result = result.Run{Format: result.Format, Designs: []result.Design{}}
	r.prepare()
	var next atomic.Int64
	work := func() {
		for i := int(next.Add(1)) - 1; i < len(p.Jobs); i = int(next.Add(1)) - 1 {
			r.finish(i, r.check(ctx, i))
		}
	}
	var others sync.WaitGroup
	for range min(o.Workers, len(p.Jobs)) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
	if r.unread {
		return &r.result, nil // an unknown name may well be that design's
	}
	return &r.result, checkNames(p.Only, r.offered)
}

type run struct {
	Options
	plan    *Plan
	folders []string      // by job
	slots   chan struct{} // holds one for each design being read or property being proved

	designs  []func() (*design.Design, error) // by job
	attempts map[*link]*attempt               // for the properties that others need

	mutex    sync.Mutex // guards the callbacks and what follows
	finished []*report  // by job
	handed   int        // the number of jobs that went on to result
	result   result.Run
	offered  []string
	unread   bool
}

// report is what became of one job.
type report struct {
	result.Design
	read    bool
	offered []string
	faults  []string
	kept    []spec.Property
}

// fail notes err, unless an earlier property had the same, and makes sure that
// it names the design.
func (r *report) fail(err error) {
	text := err.Error()
	if name := source.Name(r.Path); r.read && !strings.HasPrefix(text, name+":") {
		text = name + ": " + text
	}
	if !slices.Contains(r.faults, text) {
		r.faults = append(r.faults, text)
		r.Error = strings.Join(r.faults, "\n")
	}
}

func (r *run) check(ctx context.Context, index int) *report {
	job := &r.plan.Jobs[index]
	out := &report{Design: result.Design{Path: job.Path, Properties: []result.Property{}}}
	if job.Err != nil {
		out.fail(job.Err)
		return out
	}
	var d *design.Design
	var chosen choice
	r.slots <- struct{}{}
	err := guard(source.Name(job.Path), func() (err error) {
		if d, err = r.designs[index](); err != nil {
			return err
		}
		chosen = choose(d, job.Tasks, r.plan.Only)
		out.read, out.offered = true, chosen.offered
		return chosen.err
	})
	<-r.slots
	if err != nil {
		out.fail(err)
	}
	if !out.read {
		if err := r.clearUnread(index); err != nil {
			out.fail(err)
		}
	}
	verdicts, errs := r.decideAll(ctx, index, d, chosen)
	if r.Keep != nil {
		out.kept = chosen.properties
	}
	for i, err := range errs {
		if err != nil {
			out.fail(err)
		} else {
			out.Properties = append(out.Properties, verdicts[i])
		}
	}
	return out
}

// decideAll shares d among the provers, which only read it. For Keep, it gives each
// proved property the terms of its proof.
func (r *run) decideAll(ctx context.Context, job int, d *design.Design, chosen choice) ([]result.Property, []error) {
	properties := chosen.properties
	verdicts, errs := make([]result.Property, len(properties)), make([]error, len(properties))
	places := r.places(job, properties)
	var provers sync.WaitGroup
	for i, l := range chosen.links {
		r.await(ctx, l)
		r.slots <- struct{}{}
		provers.Go(func() {
			defer func() { <-r.slots }()
			if verdicts[i], errs[i] = r.decide(ctx, d, l, &properties[i], places[i]); errs[i] == nil {
				r.tell(Progress{Path: d.Path, Property: &verdicts[i], Job: job, Properties: len(properties)})
			}
		})
	}
	provers.Wait()
	return verdicts, errs
}

func (r *run) decide(ctx context.Context, d *design.Design, l *link, p *spec.Property, files evidence) (verdict result.Property, err error) {
	if err := files.clear(); err != nil {
		return verdict, err
	}
	select {
	case <-ctx.Done():
		return result.Property{Name: p.Title(), Verdict: result.Undecided, Reason: "the run was interrupted"}, nil
	default:
	}
	err = guard(p.Title(), func() error {
		outcome, err := r.outcome(ctx, d, l)
		if err == nil {
			outcome.Result.Name = p.Title()
			err = files.write(d, outcome)
			verdict = outcome.Result
		}
		if err == nil && r.Keep != nil && verdict.Verdict == result.Proved {
			p.Settings = outcome.Hinted().Settings
		}
		return err
	})
	return verdict, err
}

// guard turns a panic in f, which works on subject, into an error.
func guard(subject string, f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s: internal error, which is a bug in Headway: %v\n%s", subject, cause, debug.Stack())
		}
	}()
	return f()
}

func (r *run) tell(p Progress) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.Progress != nil {
		r.Progress(p)
	}
}

// finish keeps a job's report, and hands on all that no earlier job holds up.
func (r *run) finish(index int, done *report) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.finished[index] = done
	for ; r.handed < len(r.finished) && r.finished[r.handed] != nil; r.handed++ {
		next := r.finished[r.handed]
		r.offered = append(r.offered, next.offered...)
		r.unread = r.unread || !next.read
		for _, p := range next.kept {
			r.Keep(p)
		}
		if next.Error == "" && len(next.Properties) == 0 {
			continue
		}
		r.result.Designs = append(r.result.Designs, next.Design)
		if r.Done != nil {
			r.Done(&next.Design)
		}
	}
}
