package runner

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/prove"
)

// link is a property's place among those of its spec file. Links form no cycle.
type link struct {
	property spec.Property
	design   designKey
	job      int
	needs    []need
	// ranked and used say what other properties need of this one.
	ranked, used bool
	// wanted is set if a property that is checked needs this one.
	wanted bool
	// help is set for a try with other assertions of the design.
	help *helping
}

// need is a use of a property's claim, or else of its ranking.
type need struct {
	*link
	invariant bool
	place     string
}

// connect finds what each of links needs among stated, the properties of its file.
func connect(links, stated []*link) error {
	var errs []error
	titled := map[string][]*link{}
	for _, l := range stated {
		titled[l.property.Title()] = append(titled[l.property.Title()], l)
	}
	for _, l := range links {
		add := func(name, place string, invariant bool) {
			other, err := lookup(titled[name], name, l)
			if err == nil && invariant {
				err = checkUse(l, other)
			}
			if err != nil {
				err = fmt.Errorf("%s: %w", place, err)
				if !slices.ContainsFunc(errs, func(e error) bool { return e.Error() == err.Error() }) {
					errs = append(errs, err)
				}
			} else if !slices.ContainsFunc(l.needs, func(n need) bool { return n.link == other && n.invariant == invariant }) {
				l.needs = append(l.needs, need{other, invariant, place})
				other.used, other.ranked = other.used || invariant, other.ranked || !invariant
			}
		}
		for _, name := range l.property.Uses {
			add(name.Value, name.Place, true)
		}
		for _, r := range prove.References(l.property) {
			add(r.Property, r.Place, false)
		}
	}
	return errors.Join(append(errs, checkCycles(stated))...)
}

// lookup returns the property that user means by name, of those found with that title. Of several on
// designs in Verilog, that is the one on its own design, or else the one whose parameters do not differ from its own.
func lookup(found []*link, name string, user *link) (*link, error) {
	if name == "" || len(found) == 0 {
		return nil, fmt.Errorf("no property is called %q; rank, inside and uses name a property of the same spec file", name)
	}
	if len(found) > 1 && !slices.ContainsFunc(found, func(l *link) bool { return l.design.verilog == "" }) {
		if i := slices.IndexFunc(found, func(l *link) bool { return l.design == user.design }); i >= 0 {
			return found[i], nil
		}
		found = slices.DeleteFunc(slices.Clone(found), func(l *link) bool { return !l.property.Verilog.Agrees(&user.property.Verilog) })
		if len(found) != 1 {
			return nil, fmt.Errorf("%q is a property of several designs, and the parameters of this one do not single one out", name)
		}
	}
	if len(found) > 1 {
		return nil, fmt.Errorf("several properties are called %q; give each its own name", name)
	}
	return found[0], nil
}

func checkUse(from, to *link) error {
	user, used := from.property, to.property
	if a, b := from.design, to.design; a.file != b.file || a.mapFile != b.mapFile || a.verilog != b.verilog {
		return fmt.Errorf("the used property %q is about another design or map", used.Title())
	}
	if err := user.MayUse(used.Claim); err != nil {
		return fmt.Errorf("the used property %q %w", used.Title(), err)
	}
	return nil
}

// checkCycles reports the first circular use.
func checkCycles(links []*link) error {
	var path []*link
	done := map[*link]bool{}
	var visit func(l *link, place string) error
	visit = func(l *link, place string) error {
		if done[l] {
			return nil
		}
		if start := slices.Index(path, l); start >= 0 {
			var titles []string
			for _, on := range append(path[start:], l) {
				titles = append(titles, fmt.Sprintf("%q", on.property.Title()))
			}
			return fmt.Errorf("%s: circular use of properties: %s", place, strings.Join(titles, " needs "))
		}
		path = append(path, l)
		for _, n := range l.needs {
			if err := visit(n.link, n.place); err != nil {
				return err
			}
		}
		path, done[l] = path[:len(path)-1], true
		return nil
	}
	for _, l := range links {
		if err := visit(l, ""); err != nil {
			return err
		}
	}
	return nil
}

// wantNeeds marks all that l needs, however indirectly.
func (l *link) wantNeeds() {
	for _, n := range l.needs {
		if !n.wanted {
			n.wanted = true
			n.wantNeeds()
		}
	}
}
