// Package solvers names the SAT solvers that this binary was built with.
package solvers

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/headway-hw/headway/sat"
)

// The names that --solver takes.
const (
	embeddedName = "embedded"
	cadicalName  = "cadical"
)

// Solver is a back end and its name.
type Solver struct {
	Name string
	New  sat.Factory
}

// All returns the solvers in this build, the default first.
func All() []Solver {
	return append([]Solver{{embeddedName, sat.New}}, linked()...)
}

// ByName returns the solver called name, or the default if name is empty.
func ByName(name string) (sat.Factory, error) {
	for _, s := range All() {
		if s.Name == cmp.Or(name, embeddedName) {
			return s.New, nil
		}
	}
	if name == cadicalName {
		return nil, errors.New("this binary was built without CaDiCaL: install its library (Debian: apt-get install g++ libcadical-dev), " +
			"then run `make build-cadical` in Headway's source folder")
	}
	return nil, fmt.Errorf("unknown solver %q: choose %s or %s", name, embeddedName, cadicalName)
}
