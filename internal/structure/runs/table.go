package runs

import (
	"slices"

	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// Table gives the samples in which each literal of a netlist holds. It evaluates a literal when
// it is first asked for, and later only in the rows that are new. The netlist may grow.
type Table struct {
	n    *netlist.Netlist
	rows func() int
	// given returns the samples of a literal that need not be evaluated, or nil.
	given   func(netlist.Var) (Set, netlist.Lit)
	columns map[netlist.Lit]Set
	values  Values
	marks   []uint32
	stamp   uint32
}

// NewColumns returns so many empty sets of so many rows, for one who goes through them row by row.
// They lie an odd number of cache lines apart, and so do not push each other out of the cache.
func NewColumns(count, rows int) []Set {
	const line = 8
	stride := ((rows+line-1)/line | 1) * line
	all, columns := make(Set, count*stride), make([]Set, count)
	for i := range columns {
		columns[i] = all[i*stride : i*stride+rows : (i+1)*stride]
	}
	return columns
}

// Column returns the samples in which l holds. It is good until rows are added.
func (t *Table) Column(l netlist.Lit) Set {
	if column := t.columns[l]; len(column) == t.rows() {
		return column
	}
	return t.Word(netlist.Vec{l})[0]
}

// Word returns the column of each of lits. That is quicker than asking for one at a time.
func (t *Table) Word(lits netlist.Vec) Word {
	rows := t.rows()
	var stale netlist.Vec
	for _, l := range lits {
		if len(t.columns[l]) == rows {
			continue
		}
		if column, same := t.given(l.Var()); column != nil && same == l {
			t.columns[l] = column[:rows]
		} else {
			stale = append(stale, l)
		}
	}
	slices.SortFunc(stale, func(a, b netlist.Lit) int { return len(t.columns[a]) - len(t.columns[b]) })
	for len(stale) > 0 {
		from, alike := len(t.columns[stale[0]]), 1
		for alike < len(stale) && len(t.columns[stale[alike]]) == from {
			alike++
		}
		t.extend(stale[:alike], from, rows)
		stale = stale[alike:]
	}
	return logic.Map(lits, func(l netlist.Lit) Set { return t.columns[l] })
}

// known returns a column of v or of its negation, if one is at hand.
func (t *Table) known(v netlist.Var, rows int) (Set, netlist.Lit) {
	for _, l := range [...]netlist.Lit{v.Lit(), v.Lit().Not()} {
		if column := t.columns[l]; len(column) == rows {
			return column, l
		}
	}
	return t.given(v)
}

// extend evaluates roots in some rows.
func (t *Table) extend(roots netlist.Vec, from, to int) {
	grown := t.n.NumVars() - len(t.values)
	t.values, t.marks = append(t.values, make(Values, grown)...), append(t.marks, make([]uint32, grown)...)
	t.stamp++
	var leaves netlist.Vec
	var inputs Word
	gates := compile(t.n, roots, func(v netlist.Var) bool {
		if t.marks[v] == t.stamp {
			return false
		}
		t.marks[v] = t.stamp
		column, l := t.known(v, to)
		if column != nil {
			leaves, inputs = append(leaves, l), append(inputs, column)
		}
		return column == nil
	})
	outputs := logic.Map(roots, func(l netlist.Lit) Set { return slices.Grow(t.columns[l][:from], to-from)[:to] })
	for row := from; row < to; row++ {
		if t.n.Poll != nil {
			t.n.Poll()
		}
		for i, l := range leaves {
			t.values.Set(l, inputs[i][row])
		}
		t.values.Eval(gates)
		for i, l := range roots {
			outputs[i][row] = t.values.Of(l)
		}
	}
	for i, l := range roots {
		t.columns[l] = outputs[i]
	}
}

// Values has 64 values for each variable of a netlist.
type Values []uint64

// Of returns the values of l.
func (v Values) Of(l netlist.Lit) uint64 { return v[l>>1] ^ -uint64(l&1) }

// Set gives l its values.
func (v Values) Set(l netlist.Lit, lanes uint64) { v[l>>1] = lanes ^ -uint64(l&1) }

// Gate says that Out is A && B.
type Gate struct {
	Out  netlist.Var
	A, B netlist.Lit
}

// Eval evaluates gates, in their order.
func (v Values) Eval(gates []Gate) {
	for _, g := range gates {
		v[g.Out] = v.Of(g.A) & v.Of(g.B)
	}
}

// Cone returns the gates that roots read within a step, operands first.
func Cone(n *netlist.Netlist, roots netlist.Vec) []Gate {
	seen := make([]bool, n.NumVars())
	return compile(n, roots, func(v netlist.Var) bool {
		first := !seen[v]
		seen[v] = true
		return first
	})
}

// compile is like [Cone], and goes only into the variables for which enter is true.
func compile(n *netlist.Netlist, roots netlist.Vec, enter func(netlist.Var) bool) (gates []Gate) {
	for stack := slices.Clone(roots); len(stack) > 0; {
		v := stack[len(stack)-1].Var()
		stack = stack[:len(stack)-1]
		if enter(v) && n.Kind(v) == netlist.KindAnd {
			a, b := n.Operands(v)
			gates, stack = append(gates, Gate{v, a, b}), append(stack, a, b)
		}
	}
	slices.SortFunc(gates, func(a, b Gate) int { return int(a.Out) - int(b.Out) })
	return gates
}
