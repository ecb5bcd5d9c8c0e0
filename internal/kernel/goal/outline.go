package goal

import "github.com/headway-hw/headway/netlist"

// ArrayReads returns the inputs of g's netlist that stand for what its design, an outline, reads from its arrays.
func (g *Goal) ArrayReads() (inputs []netlist.Lit) {
	for _, i := range g.Design.ArrayReads() {
		if l, found := g.Cone.Find(g.Design.Netlist.Inputs[i].Lit); found {
			inputs = append(inputs, l)
		}
	}
	return inputs
}
