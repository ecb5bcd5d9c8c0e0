package runner

import (
	"cmp"
	"slices"

	"github.com/headway-hw/headway/internal/front/option"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
)

// command returns a POSIX shell command that checks p, which task stands for, again.
func (r *run) command(origin *Origin, task *Task, p spec.Property) string {
	design, property := []string{option.PathArg(cmp.Or(task.Spec, task.Design))}, []string{"--property", p.Title()}
	if origin != nil {
		design = origin.args()
	}
	switch {
	case task.Claimed && p.Kind == claim.Responds:
		property = []string{"--when", p.When.Value, "--" + p.Kind.Flag(), p.Subject.Value}
	case task.Claimed:
		property = []string{"--" + p.Kind.Flag(), p.Subject.Value}
	case r.plan.outputsAreBad:
		property = slices.Insert(property, 0, "--outputs-are-bad")
	}
	return option.Shell(slices.Concat([]string{"headway", "check"}, design, property, r.Repeat)...)
}
