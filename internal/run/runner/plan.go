package runner

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/headway-hw/headway/internal/front/spec"
)

// Invocation is what a user asks for.
type Invocation struct {
	// Paths are designs, spec files and folders.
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
	// Origin is set if one of Paths was made from source files.
	Origin *Origin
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
	// Origin is set if the design was made from source files.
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
	p := planner{Invocation: r, jobs: map[[2]string]int{}}
	inputs := find(r.Paths)
	specs, named := readSpecs(inputs)
	done := map[string]bool{}
	for i, in := range inputs {
		id := identity(in.path)
		if done[id] || in.found && named[id] {
			continue
		}
		done[id] = true
		switch {
		case r.Origin != nil && r.Origin.Fault != "" && in.path == r.Origin.Path:
			p.list = append(p.list, Job{Path: in.path, Origin: r.Origin, Err: errors.New(r.Origin.Fault)})
		case in.err != nil:
			p.list = append(p.list, Job{Path: in.path, Err: in.err})
		case specs[i] != nil:
			p.addFile(specs[i])
		default:
			p.addFile(&spec.File{Design: in.path})
		}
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
		if in.err != nil || !in.isSpec() {
			continue
		}
		if specs[i], in.err = spec.Read(in.path); in.err == nil {
			for _, property := range stated(specs[i]) {
				named[identity(property.Design)] = true
			}
		}
	}
	return specs, named
}

// stated returns the properties of f, or else one that stands for its design's own.
func stated(f *spec.File) []spec.Property {
	if len(f.Properties) == 0 {
		return []spec.Property{{Design: f.Design, Map: f.Map}}
	}
	return f.Properties
}

type planner struct {
	Invocation
	list []Job
	jobs map[[2]string]int // from a design and its map to an index in list
}

// addFile adds the tasks of a spec file. A bare design is a file with no Path.
func (p *planner) addFile(f *spec.File) {
	shared := p.Defaults.With(f.Settings)
	var tasks []Task
	var links, own []*link
	claimed := map[[2]string]bool{}
	for _, property := range stated(f) {
		mapPath := cmp.Or(p.Map, property.Map)
		add := func(t Task) *link {
			t.Design, t.Map, t.Spec = property.Design, mapPath, f.Path
			t.Property = t.Under(shared.With(t.Settings()).With(p.Settings))
			if t.Claimed {
				t.Expect = "" // the file's expectation is of its own properties
			}
			t.link = &link{property: t.Property}
			tasks, links = append(tasks, t), append(links, t.link)
			return t.link
		}
		if key := [2]string{identity(property.Design), identity(mapPath)}; !claimed[key] {
			claimed[key] = true
			for _, stated := range p.Claims {
				add(Task{Property: stated, Claimed: true})
			}
		}
		own = append(own, add(Task{Property: property}))
	}
	if err := connect(links, own); err != nil {
		p.list = append(p.list, Job{Path: cmp.Or(f.Path, f.Design), Err: err})
		return
	}
	for _, t := range tasks {
		if t.Claimed || slices.Contains(p.Only, t.Title()) || slices.Contains(p.Only, t.Builtin()) {
			t.link.wantNeeds()
		}
	}
	for _, t := range tasks {
		i := p.job(t.Design, t.Map)
		job := &p.list[i]
		t.Design, t.Map = job.Path, job.Map
		t.link.job, t.link.property = i, t.Property
		if t.Claimed || len(p.Claims) == 0 || len(p.Only) > 0 || t.link.wanted {
			job.Tasks = append(job.Tasks, t)
		}
	}
}

// job returns the index of a design's job, which it adds if need be.
func (p *planner) job(design, mapPath string) int {
	key := [2]string{identity(design), identity(mapPath)}
	i, ok := p.jobs[key]
	if !ok {
		i = len(p.list)
		p.jobs[key] = i
		p.list = append(p.list, Job{Path: design, Map: mapPath})
		if p.Origin != nil && key[0] == identity(p.Origin.Path) {
			p.list[i].Origin = p.Origin
		}
	}
	return i
}
