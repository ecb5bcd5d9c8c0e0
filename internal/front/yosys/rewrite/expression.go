package rewrite

import (
	"slices"

	"github.com/headway-hw/headway/internal/front/verilog"
)

// counts are signed, which Yosys overlooks.
var counts = []string{"$countones", "$countbits"}

var queries = []string{"$bits", "$left", "$right", "$low", "$high", "$size", "$increment"}

// expression returns the new form of any stretch of expressions.
func (p *parser) expression(t tokens) tokens {
	defer p.descend()()
	if p.Slang {
		return p.slangExpression(t)
	}
	out := make(tokens, 0, len(t))
	floats := hasDigit(t, "zZ?") && !hasDigit(t, "xX")
	for i := 0; i < len(t); i++ {
		token := t[i]
		s := p.resolve(t, i)
		if s != nil && p.block != nil {
			p.block.reads(s, token)
		}
		if s != nil && s.role != typeName {
			token.Text = p.qualified(s, token.Text)
		}
		switch mark := castAt(t, i); {
		case mark > 0 && (token.Text != "(" || i == 0 || t[i-1].Kind == verilog.Operator):
			end := closing(t, mark+1)
			out, i = append(out, p.cast(t[i:mark], t[mark+2:end])...), end
			continue
		case textAt(t, i+1) == "::" && p.resolve(t, i+2) != nil:
			i++
			continue
		case slices.Contains(counts, token.Text) && textAt(t, i+1) == "(" && closing(t, i+1) > 0:
			end := closing(t, i+1)
			out, i = append(out, signed(slices.Concat(t[i:i+1], p.expression(t[i+1:end+1])))...), end
			continue
		case slices.Contains(samplers, token.Text) && textAt(t, i+1) == "(" && closing(t, i+1) > 0 && p.block != nil && p.block.clocked:
			end := i + 2 + find(t[i+2:], ",", ")", "]", "}", "*)")
			out, i = slices.Concat(out, t[i:i+2], p.past(t[i+2:end])), end-1
			continue
		case token.Text == "$random" || token.Text == "$urandom":
			if token.Text = map[string]string{"$random": "32'sbx", "$urandom": "32'bx"}[token.Text]; textAt(t, i+1) == "(" {
				i = max(i, closing(t, i+1))
			}
		case token.Text == "?" && floats:
			out = append(out, token, code(token.Place, "(* %s *)", FloatMark))
			continue
		case fills[token.Text] != "":
			token.Text = fills[token.Text]
		case slices.Contains(queries, token.Text) && textAt(t, i+1) == "(" && closing(t, i+1) > 0:
			end := closing(t, i+1)
			if value, ok := p.query(token.Text, split(t[i+2:end], ",")); ok {
				out, i = append(out, code(token.Place, "(%s)", value)), end
				continue
			} else if token.Text == "$bits" {
				out, i = append(out, code(token.Place, "%s", p.bits(t[i+2:end]))), end
				continue
			}
		case s != nil && s.role < typeName && s.flattened():
			selects, rest := s.leadingSelects(t[i+1:])
			if len(selects) == 0 && len(s.unpacked) > 1 {
				p.refuse(token.Place, "%s has several unpacked dimensions, and cannot be used as a whole", token.Text)
			}
			out, i = append(out, p.selects(token, s.dataType, selects)...), len(t)-len(rest)-1
			continue
		case s != nil && s.role == subroutine && textAt(t, i+1) == "(" && closing(t, i+1) > 0:
			end := closing(t, i+1)
			if p.measuring {
				out, i = append(out, code(token.Place, "{(%s){1'b0}}", p.size(s.packed))), end
				continue
			}
			if s.affects && mentions(t[:i], "?", "&&", "||") {
				p.refuse(token.Place, "%s has a check or a side effect, and its call may be skipped; call it in an if", token.Text)
			} else if s.affects {
				p.affects()
			}
			out = append(out, token, t[i+1])
			out = append(out, p.aside(func() {
				p.arguments(t[i+2:end], func(position int, name string, value tokens) tokens {
					return p.argument(s.inside.argument(s.inside.ports, position, name), value)
				})
			})...)
			i = end - 1
			continue
		case token.Text == "[" && (p.assigned || find(t[i+1:], "-:") > 0) && closing(t, i) > 0:
			end := closing(t, i)
			out, i = append(out, p.plainSelect(t[i+1:end])), end
			continue
		case textAt(t, i-1) == "." && textAt(t, i+1) == "[":
			p.member(t[i:])
		}
		out = append(out, token)
	}
	return out
}

// target returns the new form of what is assigned to.
func (p *parser) target(t tokens) tokens {
	defer func(outer bool) { p.assigned = outer }(p.assigned)
	p.assigned = true
	return p.expression(t)
}

// member refuses a select of an array in another generate block, unless Yosys reads it rightly as it stands.
func (p *parser) member(t tokens) {
	module := p.scope.within(moduleScope)
	if module == nil || module.nested[t[0].Text] == nil {
		return
	}
	s := module.nested[t[0].Text]
	selects, _ := s.leadingSelects(t[1:])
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
