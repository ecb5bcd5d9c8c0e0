package expr

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/netlist"
)

// maxAddressBits bounds a variable address of a memory with no declared shape,
// since each of its values is looked up in the scope.
const maxAddressBits = 16

// word is a signal, or the one that an address picks.
type word struct {
	Symbol
	// none holds when no word is picked. Every bit is then 0, or x by IEEE 1800.
	none netlist.Lit
}

// resolve returns the word with the longest name that n starts with, and the selects
// that are left.
func (c *compiler) resolve(n *Name, selects []Select) (word, []Select) {
	name, taken := n.Path, n.Indices
	symbol, found := c.lookup(n.Start, name)
	for ; !found && taken > 0; taken-- {
		name = name[:strings.LastIndexByte(name, '[')]
		symbol, found = c.lookup(n.Start, name)
	}
	if !found && c.text[n.Start] == '\\' {
		// Yosys keeps the backslash before a digit, a dollar or a backslash.
		if symbol, found = c.lookup(n.Start, `\`+name); found {
			name = `\` + name
		}
	}
	if selects = selects[taken:]; !found {
		if whole, rest, ok := c.longer(n.Start, name, selects); ok {
			name, selects, found = whole, rest, true
		} else if whole, inner, ok := c.shorter(n, name); ok {
			name, selects, found = whole, append(inner, selects...), true
		}
		if found {
			symbol, _ = c.lookup(n.Start, name)
		}
	}
	switch {
	case found && len(symbol.Unpacked) > 0:
		w := c.element(n.Start, name, symbol.Unpacked, selects)
		return w, selects[len(symbol.Unpacked):]
	case found:
		return word{Symbol: symbol}, selects
	case len(selects) > 0 && selects[0].Op == "":
		if w, ok := c.memory(n.Start, name, selects[0].Index); ok {
			return w, selects[1:]
		}
	}
	c.failUnknown(n, name)
	return word{}, nil
}

func (c *compiler) lookup(pos int, name string) (Symbol, bool) {
	found := c.scope.Resolve(name)
	switch {
	case len(found) == 0:
		return Symbol{}, false
	case len(found) > 1 && found[0].Constant:
		c.fail(pos, "the name %q is ambiguous: several scopes give it a value; write its package or its path before it", clip(name))
	case len(found) > 1:
		c.fail(pos, "the name %q is ambiguous: %d different signals have it; "+
			"name a latch, input or output by its position instead, such as l12, i3 or o0", clip(name), len(found))
	case found[0].Width == 0 && len(found[0].Unpacked) > 0:
	case found[0].Width < 1:
		c.fail(pos, "the signal %q has no bits", clip(name))
	case !found[0].Fits(found[0].Width):
		c.fail(pos, "the signal %q has %d bits, which do not fit the shape that the file declares", clip(name), found[0].Width)
	}
	return found[0], true
}

func wordName(memory string, address int) string { return memory + "[" + strconv.Itoa(address) + "]" }

// choice is a word that an address may pick.
type choice struct {
	name   string
	picked netlist.Lit
	Symbol
}

// element returns the word of an array that the first selects pick.
func (c *compiler) element(start int, array string, dimensions []design.Range, selects []Select) word {
	if len(selects) < len(dimensions) || slices.ContainsFunc(selects[:len(dimensions)], func(s Select) bool { return s.Op != "" }) {
		example := Quote(array)
		for _, r := range dimensions {
			example = wordName(example, r.Left)
		}
		c.fail(start, "%s is an array %s; name one of its words, such as %s", clip(array), design.Dimensions(dimensions), clip(example))
	}
	choices := []choice{{name: array, picked: netlist.True}}
	for i, r := range dimensions {
		pos := selects[i].Index.Place().Start
		if !r.Valid() {
			c.fail(pos, "the range %v of %s is too large", r, clip(array))
		}
		address := c.value(selects[i].Index).asInteger()
		low, high := address.reach()
		if low, high = max(low, r.Low()), min(high, r.High()); low > high {
			c.fail(pos, "the index is out of range: %s has the words %s", clip(array), design.Dimensions(dimensions))
		}
		c.notes.bound(selects[i].Index, r)
		c.spend(pos, int64(len(choices))*int64(high-low+1))
		var narrower []choice
		for at := low; at <= high; at++ {
			is := c.isAt(pos, address, at)
			for _, outer := range choices {
				narrower = append(narrower, choice{name: wordName(outer.name, at), picked: c.n.And(outer.picked, is)})
			}
		}
		choices = narrower
	}
	for i := range choices {
		var ok bool
		if choices[i].Symbol, ok = c.lookup(start, choices[i].name); !ok {
			c.fail(start, "the file lacks the word %s of the memory", clip(choices[i].name))
		}
		c.checkAlike(start, choices[0], choices[i])
	}
	if choices[0].picked == netlist.True {
		return word{Symbol: choices[0].Symbol}
	}
	return c.pick(start, choices)
}

// memory returns a word of name[0], name[1] and so on, where the file declares no
// array. It reports false if there is none.
func (c *compiler) memory(start int, name string, index Node) (word, bool) {
	pos, address := index.Place().Start, c.value(index).asInteger()
	if at, ok := address.constant(); ok {
		symbol, ok := c.lookup(start, wordName(name, at))
		return word{Symbol: symbol}, ok
	}
	count, lowest := 1<<min(len(address.bits), maxAddressBits), 0
	if c.ieee { // an address is often an integer, most of whose bits are alike
		count = 2 << min(len(trimSign(address.bits)), maxAddressBits)
	}
	if address.signed || c.ieee {
		lowest = -count / 2
	}
	c.spend(start, int64(count)*int64(min(len(name)+8, MaxGates/count/2)))
	var choices []choice
	var addresses []int
	for at := lowest; at < lowest+count; at++ {
		symbol, ok := c.lookup(start, wordName(name, at))
		if !ok || c.ieee && c.isAt(pos, address, at) == netlist.False {
			continue
		}
		// What is absent in between was optimised away, and is not 0.
		if len(choices) > 0 && at != addresses[0]+len(choices) && !c.ieee {
			c.fail(start, "the file lacks the word %s of the memory", clip(wordName(name, addresses[0]+len(choices))))
		}
		choices, addresses = append(choices, choice{name: wordName(name, at), Symbol: symbol}), append(addresses, at)
		c.checkAlike(start, choices[0], choices[len(choices)-1])
	}
	if len(choices) == 0 {
		return word{}, false
	}
	if len(address.bits) > maxAddressBits && !c.ieee {
		c.fail(pos, "a variable address has at most %d bits, and this one has %d; select its low bits",
			maxAddressBits, len(address.bits))
	}
	c.notes.bound(index, design.Range{Left: addresses[0], Right: addresses[len(addresses)-1]})
	for i, at := range addresses {
		choices[i].picked = c.isAt(pos, address, at)
	}
	return c.pick(pos, choices), true
}

func (c *compiler) checkAlike(pos int, a, b choice) {
	if a.Width != b.Width || a.Offset != b.Offset || a.Signed != b.Signed || !slices.Equal(a.Packed, b.Packed) || b.Width == 0 {
		c.fail(pos, "the words %s and %s of the memory do not have the same bits", clip(a.name), clip(b.name))
	}
}

// reach returns bounds of v as an index, held within ±farIndex.
func (v value) reach() (low, high int) {
	if at, ok := v.constant(); ok {
		return at, at
	}
	if v.signed {
		half := 1 << min(len(v.bits)-1, farBits)
		return -half, half - 1
	}
	return 0, 1<<min(len(v.bits), farBits) - 1
}

// isAt returns the literal for "address is known, and is at".
func (c *compiler) isAt(pos int, address value, at int) netlist.Lit {
	if low, high := address.reach(); at < low || at > high {
		return netlist.False
	}
	c.spend(pos, int64(len(address.bits)))
	defer c.countGates(c.n.NumGates())
	return c.n.And(c.n.Equal(address.bits, netlist.Const(big.NewInt(int64(at)), len(address.bits))), c.n.Any(address.x...).Not())
}

// pick returns the choice that is picked. A bit is missing if it is missing in any.
func (c *compiler) pick(pos int, choices []choice) word {
	w := word{Symbol: choices[0].Symbol}
	w.Latch = nil
	w.Bit = func(i int) netlist.Lit {
		c.spend(pos, 3*int64(len(choices)))
		out := netlist.False
		for k := range choices {
			l := choices[k].Bit(i)
			if l == netlist.Missing {
				return l
			}
			out = c.n.Mux(choices[k].picked, l, out)
		}
		c.gates += 3 * len(choices)
		return out
	}
	if c.ieee {
		w.none = netlist.True
		for k := range choices {
			w.none = c.n.And(w.none, choices[k].picked.Not())
		}
	}
	return w
}
