package spec

import (
	"cmp"

	"github.com/headway-hw/headway/internal/kernel/claim"
)

// familyKey makes a family of a property.
const familyKey = "for"

// expandFamilies replaces each family of the file by its members.
func (r *reader) expandFamilies() {
	var e expander
	top := Property{}.Under(r.file.Settings)
	r.expand(&e, r.top, &top, nil)
	r.file.Settings = top.Settings()

	tables := r.properties
	r.properties = nil
	for _, t := range tables {
		before, faults := len(r.properties), len(r.faults)
		member := func(at indices) error {
			if p := *t.property; len(r.faults) == faults { // the others would repeat a fault
				r.expand(&e, t.table, &p, at)
				r.properties = append(r.properties, propertyTable{t.table, &p})
			}
			return nil
		}
		var err error
		if header := t.family.Value; header == "" {
			err = member(nil)
		} else if err = e.each(header, nil, member); err == nil && len(r.properties) == before {
			r.fail(t.seen[familyKey], "the family %.60q has no member; a range runs upwards", header)
		}
		if err != nil {
			r.properties = r.properties[:before]
			r.fail(t.seen[familyKey], "%s is wrong: %v", familyKey, err)
		}
	}
}

// expand gives p, a copy of what t was read into, texts and lists of its own for one member.
func (r *reader) expand(e *expander, t *table, p *Property, at indices) {
	check := func(key string, err error) {
		if err != nil {
			r.fail(t.seen[key], "%s is wrong: %v", key, err)
		}
	}
	one := func(key string, text *string) {
		member, err := e.text(*text, at)
		if familyStart().MatchString(*text) && key != "name" {
			r.fail(t.seen[key], `%s is one expression; for a family of properties, add a line such as for = "i in 0..3"`, key)
		}
		*text = cmp.Or(member, *text)
		check(key, err)
	}
	list := func(key string, texts *[]claim.Text, parse func(claim.Text) error) {
		items := *texts
		*texts = nil
		for _, item := range items {
			members, err := e.items(item.Value, at)
			for i := 0; i < len(members) && err == nil; i++ {
				*texts = append(*texts, claim.Text{Value: members[i], Place: item.Place})
				if parse != nil {
					err = parse(claim.Text{Value: members[i]})
				}
			}
			check(key, err)
		}
	}
	if at != nil {
		one("name", &p.Name)
	}
	one("when", &p.When.Value)
	one(p.Kind.Key(), &p.Subject.Value)
	one("reset", &p.Reset.Value)
	list("uses", &p.Uses, nil)
	list("assume", &p.Assume, nil)
	list("fair", &p.Fair, nil)
	list("abstract", &p.Abstract, nil)
	list("measure", &p.Measure, nil)
	list("invariant", &p.Invariant, nil)
	list("cut", &p.Cut, nil)
	list("ghost", &p.Ghost, func(text claim.Text) error {
		_, err := parseGhost(text)
		return err
	})
	list("let", &p.Let, func(text claim.Text) error {
		_, err := parseLet(text)
		return err
	})
}
