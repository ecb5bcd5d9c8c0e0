package icarus

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"
)

var (
	cheapOperators  = strings.Fields("- & | ~^ << >> <<< >>> < <= > >= == != === !== && ||")
	costlyOperators = strings.Fields("* / % **")
)

// scope writes expressions over some signals.
type scope struct {
	*generator
	signals []signal
	// unknown allows an x in the result.
	unknown bool
	// read gathers the moments of the signals that were used.
	read *moments
}

func (g *generator) scope(shuns moments, unknown bool) scope {
	signals := slices.DeleteFunc(slices.Clone(g.readable), func(s signal) bool { return s.changes&shuns != 0 })
	return scope{g, signals, unknown, new(moments)}
}

func (s scope) known() scope {
	s.unknown = false
	return s
}

func (s scope) with(more ...signal) scope {
	s.signals = slices.Concat(s.signals, more)
	return s
}

// choose returns a memory or a plain signal, if there is one that may be read.
func (s scope) choose(memory bool) (signal, bool) {
	fit := slices.DeleteFunc(slices.Clone(s.signals), func(c signal) bool {
		return c.unknown && !s.unknown || len(c.dimensions) > 0 != memory
	})
	if len(fit) == 0 {
		return signal{}, false
	}
	chosen := pick(s.generator, fit...)
	*s.read |= chosen.changes
	return chosen, true
}

func (g *generator) digits(n int, alphabet string) string {
	digits := make([]byte, n)
	for i := range digits {
		digits[i] = alphabet[g.IntN(len(alphabet))]
	}
	return string(digits)
}

func (g *generator) literal(width int, alphabet string) string {
	return fmt.Sprintf("%d'%sb%s", width, pick(g, "", "s"), g.digits(width, alphabet))
}

// narrow returns an unsigned operand of at most width bits.
func (s scope) narrow(width int) string {
	v, ok := s.choose(false)
	if !ok {
		return fmt.Sprintf("%d'b%s", width, s.digits(width, "01"))
	}
	if width = min(width, v.bits.size()); v.signed && width == v.bits.size() {
		return "{" + v.name + "}" // Icarus 11 may take a select of all bits for signed
	}
	return v.name + v.bits.part(s.IntN(v.bits.size()-width+1), width).String()
}

func (s scope) bit() string { return s.narrow(1) }

// anyIndex is often out of range.
func (s scope) anyIndex() string {
	return fmt.Sprintf(pick(s.generator, "%s", "%s", "$signed(%s)", "%s + 3'd1"), s.narrow(2+s.IntN(3)))
}

// index returns one of count indices from low upwards, or any if an x is allowed.
func (s scope) index(low, count int) string {
	switch {
	case s.unknown && s.chance(2):
		return s.anyIndex()
	case count == 1:
		return fmt.Sprint(low)
	}
	offset := s.narrow(bits.Len(uint(count)) - 1)
	switch {
	case low < 0:
		return fmt.Sprintf("$signed({1'b0, %s}) - 4'sd%d", offset, -low)
	case s.chance(8):
		return fmt.Sprintf("%s + %d", offset, low)
	}
	return fmt.Sprintf("%s + 4'd%d", offset, low)
}

// selection returns a variable select of v, with its width.
func (s scope) selection(v signal, index func(low, count int) string) (string, int) {
	width := 1 + s.IntN(min(3, v.bits.size()))
	count := v.bits.size() - width + 1
	switch {
	case width == 1:
		return fmt.Sprintf("%s[%s]", v.name, index(v.bits.low(), count)), 1
	case s.chance(2):
		return fmt.Sprintf("%s[%s +: %d]", v.name, index(v.bits.low(), count), width), width
	}
	return fmt.Sprintf("%s[%s -: %d]", v.name, index(v.bits.low()+width-1, count), width), width
}

// element keeps a second index in range, since Icarus 11 lets it run on into the next row.
func (s scope) element(memory signal, index func(low, count int) string) string {
	text := memory.name
	for _, d := range memory.dimensions {
		if i := index(d.low(), d.size()); strings.HasPrefix(i, "$signed") || i[0] == '-' {
			text += "[`SIGNED(" + i + ")]"
		} else {
			text += "[`UNSIGNED(" + i + ")]"
		}
		index = s.known().index
	}
	return text
}

func (s scope) leaf() string {
	if s.chance(4) {
		if memory, ok := s.choose(true); ok {
			return s.element(memory, s.index)
		}
	}
	switch s.IntN(16) {
	case 0, 1:
		return s.literal(1+s.IntN(6), "01")
	case 2:
		if s.unknown {
			return s.literal(1+s.IntN(4), "01x")
		}
		if !s.narrowOnly {
			return fmt.Sprintf("(%d)", s.IntN(9)-3)
		}
	case 3, 4:
		return s.narrow(1 + s.IntN(4))
	}
	v, ok := s.choose(false)
	switch {
	case !ok:
		return s.literal(4, "01")
	case s.chance(5):
		text, _ := s.selection(v, s.index)
		return text
	}
	return v.name
}

// sized returns an expression that may stand in a concatenation.
func (s scope) sized() string {
	if v, ok := s.choose(false); ok && !s.narrowOnly && s.chance(2) {
		return v.name
	}
	return "(" + s.narrow(3) + pick(s.generator, " + ", " - ", " & ") + s.narrow(4) + ")"
}

func (s scope) expression(depth int) string {
	if depth == 0 {
		return s.leaf()
	}
	operand := func() string { return s.expression(s.IntN(depth)) }
	switch s.IntN(14) {
	case 0:
		return "(" + pick(s.generator, "-", "~", "!", "&", "|", "^", "~&", "~|", "~^", "+") + operand() + ")"
	case 1:
		return pick(s.generator, "$signed(", "$unsigned(") + operand() + ")"
	case 2:
		return fmt.Sprintf("(%s ? %s : %s)", operand(), operand(), operand())
	case 3:
		return fmt.Sprintf(pick(s.generator, "{%s, %s}", "{{2{%s}}, %s}"), s.sized(), s.sized())
	case 6:
		return fmt.Sprintf("(%d'(%s))", 1+s.IntN(8), operand())
	case 7:
		return fmt.Sprintf("(%s %s %s)", s.narrow(4), pick(s.generator, "+", "^", "==", "-"), pick(s.generator, "'1", "'0"))
	case 4, 5:
		if len(s.functions) > 0 {
			return fmt.Sprintf("%s(%s, %s)", pick(s.generator, s.functions...), s.known().expression(depth-1), s.known().leaf())
		}
	}
	return s.binary(depth)
}

func (s scope) binary(depth int) string {
	op := pick(s.generator, s.operators...)
	if op == "===" || op == "!==" {
		s = s.known()
	}
	left, right := s.expression(depth-1), s.expression(s.IntN(depth))
	switch op {
	case "/", "%":
		if !s.unknown {
			right = fmt.Sprintf(pick(s.generator, "{%s, 1'b1}", "$signed({%s, 1'b1})"), s.narrow(3))
		}
	case "**":
		left, right = pick(s.generator, left, left, "4'd2", "3'sd2"), pick(s.generator, "2'd2", "2'd3", s.narrow(2))
		// 0 to a negative power is x. The base is kept signed, since Icarus 11 takes an
		// unsigned one of all ones for -1.
		if s.unknown && s.chance(2) {
			return fmt.Sprintf("$signed($signed(%s) ** $signed(%s))", left, right)
		}
	case "<<", ">>", "<<<", ">>>":
		right = pick(s.generator, right, s.narrow(2), fmt.Sprintf("{%s, 33'd0, %s}", s.bit(), s.narrow(2)))
	}
	return "(" + left + " " + op + " " + right + ")"
}
