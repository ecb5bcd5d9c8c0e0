package runner

import (
	"cmp"
	"fmt"
	"io"
	"os"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/source"
	"github.com/headway-hw/headway/internal/output/atomicfile"
)

// CheckSpecPath returns an error if path would not be read as a spec file, or if
// writing it would destroy an input of the plan, or confuse its properties.
func (p *Plan) CheckSpecPath(path string) error {
	if target, err := os.Stat(path); err == nil {
		if target.IsDir() {
			return fmt.Errorf("%s is a folder", path)
		}
		for _, job := range p.Jobs {
			inputs := []string{job.Path, job.Map}
			for _, task := range job.Tasks {
				inputs = append(inputs, task.Spec)
			}
			for _, input := range inputs {
				if info, err := os.Stat(input); err == nil && os.SameFile(target, info) {
					return fmt.Errorf("%s is an input of this run; choose another file", path)
				}
			}
		}
	}
	if !hasSpecName(path) {
		return fmt.Errorf("%s: the name of a spec file must end in .toml, such as proof.headway.toml", path)
	}
	return p.checkNeededNames()
}

// checkNeededNames refuses to merge properties of one name if another refers to it:
// they would be renamed, and the reference would change its meaning.
func (p *Plan) checkNeededNames() error {
	seen, needed := map[[2]string]bool{}, map[[2]string]bool{}
	for _, job := range p.Jobs {
		for _, task := range job.Tasks {
			title := [2]string{task.Title(), task.link.design.verilog}
			needed[title] = needed[title] || task.link.ranked || task.link.used
			if seen[title] && needed[title] {
				return fmt.Errorf("several properties are called %q, and another refers to that name; save one spec file at a time", task.Title())
			}
			seen[title] = true
		}
	}
	return nil
}

// SaveSpec writes properties, as [Options.Keep] got them, to a spec file. A title
// that an earlier property has gets its design added, or a number if both are of one design in Verilog.
func SaveSpec(path string, properties []spec.Property) error {
	if len(properties) == 0 {
		return fmt.Errorf("%s is not written: there is no property to save", path)
	}
	f := &spec.File{Path: path, Design: properties[0].Design, Map: properties[0].Map}
	taken := map[[2]string]bool{}
	for _, p := range properties {
		if p.Design != f.Design || p.Map != f.Map {
			f.Design, f.Map = "", ""
		}
		verilog := p.Verilog.ID()
		for taken[[2]string{p.Title(), verilog}] {
			p.Name = fmt.Sprintf("%s (%s)", p.Title(), cmp.Or(source.Name(p.Design), "2"))
		}
		taken[[2]string{p.Title(), verilog}] = true
		f.Properties = append(f.Properties, p)
	}
	var designs []*spec.Verilog
	for i := range f.Properties {
		designs = append(designs, &f.Properties[i].Verilog)
	}
	f.Verilog = spec.Hoist(designs)
	return atomicfile.Write(path, func(w io.Writer) error { return spec.Write(w, f) })
}
