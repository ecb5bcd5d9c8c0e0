package slang

import (
	"slices"

	"github.com/headway-hw/headway/internal/front/yosys/rewrite"
	"github.com/headway-hw/headway/internal/front/yosys/rtlil"
)

// freeing has the cell that drives a wire with an attribute, or with a kind of fact.
var freeing = []struct{ mark, cell string }{
	{rewrite.AnyFact, "$anyseq"},
	{rewrite.AnyFirstFact, "$anyconst"},
	{rewrite.FirstMark, "$initstate"},
	{rewrite.BoxFact, rewrite.BoxOutput},
}

// free drives the wires whose values the source leaves open. Slang has tied them to their first values.
func (m *module) free() error {
	facts := rewrite.Facts(m.Module)
	cellOf := func(name string, attributes rtlil.Values) string {
		for _, f := range freeing {
			if facts[name[1:]][f.mark] != "" || attributes.Has(f.mark) {
				return f.cell
			}
		}
		return ""
	}
	for _, memory := range m.Memories {
		if cellOf(memory.Name, memory.Attributes) != "" {
			return &Error{memory.Attributes.Line(), "an unpacked array cannot be left free; make it a packed one"}
		}
	}
	cells := map[*rtlil.Wire]string{}
	for _, w := range m.Wires {
		if cell := cellOf(w.Name, w.Attributes); cell != "" {
			cells[w] = cell
			delete(w.Attributes, "init")
		}
	}
	if len(cells) == 0 {
		return nil
	}
	m.Connections = slices.DeleteFunc(m.Connections, func(a rtlil.Assignment) bool {
		return len(a.Left) > 0 && cells[a.Left[0].Wire] != "" && !slices.ContainsFunc(a.Right, func(c rtlil.Chunk) bool { return c.Wire != nil }) &&
			!slices.ContainsFunc(a.Left, func(c rtlil.Chunk) bool { return c.Wire != a.Left[0].Wire })
	})
	// A register that starts at any value needs nothing more.
	for _, s := range m.clocked {
		for _, u := range s.Updates {
			if w := only(u.Left); cells[w] == "$anyconst" {
				delete(cells, w)
			}
		}
	}
	for _, w := range m.Wires {
		if cells[w] != "" {
			m.Cells = append(m.Cells, &rtlil.Cell{Type: cells[w], Name: w.Name, Attributes: w.Attributes, Ports: map[string]rtlil.Signal{"Y": whole(w)}})
		}
	}
	return nil
}
