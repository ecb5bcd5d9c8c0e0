package runner

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/spec"
)

var errNothingToCheck = errors.New("nothing to check: the design has no property of its own; " +
	"state one with --reaches E, --often E or --when A --reaches E, or in a spec file " +
	`("headway signals" lists the names to use)`)

// choice is what a job comes to once its design is known.
type choice struct {
	properties []spec.Property // with different titles
	links      []*link         // one for each property
	tasks      []*Task         // likewise
	offered    []string        // every name that would have chosen a property
	err        error
}

// choose puts the design's own properties in the place of the tasks that stand
// for them, and keeps those that only names and all that they need, unless only is empty.
func choose(d outline, tasks []Task, only []string) choice {
	var c choice
	taken := map[string]bool{}
	for i := range tasks {
		task := &tasks[i]
		for _, name := range append([]string{task.Builtin()}, only...) {
			if other := d.labelled(name); other != "" {
				err := fmt.Errorf("%s is the label of one property and the position of another; write $%s for the first, or $%[1]s", name, other)
				return choice{offered: only, err: err}
			}
		}
		properties := expand(d, task.Property)
		if len(properties) == 0 && len(only) == 0 {
			c.err = errNothingToCheck
			if d.Outputs > 0 {
				c.err = fmt.Errorf("%w; if its outputs are its bad states, as in old AIGER files, add --outputs-are-bad", c.err)
			}
		}
		for _, p := range properties {
			if !task.Claimed {
				names := namesOf(d, p)
				c.offered = append(c.offered, names...)
				if len(only) > 0 && !task.link.wanted && !slices.ContainsFunc(names, func(name string) bool { return slices.Contains(only, name) }) {
					continue
				}
			}
			l := task.link
			if task.Title() == "" {
				l = &link{property: p, needs: l.needs}
			}
			// Several spec files may use one title on one design.
			for title := p.Title(); taken[p.Title()]; title = p.Name {
				p.Name = fmt.Sprintf("%s (%s)", title, cmp.Or(task.Spec, "command line"))
			}
			taken[p.Title()] = true
			c.properties, c.links, c.tasks = append(c.properties, p), append(c.links, l), append(c.tasks, task)
		}
	}
	return c
}

func expand(d outline, p spec.Property) []spec.Property {
	if id, marked := strings.CutPrefix(p.Builtin(), "$"); marked && d.has(id) {
		p.Name, p.Subject.Value = p.Title(), id
	}
	if p.Title() != "" {
		return []spec.Property{p}
	}
	own := slices.Clone(d.Builtins)
	for i := range own {
		own[i] = own[i].Under(p.Settings())
		own[i].Design, own[i].Map, own[i].Verilog = p.Design, p.Map, p.Verilog
		if d.labelled(own[i].Builtin()) != "" {
			own[i].Name = "$" + own[i].Builtin()
		}
	}
	return own
}

func (d outline) has(id string) bool {
	_, found := d.Names[id]
	return found
}

// labelled returns the position of the property whose label is id, if id is another's position.
func (d outline) labelled(id string) string {
	if other := d.Positions[id]; d.has(id) && other != id {
		return other
	}
	return ""
}

// namesOf returns the title of p and, if it is the design's own, its other names.
func namesOf(d outline, p spec.Property) []string {
	names := []string{p.Title()}
	if p.Builtin() == "" {
		return names
	}
	names = slices.Concat(names, []string{p.Builtin(), "$" + p.Builtin()}, d.Names[p.Builtin()])
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// checkNames refuses each name in only that no design offered.
func checkNames(only, offered []string) error {
	const most = 20
	slices.Sort(offered)
	offered = slices.Compact(offered)
	shown := slices.DeleteFunc(slices.Clone(offered), func(name string) bool {
		_, plain := slices.BinarySearch(offered, strings.TrimPrefix(name, "$"))
		return strings.HasPrefix(name, "$") && plain
	})
	known := "there are none"
	if len(shown) > 0 {
		known = "the names are " + strings.Join(shown[:min(len(shown), most)], ", ")
	}
	if len(shown) > most {
		known += fmt.Sprintf(" and %d more", len(shown)-most)
	}
	var errs []error
	for _, name := range only {
		if _, ok := slices.BinarySearch(offered, name); !ok {
			errs = append(errs, fmt.Errorf("--property: no property is called %q; %s", name, known))
		}
	}
	return errors.Join(errs...)
}
