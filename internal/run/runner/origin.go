package runner

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/filelist"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/front/yosys"
	"github.com/headway-hw/headway/internal/kernel/source"
	"github.com/headway-hw/headway/internal/run/rtl"
)

// Origin tells of a design in Verilog, as it was asked for. That is the same in every shard.
type Origin struct {
	// Spec is the file that asks for it, or empty for the sources of the command line.
	Spec string
	spec.Point
	// Flags, with the sources or the spec file, ask for it again.
	Flags spec.Verilog
	Yosys string

	// top is that of the command line's sources, once it is known.
	top   string
	model *model
	// warnings are those of its lists.
	warnings []string
}

// IsSource reports whether a path of an invocation is part of its design in Verilog: a
// file with such a name, or a list with its mark.
func IsSource(path string) bool { return yosys.IsSource(path) || filelist.IsList(path) }

// name is what results call the design. Until its top is known, that is its first source.
func (j *Job) name() string {
	switch o := j.Origin; {
	case o == nil:
		return j.Path
	case o.Spec != "":
		return o.Name(o.Spec)
	default:
		_, first := filelist.Cut(o.Verilog.Sources[0])
		return cmp.Or(o.top, first)
	}
}

// args returns the arguments that ask for the design, and for no other point of its sweep.
func (o *Origin) args() []string {
	v := o.Flags.With(spec.Verilog{Top: o.top, Params: o.Swept})
	if o.Spec != "" {
		v.Sources = []string{o.Spec}
	}
	if o.Yosys != "" {
		return append(v.Args(), "--yosys", o.Yosys)
	}
	return v.Args()
}

// origins returns the designs of a property of f, or else one nil for a design that is a file.
// The flags are for the command line's sources if there are any, and else for those of spec files.
func (p *planner) origins(f *spec.File, property spec.Property) (origins []*Origin) {
	flags := p.Verilog
	if f.Path == "" && f.Verilog.IsDesign() {
		return []*Origin{{Point: spec.Point{Verilog: flags}, Flags: flags, Yosys: p.Yosys}}
	} else if flags.IsDesign() {
		flags = spec.Verilog{}
	}
	for _, point := range f.Points(property, flags) {
		origins = append(origins, &Origin{Spec: f.Path, Point: point, Flags: flags, Yosys: p.Yosys})
	}
	if origins == nil {
		return []*Origin{nil}
	}
	return origins
}

// listed is what sources came to. They are read once, as a pipe must be.
type listed struct {
	*filelist.Contents
	err error
}

// findModel gives o its model, which it shares with all that ask for the same.
func (p *planner) findModel(o *Origin) {
	v := o.Verilog
	sources := strings.Join(v.Sources, "\x00")
	l, known := p.listed[sources]
	if !known {
		l.Contents, l.err = filelist.Read(v.Sources)
		p.listed[sources] = l
	}
	if l.err != nil {
		o.model = &model{request: yosys.Request{Top: v.Top}, err: l.err}
		return
	}
	request := rtl.Request(v, l.Contents, p.Yosys)
	key := rtl.Key(request)
	if p.models[key] == nil {
		p.models[key] = &model{request: request}
	}
	o.model, o.warnings = p.models[key], l.Warnings
}

// VerilogOf returns the one design in Verilog that a command without properties is given: paths
// are its sources, or a spec file that names some. For another file it has no sources.
func VerilogOf(paths []string, flags spec.Verilog) (spec.Verilog, error) {
	if IsSource(paths[0]) {
		flags.Sources = paths
		return flags, nil
	} else if !(input{path: paths[0]}).isSpec() {
		return spec.Verilog{}, nil
	}
	f, err := spec.Read(paths[0])
	if err != nil {
		return spec.Verilog{}, err
	}
	var v spec.Verilog
	var labels []string
	seen := map[string]bool{}
	for _, property := range f.Stated() {
		for _, point := range f.Points(property, flags) {
			if v = point.Verilog; !seen[v.ID()] {
				seen[v.ID()], labels = true, append(labels, "("+point.Label+")")
			}
		}
	}
	if len(labels) == 0 {
		return v, fmt.Errorf(`%s: this looks like a spec file, and names no Verilog; give its design, or use "headway check"`, source.Name(f.Path))
	}
	if len(labels) > 1 {
		const most = 4
		return v, fmt.Errorf("%s: the file has %d designs, such as %s; choose one with --param or --top, or give the model that check --out has kept",
			source.Name(f.Path), len(labels), strings.Join(labels[:min(len(labels), most)], " and "))
	}
	return v, nil
}

// ErrMapOfVerilog refuses a map for a design in Verilog.
var ErrMapOfVerilog = errors.New("--map goes with AIGER only; Verilog holds its own names")

// checkVerilogFlags refuses flags that no design takes.
func (p *planner) checkVerilogFlags() error {
	hasVerilog := slices.ContainsFunc(p.list, func(job Job) bool { return job.Origin != nil })
	if hasVerilog && p.Map != "" {
		return ErrMapOfVerilog
	}
	if hasVerilog || slices.ContainsFunc(p.list, func(job Job) bool { return job.Err != nil }) {
		return nil
	}
	return StrayFlags(p.Verilog)
}

// StrayFlags returns the error for each flag that is set in v, of a command that has no Verilog.
func StrayFlags(v spec.Verilog) (err error) {
	for _, row := range v.Table() {
		if len(row.Texts()) > 0 {
			err = errors.Join(err, fmt.Errorf("--%s goes with Verilog files (*.v, *.sv), and none is given", row.Name))
		}
	}
	return err
}
