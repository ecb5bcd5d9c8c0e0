package expr

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/design"
)

// Only a scope can tell where the path of a signal ends, and where its members and indices begin.

// longer returns the signal whose name is stem and some of the selects, which are members and
// constants, as in lane[N - 1].count. It also returns the selects that are left.
func (c *compiler) longer(pos int, stem string, selects []Select) (name string, rest []Select, found bool) {
	for i, s := range selects {
		switch {
		case s.Op == ".":
			stem += "." + s.Member
			if len(c.scope.Resolve(stem)) > 0 {
				name, rest, found = stem, selects[i+1:], true
			}
			continue
		case s.Op == "" && slices.ContainsFunc(selects[i:min(i+maxNameIndices+1, len(selects))], func(s Select) bool { return s.Op == "." }):
			if at, fixed := c.value(s.Index).asInteger().constant(); fixed {
				c.spend(pos, int64(len(stem)))
				stem = wordName(stem, at)
				continue
			}
		}
		break
	}
	return name, rest, found
}

// shorter returns the longest start of n's path stem that names a signal, and the rest of it as selects.
func (c *compiler) shorter(n *Name, stem string) (name string, selects []Select, found bool) {
	for name = stem; len(selects) < MaxNesting; {
		cut := strings.LastIndexAny(name, ".[")
		if cut <= 0 {
			break
		}
		s := Select{Op: ".", Member: name[cut+1:], End: min(n.Start+len(name), n.End)}
		if name[cut] == '[' {
			at, err := strconv.Atoi(strings.TrimSuffix(s.Member, "]"))
			if err != nil {
				break
			}
			place := Span{min(n.Start+cut+1, s.End), s.End}
			s = Select{Index: &Number{Span: place, Value: big.NewInt(int64(max(at, -at)))}, End: s.End}
			if at < 0 {
				s.Index = &Unary{place, "-", &Number{Span: place, Value: big.NewInt(int64(-at)), Size: IntWidth, Based: true, Signed: true}}
			}
		}
		name, selects = name[:cut], append(selects, s)
		if symbols := c.scope.Resolve(name); len(symbols) > 0 && symbols[0].Type != nil {
			slices.Reverse(selects)
			return name, selects, true
		}
	}
	return "", nil, false
}

// member returns the part of w, a struct or a union, that s names.
func (c *compiler) member(w window, s Select) window {
	pos := max(s.End-len(s.Member), w.name.Start)
	whole := clip(strings.TrimRight(c.text[w.name.Start:pos], blanks+"."))
	if w.of == nil || len(w.of.Members) == 0 {
		c.fail(pos, "%s is no struct, and so has no member %s", whole, clip(s.Member))
	} else if len(w.inner) > 0 {
		c.fail(pos, "%s is an array %v; select one element before its member", whole, w.outer)
	}
	var names []string
	for _, m := range w.of.Members {
		if m.Name == s.Member {
			w.low, w.width = w.low+m.Offset, m.Bits()
			return w.as(m.Shape)
		}
		names = append(names, m.Name)
	}
	c.fail(pos, "%s has no member %s; it has %s", whole, clip(s.Member), clip(strings.Join(names, ", ")))
	return w
}

// as gives w a shape, all of whose dimensions lie in its bits.
func (w window) as(s design.Shape) window {
	ranges := slices.Concat(s.Unpacked, s.Packed)
	if len(s.Packed) == 0 {
		ranges = append(ranges, design.Range{})
	}
	w.outer, w.inner, w.of = ranges[0], ranges[1:], s.Type
	w.signed, w.words, w.signedWords = s.Signed && len(s.Unpacked) == 0, len(s.Unpacked), s.Signed
	return w
}

// memberSelects is [Symbol.Selects] for a struct or an array of them: each names bits of one member.
func memberSelects(s design.Shape, high, low int) (selects []string) {
	ranges := slices.Concat(s.Unpacked, s.Packed)
	size := ranges[len(ranges)-1].Size()
	for high >= low {
		base, prefix := high-high%size, ""
		for rest, i := high/size, len(ranges)-2; i >= 0; i-- {
			prefix, rest = wordName("", ranges[i].Index(rest%ranges[i].Size()))+prefix, rest/ranges[i].Size()
		}
		i := slices.IndexFunc(s.Type.Members, func(m design.Member) bool { return m.Offset <= high-base && high-base < m.Offset+m.Bits() })
		if i < 0 || !isPlain(s.Type.Members[i].Name) {
			selects, high = append(selects, wordName(prefix, high-base)), high-1
			continue
		}
		m := s.Type.Members[i]
		base, prefix = base+m.Offset, prefix+"."+m.Name
		end := max(low, base)
		if high-end+1 == m.Bits() && !m.Signed {
			selects = append(selects, prefix)
		} else {
			inside := Symbol{Width: m.Bits(), Shape: design.Shape{Packed: slices.Concat(m.Unpacked, m.Packed), Type: m.Type}}
			if len(m.Packed) == 0 {
				inside.Packed = append(inside.Packed, design.Range{})
			}
			for _, text := range inside.Selects(high-base, end-base) {
				selects = append(selects, prefix+text)
			}
		}
		high = end - 1
	}
	return selects
}

// Enum returns the names for the values of text, if it is an enum's bits or the latches behind them.
func Enum(text string, scope Scope) (values []design.Enumerator) {
	tree, err := Parse(text)
	if err != nil {
		return nil
	}
	defer catch(&err)
	n := tree.Root
	for b, ok := n.(*Builtin); ok && (b.Function == "$latch" || b.Function == "$unsigned"); b, ok = n.(*Builtin) {
		n = b.X
	}
	if w := newCompiler(text, scope).window(n, false); w.of != nil && len(w.inner) == 0 {
		return w.of.Values
	}
	return nil
}
