package expr

import (
	"fmt"
	"math/big"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/netlist"
)

// window is the part of a signal that constant selects have left. Its bits are
// asked for only once all the selects are applied.
type window struct {
	symbol Symbol
	x      netlist.Vec // as in a value, for the whole symbol
	name   Span        // the signal in the text

	low, width int // the part, in positions from 0
	signed     bool
	// outer is the dimension to which the next select applies, and inner are those within it.
	outer design.Range
	inner []design.Range
	// of is the type of the last of these, or nil.
	of *design.Type
	// words counts the dimensions that are unpacked. What is left after them may be signed.
	words       int
	signedWords bool
}

// dimensions returns the packed ranges of s, at least one.
func (s Symbol) dimensions() (outer design.Range, inner []design.Range) {
	if len(s.Packed) > 0 {
		return s.Packed[0], s.Packed[1:]
	}
	return design.Range{Left: s.Offset + s.Width - 1, Right: s.Offset}, nil
}

func windowOn(name Span, s Symbol, x netlist.Vec) window {
	w := window{symbol: s, x: x, name: name, width: s.Width, signed: s.Signed, of: s.Type}
	w.outer, w.inner = s.dimensions()
	return w
}

func windowOnValue(name Span, v value) window {
	return windowOn(name, Symbol{Width: len(v.bits), Bit: func(i int) netlist.Lit { return v.bits[i] }}, v.x)
}

// selection returns a name or a [Selection], or else the latches behind it.
func (c *compiler) selection(n Node, latches bool) value {
	w := c.window(n, latches)
	v := c.read(w)
	v.signed = w.signed
	return v
}

func (c *compiler) window(n Node, latches bool) window {
	var selects []Select
	if s, ok := n.(*Selection); ok {
		n, selects = s.X, s.Selects
	}
	var w window
	if name, ok := n.(*Name); ok {
		w, selects = c.named(name, selects, latches)
	} else {
		w = windowOnValue(n.Place(), c.value(n))
	}
	for _, s := range selects {
		w = c.selectFrom(w, s)
	}
	return w
}

// named returns the window on the word that n names, and the selects that are left.
func (c *compiler) named(n *Name, selects []Select, latches bool) (window, []Select) {
	found, rest := c.resolve(n, selects)
	place, symbol := n.Span, found.Symbol
	if taken := len(selects) - len(rest); taken > 0 {
		place.End = selects[taken-1].End
	}
	if latches {
		symbol.Bit = c.latches(n, symbol)
	}
	var x netlist.Vec
	if found.none != netlist.False {
		x = x.Extend(symbol.Width, found.none)
	}
	return windowOn(place, symbol, x), rest
}

// latches returns the Latch of s, which fails where there is no flip-flop.
func (c *compiler) latches(n *Name, s Symbol) func(int) netlist.Lit {
	if s.Latch == nil {
		c.fail(n.Start, "%q is no register", clip(n.Path))
	}
	return func(i int) netlist.Lit {
		l := s.Latch(i)
		if l == netlist.Missing {
			bit := s.Selects(i, i)[0]
			if len(s.Packed) < 2 {
				bit = strings.Trim(bit, "[]")
			}
			c.fail(n.Start, "no flip-flop is behind bit %s of %q", bit, clip(n.Path))
		}
		return l
	}
}

func (c *compiler) selectFrom(w window, s Select) window {
	if s.Op == "." {
		return c.member(w, s)
	}
	pos, index := s.Index.Place().Start, c.value(s.Index)
	first, fixed := index.constant()
	count, below := 1, 0 // below counts the selected indices under the first
	switch s.Op {
	case "+:":
		count = c.count(s.Second, "the width of a select")
	case "-:":
		count = c.count(s.Second, "the width of a select")
		below = count - 1
	case ":":
		last, ok := c.value(s.Second).constant()
		switch {
		case !fixed || !ok:
			c.fail(pos, "the bounds of [high:low] must be constants; [base +: width] takes a variable base")
		case last < first && w.outer.Ascending():
			c.fail(pos, "the bounds are reversed: %s has the bits %v, so the lower index comes first", c.selected(w, pos), w.outer)
		case last > first && !w.outer.Ascending():
			c.fail(pos, "the bounds are reversed: the higher index comes first")
		}
		count, below = max(first, last)-min(first, last)+1, max(first-last, 0)
	}
	inner, before := w.inner, w
	if low := first - below; !fixed {
		c.notes.bound(s.Index, w.outer)
		w = windowOnValue(Span{w.name.Start, s.End}, c.slide(pos, w, index.asInteger(), below, count))
	} else if low < w.outer.Low() || low+count-1 > w.outer.High() {
		c.fail(pos, "the select is out of range: %s has the bits %v%s", c.selected(w, pos), w.outer, design.Dimensions(inner))
	} else {
		w = w.narrow(low, count)
	}
	if w.outer, w.inner = (design.Range{Left: count - 1}), inner; s.Op == "" && len(inner) > 0 {
		w.outer, w.inner = inner[0], inner[1:]
	}
	if w.of = nil; len(inner) > 0 {
		w.of = before.of
	}
	if w.words, w.signedWords = before.words, before.signedWords; s.Op == "" && len(inner) > 0 {
		w.signed = w.words == 1 && w.signedWords || len(inner) == 1 && w.of != nil && w.of.Signed
		w.words = max(w.words-1, 0)
	}
	return w
}

// selected returns the text of w, which the select at pos follows.
func (c *compiler) selected(w window, pos int) string {
	return clip(strings.TrimRight(c.text[w.name.Start:pos], blanks+"["))
}

// narrow returns the bits of count indices from low upwards. The caller sets the dimensions.
func (w window) narrow(low, count int) window {
	stride, position := w.width/w.outer.Size(), low-w.outer.Right
	if w.outer.Ascending() {
		position = w.outer.Right - (low + count - 1)
	}
	w.low, w.width, w.signed = w.low+position*stride, count*stride, false
	return w
}

// slide returns count indices of w, from the variable index - below upwards. Bits
// outside w are 0, or x by IEEE 1800.
func (c *compiler) slide(pos int, w window, index value, below, count int) value {
	lowest, size, stride := w.outer.Low(), w.outer.Size(), w.width/w.outer.Size()
	if len(index.bits) < farBits {
		size = max(0, min(size, 1<<len(index.bits)-1-below+count-lowest))
	}
	c.checkWidth(pos, int64(count)*int64(stride))
	// move slides each of the stride bits of an index on its own.
	move := func(from netlist.Vec) netlist.Vec {
		to, plane := make(netlist.Vec, count*stride), make(netlist.Vec, size)
		for bit := range stride {
			for i := range plane {
				plane[i] = from[i*stride+bit]
			}
			if w.outer.Ascending() {
				slices.Reverse(plane)
			}
			moved := c.shiftDown(pos, plane, index, -below-lowest, count)
			if w.outer.Ascending() {
				slices.Reverse(moved)
			}
			for i, l := range moved {
				to[i*stride+bit] = l
			}
		}
		return to
	}
	from := c.read(w.narrow(lowest, size))
	v := value{bits: move(from.bits)}
	if !c.ieee {
		return v
	}
	return c.allUnknownIf(c.n.Any(index.x...), c.masked(v, move(from.unknown().Not()).Not()))
}

// shiftDown returns width bits of v from the position index + offset on, with 0 outside v.
func (c *compiler) shiftDown(pos int, v netlist.Vec, index value, offset, width int) netlist.Vec {
	// With zeros under it, a select that hangs over the low end starts at 0 or
	// above. One that starts lower has a negative amount, which is too far.
	padded := append(make(netlist.Vec, width-1), v...)
	stages := bits.Len(uint(len(padded)))
	size := max(len(index.bits), farBits+1) + 2
	c.spend(pos, gatesPerMux*(2*int64(len(padded))+int64(width)*int64(stages))+gatesPerAdder*int64(size))
	defer c.countGates(c.n.NumGates())
	amount := c.n.Add(index.widen(size), netlist.Const(big.NewInt(int64(width-1+offset)), size))
	for stage := stages - 1; stage >= 0; stage-- {
		step := 1 << stage
		keep := step + width - 1 // all that the later stages can reach
		moved := padded[min(step, len(padded)):].Extend(keep, netlist.False)
		padded = c.n.Select(amount[stage], moved, padded.Extend(keep, netlist.False))
	}
	return c.n.Select(c.n.Any(amount[stages:]...), make(netlist.Vec, width), padded.Extend(width, netlist.False))
}

// read returns the bits of w, none of which may be missing.
func (c *compiler) read(w window) value {
	c.checkWidth(w.name.Start, int64(w.width))
	c.spend(w.name.Start, int64(w.width))
	v := value{bits: make(netlist.Vec, w.width)}
	for i := range v.bits {
		v.bits[i] = w.symbol.Bit(w.low + i)
	}
	if slices.Contains(v.bits, netlist.Missing) {
		c.failMissing(w, v.bits)
	}
	if w.x != nil {
		v.x = w.x[w.low : w.low+w.width]
	}
	return v
}

// failMissing lists the bits that v, read from w, lacks, and offers a select of
// the others.
func (c *compiler) failMissing(w window, v netlist.Vec) {
	const most = 8
	start, name := w.name.Start, clip(c.text[w.name.Start:w.name.End])
	missing, present := w.symbol.runs(v, w.low)
	if len(present) == 0 {
		all := make(netlist.Vec, min(w.symbol.Width, MaxWidth))
		for i := range all {
			all[i] = w.symbol.Bit(i)
		}
		_, present = w.symbol.runs(all, 0)
	}
	if len(missing) > most {
		missing = append(missing[:most], "and more")
	}
	cause := fmt.Sprintf("the file lacks %s%s (synthesis drops constant and unread bits)", name, strings.Join(missing, ", "))
	switch present = present[:min(len(present), most)]; len(present) {
	case 0:
		c.fail(start, "%s", cause)
	case 1:
		c.fail(start, "%s; select bits that it has: %s%s", cause, name, present[0])
	}
	c.fail(start, "%s; select bits that it has: {%s%s}", cause, name, strings.Join(present, ", "+name))
}

// runs returns the selects of the missing and of the present stretches of v,
// leftmost first. The first bit of v has the position first in s.
func (s Symbol) runs(v netlist.Vec, first int) (missing, present []string) {
	for high := len(v) - 1; high >= 0; {
		lacks, low := v[high] == netlist.Missing, high
		for low > 0 && (v[low-1] == netlist.Missing) == lacks {
			low--
		}
		if lacks {
			missing = append(missing, s.Selects(first+high, first+low)...)
		} else {
			present = append(present, s.Selects(first+high, first+low)...)
		}
		high = low - 1
	}
	return missing, present
}

// Selects returns selects, such as "[7:4]" or "[1][0]", that together name the bits of
// s from the position high down to low. There are several only for several dimensions.
func (s Symbol) Selects(high, low int) (selects []string) {
	if s.Type != nil && len(s.Type.Members) > 0 {
		return memberSelects(s.Shape, high, low)
	}
	outer, inner := s.dimensions()
	ranges := append([]design.Range{outer}, inner...)
	row := ranges[len(ranges)-1]
	for high >= low {
		end := max(low, high-high%row.Size())
		text := strconv.Itoa(row.Index(high % row.Size()))
		if end < high {
			text += ":" + strconv.Itoa(row.Index(end%row.Size()))
		}
		text = "[" + text + "]"
		rest := high / row.Size()
		for _, r := range slices.Backward(ranges[:len(ranges)-1]) {
			text, rest = "["+strconv.Itoa(r.Index(rest%r.Size()))+"]"+text, rest/r.Size()
		}
		selects, high = append(selects, text), end-1
	}
	return selects
}
