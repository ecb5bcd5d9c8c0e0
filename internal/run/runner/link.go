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
	job      int
	needs    []need
	// ranked and used say what other properties need of this one.
	ranked, used bool
	// wanted is set if a property that is checked needs this one.
	wanted bool
}

// need is a use of a property's invariant, or else of its ranking.
type need struct {
	*link
	invariant bool
	place     string
}

// connect finds what each of links needs among stated, the properties of its file.
func connect(links, stated []*link) error {
	var errs []error
	for _, l := range links {
		add := func(name, place string, invariant bool) {
			other, err := lookup(stated, name)
			if err == nil && invariant {
				err = checkUse(l.property, other.property)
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

func lookup(stated []*link, name string) (found *link, err error) {
	for _, l := range stated {
		if name == "" || l.property.Title() != name {
			continue
		}
		if found != nil {
			return nil, fmt.Errorf("several properties are called %q; give each its own name", name)
		}
		found = l
	}
	if found == nil {
		return nil, fmt.Errorf("no property is called %q; rank, inside and uses name a property of the same spec file", name)
	}
	return found, nil
}

func checkUse(user, used spec.Property) error {
	if identity(user.Design) != identity(used.Design) || identity(user.Map) != identity(used.Map) {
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
