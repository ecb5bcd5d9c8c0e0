package runner

import (
	"path/filepath"
	"slices"
)

// Origin tells of a design that was made from source files for this run.
type Origin struct {
	// Path is the one of the invocation's Paths that stands for the sources.
	Path string
	// Name takes the place of Path in results.
	Name string
	// Args name the sources again on a command line.
	Args []string
	// Given names them as the user did, which is the same on every machine.
	Given    []string
	Warnings []string
	// Fault, if set, says why there is no design at Path.
	Fault string
}

// name is what results call the design.
func (j *Job) name() string {
	if j.Origin != nil {
		return j.Origin.Name
	}
	return j.Path
}

// model is the name of the design's file in the output folder, if it was made for this run.
func (j *Job) model(out string) string {
	if j.Origin == nil || j.Origin.Fault != "" || out == "" {
		return ""
	}
	return filepath.Base(j.Origin.Path)
}

// portable returns the plan without what differs between the shards of one run: each has
// its own model of the sources.
func (p *Plan) portable() *Plan {
	plain := Plan{Jobs: slices.Clone(p.Jobs), Only: p.Only}
	for i, job := range plain.Jobs {
		if job.Origin == nil {
			continue
		}
		plain.Jobs[i] = Job{Origin: &Origin{Given: job.Origin.Given}}
		for _, task := range job.Tasks {
			task.Design = ""
			plain.Jobs[i].Tasks = append(plain.Jobs[i].Tasks, task)
		}
	}
	return &plain
}
