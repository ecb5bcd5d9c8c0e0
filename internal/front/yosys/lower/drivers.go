package lower

import (
	"maps"
	"slices"

	"github.com/headway-hw/headway/internal/front/verilog"
)

// floating returns when l is a z.
func (c *circuit) floating(l lit, memo map[lit]lit) lit {
	l = c.behind(l, true)
	if known, found := memo[l]; found {
		return known
	}
	memo[l] = zero
	x := c.leaf(l)
	switch m, chosen := c.choices[l]; {
	case chosen:
		memo[l] = c.Mux(m.when, c.floating(m.then, memo), c.floating(m.otherwise, memo))
	case x == nil || l.Negated():
	case x.kind == net && x.driver != none && c.rivals[l] != nil:
		all := one
		for _, driver := range append(vec{x.driver}, c.rivals[l]...) {
			all = c.And(all, c.floating(driver, memo))
		}
		memo[l] = all
	default:
		memo[l] = zero.NotIf(x.floats)
	}
	return memo[l]
}

// pad lets the outside drive an inout port of the top while the design does not.
func (c *circuit) pad(name string, bits, outer vec) {
	memo := map[lit]lit{}
	for i, l := range bits {
		floats := one
		if c.leaf(l).driver != none {
			floats = c.floating(l, memo)
			c.notes.add(pads, name)
		}
		z := c.anyValue(1, "a z", verilog.Place{})[0]
		c.leaf(z).floats = true
		c.drive(l, c.choose(floats, outer[i], z))
	}
}

// resolve gives each net one driver. Of several, those count that do not float, if they agree.
func (c *circuit) resolve() {
	memo, resolved := map[lit]lit{}, map[lit]lit{}
	contested := slices.Sorted(maps.Keys(c.rivals))
	for _, l := range contested {
		high, low, steady := zero, zero, 0
		for _, driver := range append(vec{c.leaf(l).driver}, c.rivals[l]...) {
			drives := c.floating(driver, memo).Not()
			high, low = c.Or(high, c.And(drives, driver)), c.Or(low, c.And(drives, driver.Not()))
			if drives == one {
				steady++
			}
		}
		w := c.wordOf(l)
		if steady > 1 && c.leaf(l).read {
			c.notes.add(contestedWires, w.name)
		}
		resolved[l] = c.Mux(c.Xor(high, low), high, c.anyValue(1, "the wire "+w.name+", while it floats or its drivers disagree", w.Place)[0])
	}
	for _, l := range contested {
		c.leaf(l).driver = resolved[l]
	}
	clear(c.rivals)
	for i := range c.leaves {
		if x := c.leaves[i]; x.kind == net && x.driver == none {
			l := c.Inputs[i].Lit
			w := c.wordOf(l)
			if x.read && !x.temporary {
				c.notes.add(undrivenWires, w.name)
			}
			c.drive(l, c.anyValue(1, "the undriven wire "+w.name, w.Place)[0])
		}
	}
}
