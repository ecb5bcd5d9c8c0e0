package expr

import (
	"fmt"
	"math/big"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/netlist"
)

func symbolOf(v netlist.Vec) Symbol {
	return Symbol{Width: len(v), Bit: func(i int) netlist.Lit { return v[i] }}
}

// window is the part of a signal that constant selects have left. Its bits are
// asked for only once all the selects are read.
type window struct {
	symbol     Symbol
	start, end int // the signal in the text
	low, width int // the part, in positions from 0
	offset     int // the index by which the next select names the bit at low
}

func (c *compiler) windowOn(start int, s Symbol) window {
	return window{symbol: s, start: start, end: c.pos, width: s.Width, offset: s.Offset}
}

// selects applies the selects that follow s, which begins at start.
func (c *compiler) selects(start int, s Symbol) value {
	w := c.windowOn(start, s)
	for c.accept("[") {
		w = c.selectFrom(w)
	}
	return value{bits: c.read(w)}
}

// selectFrom reads one select, after its opening bracket.
func (c *compiler) selectFrom(w window) window {
	pos := c.next()
	index := c.expression()
	first, fixed := index.constant()
	width, below := 1, 0 // below counts the selected bits under the index
	switch {
	case c.accept("+:"):
		width = c.count(c.next(), c.expression(), "the width of a select")
	case c.accept("-:"):
		width = c.count(c.next(), c.expression(), "the width of a select")
		below = width - 1
	case c.accept(":"):
		last, ok := c.expression().constant()
		if !fixed || !ok {
			c.fail(pos, "the bounds of [high:low] must be constants; [base +: width] takes a variable base")
		}
		if last > first {
			c.fail(pos, "the bounds are reversed: the higher index comes first")
		}
		return c.narrow(pos, w, last, first)
	}
	if fixed {
		return c.narrow(pos, w, first-below, first-below+width-1)
	}
	c.expect("]")
	return c.windowOn(w.start, symbolOf(c.slide(pos, w, index.asInteger(), below, width)))
}

// narrow ends a select of the indices low to high.
func (c *compiler) narrow(pos int, w window, low, high int) window {
	c.expect("]")
	if top := w.offset + w.width - 1; low < w.offset || high > top {
		c.fail(pos, "the select is out of range: %s has the bits [%d:%d]",
			clip(strings.TrimRight(c.text[w.start:pos], blanks+"[")), top, w.offset)
	}
	w.low, w.width, w.offset = w.low+low-w.offset, high-low+1, 0
	return w
}

// slide returns width bits of w, from the variable index - below upwards. Bits
// outside w are 0.
func (c *compiler) slide(pos int, w window, index value, below, width int) netlist.Vec {
	if len(index.bits) < bits.Len(farIndex)-1 {
		reach := 1<<len(index.bits) - 1 - below + width - w.offset
		w.width = max(0, min(w.width, reach))
	}
	// With zeros under it, a select that hangs over the low end starts at 0 or
	// above. One that starts lower has a negative amount, which is too far.
	padded := append(make(netlist.Vec, width-1), c.read(w)...)
	stages := bits.Len(uint(len(padded)))
	size := max(len(index.bits), bits.Len(farIndex)) + 2
	c.spend(pos, gatesPerMux*(2*int64(len(padded))+int64(width)*int64(stages))+gatesPerAdder*int64(size))
	defer c.countGates(c.n.NumGates())
	amount := c.n.Add(index.widen(size), netlist.Const(big.NewInt(int64(width-1-below-w.offset)), size))
	for stage := stages - 1; stage >= 0; stage-- {
		step := 1 << stage
		keep := step + width - 1 // all that the later stages can reach
		moved := padded[min(step, len(padded)):].Extend(keep, netlist.False)
		padded = c.n.Select(amount[stage], moved, padded.Extend(keep, netlist.False))
	}
	return c.n.Select(c.n.Any(amount[stages:]...), make(netlist.Vec, width), padded.Extend(width, netlist.False))
}

// read returns the bits of w, none of which may be missing.
func (c *compiler) read(w window) netlist.Vec {
	c.checkWidth(w.start, int64(w.width))
	c.spend(w.start, int64(w.width))
	v := make(netlist.Vec, w.width)
	for i := range v {
		v[i] = w.symbol.Bit(w.low + i)
	}
	if slices.Contains(v, netlist.Missing) {
		c.failMissing(w, v)
	}
	return v
}

// failMissing lists the bits that v, read from w, lacks, and offers a select of
// the others.
func (c *compiler) failMissing(w window, v netlist.Vec) {
	const most = 8
	name := clip(c.text[w.start:w.end])
	missing, present := runs(v, w.symbol.Offset+w.low)
	if len(present) == 0 {
		all := make(netlist.Vec, min(w.symbol.Width, MaxWidth))
		for i := range all {
			all[i] = w.symbol.Bit(i)
		}
		_, present = runs(all, w.symbol.Offset)
	}
	if len(missing) > most {
		missing = append(missing[:most], "and more")
	}
	cause := fmt.Sprintf("the file lacks %s%s (synthesis drops constant and unread bits)", name, strings.Join(missing, ", "))
	switch present = present[:min(len(present), most)]; len(present) {
	case 0:
		c.fail(w.start, "%s", cause)
	case 1:
		c.fail(w.start, "%s; select bits that it has: %s%s", cause, name, present[0])
	}
	c.fail(w.start, "%s; select bits that it has: {%s%s}", cause, name, strings.Join(present, ", "+name))
}

// runs returns the selects of the missing and of the present stretches of v,
// highest first. The first bit of v has the index offset.
func runs(v netlist.Vec, offset int) (missing, present []string) {
	for high := len(v) - 1; high >= 0; {
		lacks, low := v[high] == netlist.Missing, high
		for low > 0 && (v[low-1] == netlist.Missing) == lacks {
			low--
		}
		text := strconv.Itoa(offset + high)
		if low < high {
			text += ":" + strconv.Itoa(offset+low)
		}
		if lacks {
			missing = append(missing, "["+text+"]")
		} else {
			present = append(present, "["+text+"]")
		}
		high = low - 1
	}
	return missing, present
}
