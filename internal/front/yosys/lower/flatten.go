package lower

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/internal/front/yosys/rewrite"
	"github.com/headway-hw/headway/internal/front/yosys/rtlil"
)

// maxNesting bounds the depth of the hierarchy, which may be recursive.
const maxNesting = 1000

// instance is a module in its place.
type instance struct {
	*circuit
	design   rtlil.Design
	module   *rtlil.Module
	declared *rewrite.Module
	// path is empty for the top, and else ends in a dot.
	path     string
	depth    int
	wires    []vec // by index
	memories map[string]*memory
	// scopes has, for slang, the path of each instance in the module with its definition, and that
	// of each generate block with nil.
	scopes map[string]*rewrite.Module
	// at is the place of what is being lowered.
	at verilog.Place
	// floats is set while the undefined constants are z.
	floats bool
}

// top flattens the design.
func (c *circuit) top(design rtlil.Design, m *rtlil.Module) {
	in := &instance{circuit: c, design: design, module: m}
	in.flatten(nil)
	ports := slices.DeleteFunc(slices.Clone(m.Wires), func(w *rtlil.Wire) bool { return w.Direction == rtlil.Internal })
	slices.SortFunc(ports, func(a, b *rtlil.Wire) int { return cmp.Compare(a.Port, b.Port) })
	for _, w := range ports {
		name, bits := w.Name[1:], in.wires[w.Index]
		if w.Direction == rtlil.Output {
			in.read(rtlil.Signal{{Wire: w, Width: w.Width}})
			continue
		}
		outer := make(vec, w.Width)
		for i := range outer {
			outer[i] = c.add(leaf{kind: port, driver: none})
		}
		c.inputs = append(c.inputs, word{name: name, bits: outer})
		if w.Direction == rtlil.Input {
			c.driveAll(bits, outer)
		} else {
			c.later = append(c.later, func() { c.pad(name, bits, outer) })
		}
	}
}

// flatten adds the instance to the circuit. Ports has the bits that its parent connects.
func (in *instance) flatten(ports map[string]vec) {
	m := in.module
	in.declared = in.marked(m.Attributes, rewrite.ModuleMark)
	home := in.declared.Start
	in.elaborated[in.declared], in.at = true, home
	in.declare(ports)
	if in.source.Slang {
		in.findScopes()
	} else if in.declared.Box {
		in.box()
		in.name()
		return
	}
	locate := func(attributes rtlil.Values) {
		in.poll(0)
		in.at = cmp.Or(in.source.Place(attributes.Line()), home)
	}
	for _, a := range m.Connections {
		if len(a.Left) > 0 && a.Left[0].Wire != nil {
			in.poll(0)
			in.at = cmp.Or(in.placeOf(a.Left[0].Wire), home)
		}
		if in.source.Slang && a.Right.Undefined() {
			in.leaveOpen(a.Left)
		} else {
			in.driveAll(in.target(a.Left), in.read(a.Right))
		}
	}
	// Processes look at the operators, and checks and instances at both.
	var last []*rtlil.Cell
	for _, cell := range inOrder(m.Cells, func(c *rtlil.Cell) string { return c.Name }) {
		if in.design[cell.Type] != nil || cell.Type == "$assert" || cell.Type == "$check" {
			last = append(last, cell)
		} else {
			locate(cell.Attributes)
			in.cell(cell)
		}
	}
	for _, p := range inOrder(m.Processes, func(p *rtlil.Process) string { return p.Name }) {
		locate(p.Attributes)
		in.process(p)
	}
	in.name()
	for _, cell := range last {
		if locate(cell.Attributes); in.design[cell.Type] != nil {
			in.instantiate(cell)
		} else {
			in.check(cell)
		}
	}
}

// leaveOpen drives s with x, as slang does what is undriven. Bits without another driver count as undriven.
func (in *instance) leaveOpen(s rtlil.Signal) {
	bits, at := in.target(s), in.at
	in.later = append(in.later, func() {
		for _, l := range bits {
			if x := in.leaf(l); x != nil && (x.driver != none || x.temporary) {
				in.drive(l, in.anyValue(1, "an x", at)[0])
			}
		}
	})
}

// inOrder sorts by the number that ends a name of Yosys's, which counts in the order of the
// source. The source's own names follow.
func inOrder[T any](list []T, name func(T) string) []T {
	serial := func(name string) int {
		if n, err := strconv.Atoi(name[strings.LastIndexByte(name, '$')+1:]); err == nil && name[0] == '$' {
			return n
		}
		return 1 << 30
	}
	return slices.SortedFunc(slices.Values(list), func(a, b T) int {
		if order := cmp.Compare(serial(name(a)), serial(name(b))); order != 0 {
			return order
		}
		return compareNames(name(a), name(b))
	})
}

// declare gives each wire its nets. A port shares those of its parent, as drivers on either
// side count on both, unless it is a variable.
func (in *instance) declare(ports map[string]vec) {
	variables := map[*rtlil.Wire]bool{}
	for _, p := range in.module.Processes {
		for _, s := range p.Syncs {
			for _, u := range s.Updates {
				for _, chunk := range u.Left {
					variables[chunk.Wire] = true
				}
			}
		}
	}
	in.wires, in.memories = make([]vec, len(in.module.Wires)), map[string]*memory{}
	for _, w := range in.module.Wires {
		if w.Name == `\`+rewrite.Outside {
			in.wires[w.Index] = slices.Repeat(vec{in.outside}, w.Width)
			continue
		}
		bits := in.nets(w.Width, isTemporary(w))
		for i, outer := range ports[w.Name[1:]] {
			switch l := in.leaf(outer); {
			case w.Direction == rtlil.Internal || i >= len(bits):
			case l != nil && l.kind == net && !l.temporary && !variables[w]:
				bits[i] = outer
			case w.Direction == rtlil.Input:
				in.drive(bits[i], outer)
			default:
				in.drive(outer, bits[i])
			}
		}
		in.wires[w.Index] = bits
		if start, found := w.Attributes["init"]; found {
			in.initialAttribute(bits, start)
		}
	}
	for _, m := range in.module.Memories {
		in.memories[m.Name] = in.newMemory(m)
	}
}

// isTemporary reports whether Yosys made w up, or keeps no value in it.
func isTemporary(w *rtlil.Wire) bool { return w.Name[0] == '$' || w.Attributes.Has("nosync") }

// box frees the outputs of a black box.
func (in *instance) box() {
	for _, a := range in.module.Connections {
		if len(a.Left) == 1 && a.Left[0].Wire != nil && a.Left[0].Wire.Direction == rtlil.Internal { // such as a parameter
			in.driveAll(in.target(a.Left), in.target(a.Right))
		}
	}
	for _, w := range in.module.Wires {
		if w.Direction == rtlil.Output || w.Direction == rtlil.Inout {
			in.driveAll(in.wires[w.Index], in.boxOutput(in.path, w.Name[1:], w.Width))
		}
	}
}

// boxOutput returns the value of a port of the black box with a path.
func (in *instance) boxOutput(path, port string, width int) vec {
	name := strings.TrimSuffix(path, ".")
	in.notes.add(blackBoxes, name)
	return in.anyValue(width, "the output "+port+" of the black box "+name, in.at)
}

func (in *instance) instantiate(cell *rtlil.Cell) {
	if in.depth == maxNesting {
		fail(in.at, "modules are nested more than %d deep", maxNesting)
	}
	child := &instance{circuit: in.circuit, design: in.design, module: in.design[cell.Type], path: in.path + cell.Name[1:] + ".", depth: in.depth + 1}
	ports := map[string]vec{}
	for _, w := range child.module.Wires {
		if s, connected := cell.Ports[w.Name[1:]]; connected && w.Direction != rtlil.Internal && len(s) > 0 {
			bits := in.target(s)
			if ports[w.Name[1:]] = bits; w.Direction == rtlil.Input && len(bits) > 0 {
				in.fit(bits[0], w.Width)
			}
		}
	}
	child.flatten(ports)
}

// fit notes that the expression with the first bit l, if it is a marked connection, must be
// evaluated in the width of its port.
func (in *instance) fit(l lit, width int) {
	m, marked := in.marks[in.behind(l, false)]
	if !marked || m.connection == 0 {
		return
	}
	i := m.connection - 1
	switch c := in.source.Connections[i]; {
	case m.width < width:
		in.widths[i] = max(in.widths[i], width)
	case c.Width > width && c.Exact:
		fail(c.Place, "this expression goes to ports of different widths, and its value depends on the width; give it a wire")
	}
}

// target returns the bits of s.
func (in *instance) target(s rtlil.Signal) vec {
	if len(s) == 1 && s[0].Wire != nil {
		end := s[0].Start + s[0].Width
		return in.wires[s[0].Wire.Index][s[0].Start:end:end]
	}
	var bits vec
	for _, chunk := range s {
		if chunk.Wire != nil {
			bits = append(bits, in.target(rtlil.Signal{chunk})...)
		}
		for i := len(chunk.Digits) - 1; i >= 0; i-- {
			bits = append(bits, in.digit(chunk.Digits[i]))
		}
	}
	return bits
}

// read returns the bits of s, which the caller must not change, and notes that they are read.
func (in *instance) read(s rtlil.Signal) vec {
	bits := in.target(s)
	for _, l := range bits {
		if x := in.leaf(l); x != nil {
			x.read = true
		}
	}
	return bits
}

func (in *instance) digit(d byte) lit {
	if d == '0' || d == '1' {
		return zero.NotIf(d == '1')
	}
	floats, what := d == 'z' || in.floats, "an x"
	if floats {
		what = "a z"
	}
	l := in.anyValue(1, what, in.at)[0]
	in.leaf(l).floats = floats
	return l
}
