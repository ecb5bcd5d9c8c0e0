package sat

import (
	"bytes"
	"fmt"
	"os/exec"
	"slices"
	"testing"

	"github.com/headway-hw/headway/internal/testkit/testtool"
)

func askCadical(t testing.TB, clauses [][]Lit, units []Lit) Status {
	t.Helper()
	var body bytes.Buffer
	vars := 0
	for _, l := range units {
		clauses = append(slices.Clip(clauses), []Lit{l})
	}
	for _, clause := range clauses {
		for _, l := range clause {
			vars = max(vars, int(l.Var())+1)
			fmt.Fprint(&body, l.Dimacs(), " ")
		}
		body.WriteString("0\n")
	}
	cmd := exec.CommandContext(t.Context(), testtool.Need(t, "cadical"), "-q", "-n")
	cmd.Stdin = bytes.NewReader(fmt.Appendf(nil, "p cnf %d %d\n%s", vars, len(clauses), &body))
	out, err := cmd.CombinedOutput()
	switch cmd.ProcessState.ExitCode() {
	case 10:
		return Sat
	case 20:
		return Unsat
	}
	t.Fatalf("cadical: %v\n%s", err, out)
	return Unknown
}

// confirm has CaDiCaL check the answer to the last query: the failed assumptions
// must be unsatisfiable, and the exact part of a model must extend to a full one.
func (c *circuit) confirm(t *testing.T, status Status, assumptions []Lit) {
	t.Helper()
	units := slices.Clone(assumptions)
	if status == Unsat {
		units = slices.DeleteFunc(units, func(l Lit) bool { return !c.s.Failed(l) })
	} else {
		for v, n := range c.s.cone.nodes {
			if l := Var(v).Lit(); !n.defined || n.holds > 0 {
				units = append(units, l.NotIf(!c.s.Value(l)))
			}
		}
	}
	if want := askCadical(t, c.clauses, units); status != want {
		t.Fatalf("the answer is %v, but CaDiCaL finds its evidence %v", status, want)
	}
}

func TestAgainstCadical(t *testing.T) {
	for _, p := range []problem{
		{"random", random3SAT, 180},
		{"product", productMiter, 5},
		{"sum", sumMiter, 12},
		{"monotone", monotoneMiter, 24},
		{"unrolling", unrolling, 8},
	} {
		t.Run(p.name, func(t *testing.T) {
			for seed := range uint64(4) {
				c := newCircuit(seed)
				assumptions := p.build(c, p.size)
				// Without some of its assumptions a query may well have a model.
				for _, n := range []int{len(assumptions), len(assumptions) / 4} {
					c.confirm(t, c.s.Solve(t.Context(), Unlimited, assumptions[:n]...), assumptions[:n])
				}
			}
		})
	}
}
