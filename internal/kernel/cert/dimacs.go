package cert

import (
	"context"
	"fmt"
	"io"
	"regexp"
	"strconv"

	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

var obligationName = regexp.MustCompile(`^(use\d+-)?(reset|safety|closure|rank|bound-(reset|safety|closure|sum|visits|falls))$`)

// IsObligationName reports whether an obligation can have this name.
func IsObligationName(name string) bool { return obligationName.MatchString(name) }

// WriteDIMACS writes a formula that is unsatisfiable exactly if o holds. Each case
// has a variable that implies it, and a comment with that variable and its fault.
func (o Obligation) WriteDIMACS(w io.Writer) error {
	var f formula
	e := newTseitin(o.Netlist, &f)
	for _, l := range o.Given {
		f.AddClause(e.lit(l))
	}
	head := fmt.Appendf(nil, "c The obligation %q holds if this formula is unsatisfiable.\n", o.Name)
	// The constant keeps the clause from being empty, which some solvers refuse.
	some := []sat.Lit{e.lit(netlist.False)}
	for _, c := range o.Cases {
		chosen := f.NewVar().Lit()
		for _, l := range c.Lits {
			f.AddClause(chosen.Not(), e.lit(l))
		}
		some = append(some, chosen)
		head = fmt.Appendf(head, "c %d: %+.200q\n", chosen.Dimacs(), c.Fault)
	}
	f.AddClause(some...)
	if _, err := w.Write(fmt.Appendf(head, "p cnf %d %d\n", f.vars, f.clauses)); err != nil {
		return err
	}
	_, err := w.Write(f.text)
	return err
}

// formula is a solver that only takes notes.
type formula struct {
	vars    sat.Var
	clauses int
	text    []byte
}

func (f *formula) NewVar() sat.Var {
	f.vars++
	return f.vars - 1
}

func (f *formula) AddClause(lits ...sat.Lit) {
	for _, l := range lits {
		f.text = append(strconv.AppendInt(f.text, int64(l.Dimacs()), 10), ' ')
	}
	f.text = append(f.text, "0\n"...)
	f.clauses++
}

func (*formula) Solve(context.Context, sat.Budget, ...sat.Lit) sat.Status { return sat.Unknown }
func (*formula) Value(sat.Lit) bool                                       { return false }
func (*formula) Failed(sat.Lit) bool                                      { return false }
func (*formula) Close()                                                   {}
