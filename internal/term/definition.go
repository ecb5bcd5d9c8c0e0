package term

import "github.com/headway-hw/headway/netlist"

// Definition gives a value a name, which begins with "$".
type Definition struct {
	Name  string
	Value Term
}

// Define returns a term that is value and is written as name. Whoever passes its text on must
// pass on its [Definitions].
func Define(name string, value Term) Term {
	same := func(_ *netlist.Netlist, operands []Term) netlist.Vec { return operands[0].bits }
	return (&operator{open: name, isName: true, binding: primary, gates: same}).apply(nil, value)
}

// Definitions returns those that the text of terms needs, each after those that it needs itself.
func Definitions(terms ...Term) (all []Definition) {
	seen := map[*node]bool{}
	var visit func(Term)
	visit = func(t Term) {
		if seen[t.node] {
			return
		}
		seen[t.node] = true
		for _, x := range t.operands {
			visit(x)
		}
		if t.op != nil && t.op.isName {
			all = append(all, Definition{t.op.open, t.operands[0]})
		}
	}
	for _, t := range terms {
		visit(t)
	}
	return all
}
