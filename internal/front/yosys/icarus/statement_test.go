package icarus

import (
	"fmt"
	"strings"
)

// block writes statements that assign one variable or memory.
type block struct {
	scope
	target   signal
	operator string // = or <=
}

func (b block) statement(depth int) string {
	if depth == 0 {
		return b.assignment()
	}
	inner := func() string { return b.statement(b.IntN(depth)) }
	switch b.IntN(7) {
	case 0:
		return fmt.Sprintf("begin if (%s) %s end", b.known().expression(1), inner())
	case 1:
		return fmt.Sprintf("if (%s) %s else %s", b.known().expression(1), inner(), inner())
	case 2, 3:
		return b.choice(inner)
	case 4:
		if len(b.target.dimensions) == 0 {
			return b.forLoop()
		}
	}
	return fmt.Sprintf("begin %s %s end", inner(), inner())
}

func (b block) assignment() string {
	anyIndex := func(low, count int) string {
		return pick(b.generator, b.known().anyIndex(), b.known().index(low, count))
	}
	target, size := b.target.name, b.target.bits.size()
	if len(b.target.dimensions) > 0 {
		target = b.element(b.target, anyIndex)
	}
	switch b.IntN(6) {
	case 0:
		position := b.IntN(size)
		target += b.target.bits.part(position, 1+b.IntN(size-position)).String()
	case 1:
		word, index := b.target, anyIndex
		if word.name = target; len(b.target.dimensions) > 0 {
			index = b.known().index // a write that may lie partly beyond a word is refused
		}
		target, _ = b.selection(word, index)
	}
	return fmt.Sprintf("%s %s %s;", target, b.operator, b.expression(b.IntN(3)))
}

// choice returns a case statement, whose items may overlap and may leave values out.
func (b block) choice(inner func() string) string {
	keyword := pick(b.generator, "case", "casez", "casex")
	alphabet := map[string]string{"case": "01", "casez": "01?", "casex": "0011x?"}[keyword]
	subject := pick(b.generator, b.known().narrow(2), b.known().narrow(3), b.known().leaf())
	if strings.HasPrefix(subject, "mem") {
		subject = "{" + subject + "}" // Icarus 11 extends a signed word by its sign even where an item is unsigned
	}
	item := func() string { return b.literal(2+b.IntN(2), alphabet) }
	if b.chance(4) {
		subject, item = "1'b1", b.known().bit
	}
	var text strings.Builder
	fmt.Fprintf(&text, "%s%s (%s)", pick(b.generator, "", "unique ", "priority "), keyword, subject)
	for range 1 + b.IntN(3) {
		fmt.Fprintf(&text, "\n      %s: %s", pick(b.generator, item(), item()+", "+item()), inner())
	}
	if b.chance(2) {
		text.WriteString("\n      default: " + inner())
	}
	return text.String() + "\n    endcase"
}

func (b block) forLoop() string {
	i, bits := b.name("i"), b.target.bits
	return fmt.Sprintf("for (int %s = %d; %[1]s < %[3]d; %[1]s = %[1]s + %[4]d) %[5]s[%[1]s] %[6]s %[7]s >> (%[1]s + 2);",
		i, bits.low(), bits.low()+bits.size(), 1+b.IntN(2), b.target.name, b.operator, b.expression(1))
}
