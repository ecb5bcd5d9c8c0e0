package runner

import (
	"errors"

	"github.com/headway-hw/headway/internal/kernel/claim"
)

// resolve makes the claim of each link stand alone, with the registers of those that it uses.
// It leaves unknown names and circles to [connect].
func resolve(links, stated []*link) error {
	faults, seen := map[string]bool{}, map[*link]bool{}
	var errs []error
	var visit func(l *link)
	visit = func(l *link) {
		if seen[l] {
			return
		}
		seen[l] = true
		var used []claim.Claim
		for _, name := range l.property.Uses {
			if other, err := lookup(stated, name.Value, l); err == nil {
				visit(other)
				used = append(used, other.property.Claim)
			}
		}
		var err error
		if l.property, err = l.property.Resolved(used...); err != nil && !faults[err.Error()] {
			faults[err.Error()], errs = true, append(errs, err)
		}
	}
	for _, l := range links {
		visit(l)
	}
	return errors.Join(errs...)
}
