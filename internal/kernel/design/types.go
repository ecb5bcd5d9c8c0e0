package design

import (
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/netlist"
)

// Type is a struct, a union or an enum. Its bits are the last packed dimension of a [Shape].
type Type struct {
	Signed  bool         `json:"signed,omitempty"`
	Members []Member     `json:"members,omitempty"`
	Values  []Enumerator `json:"values,omitempty"`
}

// Member is a part of a struct or a union. Its unpacked dimensions lie in its bits as packed ones would.
type Member struct {
	Name string `json:"name"`
	// Offset is the position of its least significant bit.
	Offset int `json:"offset"`
	Shape
}

// Enumerator is a name of an enum, with its bits in hexadecimal.
type Enumerator struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// Constant is a parameter or a name of an enum, with its bits in hexadecimal.
type Constant struct {
	Value string `json:"value"`
	Shape
	Enumerator bool `json:"enumerator,omitempty"`
	// low is the position in Value of an element of an array.
	low int
}

// MaxBits bounds what [Shape.Bits] counts.
const MaxBits = 1 << 30

// Bits returns the number of bits in all the elements of s, or 0 if that is too large to be of use.
func (s Shape) Bits() int {
	bits := int64(1)
	for _, r := range slices.Concat(s.Unpacked, s.Packed) {
		if bits *= int64(r.Size()); !r.Valid() || bits > MaxBits {
			return 0
		}
	}
	return int(bits)
}

// Bit returns bit i of c.
func (c Constant) Bit(i int) netlist.Lit {
	i += c.low
	at := len(c.Value) - 1 - i/4
	return netlist.False.NotIf(at >= 0 && strings.IndexByte(hexDigits, c.Value[at])>>(i%4)&1 == 1)
}

const hexDigits = "0123456789abcdef"

// Constant returns the constants that a name stands for: none if it is unknown, several if it is
// ambiguous. A name without a path is the top's own, or else one that the top imports, or else an
// enum's name in any scope.
func (s *Source) Constant(name string) []Constant {
	if c, found := s.Constants[name]; found {
		return []Constant{c}
	}
	if array, index, found := cutIndex(name); found {
		return elements(s.Constant(array), index)
	}
	var imported, enumerators []Constant
	add := func(list *[]Constant, c Constant) {
		if !slices.ContainsFunc(*list, func(o Constant) bool { return o.Value == c.Value && o.Bits() == c.Bits() && o.Signed == c.Signed }) {
			*list = append(*list, c)
		}
	}
	for _, item := range s.Imports {
		from, what, _ := strings.Cut(item, "::")
		switch c, found := s.Constants[from+"::"+name]; {
		case found && what == name:
			return []Constant{c}
		case found && what == "*":
			add(&imported, c)
		}
	}
	if imported != nil || strings.ContainsAny(name, ".:[") {
		return imported
	}
	for full, c := range s.Constants {
		if c.Enumerator && full[strings.LastIndexAny(full, ".:")+1:] == name {
			add(&enumerators, c)
		}
	}
	return enumerators
}

// cutIndex takes apart a name such as m[3].
func cutIndex(name string) (array string, index int, found bool) {
	cut := strings.LastIndexByte(name, '[')
	if cut < 0 || !strings.HasSuffix(name, "]") {
		return "", 0, false
	}
	index, err := strconv.Atoi(name[cut+1 : len(name)-1])
	return name[:cut], index, err == nil
}

// elements returns the element of each array that has one at index.
func elements(arrays []Constant, index int) (list []Constant) {
	for _, c := range arrays {
		if len(c.Unpacked) > 0 && c.Unpacked[0].Low() <= index && index <= c.Unpacked[0].High() {
			position := max(index-c.Unpacked[0].Right, c.Unpacked[0].Right-index)
			c.Unpacked = c.Unpacked[1:]
			c.low += position * c.Bits()
			list = append(list, c)
		}
	}
	return list
}

// link gives each shape its Type, and reports whether all of them fit.
func (s *Source) link() bool {
	fits := true
	link := func(shape *Shape, known int) {
		if shape.TypeNumber == 0 {
			return
		}
		if shape.TypeNumber < 0 || shape.TypeNumber > known || len(shape.Packed) == 0 {
			fits = false
			return
		}
		shape.Type = s.Types[shape.TypeNumber-1]
		for _, m := range shape.Type.Members {
			fits = fits && m.Offset >= 0 && m.Bits() > 0 && m.Offset <= shape.Packed[len(shape.Packed)-1].Size()-m.Bits()
		}
	}
	for i, t := range s.Types {
		if t == nil {
			return false
		}
		for k := range t.Members {
			link(&t.Members[k].Shape, i)
		}
	}
	for name, shape := range s.Shapes {
		link(&shape, len(s.Types))
		s.Shapes[name] = shape
	}
	for name, c := range s.Constants {
		link(&c.Shape, len(s.Types))
		s.Constants[name], fits = c, fits && c.Bits() > 0 && strings.Trim(c.Value, hexDigits) == ""
	}
	return fits
}

// Leaves calls visit for each part of a word of this shape that is no struct, from the most
// significant. A part has the selects that name it, and its lowest position. A union is one part.
func (s Shape) Leaves(visit func(selects string, low int, leaf Shape)) { s.leaves("", 0, visit) }

func (s Shape) leaves(selects string, low int, visit func(string, int, Shape)) {
	inner, split := s, s.Type != nil && !s.Type.isUnion()
	switch {
	case len(s.Unpacked) > 0:
		inner.Unpacked = s.Unpacked[1:]
	case split && len(s.Packed) > 1:
		inner.Packed, inner.Signed = s.Packed[1:], s.Type.Signed && len(s.Packed) == 2
	case split && len(s.Type.Members) > 0:
		for _, m := range s.Type.Members {
			m.leaves(selects+"."+m.Name, low+m.Offset, visit)
		}
		return
	default:
		visit(selects, low, s)
		return
	}
	outer := slices.Concat(s.Unpacked, s.Packed)[0]
	for position := outer.Size() - 1; position >= 0; position-- {
		inner.leaves(selects+"["+strconv.Itoa(outer.Index(position))+"]", low+position*inner.Bits(), visit)
	}
}

func (t *Type) isUnion() bool {
	return len(t.Members) > 1 && t.Members[0].Offset == t.Members[1].Offset
}

// Enum returns the names of the values of a word of this shape, by their bits in hexadecimal.
func (s Shape) Enum() []Enumerator {
	if s.Type == nil || len(s.Unpacked)+len(s.Packed) > 1 {
		return nil
	}
	return s.Type.Values
}
