package solvers

import (
	"strings"
	"testing"

	"github.com/headway-hw/headway/sat"
)

func TestEveryNameGivesAWorkingSolver(t *testing.T) {
	for _, named := range append(All(), Solver{Name: ""}) {
		newSolver, err := ByName(named.Name)
		if err != nil {
			t.Fatal(err)
		}
		s := newSolver()
		l := s.NewVar().Lit()
		s.AddClause(l)
		if got := s.Solve(t.Context(), sat.Unlimited, l.Not()); got != sat.Unsat {
			t.Errorf("%q finds a contradiction %v", named.Name, got)
		}
		s.Close()
	}
}

func TestErrorsSayWhatToDo(t *testing.T) {
	advice := map[string]string{"minisat": "choose embedded or cadical"}
	if len(linked()) == 0 {
		advice["cadical"] = "libcadical-dev"
	}
	for name, want := range advice {
		if _, err := ByName(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}
