package monitor

import (
	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/internal/kernel/sva/leaf"
	"github.com/headway-hw/headway/netlist"
)

// marks are the local variables that the attempt sought assigns at most once, on a thread of its
// choice. Such a variable can have any value from the start and keep it, if the assignment becomes
// the demand that the values are equal. So (a, v = x) |-> s_eventually y == v is a plain response.
type marks struct {
	marked, assigned leaf.Set
	// constants has their values.
	constants values
}

// noteAssignments unmarks what the sequence n may assign twice, or on a thread that is not chosen.
func (b *builder) noteAssignments(n *sva.Node, chosen bool) {
	if n == nil {
		return
	}
	for _, item := range n.Items {
		v := leaf.Set(1) << b.layer.Index(item.To)
		if !chosen || b.assigned&v != 0 {
			b.marked &^= v
		}
		b.assigned |= v
	}
	chosen = chosen && n.Op != sva.Repeat && n.Op != sva.FirstMatch
	b.noteAssignments(n.X, chosen)
	b.noteAssignments(n.Y, chosen)
}

func (b *builder) makeMarks() {
	b.constants = make(values, len(b.variables))
	for i, v := range b.variables {
		if b.marked.Has(i) {
			b.constants[i] = make(netlist.Vec, v.width)
			for bit := range v.width {
				b.constants[i][bit] = b.input(source{state: b.root, variable: i, bit: bit})
			}
		}
	}
}

func (b *builder) withMarks(v values) values {
	for i, bits := range b.constants {
		if bits != nil {
			v = v.with(i, bits)
		}
	}
	return v
}
