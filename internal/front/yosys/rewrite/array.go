package rewrite

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
)

// dimension is a range as it was declared, or the bits of a struct or a union. That of [N] has no right.
type dimension struct {
	left, right tokens
	home        *scope
	members     []member
	// signed is that of a value whose outermost dimension this is.
	union, signed bool
}

func (p *parser) dimensions(insides []tokens) (list []dimension) {
	for _, inside := range insides {
		d := dimension{left: inside, home: p.scope}
		if n := find(inside, ":"); n >= 0 {
			d.left, d.right = inside[:n], inside[n+1:]
		}
		if len(d.left) == 0 || mentions(inside, "$") {
			fail(p.last.Place, "an array must have a fixed size")
		}
		list = append(list, d)
	}
	return list
}

// bounds is a range as two signed expressions for the current scope.
type bounds struct{ left, right string }

func (p *parser) bounds(d dimension) bounds {
	bound := func(t tokens) string {
		if _, err := strconv.ParseInt(textAt(t, 0), 10, 32); err == nil && len(t) == 1 {
			return t[0].Text
		}
		return "$signed((" + p.move(t, d.home) + ") + 0)"
	}
	if d.members != nil {
		return bounds{arithmetic(p.extent(d, d.members), '-', "1"), "0"}
	}
	if d.right == nil {
		return bounds{"0", arithmetic(bound(d.left), '-', "1")}
	}
	return bounds{bound(d.left), bound(d.right)}
}

// arithmetic returns a sum, a difference or a product, worked out if its operands are numbers.
func arithmetic(a string, op byte, b string) string {
	x, errA := strconv.ParseInt(a, 10, 31)
	y, errB := strconv.ParseInt(b, 10, 31)
	switch {
	case errA == nil && errB == nil:
		if value := map[byte]int64{'+': x + y, '-': x - y, '*': x * y}[op]; value >= 0 {
			return strconv.FormatInt(value, 10)
		}
	case op == '*' && b == "1" || op != '*' && b == "0":
		return a
	case op == '+' && a == "0" || op == '*' && a == "1":
		return b
	}
	return fmt.Sprintf("(%s %c %s)", a, op, b)
}

// either returns the first if the range descends, and else the second.
func (b bounds) either(descending, ascending string) string {
	left, errLeft := strconv.Atoi(b.left)
	right, errRight := strconv.Atoi(b.right)
	switch {
	case errLeft != nil || errRight != nil:
		return fmt.Sprintf("(%s >= %s ? %s : %s)", b.left, b.right, descending, ascending)
	case left >= right:
		return descending
	}
	return ascending
}

func (b bounds) low() string { return b.either(b.right, b.left) }

func (b bounds) size() string {
	return arithmetic(b.either(arithmetic(b.left, '-', b.right), arithmetic(b.right, '-', b.left)), '+', "1")
}

// fromRight returns how far an index is from the right end.
func (b bounds) fromRight(index string) string {
	return b.either(arithmetic(index, '-', b.right), arithmetic(b.right, '-', index))
}

// shift returns what moves the range clear of negative indices, which Yosys mishandles.
func (b bounds) shift() string {
	low := b.low()
	if _, err := strconv.Atoi(low); err == nil {
		return "0"
	}
	return fmt.Sprintf("(%s < 0 ? -%[1]s : 0)", low)
}

// size returns the number of elements.
func (p *parser) size(list []dimension) string {
	size := "1"
	for _, d := range list {
		if d.members != nil {
			return arithmetic(size, '*', p.extent(d, d.members))
		}
		size = arithmetic(size, '*', p.bounds(d).size())
	}
	return size
}

// addresses returns the one range that stands for unpacked dimensions. A single one keeps
// its addresses, for $readmemh, and its direction.
func (p *parser) addresses(list []dimension) string {
	if len(list) > 1 {
		return fmt.Sprintf("[0 : %s - 1]", p.size(list))
	}
	b := p.bounds(list[0])
	return fmt.Sprintf("[%s : %s]", arithmetic(b.left, '+', b.shift()), arithmetic(b.right, '+', b.shift()))
}

// index returns the value of an index, which has a width and a sign of its own, as a signed expression.
func (p *parser) index(t tokens) string {
	if _, err := strconv.ParseInt(textAt(t, 0), 10, 31); err == nil && len(t) == 1 {
		return t[0].Text
	}
	if mentions(t, "++", "--", "=", "+=", "-=") {
		p.refuse(t[0].Place, "an index with a side effect is not supported")
	}
	text := join(p.expression(t))
	if len(text) > maxIndex {
		fail(t[0].Place, "the indices here are nested too deeply; give one a wire of its own")
	}
	return fmt.Sprintf("($signed({(%s) < 1'sb0, %[1]s}) + 0)", text)
}

// maxIndex bounds the text of an index, which is written several times.
const maxIndex = 1 << 20

// below returns the condition that position is from 0 to size, less one.
func below(position, size string) string {
	at, errAt := strconv.Atoi(position)
	if n, errSize := strconv.Atoi(size); errAt == nil && errSize == nil && at < n {
		return "1"
	}
	return fmt.Sprintf("$unsigned(%s) < %s", position, size)
}

// element returns the select that stands for one index in each unpacked dimension.
func (p *parser) element(list []dimension, indices []tokens) string {
	address := "0"
	var inside []string
	for i, d := range list {
		b, index := p.bounds(d), p.index(indices[i])
		position := arithmetic(index, '-', b.low())
		inside = append(inside, below(position, b.size()))
		if address = arithmetic(arithmetic(address, '*', b.size()), '+', position); len(list) == 1 {
			address = arithmetic(index, '+', b.shift())
		}
	}
	return fmt.Sprintf("[%s ? %s : %s]", strings.Join(inside, " && "), address, Outside)
}

// selection is some adjacent bits of a vector.
type selection struct {
	first, width string
	signed       bool
	// inside has the conditions under which they are there, and straddles those under which only some are.
	inside, straddles []string
	// rest has the dimensions that are left, and is empty after a range.
	rest []dimension
}

// part returns what selects and members pick from the packed dimensions of name.
func (p *parser) part(name verilog.Token, list []dimension, selects []tokens) selection {
	s := selection{first: "0", width: p.size(list), rest: list}
	for _, t := range selects {
		switch {
		case len(s.rest) == 0 || len(t) == 0:
			p.refuse(name.Place, "these selects do not fit the dimensions of %s", name.Text)
		case t[0].Text == ".":
			d := s.rest[0]
			i := slices.IndexFunc(d.members, func(m member) bool { return m.name == t[1].Text })
			if i < 0 {
				p.refuse(name.Place, "%s has no member %s there", name.Text, t[1].Text)
				break
			}
			if !d.union {
				s.first = arithmetic(s.first, '+', p.extent(d, d.members[i+1:]))
			}
			s.rest, s.signed, s.width = d.members[i].packed, d.members[i].signed, p.size(d.members[i].packed)
		default:
			p.narrow(&s, t, len(s.rest) == len(list) && &s.rest[0] == &list[0])
		}
	}
	return s
}

// narrow applies an index or a range to s. What lies beyond the outermost dimension lies beyond the vector.
func (p *parser) narrow(s *selection, t tokens, outermost bool) {
	b, count, n := p.bounds(s.rest[0]), "1", find(t, ":", "+:", "-:")
	var position string
	switch textAt(t, n) {
	case "":
		position = b.fromRight(p.index(t))
	case ":":
		given := bounds{p.index(t[:n]), p.index(t[n+1:])}
		position, count = b.fromRight(given.right), given.size()
	default:
		count = p.index(t[n+1:])
		base := b.fromRight(p.index(t[:n]))
		if other := arithmetic(base, '-', arithmetic(count, '-', "1")); t[n].Text == "+:" {
			position = b.either(base, other)
		} else {
			position = b.either(other, base)
		}
	}
	more := arithmetic(count, '-', "1")
	if inside := below(position, arithmetic(b.size(), '-', more)); inside != "1" && (!outermost || count == "1") {
		if s.inside = append(s.inside, inside); count != "1" {
			s.straddles = append(s.straddles, fmt.Sprintf("!(%s) && %s", inside, below(arithmetic(position, '+', more), arithmetic(b.size(), '+', more))))
		}
	}
	stride := p.size(s.rest[1:])
	s.first, s.width = arithmetic(s.first, '+', arithmetic(position, '*', stride)), arithmetic(count, '*', stride)
	if s.rest = s.rest[1:]; n >= 0 {
		s.rest = nil
	}
	s.signed = len(s.rest) > 0 && s.rest[0].signed
}

// selects returns the new form of the name of an array or a struct, with the selects after it.
func (p *parser) selects(name verilog.Token, d dataType, selects []tokens) tokens {
	defer p.descend()()
	out, assigned := tokens{name}, p.assigned
	p.last, p.assigned = name, false
	defer func() { p.assigned = assigned }()
	if n := len(d.unpacked); n > 0 && len(selects) > 0 {
		isRange := func(t tokens) bool { return len(t) == 0 || find(t, ":", "+:", "-:") >= 0 || t[0].Text == "." }
		if len(selects) < n || slices.ContainsFunc(selects[:n], isRange) {
			p.refuse(name.Place, "a slice of the unpacked array %s is not supported; select one element", name.Text)
			return out
		}
		out, selects = append(out, code(name.Place, "%s", p.element(d.unpacked, selects))), selects[n:]
	}
	if !d.flat || len(selects) == 0 {
		for _, t := range selects {
			out = append(out, p.plainSelect(t))
		}
		return out
	}
	s := p.part(name, d.packed, selects)
	if len(s.inside) > 0 {
		s.first = fmt.Sprintf("(%s ? %s : %s)", strings.Join(s.inside, " && "), s.first, p.size(d.packed))
	}
	// Yosys crashes on a write to a part of a word at a signed position.
	if _, err := strconv.Atoi(s.first); err != nil && assigned && len(d.unpacked) > 0 {
		if s.width != "1" {
			s.straddles = append(s.straddles, fmt.Sprintf("%s < 0 && %[1]s + %s > 0", s.first, s.width))
		}
		s.first = "$unsigned(" + s.first + ")"
	}
	if out = append(out, code(name.Place, "[%s +: %s]", s.first, s.width)); assigned {
		p.straddles = append(p.straddles, s.straddles...)
	} else if s.signed {
		return signed(out)
	}
	return out
}

// plainSelect returns the new form of a select that Yosys is left to place. It works out the
// far end of base -: width in the sign of the base, so that is done here.
func (p *parser) plainSelect(t tokens) verilog.Token {
	defer func(assigned bool) { p.assigned = assigned }(p.assigned)
	p.assigned = false
	n := find(t, "-:")
	if n <= 0 {
		return code(p.last.Place, "[%s]", join(p.expression(t)))
	}
	width := p.index(t[n+1:])
	return code(t[0].Place, "[%s - %s + 1 +: %[2]s]", p.index(t[:n]), width)
}

// query returns the value of $bits, $left or the like, if its first argument is a type or a name with selects.
func (p *parser) query(function string, arguments []tokens) (value string, ok bool) {
	if len(arguments) == 0 || len(arguments[0]) == 0 {
		return "", false
	}
	name, at := arguments[0], 0
	if textAt(name, 1) == "::" {
		at = 2
	}
	s := p.resolve(name, at)
	if s == nil {
		return "", false
	}
	selects, rest := s.leadingSelects(name[at+1:])
	list := slices.Concat(s.unpacked, s.packed)
	switch {
	case len(rest) > 0 || len(selects) == 0 && s.role != typeName && !s.flattened():
		return "", false
	case len(selects) <= len(s.unpacked):
		list = list[len(selects):]
	case len(s.packed) == 0:
		return p.bits(name), function == "$bits" || function == "$size"
	default:
		part := p.part(name[at], s.packed, selects[len(s.unpacked):])
		if list = part.rest; function == "$bits" || function == "$size" && len(list) == 0 && len(s.packed) == 1 {
			return part.width, true
		}
	}
	if function == "$bits" {
		return p.size(list), true
	}
	which, err := 1, error(nil)
	if len(arguments) > 1 {
		which, err = strconv.Atoi(verilog.Text(arguments[1]))
	}
	if err != nil || which < 1 || which > len(list) {
		p.refuse(name[0].Place, "%s needs the number of one of the declared dimensions of %s", function, verilog.Text(name))
		return "0", true
	}
	b := p.bounds(list[which-1])
	return map[string]string{
		"$left": b.left, "$right": b.right, "$low": b.low(), "$high": b.either(b.left, b.right),
		"$size": b.size(), "$increment": b.either("1", "-1"),
	}[function], true
}
