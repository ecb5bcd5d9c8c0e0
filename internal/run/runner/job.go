package runner

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/source"
	"github.com/headway-hw/headway/internal/output/atomicfile"
	"github.com/headway-hw/headway/internal/output/result"
)

// Reading a design may take as much as its most generous property, and at least this.
const (
	leastReadingTime   = 10 * time.Second
	leastReadingMemory = 64 << 20
)

// ReadingLimits returns the limits on reading a design whose properties have these
// settings. A memory of 0 is no limit.
func ReadingLimits(settings ...spec.Options) (time.Duration, spec.Size) {
	return readingLimits(leastReadingTime, settings)
}

func readingLimits(deadline time.Duration, settings []spec.Options) (time.Duration, spec.Size) {
	memory, limited := spec.Size(leastReadingMemory), true
	for _, s := range settings {
		deadline, memory, limited = max(deadline, s.Timeout), max(memory, s.Memory), limited && s.Memory > 0
	}
	if !limited {
		return deadline, 0
	}
	return deadline, memory
}

const reasonInterrupted = "the run was interrupted"

// jobState is a job's place in a run. Unless it is needed by others, it is open only
// while it is checked, so memory does not grow with the number of designs.
type jobState struct {
	needed bool
	once   sync.Once
	open   *openJob
}

// openJob is a job whose design has been read, unless there is a fault or it is skipped.
type openJob struct {
	reading  request
	deadline time.Duration // for reading
	// here is the design if this process holds it, and not the workers.
	here   *loaded
	digest string
	fault  string
	// caveats and warnings are those of the design's source.
	caveats  []caveat.Caveat
	warnings []string
	// fromSource says that it was made of Verilog.
	fromSource bool
	// skipped says that the run was interrupted first. Nothing is decided then.
	skipped bool

	choice
	places []evidence
}

// open reads the design of a job, unless that has been done. The caller holds a slot.
func (r *run) open(ctx context.Context, index int) *openJob {
	state, job := &r.jobs[index], &r.plan.Jobs[index]
	state.once.Do(func() {
		j := r.newJob(index)
		state.open = j
		a := &answer{}
		if ctx.Err() == nil && !r.isIdle(job) {
			a = r.read(ctx, j)
		}
		if j.skipped = ctx.Err() != nil; j.skipped {
			a = &answer{Outline: outline{Builtins: []spec.Property{{Claim: claim.Claim{Name: "the design's own properties"}}}}}
		}
		if j.digest, j.fault = a.Outline.Digest, j.reading.Job.withoutModel(a.Err); j.fault != "" {
			return
		}
		j.caveats, j.warnings = slices.Clone(a.Outline.Caveats), a.Outline.Warnings
		for i := range j.caveats {
			j.caveats[i].Accepted = false // that is for the user to say, and not the file
		}
		j.fromSource = a.Outline.FromSource
		j.choice = choose(a.Outline, job.Tasks, r.plan.Only)
		if j.places = r.places(index, j.properties); !r.mine(index) {
			clear(j.places)
		} else if r.Out != "" {
			atomicfile.Sweep(filepath.Join(r.Out, r.folders[index]))
		}
	})
	return state.open
}

func (r *run) newJob(index int) *openJob {
	job := r.plan.Jobs[index]
	var settings []spec.Options
	for _, task := range job.Tasks {
		settings = append(settings, task.Options)
	}
	job.Tasks = nil
	j := &openJob{reading: request{Job: job, Index: index, Digest: r.Out != "" || r.pool != nil, OutputsAreBad: r.plan.outputsAreBad}}
	j.deadline, j.reading.Memory = readingLimits(r.leastReading, settings)
	return j
}

// read has a worker read the design, or else reads it into j.
func (r *run) read(ctx context.Context, j *openJob) *answer {
	q := &j.reading
	if q.Job.Origin != nil {
		if err := r.provide(ctx, j); err != nil {
			return failure(err)
		}
	}
	if r.pool != nil && !q.Job.isStream() {
		return r.pool.run(ctx, q, j.deadline)
	}
	var timedOut <-chan time.Time
	// A program that feeds this one may take as long as it likes.
	if r.pool != nil && !isInherited(q.Job.Path) && !isInherited(q.Job.Map) {
		timedOut = time.After(j.deadline)
	}
	var l *loaded
	done := make(chan error, 1)
	go func() {
		var err error
		l, err = q.load()
		done <- err
	}()
	select {
	case err := <-done:
		if err != nil {
			return failure(err)
		}
		j.here = l
		return &answer{Outline: l.outline}
	case <-timedOut:
		return q.timedOut(j.deadline)
	case <-ctx.Done():
		return failure(context.Cause(ctx))
	}
}

// decide returns the answer for l, from the journal or from a try. The caller holds a
// slot, and has awaited l.
func (r *run) decide(ctx context.Context, j *openJob, l *link, title string, files evidence) *answer {
	q := j.reading
	q.Property, q.Title, q.Memory, q.Solver, q.Files = &l.property, title, l.property.Memory, r.Solver, files
	q.Options, q.Help = r.Prove, l.help
	q.Options.NoWitness = r.Out == ""
	q.Ranked, q.Used, q.Hinted = l.ranked, l.used, r.Keep != nil
	old := r.earlier[q.Index]
	if was := propertyOf(old, title); was != nil && was.Verdict == result.Proved {
		q.Earlier = &earlier{r.Baseline.folder, *was}
	}
	a := r.try(ctx, j, l, &q)
	a.Err = q.Job.withoutModel(a.Err)
	switch {
	case a.Err == "":
		return a
	case ctx.Err() != nil:
		r.interrupted.Store(true)
		// The old files stay: they may be the baseline of the run that resumes.
		return q.undecided(reasonInterrupted)
	}
	if err := files.clear(); err != nil && err.Error() != a.Err {
		return failure(errors.Join(errors.New(a.Err), err))
	}
	return a
}

func (r *run) try(ctx context.Context, j *openJob, l *link, q *request) (a *answer) {
	if ctx.Err() != nil {
		return failure(context.Cause(ctx))
	}
	if err := r.addChain(q, l); err != nil {
		return failure(err)
	}
	if old := q.recall(j.digest); old != nil {
		if old.Verdict == result.Refuted || old.Verdict == result.Undecided {
			return &answer{Result: *old}
		}
		again := *q
		again.Resumed = old
		if a = r.dispatch(ctx, j, &again); a.Result.Verdict == result.Proved {
			return a
		} else if ctx.Err() != nil {
			return failure(context.Cause(ctx))
		}
	}
	r.notify(func() {
		if r.Start != nil && r.mine(q.Index) {
			r.Start(q.Job.name(), q.Title)
		}
	})
	return r.dispatch(ctx, j, q)
}

// dispatch has q carried out, and keeps the verdict in the journal.
func (r *run) dispatch(ctx context.Context, j *openJob, q *request) (a *answer) {
	if j.here != nil {
		a = q.run(ctx, j.here, r.prove)
	} else {
		a = r.pool.run(ctx, q, q.deadline(j.deadline))
	}
	if a.Err != "" || q.Resumed != nil && a.Result.Verdict != result.Proved {
		return a
	}
	// Each worker reads for itself, and invariants of one design must not reach another.
	if !slices.Contains([]string{"", j.digest}, a.Outline.Digest) {
		return failure(fmt.Errorf("%s: the file changed during the run", source.Name(q.Job.Path)))
	}
	if err := q.record(j.digest, a); err != nil {
		return failure(err)
	}
	return a
}
