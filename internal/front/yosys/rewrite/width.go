package rewrite

// The standard evaluates an expression in the width of its context. Yosys does not for a port,
// for a parameter of an instance, for a constant argument or item of a case, or for what is assigned
// to a select that is not fixed.

import (
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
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
		case "'", "+", "-", "*", "/", "~", "~^", "^~", "<<", "<<<", ">>", "**", "'1", "'x", "'X", "'z", "'Z":
			if selfDetermined == 0 {
				return true
			}
		}
	}
	return false
}

// connection returns the new form of what is connected to a port. The standard evaluates it
// in the port's width, and Yosys in its own.
func (p *parser) connection(port *symbol, t tokens) tokens {
	if port != nil && !port.input {
		return p.target(t)
	}
	out := p.expression(t)
	// Yosys 0.23 crashes on all the bits of a wire under another sign, as in {r}.
	recast := len(t) > 1 && port != nil && (mentions(out, "$signed", "$unsigned") || slices.ContainsFunc(t, func(name verilog.Token) bool {
		s := p.scope.Lookup(name.Text)
		return s != nil && s.role == signal && s.signed
	}))
	if !widthMatters(t) && !recast {
		return out
	}
	c := Connection{Place: t[0].Place, Width: p.Widths[len(p.Connections)], Exact: exact(t)}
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

// anyWidth is that of a type whose size depends on parameters. It is more than any of them has.
const anyWidth = 1 << 12

// override returns the new form of a value for a parameter of another module.
func (p *parser) override(parameter *symbol, value tokens) tokens {
	out := p.expression(value)
	if parameter != nil && parameter.untyped && parameter.signed {
		return signed(out)
	}
	if parameter == nil || len(parameter.packed) == 0 || !widthMatters(value) {
		return out
	}
	width := 1
	for _, d := range parameter.packed {
		width = min(anyWidth, width*d.fixedSize())
	}
	switch {
	case width == anyWidth && exact(value) && narrow(value) && mentions(value, "'1", "~"):
		p.refuse(value[0].Place, "this value depends on the width of its parameter; give it that width with a cast")
	case width == anyWidth && exact(value):
	default:
		return tokens{code(value[0].Place, "(%s) + %d'sb0", join(out), width)}
	}
	return out
}

// fixedSize returns the size of a range of two numbers, and else anyWidth.
func (d dimension) fixedSize() int {
	left, errLeft := strconv.Atoi(verilog.Text(d.left))
	right, errRight := strconv.Atoi(verilog.Text(d.right))
	if errLeft != nil || errRight != nil {
		return anyWidth
	}
	return min(anyWidth, max(left, right)-min(left, right)+1)
}

// bits returns the width of an expression by itself. Yosys measures no call, so each gives way to zeros.
func (p *parser) bits(t tokens) string {
	defer func(outer bool) { p.measuring = outer }(p.measuring)
	p.measuring = true
	return "$bits({" + join(p.expression(t)) + "})"
}

// widened returns an expression that is evaluated in at least so many bits.
func (p *parser) widened(t tokens, width string) tokens {
	return slices.Concat(tokens{code(t[0].Place, "((")}, p.expression(t), tokens{code(t[len(t)-1].Place, ") | $signed({(%s){1'b0}}))", width)})
}

// argument returns the new form of a value for an input of a subroutine.
func (p *parser) argument(input *symbol, value tokens) tokens {
	switch {
	case input != nil && !input.input:
		p.assigns(value)
		return p.target(value)
	case input != nil && len(input.packed) > 0 && widthMatters(value):
		return p.widened(value, p.size(input.packed))
	}
	return p.expression(value)
}

// assignment returns the new form of a statement.
func (p *parser) assignment(t tokens) tokens {
	n := find(t, assigners...)
	if n <= 0 {
		return p.expression(t)
	}
	left, operator := t[:n:n], t[n]
	s := p.resolve(left, 0)
	if s != nil && s.flat && operator.Text != "=" && operator.Text != "<=" { // the operand has a sign, and the target none
		operand := tokens{code(operator.Place, "="), code(operator.Place, "%s", operator.Text[:1]), code(operator.Place, "1")}
		if n < len(t)-1 {
			operand = slices.Concat(operand[:1], tokens{code(operator.Place, "%s", strings.TrimSuffix(operator.Text, "=")), code(operator.Place, "(")}, t[n+1:], tokens{code(operator.Place, ")")})
		}
		return p.assignment(slices.Concat(left, operand[:1], left, operand[1:]))
	}
	width := ""
	if s != nil && n < len(t)-1 && !hasDigit(t[n:], "zZ?") && (operator.Text == "=" || operator.Text == "<=") {
		if selects, rest := s.leadingSelects(left[1:]); len(rest) == 0 && len(selects) > len(s.unpacked) && len(s.packed) > 0 {
			width = p.part(left[0], s.packed, selects[len(s.unpacked):]).width
		}
	}
	if width == "" {
		return slices.Concat(p.target(left), p.expression(t[n:]))
	}
	value := n + 1
	if t[value].Text == "#" && value+2 < len(t) {
		if value += 2; t[value-1].Text == "(" {
			value = min(max(closing(t, value-1)+1, value), len(t)-1)
		}
	}
	return slices.Concat(p.target(left), t[n:value], tokens{code(t[n].Place, "{")}, p.widened(t[value:], width), tokens{code(t[len(t)-1].Place, "}")})
}

// caseItem returns the new form of what a case compares its subject with.
func (p *parser) caseItem(keyword string, item, subject tokens) tokens {
	if p.Slang {
		return p.expression(item)
	}
	if s := p.resolve(item, len(item)-1); s != nil && s.pattern != nil && wildcards[keyword] != "" && p.block != nil && p.block.called != nil {
		if len(s.pattern) > 1 || slices.Contains(s.home.parameters, item[len(item)-1].Text) && s.home.kind == moduleScope {
			p.refuse(item[0].Place, "a parameter with wildcards in a function's %s must be a localparam of one number", keyword)
		}
		item = tokens{s.pattern[0]}
	}
	switch {
	case len(item) == 1 && item[0].Kind == verilog.Number:
		// Yosys knows no wildcards when it works out a call whose arguments are constants.
		if wild, fixed, ok := masks(item[0].Text, wildcards[keyword]); ok && p.block != nil && p.block.called != nil {
			return tokens{code(item[0].Place, "(%s) & %s | %s", join(p.expression(subject)), wild, fixed)}
		}
		return item
	case narrow(item) || mentions(item, "'"):
		return tokens{code(item[0].Place, "(%s) | 1'sb0 & (%s)", join(p.expression(item)), join(p.expression(subject)))}
	}
	return p.expression(item)
}

var wildcards = map[string]string{"casez": "z?", "casex": "xz?"}

// masks parts a sized number that has wildcards into two like it: one with a 1 for each of those, and the rest.
func masks(number, wildcards string) (wild, fixed string, ok bool) {
	size, rest, _ := strings.Cut(strings.ToLower(strings.ReplaceAll(number, "_", "")), "'")
	sign := rest[:len(rest)-len(strings.TrimPrefix(rest, "s"))]
	width, err := strconv.Atoi(size)
	if rest = rest[len(sign):]; err != nil || len(rest) < 2 || !strings.ContainsAny(rest[1:], wildcards) {
		return "", "", false
	}
	var ones, others strings.Builder
	all := map[byte]string{'b': "1", 'o': "7", 'h': "f"}[rest[0]]
	digits := rest[1:]
	if strings.Contains(wildcards, digits[:1]) {
		perDigit := map[byte]int{'b': 1, 'o': 3, 'h': 4, 'd': width}[rest[0]]
		digits = strings.Repeat(digits[:1], max(0, (width+perDigit-1)/max(perDigit, 1)-len(digits))) + digits
	}
	for _, digit := range digits {
		if strings.ContainsRune(wildcards, digit) {
			ones.WriteString(all)
			others.WriteByte('0')
		} else {
			ones.WriteByte('0')
			others.WriteRune(digit)
		}
	}
	start := size + "'" + sign + rest[:1]
	return start + ones.String(), start + others.String(), all != ""
}
