package design

import (
	"fmt"
	"strings"
)

// maxIndex bounds the indices of a [Range] that is of use.
const maxIndex = 1<<30 - 1

// Shape returns the declared type of the word or array called name. That of an array's
// element has no Unpacked. It is zero where the source says nothing.
func (s *Source) Shape(name string) Shape {
	for indices := 0; len(s.Shapes) > 0; indices++ {
		if shape, ok := s.Shapes[name]; ok && indices == 0 {
			return shape
		} else if ok && indices == len(shape.Unpacked) {
			shape.Unpacked = nil
			return shape
		}
		cut := strings.LastIndexByte(name, '[')
		if cut < 0 || !strings.HasSuffix(name, "]") || strings.Trim(name[cut+1:len(name)-1], "-0123456789") != "" {
			break
		}
		name = name[:cut]
	}
	return Shape{}
}

// Fits reports whether s can be the type of a word of width bits.
func (s Shape) Fits(width int) bool {
	for _, r := range s.Packed {
		if !r.Valid() || width%r.Size() != 0 {
			return false
		}
		width /= r.Size()
	}
	return len(s.Unpacked) == 0 && (len(s.Packed) == 0 || width == 1)
}

// Valid reports whether the bounds of r are small enough to compute with.
func (r Range) Valid() bool { return -maxIndex <= r.Low() && r.High() <= maxIndex }

// Low returns the least index in r.
func (r Range) Low() int { return min(r.Left, r.Right) }

// High returns the greatest index in r.
func (r Range) High() int { return max(r.Left, r.Right) }

// Ascending reports whether r is such as [0:3].
func (r Range) Ascending() bool { return r.Left < r.Right }

// Index returns the index that lies position places from the right.
func (r Range) Index(position int) int {
	if r.Ascending() {
		return r.Right - position
	}
	return r.Right + position
}

// String returns r as it is declared.
func (r Range) String() string { return fmt.Sprintf("[%d:%d]", r.Left, r.Right) }

// Dimensions spells ranges as they are declared, such as "[1:0][0:3]".
func Dimensions(ranges []Range) string {
	var text strings.Builder
	for _, r := range ranges {
		text.WriteString(r.String())
	}
	return text.String()
}
