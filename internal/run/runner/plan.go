package runner

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/headway-hw/headway/internal/front/filelist"
	"github.com/headway-hw/headway/internal/front/spec"
)

// Invocation is what a user asks for.
type Invocation struct {
	// Paths are designs, spec files and folders. All for which [IsSource] holds are one design.
	Paths []string
	// Claims take the place of the properties of spec files and designs.
	Claims []spec.Property
	// Only names the properties of spec files and designs to check, besides
	// Claims. With neither, all are checked.
	Only []string
	// OutputsAreBad adds "always !$oN" to a design's own properties, for each output.
	OutputsAreBad bool
	// Map is the Yosys map file of the only design.
	Map string
	// Verilog has the flags for designs in Verilog, and Yosys names the program that reads them.
	Verilog spec.Verilog
	Yosys   string
	// A spec file's settings are added to Defaults, and Settings to those.
	Defaults, Settings spec.Settings
}

// Plan is the work that an invocation stands for.
type Plan struct {
	Jobs []Job
	// Only is as in [Invocation].
	Only []string

	outputsAreBad bool
}

// Job is one design and all that is asked of it.
type Job struct {
	Path, Map string
	// Origin is set if the design is in Verilog. It is then the run that gives it a Path.
	Origin *Origin
	// Err is set if Path is a spec file or folder that could not be read.
	Err   error
	Tasks []Task
}

// Task is a property with all its settings merged. One that claims nothing
// stands for the design's own properties, which planning does not know.
type Task struct {
	spec.Property
	// Spec is the file that the task comes from, if any.
	Spec string
	// Claimed is set for the Claims of an invocation, which Only does not filter.
	Claimed bool

	link *link
}

// NewPlan lists the designs of r in the order of their first mention. A path
// that cannot be read is no error here: it becomes a job that fails.
func NewPlan(r Invocation) (*Plan, error) {
	p := planner{Invocation: r, jobs: map[designKey]int{}, listed: map[string]listed{}, models: map[string]*model{}}
	p.Verilog.Sources = slices.DeleteFunc(slices.Clone(r.Paths), func(path string) bool { return !IsSource(path) })
	inputs := find(r.Paths)
	specs, named := readSpecs(inputs)
	done := map[string]bool{}
	for i, in := range inputs {
		id := filelist.Identity(in.path)
		if in.source {
			id = ""
		}
		if done[id] || in.found && named[id] {
			continue
		}
		done[id] = true
		switch {
		case in.source:
			p.addFile(&spec.File{Verilog: p.Verilog})
		case in.err != nil:
			p.list = append(p.list, Job{Path: in.path, Err: in.err})
		case specs[i] != nil:
			p.addFile(specs[i])
		default:
			p.addFile(&spec.File{Design: in.path})
		}
	}
	if err := p.checkVerilogFlags(); err != nil {
		return nil, err
	}
	if r.Map != "" && len(p.jobs) > 1 {
		return nil, fmt.Errorf("--map fits one design, but there are %d; give each its map in a spec file", len(p.jobs))
	}
	if r.Settings.ResetCycles > 0 && !slices.ContainsFunc(p.list, mayReset) {
		return nil, errors.New("--reset-cycles needs --reset, which says what to hold")
	}
	return &Plan{Jobs: p.list, Only: r.Only, outputsAreBad: r.OutputsAreBad}, nil
}

func mayReset(job Job) bool {
	return job.Err != nil || slices.ContainsFunc(job.Tasks, func(t Task) bool { return t.Reset.Value != "" })
}

// readSpecs returns the spec file of each input that is one, and the identities
// of the designs that they name. It leaves each fault in its input.
func readSpecs(inputs []input) (specs []*spec.File, named map[string]bool) {
	specs, named = make([]*spec.File, len(inputs)), map[string]bool{}
	for i := range inputs {
		in := &inputs[i]
		if in.err != nil || in.source || !in.isSpec() {
			continue
		}
		if specs[i], in.err = spec.Read(in.path); in.err == nil {
			for _, property := range specs[i].Stated() {
				named[filelist.Identity(property.Design)] = true
			}
		}
	}
	return specs, named
}

type planner struct {
	Invocation
	list []Job
	jobs map[designKey]int // an index in list

	listed map[string]listed
	models map[string]*model
}

// designKey is the same for the tasks of one job: the identities of a design and its map, or
// else of a spec file, and a design in Verilog with its label there.
type designKey struct{ file, mapFile, verilog, label string }

func keyOf(p spec.Property, o *Origin) designKey {
	if o != nil {
		return designKey{file: filelist.Identity(o.Spec), verilog: o.Verilog.ID(), label: o.Label}
	}
	return designKey{file: filelist.Identity(p.Design), mapFile: filelist.Identity(p.Map)}
}

// addFile adds the tasks of a spec file. A bare design is a file with no Path.
func (p *planner) addFile(f *spec.File) {
	shared := p.Defaults.With(f.Settings)
	var tasks []Task
	var origins []*Origin // by task
	var links, own []*link
	claimed := map[designKey]bool{}
	for _, property := range f.Stated() {
		property.Map = cmp.Or(p.Map, property.Map)
		for _, origin := range p.origins(f, property) {
			key := keyOf(property, origin)
			add := func(t Task) *link {
				t.Design, t.Map, t.Spec = property.Design, property.Map, f.Path
				t.Property = t.Under(shared.With(t.Settings()).With(p.Settings))
				if origin != nil {
					t.Verilog = origin.Verilog
				}
				if t.Claimed {
					t.Expect = "" // the file's expectation is of its own properties
				}
				t.link = &link{property: t.Property, design: key}
				tasks, origins, links = append(tasks, t), append(origins, origin), append(links, t.link)
				return t.link
			}
			if !claimed[key] {
				claimed[key] = true
				for _, stated := range p.Claims {
					add(Task{Property: stated, Claimed: true})
				}
			}
			own = append(own, add(Task{Property: property}))
		}
	}
	if err := errors.Join(resolve(links, own), connect(links, own)); err != nil {
		p.list = append(p.list, Job{Path: cmp.Or(f.Path, f.Design), Err: err})
		return
	}
	for _, t := range tasks {
		if t.Claimed || slices.Contains(p.Only, t.Title()) || slices.Contains(p.Only, t.Builtin()) {
			t.link.wantNeeds()
		}
	}
	for k, t := range tasks {
		t.Claim = t.link.property.Claim
		i := p.job(t, origins[k])
		job := &p.list[i]
		t.Design, t.Map = job.Path, job.Map
		t.link.job, t.link.property = i, t.Property
		if t.Claimed || len(p.Claims) == 0 || len(p.Only) > 0 || t.link.wanted {
			job.Tasks = append(job.Tasks, t)
		}
	}
}

// job returns the index of the job of t, which it adds if need be.
func (p *planner) job(t Task, origin *Origin) int {
	i, ok := p.jobs[t.link.design]
	if !ok {
		i = len(p.list)
		p.jobs[t.link.design] = i
		p.list = append(p.list, Job{Path: t.Design, Map: t.Map, Origin: origin})
		if origin != nil {
			p.findModel(origin)
		}
	}
	return i
}
