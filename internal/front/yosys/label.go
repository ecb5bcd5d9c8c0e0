package yosys

import (
	"bytes"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/headway-hw/headway/aiger"
	"github.com/headway-hw/headway/netlist"
)

// probeMark parts a label from the role of its probe.
const probeMark = ".headway_probe_"

// probes is a techmap file that keeps each assertion, and adds wires that are named
// after its label and carry its operands.
const probes = `(* techmap_celltype = "$live" *)
module live(input A, input EN);
  \$live _TECHMAP_REPLACE_ (.A(A), .EN(EN));
  wire \_TECHMAP_REPLACE_` + probeMark + `goal = A;
  wire \_TECHMAP_REPLACE_` + probeMark + `when = EN;
endmodule
(* techmap_celltype = "$assert" *)
module safe(input A, input EN);
  \$assert _TECHMAP_REPLACE_ (.A(A), .EN(EN));
  wire \_TECHMAP_REPLACE_` + probeMark + `holds = A;
  wire \_TECHMAP_REPLACE_` + probeMark + `when = EN;
endmodule
`

// label writes the AIGER file probed without its probes, and with the names that they
// give to its properties. Yosys promises no order of properties, so a label goes only
// to a property whose gates are exactly those of the label's operands.
func label(w io.Writer, probed []byte) error {
	const name = "the model from Yosys"
	n, err := aiger.Read(bytes.NewReader(probed), name)
	if err != nil {
		return err
	}
	// Comparing gates makes new ones, which must stay out of the model.
	scratch, err := aiger.Read(bytes.NewReader(probed), name)
	if err != nil {
		return err
	}
	operands := map[string]map[string]netlist.Lit{}
	for _, output := range n.Outputs {
		for alias := range strings.FieldsSeq(output.Name) {
			if label, role, ok := strings.Cut(alias, probeMark); ok && !strings.Contains(label, "_TECHMAP_REPLACE_") {
				if operands[label] == nil {
					operands[label] = map[string]netlist.Lit{}
				}
				operands[label][role] = output.Lit
			}
		}
	}
	for _, label := range slices.Sorted(maps.Keys(operands)) {
		when, ok := operands[label]["when"]
		if !ok {
			continue
		}
		if holds, ok := operands[label]["holds"]; ok {
			bad := scratch.And(when, holds.Not())
			if i := slices.IndexFunc(n.Bad, func(s netlist.Signal) bool { return s.Name == "" && s.Lit == bad }); i >= 0 {
				n.Bad[i].Name = label
			}
		}
		if goal, ok := operands[label]["goal"]; ok {
			for i := range n.Justice {
				if n.Justice[i].Name == "" && monitors(scratch, i, when, goal) {
					n.Justice[i].Name = label
					break
				}
			}
		}
	}
	dropProbes(n)
	return aiger.Write(w, n, aiger.Binary)
}

// monitors reports whether a justice property is Yosys's monitor of "each when is
// followed by goal". The monitors' inputs and latches are the last of the file.
func monitors(n *netlist.Netlist, index int, when, goal netlist.Lit) bool {
	input, latch := len(n.Inputs)-len(n.Justice)+index, len(n.Latches)-len(n.Fairness)-2*(len(n.Justice)-index)
	if input < 0 || latch < 0 {
		return false
	}
	armed, done := n.Latches[latch], n.Latches[latch+1]
	return armed.Next == n.Or(armed.Lit, n.And(n.Inputs[input].Lit, when)) &&
		done.Next == n.Or(done.Lit, n.And(armed.Next, goal)) &&
		slices.Equal(n.Justice[index].Lits, []netlist.Lit{n.And(armed.Lit, done.Lit.Not())})
}

func dropProbes(n *netlist.Netlist) {
	without := func(aliases string) string {
		return strings.Join(slices.DeleteFunc(strings.Fields(aliases), func(a string) bool { return strings.Contains(a, probeMark) }), " ")
	}
	for i := range n.Inputs {
		n.Inputs[i].Name = without(n.Inputs[i].Name)
	}
	for i := range n.Latches {
		n.Latches[i].Name = without(n.Latches[i].Name)
	}
	for i := range n.Outputs {
		n.Outputs[i].Name = without(n.Outputs[i].Name)
	}
	n.Outputs = slices.DeleteFunc(n.Outputs, func(s netlist.Signal) bool { return s.Name == "" })
}
