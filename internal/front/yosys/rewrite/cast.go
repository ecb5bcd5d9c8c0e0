package rewrite

import (
	"slices"

	"github.com/headway-hw/headway/internal/front/verilog"
)

// castAt returns the position of the apostrophe of a cast to a size or a type that begins at t[i], or 0.
func castAt(t tokens, i int) int {
	end := i
	switch {
	case t[i].Kind == verilog.System && textAt(t, i+1) == "(":
		end = closing(t, i+1)
	case t[i].Text == "(":
		end = closing(t, i)
	case textAt(t, i+1) == "::":
		end += 2
	}
	if end < 0 || textAt(t, end+1) != "'" || textAt(t, end+2) != "(" || closing(t, end+2) <= end+3 || mentions(t[i:i+1], "signed", "unsigned") {
		return 0
	}
	return end + 1
}

// castType returns the type that stands before the apostrophe of a cast, if that is no size.
func (p *parser) castType(t tokens) (d dataType, ok bool) {
	if s := p.resolve(t, len(t)-1); s != nil && s.role == typeName || integers[t[0].Text] > 0 || mentions(t[:1], bitTypes...) {
		return p.bitsType(t), true
	}
	return d, false
}

// cast returns to'(value) as the call of a function. Yosys gives its own casts the width of the
// value in what surrounds them, so that wr + 4'(1) would never wrap.
func (p *parser) cast(to, value tokens) tokens {
	at := to[0].Place
	for i := range to {
		if s := p.resolve(to, i); s != nil && s.role != typeName && s.home.kind == statementScope { // no function can have this size
			return slices.Concat(tokens{code(at, "((%s)'(", join(p.expression(to)))}, p.widened(value, p.index(to)), tokens{code(at, "))")})
		}
	}
	name := p.newName("cast")
	var size, zero string
	if d, typed := p.castType(to); typed {
		size, zero = p.size(d.packed), zeros[d.signed]
	} else {
		size, zero = p.index(to), p.zeroLike(value)
	}
	if p.measuring {
		return tokens{code(at, "{(%s){1'b0}}", size)}
	}
	p.hoist(at, "function automatic signed [%s - 1 : 0] %s(input [%[1]s - 1 : 0] %[2]svalue); %[2]s = %[2]svalue; endfunction", size, name)
	return slices.Concat(tokens{code(at, "(%s | %s(", zero, name)}, p.widened(value, size), tokens{code(at, "))")})
}

// zeros has a zero of one bit for each sign.
var zeros = map[bool]string{false: "1'b0", true: "1'sb0"}

// zeroLike returns a zero of one bit with the sign of t, which may depend on parameters.
func (p *parser) zeroLike(t tokens) string {
	name := p.newName("zero")
	p.hoist(t[0].Place, "localparam %s = 1'((%s) & 1'sb0);", name, p.likeInSign(t))
	return name
}

// likeInSign returns a constant expression that is signed if t is.
func (p *parser) likeInSign(t tokens) (text string) {
	for i := 0; i < len(t); i++ {
		word, s, call := t[i].Text, p.resolve(t, i), textAt(t, i+1) == "("
		switch mark := castAt(t, i); {
		case mark > 0:
			d, typed := p.castType(t[i:mark])
			if word, i = "", mark; typed {
				word, i = zeros[d.signed], closing(t, mark+1)
			}
		case word == "{":
			word, i = zeros[false], max(i, closing(t, i))
		case textAt(t, i+1) == "::":
			word, i = "", i+1
		case word == "$past" && call && closing(t, i+1) > i+2:
			word, i = "("+p.likeInSign(split(t[i+2:closing(t, i+1)], ",")[0])+")", closing(t, i+1)
		case t[i].Kind == verilog.System && call:
			word, i = zeros[slices.Contains(queries, word) || mentions(t[i:i+1], "$signed", "$clog2", "$countones", "$countbits", "$rtoi")], max(i, closing(t, i+1))
		case t[i].Kind == verilog.System:
			word = zeros[word == "$random"]
		case s != nil && call:
			word, i = zeros[s.signed], max(i, closing(t, i+1))
		case s != nil:
			selects, rest := s.leadingSelects(t[i+1:])
			switch {
			case len(selects) > len(s.unpacked):
				word = zeros[s.flat && p.part(t[i], s.packed, selects[len(s.unpacked):]).signed]
			case s.untyped && s.home.kind != statementScope:
				word = p.qualified(s, word)
			default:
				word = zeros[s.signed]
			}
			i = len(t) - len(rest) - 1
		}
		text += word + " "
	}
	return text
}
