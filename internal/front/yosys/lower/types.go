package lower

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/design"
)

// maxTypeDepth bounds the nesting of structs, and with it the stack.
const maxTypeDepth = 1000

// typeTable reads types as $typename spells them, such as "struct packed{logic[3:0] a;}p::t$[0:1]".
type typeTable struct {
	// list has each struct and enum once, after those of its members.
	list  []*design.Type
	known map[string]design.Shape
}

// shape returns the type that text spells, or false if that is not made of bits.
func (t *typeTable) shape(text string) (design.Shape, bool) {
	r := typeReader{typeTable: t, rest: text}
	s := r.shape(0)
	return s, !r.failed && r.rest == ""
}

type typeReader struct {
	*typeTable
	rest   string
	failed bool
}

func (r *typeReader) skip(start string) (found bool) {
	r.rest, found = strings.CutPrefix(r.rest, start)
	return found
}

// until takes the text before the first of stops, or all.
func (r *typeReader) until(stops string) (taken string) {
	n := strings.IndexAny(r.rest, stops)
	if n < 0 {
		n = len(r.rest)
	}
	taken, r.rest = r.rest[:n], r.rest[n:]
	return taken
}

var integerWidths = map[string]int{"byte": 8, "shortint": 16, "int": 32, "integer": 32, "longint": 64, "time": 64}

func (r *typeReader) shape(depth int) (s design.Shape) {
	switch word := r.until(" [{$;"); {
	case depth < maxTypeDepth && (word == "enum" || word == "struct" || word == "union"):
		s = r.compound(word, depth)
	case integerWidths[word] > 0:
		s = design.Shape{Packed: []design.Range{{Left: integerWidths[word] - 1}}, Signed: word != "time"}
	case word != "logic" && word != "reg" && word != "bit":
		r.failed = true
	}
	for word, signed := range map[string]bool{" signed": true, " unsigned": false} {
		// The name of a member may begin like these words.
		if rest, found := strings.CutPrefix(r.rest, word); found && (rest == "" || strings.IndexAny(rest, " [$") == 0) {
			r.rest, s.Signed = rest, signed
		}
	}
	if outer := r.ranges(); len(outer) > 0 {
		s.Packed, s.Signed = slices.Concat(outer, s.Packed), s.Signed && len(s.Packed) == 0
	}
	if r.skip("$") {
		s.Unpacked = r.ranges()
	}
	return s
}

func (r *typeReader) ranges() (list []design.Range) {
	for r.skip("[") {
		left, right, _ := strings.Cut(r.until("]"), ":")
		a, errLeft := strconv.Atoi(left)
		b, errRight := strconv.Atoi(right)
		list = append(list, design.Range{Left: a, Right: b})
		r.failed = r.failed || errLeft != nil || errRight != nil || !r.skip("]") || !list[len(list)-1].Valid()
	}
	return list
}

// compound reads a struct, a union or an enum after its keyword. It is a vector with a Type.
func (r *typeReader) compound(keyword string, depth int) design.Shape {
	start := r.rest
	t, width := &design.Type{Signed: strings.Contains(r.until("{"), " signed")}, 0
	for r.skip("{"); !r.failed && !r.skip("}"); {
		if keyword == "enum" {
			name := r.until("=")
			r.skip("=")
			value, size, signed := literal(r.until(",}"))
			if width, t.Signed, r.failed = size, signed, size == 0; value != nil {
				t.Values = append(t.Values, design.Enumerator{Name: name, Value: value.Text(16)})
			}
			r.skip(",")
			continue
		}
		m := design.Member{Shape: r.shape(depth + 1)}
		r.skip(" ")
		m.Name = r.until(";")
		if r.failed = r.failed || !r.skip(";"); keyword == "union" {
			width = max(width, m.Bits())
		} else {
			width += m.Bits()
			m.Offset = -width
		}
		t.Members = append(t.Members, m)
	}
	for i := 0; i < len(t.Members) && keyword == "struct"; i++ {
		t.Members[i].Offset += width
	}
	text := keyword + start[:len(start)-len(r.rest)]
	r.tag()
	if _, found := r.known[text]; !found && !r.failed {
		r.list = append(r.list, t)
		r.known[text] = design.Shape{Packed: []design.Range{{Left: width - 1}}, Signed: t.Signed, Type: t, TypeNumber: len(r.list)}
	}
	return r.known[text]
}

// tag passes over the name of a type, such as $unit::t or top.g[1].s$2.
func (r *typeReader) tag() {
	for {
		r.until(" [$")
		index, _, _ := strings.Cut(r.rest, "]")
		if r.rest == "" || r.rest[0] == ' ' || strings.HasPrefix(r.rest, "$[") || r.rest[0] == '[' && strings.Contains(index, ":") {
			return
		}
		r.rest = r.rest[1:]
	}
}

// literal reads a number such as -4'sd3. Its value is nil if it has an x, and its size 0 if it is none.
func literal(text string) (value *big.Int, size int, signed bool) {
	text, negative := strings.CutPrefix(text, "-")
	width, digits, _ := strings.Cut(text, "'")
	digits, signed = strings.CutPrefix(digits, "s")
	size, _ = strconv.Atoi(width)
	if digits == "" {
		return nil, 0, false
	}
	value, _ = new(big.Int).SetString(digits[1:], map[byte]int{'b': 2, 'o': 8, 'd': 10, 'h': 16}[digits[0]])
	if value != nil && negative {
		value.Neg(value)
	}
	if value != nil && size > 0 {
		value.Mod(value, new(big.Int).Lsh(big.NewInt(1), uint(size)))
	}
	return value, size, signed
}
