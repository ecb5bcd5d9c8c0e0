package rewrite

// The standard evaluates an expression in the width of its context. Yosys does not for a port,
// for a parameter of an instance, or for a constant item of a case.

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/verilog"
)

// fills have the meaning of '1 and 'x, which Yosys 0.23 takes for one bit in a constant.
var fills = map[string]string{"'1": "(~1'b0)", "'x": "(1'bx + 1'b0)", "'X": "(1'bx + 1'b0)"}

// widthMatters reports whether an expression may have another value in more bits.
func widthMatters(t tokens) bool {
	selfDetermined := 0
	for _, token := range t {
		switch token.Text {
		case "[", "{", "'{":
			selfDetermined++
		case "]", "}":
			selfDetermined--
		case "+", "-", "*", "/", "~", "~^", "^~", "<<", "<<<", ">>", "**", "'1", "'x", "'X", "'z", "'Z":
			if selfDetermined == 0 {
				return true
			}
		}
	}
	return false
}

// connection returns the new form of what is connected to a port. The standard evaluates it
// in the port's width, and Yosys in its own.
func (p *parser) connection(t tokens) tokens {
	out := p.expression(t)
	if !widthMatters(t) {
		return out
	}
	c := Connection{Place: t[0].Place, Width: p.widths[len(p.Connections)], Exact: exact(t)}
	p.Connections = append(p.Connections, c)
	return slices.Concat(
		tokens{code(c.Place, "%s | (* %s = %d *) ((", Here, PortMark, len(p.Connections))},
		out, tokens{code(t[len(t)-1].Place, ") | %d'sb0)", max(c.Width, 1))})
}

// exact reports whether more bits may change even the low bits of an expression.
func exact(t tokens) bool { return mentions(t, ">>", ">>>", "/", "%") }

// narrow reports whether an expression depends on its width, and has no number of 32 bits.
func narrow(t tokens) bool {
	depth := 0
	for i, token := range t {
		if token.Text != "(" && token.Text != ")" {
			depth += nesting(token.Text)
		}
		amount := i > 0 && mentions(t[i-1:i], "<<", "<<<", ">>", ">>>", "**")
		if depth == 0 && token.Kind == verilog.Number && !strings.Contains(token.Text, "'") && !amount {
			return false
		}
	}
	return widthMatters(t)
}

// parameter is one that an instance may set.
type parameter struct {
	name string
	// width is 0 if the value decides it.
	width int
}

// anyWidth is that of a type whose size depends on parameters. It is more than any of them has.
const anyWidth = 1 << 12

// override returns the new form of a value for a parameter of a module.
func (p *parser) override(module string, position int, name string, value tokens) tokens {
	out := p.expression(value)
	if name != "" {
		position = slices.IndexFunc(p.parameters[module], func(q parameter) bool { return q.name == name })
	}
	if position < 0 || position >= len(p.parameters[module]) || !widthMatters(value) {
		return out
	}
	switch width := p.parameters[module][position].width; {
	case width == anyWidth && exact(value) && narrow(value) && mentions(value, "'1", "~"):
		p.refuse(value[0].Place, "this value depends on the width of its parameter; give it that width with a cast")
	case width == 0 || width == anyWidth && exact(value):
	default:
		return tokens{code(value[0].Place, "(%s) + %d'sb0", join(out), width)}
	}
	return out
}

// caseItem returns the new form of what a case compares its subject with.
func (p *parser) caseItem(item, subject tokens) tokens {
	switch {
	case len(item) == 1 && item[0].Kind == verilog.Number:
		return item
	case narrow(item):
		return tokens{code(item[0].Place, "(%s) | 1'sb0 & (%s)", join(p.expression(item)), join(p.expression(subject)))}
	}
	return p.expression(item)
}

// width returns the number of bits of a type, for a parameter.
func (p *parser) width(base tokens, packed []dimension) int {
	if len(packed) > 0 {
		size, err := strconv.Atoi(p.size(packed))
		if err != nil {
			return anyWidth
		}
		return size
	}
	width := 0
	for _, t := range base {
		width = cmp.Or(width, typeWidths[t.Text])
	}
	return width
}

var typeWidths = map[string]int{
	"logic": 1, "bit": 1, "reg": 1, "byte": 8, "shortint": 16, "int": 32, "integer": 32, "longint": 64,
}
