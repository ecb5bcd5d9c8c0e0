package design

import (
	"math/big"
	"slices"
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
}

// maxBits bounds what [Shape.Bits] counts.
const maxBits = 1 << 30

// Bits returns the number of bits in all the elements of s, or 0 if that is too large to be of use.
func (s Shape) Bits() int {
	bits := int64(1)
	for _, r := range slices.Concat(s.Unpacked, s.Packed) {
		if bits *= int64(r.Size()); !r.Valid() || bits > maxBits {
			return 0
		}
	}
	return int(bits)
}

// Name returns the enum's name for a value, or nothing. A nil Type has none.
func (t *Type) Name(value *big.Int) string {
	if t == nil {
		return ""
	}
	text := value.Text(16)
	if i := slices.IndexFunc(t.Values, func(e Enumerator) bool { return e.Value == text }); i >= 0 {
		return t.Values[i].Name
	}
	return ""
}

// Bit returns bit i of c.
func (c Constant) Bit(i int) netlist.Lit {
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
		s.Constants[name], fits = c, fits && strings.Trim(c.Value, hexDigits) == ""
	}
	return fits
}
