package runner

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/source"
)

// command returns a POSIX shell command that checks p, which task stands for, again.
func (r *run) command(origin *Origin, task *Task, p spec.Property) string {
	path := cmp.Or(task.Spec, task.Design)
	if path != source.Stdin && strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	words := []string{"headway", "check", path}
	if origin != nil && task.Spec == "" {
		words = append(words[:2], origin.Args...)
	}
	add := func(flag string, texts ...claim.Text) {
		for _, text := range texts {
			if text.Value != "" {
				words = append(words, "--"+flag, text.Value)
			}
		}
	}
	addIf := func(set bool, flag, value string) {
		if set {
			words = append(words, "--"+flag, value)
		}
	}
	switchIf := func(set bool, flag string) {
		if set {
			words = append(words, "--"+flag)
		}
	}
	switchIf(r.plan.outputsAreBad && !task.Claimed, "outputs-are-bad")
	addIf(!task.Claimed, "property", p.Title())
	if task.Claimed {
		add("when", p.When)
		add(strings.ReplaceAll(p.Kind.Key(), "_", "-"), p.Subject)
	}
	s := r.plan.flags
	add("assume", s.Assume...)
	add("fair", s.Fair...)
	add("reset", s.Reset)
	addIf(s.ResetCycles > 0, "reset-cycles", fmt.Sprint(s.ResetCycles))
	add("abstract", s.Abstract...)
	add("measure", s.Measure...)
	add("invariant", s.Invariant...)
	switchIf(s.NoRefine, "no-refine")
	addIf(r.Engine != "", "engine", r.Engine)
	switchIf(r.NoSimplify, "no-simplify")
	addIf(s.Timeout > 0, "timeout", s.Timeout.String())
	addIf(s.Memory > 0, "memory", s.Memory.String())
	addIf(s.MaxNodes > 0, "max-nodes", fmt.Sprint(s.MaxNodes))
	switchIf(r.Strict, "strict")
	addIf(len(s.Accept) > 0, "accept", caveat.Join(s.Accept, ","))
	addIf(r.plan.mapFlag != "", "map", r.plan.mapFlag)
	addIf(r.Solver != "", "solver", r.Solver)
	for i, word := range words {
		words[i] = shellQuote(word)
	}
	return strings.Join(words, " ")
}

var plainWord = regexp.MustCompile(`^[A-Za-z0-9_./:,+@-]+$`)

func shellQuote(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
