package rewrite

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
)

// dimension is a range as it was declared. That of [N] has no right.
type dimension struct {
	left, right tokens
	home        *scope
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
func below(position, size string) string { return fmt.Sprintf("$unsigned(%s) < %s", position, size) }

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

// part returns the select that stands for some in packed dimensions, of which the last may be a range.
func (p *parser) part(list []dimension, selects []tokens, assigned, ofWord bool) string {
	first, width := "0", ""
	inside := []string{"1"}
	for i, t := range selects {
		b, count := p.bounds(list[i]), "1"
		var position string
		switch n := find(t, ":", "+:", "-:"); textAt(t, n) {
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
		// What lies beyond the first dimension lies beyond the vector.
		if i > 0 || count == "1" {
			inside = append(inside, below(position, arithmetic(b.size(), '-', more)))
		}
		if assigned && count != "1" && i > 0 {
			touches := below(arithmetic(position, '+', more), arithmetic(b.size(), '+', more))
			p.straddles = append(p.straddles, fmt.Sprintf("!(%s) && %s", inside[len(inside)-1], touches))
		}
		stride := p.size(list[i+1:])
		first, width = arithmetic(first, '+', arithmetic(position, '*', stride)), arithmetic(count, '*', stride)
	}
	first = fmt.Sprintf("(%s ? %s : %s)", strings.Join(inside, " && "), first, p.size(list))
	// Yosys crashes on a write to a part of a word at a signed position.
	if assigned && ofWord {
		if width != "1" && find(selects[len(selects)-1], "+:", "-:") >= 0 {
			p.straddles = append(p.straddles, fmt.Sprintf("%s < 0 && %[1]s + %s > 0", first, width))
		}
		first = "$unsigned" + first
	}
	return fmt.Sprintf("[%s +: %s]", first, width)
}

// selects returns the new form of the selects after the name of an array.
func (p *parser) selects(name verilog.Token, d dataType, selects []tokens) (out tokens) {
	defer p.descend()()
	assigned := p.assigned
	p.last, p.assigned = name, false
	defer func() { p.assigned = assigned }()
	if n := len(d.unpacked); n > 0 && len(selects) > 0 {
		isRange := func(t tokens) bool { return len(t) == 0 || find(t, ":", "+:", "-:") >= 0 }
		if len(selects) < n || slices.ContainsFunc(selects[:n], isRange) {
			p.refuse(name.Place, "a slice of the unpacked array %s is not supported; select one element", name.Text)
			return nil
		}
		out, selects = append(out, code(name.Place, "%s", p.element(d.unpacked, selects))), selects[n:]
	}
	if d.flat && len(selects) > 0 {
		if len(selects) > len(d.packed) || slices.ContainsFunc(selects, func(t tokens) bool { return len(t) == 0 }) {
			p.refuse(name.Place, "these selects do not fit the dimensions of %s", name.Text)
			return nil
		}
		return append(out, code(name.Place, "%s", p.part(d.packed, selects, assigned, len(d.unpacked) > 0)))
	}
	for _, t := range selects {
		out = append(out, p.plainSelect(t))
	}
	return out
}

// plainSelect returns the new form of a select that Yosys is left to place. It works out the
// far end of base -: width in the sign of the base, so that is done here.
func (p *parser) plainSelect(t tokens) verilog.Token {
	n := find(t, "-:")
	if n <= 0 {
		return code(p.last.Place, "[%s]", join(p.expression(t)))
	}
	width := p.index(t[n+1:])
	return code(t[0].Place, "[%s - %s + 1 +: %[2]s]", p.index(t[:n]), width)
}

// query returns the value of $left or the like, if its first argument is an array.
func (p *parser) query(function string, arguments []tokens) (value string, ok bool) {
	if len(arguments) == 0 {
		return "", false
	}
	name, selects := trailingBrackets(arguments[0])
	s := p.resolve(name, len(name)-1)
	if s == nil || !s.flattened() {
		return "", false
	}
	which, err := 1, error(nil)
	if len(arguments) > 1 {
		which, err = strconv.Atoi(verilog.Text(arguments[1]))
	}
	list := slices.Concat(s.unpacked, s.packed)
	if which += len(selects); err != nil || which < 1 || which > len(list) {
		p.refuse(name[0].Place, "%s needs the number of one of the declared dimensions of %s", function, verilog.Text(name))
		return "0", true
	}
	b := p.bounds(list[which-1])
	return map[string]string{
		"$left": b.left, "$right": b.right, "$low": b.low(), "$high": b.either(b.left, b.right),
		"$size": b.size(), "$increment": b.either("1", "-1"),
	}[function], true
}
