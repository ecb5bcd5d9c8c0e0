package runner

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/headway-hw/headway/internal/front/filelist"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/front/yosys"
	"github.com/headway-hw/headway/internal/kernel/source"
	"github.com/headway-hw/headway/internal/output/store"
	"github.com/headway-hw/headway/internal/run/rtl"
)

// model is the one making of a design in Verilog, by whichever of its jobs needs it first.
type model struct {
	request yosys.Request
	// settings are those of all its properties, and give the limits.
	settings []spec.Options

	once   sync.Once
	err    error
	record rtl.Record
	reused bool
	// file is in the run's scratch folder, until none of its users is left.
	file  string
	users atomic.Int32
}

// models is what a run with Verilog needs beside.
type models struct {
	scratch string
	// programs is empty if models are neither kept nor sought.
	programs string
	shelf    rtl.Shelf
	// fault, if set, is why no model can be kept.
	fault error
}

// buildGrace is how long a worker has to report by itself that a model took too long.
const buildGrace = 5 * time.Second

func (p *Plan) hasVerilog() bool {
	return slices.ContainsFunc(p.Jobs, func(job Job) bool { return job.Origin != nil })
}

// beginModels puts the models of an earlier run out of sight. The caller removes the scratch folder.
func (r *run) beginModels() {
	r.scratch, r.fault = os.MkdirTemp("", "headway-model-")
	if r.Folder != nil && r.fault == nil {
		r.fault = r.Folder.HideModels()
	}
	for _, job := range r.plan.Jobs {
		if job.Origin == nil {
			continue
		}
		m := job.Origin.model
		for _, task := range job.Tasks {
			m.settings = append(m.settings, task.Options)
		}
		if r.shelf == nil && m.err == nil && (r.Folder != nil || r.Baseline != nil) {
			r.programs, r.shelf = rtl.Programs(m.request.Program), rtl.Shelf{}
		}
	}
	if r.shelf == nil {
		return
	}
	if r.Baseline != nil {
		r.shelf.Add(r.Baseline.folder)
	}
	if r.Folder != nil && Resumable(r.Out) {
		r.shelf.Add(filepath.Join(r.Out, store.Journal))
	}
}

// findTop names the design of the command line, on which the names of all folders depend. Only
// its model may tell, so every shard then makes that. It reports whether the name is known.
func (r *run) findTop(ctx context.Context) (known bool) {
	for i, job := range r.plan.Jobs {
		if o := job.Origin; o != nil && o.Spec == "" {
			if o.top = o.model.request.Top; o.top == "" && r.make(ctx, i) == nil {
				o.top = o.model.record.Top
			}
			return o.top != ""
		}
	}
	return true
}

// placeModels gives each design in Verilog its file. Where all names are known, the models that
// this run does not replace come back in sight: a spec file may name one as its design.
func (r *run) placeModels(allKnown bool) {
	var replaced []string
	for i := range r.plan.Jobs {
		job := &r.plan.Jobs[i]
		if job.Origin == nil || r.Folder == nil {
			continue
		}
		name, top := r.folders[i], job.Origin.top
		if other := slices.Index(r.folders, strings.ToLower(top)); top != "" && (other < 0 || other == i || r.plan.Jobs[other].Origin == nil) {
			name = top
		}
		if job.Path = filepath.Join(r.Out, store.ModelFile(name)); !r.isIdle(job) {
			replaced = append(replaced, store.ModelFile(name))
		}
	}
	if r.Folder != nil && r.fault == nil && allKnown {
		r.fault = r.Folder.ShowModels(replaced)
	}
	if r.shelf != nil && r.Baseline != nil && r.Baseline.folder == filepath.Join(r.Out, store.Journal) {
		r.shelf.Add(r.Out) // a design may have another name now
	}
}

// expectModels counts the users of each model. It makes at once any that another job has as its
// design, as the spec files that the first release saved do.
func (r *run) expectModels(ctx context.Context) {
	named := map[string]bool{}
	for i, job := range r.plan.Jobs {
		if job.Origin != nil && (r.mine(i) || r.jobs[i].needed) {
			job.Origin.model.users.Add(1)
		} else if job.Origin == nil && strings.HasSuffix(job.Path, store.ModelExtension) {
			named[filelist.Identity(job.Path)] = true
		}
	}
	for i, job := range r.plan.Jobs {
		if job.Origin != nil && len(named) > 0 && named[filelist.Identity(job.Path)] {
			r.open(ctx, i)
		}
	}
}

// release says that one of the model's jobs has ended for good.
func (m *model) release() {
	if m.users.Add(-1) == 0 && m.file != "" {
		_ = os.Remove(m.file) // else it goes with its folder
	}
}

// isIdle reports whether Only is sure to choose nothing of a design in Verilog, which then needs no model.
func (r *run) isIdle(job *Job) bool {
	only := r.plan.Only
	return job.Origin != nil && len(only) > 0 && !slices.ContainsFunc(job.Tasks, func(t Task) bool {
		return t.Claimed || t.link.wanted || t.Title() == "" || t.Builtin() != "" || slices.Contains(only, t.Title())
	})
}

// provide sees to it that the model of j is at its Path. The caller holds a slot.
func (r *run) provide(ctx context.Context, j *openJob) error {
	job := &j.reading.Job
	m := job.Origin.model
	err := r.make(ctx, j.reading.Index)
	if err == nil && r.Folder == nil {
		job.Path = m.file
	} else if err == nil {
		err = r.keep(m, filepath.Base(job.Path))
	}
	if err != nil && job.Origin.Spec != "" {
		return fmt.Errorf("%s: %w", job.name(), err)
	}
	return err
}

func (r *run) keep(m *model, name string) error {
	file, err := os.Open(m.file)
	if err == nil {
		defer file.Close()
		err = r.Folder.KeepModel(name, file, bytes.NewReader(m.record.Text()))
	}
	if err != nil {
		return fmt.Errorf("keeping the model of %s: %w", m.record.Top, err)
	}
	return nil
}

// withoutModel returns an error's text with the design's name in the place of its model's path.
func (j *Job) withoutModel(text string) string {
	if j.Origin == nil || j.Path == "" {
		return text
	}
	name, model := source.Name(j.name()), source.Name(j.Path)+": "
	// A fault in a spec file has that name in its place already.
	return strings.NewReplacer(model+name+":", name+":", model, name+": ", j.Path+": ", name+": ").Replace(text)
}

// describe says in the report of a design in Verilog where it came from.
func (r *run) describe(job *Job, out *report) {
	o := job.Origin
	if out.Warnings, out.Spec = o.warnings, o.Spec; !out.read || r.isIdle(job) {
		return
	}
	if out.Params, out.ModelReused = o.model.request.Params, o.model.reused; r.Folder != nil {
		out.Model = filepath.Base(job.Path)
	}
}

// make makes or finds the model of a job, unless that has been tried.
func (r *run) make(ctx context.Context, index int) error {
	job := &r.plan.Jobs[index]
	m := job.Origin.model
	m.once.Do(func() {
		if m.err != nil {
			return
		} else if m.err = r.fault; m.err != nil {
			return
		}
		made := r.shelf.Find(rtl.Key(m.request), r.programs)
		if m.reused = made != nil; !m.reused {
			if made, m.err = r.build(ctx, job.name(), m); m.err != nil {
				return
			}
		}
		folder := filepath.Join(r.scratch, fmt.Sprint(index))
		m.record, m.file = made.Record, filepath.Join(folder, store.ModelFile(made.Top))
		if m.err = os.Mkdir(folder, 0o700); m.err == nil {
			m.err = os.WriteFile(m.file, made.AIGER, 0o600)
		}
	})
	return m.err
}

// build has a worker make the model of the design with this name, or else makes it here.
func (r *run) build(ctx context.Context, name string, m *model) (*rtl.Model, error) {
	tell := func(stage string) {
		r.notify(func() {
			if r.Building != nil {
				r.Building(name, stage)
			}
		})
	}
	tell("starting")
	defer tell("")
	q := &request{Job: Job{Path: name}, Index: noJob, Build: new(m.request), Programs: r.programs, stage: tell}
	q.Build.Timeout, q.Memory = readingLimits(r.leastReading, m.settings)
	q.Build.Memory = int64(q.Memory)
	var a *answer
	if r.pool != nil {
		a = r.pool.run(ctx, q, max(q.Build.Timeout+buildGrace, 0))
	} else {
		a = q.build(ctx)
	}
	if a.Err != "" {
		return nil, errors.New(a.Err)
	}
	return a.Model, nil
}

// build carries out a request that has a Build.
func (q *request) build(ctx context.Context) *answer {
	a := new(answer)
	q.Build.Progress = q.stage
	if err := Guard(q.Job.Path, func() (err error) {
		a.Model, err = rtl.Make(ctx, *q.Build, q.Programs)
		return err
	}); err != nil {
		return failure(err)
	}
	return a
}
