package expr

import "github.com/headway-hw/headway/internal/kernel/design"

// Notes is what an elaboration found out about the nodes. No value depends on them.
type Notes struct {
	// Operands has each node as an operand, and Alone those that stand in no context.
	Operands, Alone map[Node]Note
	// Contexts has the format to which IEEE 1800 widens a leaf.
	Contexts map[Node]Format
	// Bounds has the range within which an index must lie.
	Bounds map[Node]design.Range
}

// Note is about the value of one node.
type Note struct {
	Format
	// Plain says that it is made of plain decimal numbers alone.
	Plain bool
	// Integer is the value as an index, or beside a signed operand.
	Integer Value
	// Index is that as a number, if it is Constant.
	Index    int
	Constant bool
}

// Annotate is [Tree.Elaborate] or [Tree.ElaborateIEEE], and takes notes.
func (t *Tree) Annotate(scope Scope, ieee bool) (Value, *Notes, error) {
	c := newCompiler(t.Text, scope)
	c.ieee, c.notes = ieee, &Notes{map[Node]Note{}, map[Node]Note{}, map[Node]Format{}, map[Node]design.Range{}}
	v, err := c.run(t.Root)
	return v, c.notes, err
}

func (v value) note() Note {
	integer := v.asInteger()
	index, constant := v.constant()
	return Note{v.format(), v.integer != nil, Value{integer.bits, integer.signed, integer.x}, index, constant}
}

// A nil Notes notes nothing.

func (s *Notes) value(n Node, v value) value {
	if s != nil {
		s.Operands[n] = v.note()
	}
	return v
}

func (s *Notes) whole(n Node, v value) value {
	if s != nil {
		s.Alone[n] = v.note()
	}
	return v
}

func (s *Notes) context(n Node, f Format) {
	if s != nil {
		s.Contexts[n] = f
	}
}

func (s *Notes) bound(n Node, r design.Range) {
	if s != nil {
		s.Bounds[n] = r
	}
}
