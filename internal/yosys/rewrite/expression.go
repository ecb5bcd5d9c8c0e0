package rewrite

import (
	"slices"

	"github.com/headway-hw/headway/internal/verilog"
)

var queries = []string{"$left", "$right", "$low", "$high", "$size", "$increment"}

// expression returns the new form of any stretch of expressions.
func (p *parser) expression(t tokens) tokens {
	out := make(tokens, 0, len(t))
	floats := hasDigit(t, "zZ?") && !hasDigit(t, "xX")
	for i := 0; i < len(t); i++ {
		token := t[i]
		s := p.resolve(t, i)
		if s != nil && p.block != nil {
			p.block.reads(s, token)
		}
		switch {
		case token.Text == "?" && floats:
			out = append(out, token, code(token.Place, "(* %s *)", FloatMark))
			continue
		case slices.Contains(queries, token.Text) && textAt(t, i+1) == "(" && closing(t, i+1) > 0:
			end := closing(t, i+1)
			if value, ok := p.query(token.Text, split(t[i+2:end], ",")); ok {
				out, i = append(out, code(token.Place, "(%s)", value)), end
				continue
			}
		case s != nil && s.role != typeName && s.flattened():
			selects, rest := leadingBrackets(t[i+1:])
			if len(selects) == 0 && len(s.unpacked) > 1 && !slices.Contains([]string{"$bits", "$readmemh", "$readmemb"}, t[caller(t, i)].Text) {
				p.refuse(token.Place, "%s has several unpacked dimensions, and cannot be used as a whole", token.Text)
			}
			out, i = append(append(out, token), p.selects(token, s.dataType, selects)...), len(t)-len(rest)-1
			continue
		case textAt(t, i-1) == "." && textAt(t, i+1) == "[":
			p.member(t[i:])
		}
		out = append(out, token)
	}
	return out
}

// caller returns the position of what stands before the bracket around t[i], or 0.
func caller(t tokens, i int) int {
	for depth := 0; i > 0 && depth <= 0; i-- {
		depth += nesting(t[i-1].Text)
	}
	return max(i-1, 0)
}

// member refuses a select of an array in another generate block, unless Yosys reads it rightly as it stands.
func (p *parser) member(t tokens) {
	module := p.scope.within(moduleScope)
	if module == nil || module.nested[t[0].Text] == nil {
		return
	}
	s := module.nested[t[0].Text]
	selects, _ := leadingBrackets(t[1:])
	fits := len(s.unpacked) == 1 && len(s.packed) <= 1 && len(selects) > 0 &&
		textAt(s.unpacked[0].left, 0) != "-" && textAt(s.unpacked[0].right, 0) != "-"
	for i := 0; fits && i < len(selects[0]); i++ {
		index := p.resolve(selects[0], i)
		fits = index == nil || index.role == constant
	}
	if !fits {
		p.refuse(t[0].Place, "this select of the array %s from outside its generate block is not supported", t[0].Text)
	}
}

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
	c := Connection{Place: t[0].Place, Width: p.widths[len(p.Connections)], Exact: mentions(t, ">>", ">>>", "/", "%")}
	p.Connections = append(p.Connections, c)
	return slices.Concat(
		tokens{code(c.Place, "%s | (* %s = %d *) ((", Here, PortMark, len(p.Connections))},
		out, tokens{code(t[len(t)-1].Place, ") | %d'sb0)", max(c.Width, 1))})
}

// instance passes on an item that instantiates a module.
func (p *parser) instance() {
	module := p.next()
	p.used[module.Text], p.Uses[plain(module.Text)] = true, module.Place
	t := p.sentence()
	if what := p.foreign[module.Text]; what != "" {
		p.refuse(module.Place, "%s is %s, which is not supported; use a module", module.Text, what)
		return
	}
	p.write(module)
	for len(t) > 0 {
		n := find(t, "(")
		if n < 0 || closing(t, n) < 0 {
			p.write(p.expression(t)...)
			break
		}
		end := closing(t, n)
		if p.write(t[:n+1]...); textAt(t, n-1) == "#" {
			p.write(p.expression(t[n+1 : end])...)
		} else {
			p.ports(t[n+1 : end])
		}
		p.write(t[end])
		t = t[end+1:]
	}
	p.print(";")
}

func (p *parser) ports(list tokens) {
	for i, port := range split(list, ",") {
		if i > 0 {
			p.write(verilog.Token{Text: ",", Place: p.out[len(p.out)-1].Place})
		}
		if port = p.withoutAttributes(port); textAt(port, 0) == "." && textAt(port, 2) == "(" && len(port) > 3 {
			p.write(slices.Concat(port[:3], p.connection(port[3:len(port)-1]), port[len(port)-1:])...)
		} else {
			p.write(p.connection(port)...)
		}
	}
}
