package expr

import (
	"strconv"

	"github.com/headway-hw/headway/netlist"
)

// maxAddressBits bounds a variable address, since each of its values is looked
// up in the scope.
const maxAddressBits = 16

// memory reads [address] after a name that is no signal, and returns that word
// of the memory name[0], name[1] and so on. It reports false if there is none.
func (c *compiler) memory(start int, name string) (Symbol, bool) {
	if !c.accept("[") {
		return Symbol{}, false
	}
	pos := c.next()
	address := c.expression().asInteger()
	if !c.accept("]") {
		return Symbol{}, false
	}
	if at, ok := address.constant(); ok {
		return c.lookup(start, wordName(name, at))
	}
	first, words := c.words(start, name, address)
	if len(words) == 0 {
		return Symbol{}, false
	}
	if len(address.bits) > maxAddressBits {
		c.fail(pos, "a variable address has at most %d bits, and this one has %d; select its low bits",
			maxAddressBits, len(address.bits))
	}
	return c.wordAt(pos, address.bits, first, words), true
}

func wordName(memory string, address int) string { return memory + "[" + strconv.Itoa(address) + "]" }

// words returns the words of a memory that address can reach, and the address
// of the first. They must be alike and leave no gap: what is absent in between
// was optimised away, and is not 0.
func (c *compiler) words(pos int, name string, address value) (first int, words []Symbol) {
	count, lowest := 1<<min(len(address.bits), maxAddressBits), 0
	if address.signed {
		lowest = -count / 2
	}
	c.spend(pos, int64(count)*int64(min(len(name)+8, MaxGates/count/2)))
	for at := lowest; at < lowest+count; at++ {
		word, ok := c.lookup(pos, wordName(name, at))
		switch {
		case !ok:
			continue
		case len(words) == 0:
			first = at
		case at != first+len(words):
			c.fail(pos, "the file lacks the word %s of the memory", clip(wordName(name, first+len(words))))
		case word.Width != words[0].Width || word.Offset != words[0].Offset:
			c.fail(pos, "the words %s and %s of the memory do not have the same bits",
				clip(wordName(name, first)), clip(wordName(name, at)))
		}
		words = append(words, word)
	}
	return first, words
}

// wordAt returns the word at address, or 0 outside the memory. A bit is missing
// if it is missing in any word.
func (c *compiler) wordAt(pos int, address netlist.Vec, first int, words []Symbol) Symbol {
	c.spend(pos, int64(len(words)*len(address)))
	defer c.countGates(c.n.NumGates())
	chosen := make(netlist.Vec, len(words))
	for k := range chosen {
		chosen[k] = netlist.True
		for i, l := range address {
			chosen[k] = c.n.And(chosen[k], l.NotIf((first+k)>>i&1 == 0))
		}
	}
	bit := func(i int) netlist.Lit {
		c.spend(pos, 2*int64(len(words)))
		out := netlist.False
		for k, word := range words {
			l := word.Bit(i)
			if l == netlist.Missing {
				return l
			}
			out = c.n.Or(out, c.n.And(chosen[k], l))
		}
		c.gates += 2 * len(words)
		return out
	}
	return Symbol{Width: words[0].Width, Offset: words[0].Offset, Bit: bit}
}
