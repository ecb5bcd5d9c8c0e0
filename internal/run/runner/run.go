package runner

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"path"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/source"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/output/store"
	"github.com/headway-hw/headway/internal/prove"
)

// Options say how to run a plan. Each callback may be nil, and no two ever run at
// once, but for Page.
type Options struct {
	// Workers is how many properties are checked at a time, at least 1, and
	// bounds the designs in memory.
	Workers int
	// Worker returns the command of a process that calls [Serve]. Such processes do the
	// work of a plan with several designs or a memory limit. Without Worker, all is done
	// in this process, with no limit on memory.
	Worker func() *exec.Cmd
	// Solver is the name of the solver, or empty for the default.
	Solver string
	// Prove holds for each property. The run gives it its Solver and its Chain.
	Prove prove.Options
	// Repeat has the flags that ask for the settings and these options again.
	Repeat []string
	// Out is the folder for evidence and the journal, or empty for none. A property whose
	// files cannot be written gets an error in place of its verdict. The verdicts in the
	// journal are taken over for as long as that is there; its proofs are checked again.
	Out string
	// Folder is Out, claimed. Without it the models of designs in Verilog are not kept.
	Folder *store.Folder
	// Shard, if set, leaves all but every Count-th job to other runs.
	Shard *result.Shard
	// Strict is as in [result.Run].
	Strict bool
	// Baseline, if set, offers its proofs and models, and gives each property its earlier verdict.
	Baseline *Baseline

	// Building is called with each stage of the making of a model, and with "" at its end.
	Building func(path, stage string)
	// Start is called when work on a property begins.
	Start func(path, title string)
	// Progress is called as soon as a property has its verdict.
	Progress func(Progress)
	// Page writes a design's page, at its Report, if there is an Out.
	Page func(out string, d *result.Design) error
	// Done is called for each design, in order. The result then holds none of them.
	Done func(*result.Design)
	// Keep is called for each property of each design that could be read, in order:
	// with the terms of its proof if it is proved, and else as it was given.
	Keep func(spec.Property)

	// Tests set these.
	prove        prover
	leastReading time.Duration
}

// Progress is a verdict, and how far the run has come.
type Progress struct {
	Path string
	// Property has the caveats of the design too.
	Property *result.Property
	// Job is the design's index among those of the shard, and Properties how many it has.
	Job, Properties int
}

// Size returns the number of jobs in a shard, or in all if that is nil.
func (p *Plan) Size(shard *result.Shard) int {
	if shard == nil {
		return len(p.Jobs)
	}
	return (len(p.Jobs) - shard.Index + shard.Count) / shard.Count
}

// Run checks every job, and may be called once. When ctx ends, what is left is undecided. A design of
// which Only chooses nothing is left out.
//
// The result is valid even with an error, which is about a name in Only. A shard that
// cannot tell whether another has a name leaves that to the merge.
func (p *Plan) Run(ctx context.Context, o Options) (*result.Run, error) {
	if o.prove == nil {
		o.prove = prove.Property
	}
	o.Workers, o.leastReading = max(o.Workers, 1), cmp.Or(o.leastReading, leastReadingTime)
	size := p.Size(o.Shard)
	r := &run{
		Options: o, plan: p, shard: *cmp.Or(o.Shard, &result.Shard{Index: 1, Count: 1}),
		slots: make(chan struct{}, o.Workers), jobs: make([]jobState, len(p.Jobs)), finished: map[int]*report{},
		result: result.Run{Format: result.Format, Shard: result.ShardOf(o.Shard, p), Strict: o.Strict, Designs: []result.Design{}},
	}
	if p.hasVerilog() {
		r.beginModels()
		defer os.RemoveAll(r.scratch)
	}
	if o.Worker != nil && (size > 1 || slices.ContainsFunc(p.Jobs, limitsMemory)) {
		r.pool = &pool{command: o.Worker, cores: coresEach(o.Workers, size), scratch: r.scratch}
		defer r.pool.close()
	}
	named := r.findTop(ctx)
	if !named && ctx.Err() != nil {
		r.result.Interrupted = true
		return &r.result, nil
	}
	if r.folders = p.folders(); p.hasVerilog() {
		r.placeModels(named)
	}
	r.earlier = o.Baseline.match(p.Jobs, r.folders)
	r.prepare()
	r.expectModels(ctx)
	var next atomic.Int64
	work := func() {
		for turn := int(next.Add(1)) - 1; turn < size; turn = int(next.Add(1)) - 1 {
			r.finish(turn, r.check(ctx, turn*r.shard.Count+r.shard.Index-1))
		}
	}
	var others sync.WaitGroup
	for range min(o.Workers, size) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
	r.result.Interrupted = r.interrupted.Load()
	r.result.Vanished = append(r.result.Vanished, o.Baseline.unmatched(r.earlier)...)
	if r.unread {
		return &r.result, nil // an unknown name may well be that design's
	}
	if known := r.noteOtherShards(); known {
		return &r.result, checkNames(p.Only, r.offered)
	}
	r.result.Shard.Unmatched = slices.DeleteFunc(slices.Clone(p.Only), func(name string) bool { return slices.Contains(r.offered, name) })
	return &r.result, nil
}

func limitsMemory(job Job) bool {
	return slices.ContainsFunc(job.Tasks, func(t Task) bool { return t.Memory > 0 })
}

type run struct {
	Options
	models
	plan  *Plan
	shard result.Shard
	pool  *pool         // nil if all is done in this process
	slots chan struct{} // holds one for each design being read or property being proved

	folders  []string           // by job
	earlier  []*result.Design   // by job
	jobs     []jobState         // by job
	attempts map[*link]*attempt // for the properties that others need

	interrupted atomic.Bool

	mutex    sync.Mutex      // guards the callbacks and what follows
	finished map[int]*report // by turn, until all earlier turns are
	handed   int             // the number of turns that went on to result
	result   result.Run
	offered  []string
	unread   bool
}

// mine reports whether a job belongs to this run's shard.
func (r *run) mine(job int) bool { return job%r.shard.Count == r.shard.Index-1 }

// noteOtherShards notes the names that they offer, and reports whether the plan knows them all.
func (r *run) noteOtherShards() (known bool) {
	known = true
	for i, job := range r.plan.Jobs {
		if r.mine(i) {
			continue
		}
		known = known && job.Err == nil
		for _, task := range job.Tasks {
			if !task.Claimed && task.Title() != "" {
				r.offered = append(r.offered, task.Title())
			}
			known = known && task.Title() != "" && task.Builtin() == ""
		}
	}
	return known
}

// report is what became of one job.
type report struct {
	result.Design
	read     bool
	offered  []string
	vanished []result.Vanished
	faults   []string
	kept     []spec.Property
}

// fail notes a fault, unless an earlier property had the same, and makes sure that
// it names the design.
func (r *report) fail(text string) {
	if name := source.Name(r.Path); r.read && !strings.HasPrefix(text, name+":") {
		text = name + ": " + text
	}
	if !slices.Contains(r.faults, text) {
		r.faults = append(r.faults, text)
		r.Error = strings.Join(r.faults, "\n")
	}
}

func (r *report) isEmpty() bool { return r.Error == "" && len(r.Properties) == 0 }

func (r *run) check(ctx context.Context, index int) *report {
	job := &r.plan.Jobs[index]
	out := &report{Design: result.Design{Path: job.name(), Properties: []result.Property{}}}
	if r.Shard != nil {
		out.Order = index + 1
	}
	if job.Err != nil {
		out.fail(job.Err.Error())
		r.writePage(index, out)
		return out
	}
	r.slots <- struct{}{}
	j := r.open(ctx, index)
	<-r.slots
	if !r.jobs[index].needed {
		r.jobs[index].open = nil
		if job.Origin != nil {
			defer job.Origin.model.release()
		}
	}
	out.read = j.fault == "" && !j.skipped
	if job.Origin != nil {
		r.describe(job, out)
	}
	out.Caveats, out.Warnings = slices.Clone(j.caveats), caveat.Union(out.Warnings, j.warnings)
	if r.Out != "" {
		out.Digest = j.digest
	}
	if len(r.plan.Only) > 0 {
		out.offered = j.offered
	}
	if j.err != nil {
		out.fail(j.err.Error())
	}
	if j.fault != "" {
		out.fail(j.fault)
		if err := r.clearUnread(index); err != nil {
			out.fail(err.Error())
		}
	}
	for i, a := range r.decideAll(ctx, j) {
		p := j.properties[i]
		if a.Err != "" {
			out.fail(a.Err)
		} else {
			out.Properties = append(out.Properties, a.Result)
		}
		if a.Result.Verdict == result.Proved {
			p.Options = a.Hinted
		}
		if r.Keep != nil && out.read {
			out.kept = append(out.kept, p)
		}
	}
	if out.Accept(nil); out.read && out.Error == "" {
		out.vanished = vanished(r.earlier[index], &out.Design, out.offered)
	}
	if j.skipped {
		r.interrupted.Store(true)
	} else {
		r.writePage(index, out)
	}
	return out
}

// decideAll returns an answer for each property of j.
func (r *run) decideAll(ctx context.Context, j *openJob) []answer {
	answers := make([]answer, len(j.links))
	waits := make([]bool, len(j.links)) // for help
	var provers sync.WaitGroup
	for i, l := range j.links {
		r.await(ctx, l)
		mayWait := r.attempts[l] == nil && j.helpsOthers(i)
		if waits[i] = mayWait && r.wasHelped(j, i); waits[i] {
			continue
		}
		r.slots <- struct{}{}
		provers.Go(func() {
			defer func() { <-r.slots }()
			if r.attempts[l] != nil {
				answers[i] = *r.share(ctx, l)
			} else {
				own := *l
				own.used = own.used || mayWait
				answers[i] = *r.decide(ctx, j, &own, j.properties[i].Title(), j.places[i])
			}
			if waits[i] = mayWait && answers[i].isOpen(); answers[i].Err == "" && !waits[i] {
				r.announce(j, i, &answers[i].Result)
			}
		})
	}
	provers.Wait()
	r.help(ctx, j, answers, waits)
	return answers
}

// announce completes the verdict of a job's i-th property, and tells of it.
func (r *run) announce(j *openJob, i int, verdict *result.Property) {
	index, p := j.reading.Index, j.links[i].property
	verdict.ExpectedToFail, verdict.Accept = p.Expect == spec.Fail, p.Accept
	if was := propertyOf(r.earlier[index], verdict.Name); was != nil {
		verdict.Was, verdict.Bound = was.Verdict, verdict.Bound.Since(was.Bound)
	}
	if verdict.Reason == reasonInterrupted {
		return
	}
	verdict.Command = r.command(j.reading.Job.Origin, j.tasks[i], p)
	whole := (&result.Design{Caveats: j.caveats}).Standing(verdict)
	if verdict.NewCaveats = nil; r.Baseline != nil {
		verdict.NewCaveats = newCaveats(r.earlier[index], whole)
	}
	r.notify(func() {
		if r.Progress != nil {
			r.Progress(Progress{Path: j.reading.Job.name(), Property: whole, Job: index / r.shard.Count, Properties: len(j.links)})
		}
	})
}

func (r *run) writePage(index int, out *report) {
	if r.Page == nil || r.Out == "" || out.isEmpty() {
		return
	}
	r.slots <- struct{}{}
	defer func() { <-r.slots }()
	out.Report = path.Join(r.folders[index], "index.html")
	if err := Guard(out.Report, func() error { return r.Page(r.Out, &out.Design) }); err != nil {
		out.Report = ""
		out.fail(err.Error())
	}
}

func (r *run) notify(callback func()) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	callback()
}

// finish keeps a job's report, and hands on all that no earlier job holds up.
func (r *run) finish(turn int, done *report) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.finished[turn] = done
	for ; r.finished[r.handed] != nil; r.handed++ {
		next := r.finished[r.handed]
		delete(r.finished, r.handed)
		r.offered = append(r.offered, next.offered...)
		r.unread = r.unread || !next.read
		r.result.Vanished = append(r.result.Vanished, next.vanished...)
		for _, p := range next.kept {
			r.Keep(p)
		}
		switch {
		case next.isEmpty():
		case r.Done != nil:
			r.Done(&next.Design)
		default:
			r.result.Designs = append(r.result.Designs, next.Design)
		}
	}
}
