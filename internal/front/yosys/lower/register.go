package lower

import (
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/netlist"
)

// register is one bit of state: a flip-flop, a latch or a bit of a memory. Unless it is
// written, it stores what it shows.
type register struct {
	stored, shown lit
	// net is the variable that it holds, or none.
	net lit
	// init is zero, one or none.
	init   lit
	writes []write
	// forces make it show another value than it stores: resets, or a latch's input.
	forces []force
	latch  bool
	// chosen is set if it starts at any value because the source says so, and not as an x.
	chosen bool
	// phased is set if the level of a clock decides a force.
	phased bool
	// blocking is set if a clocked block assigns it with =.
	blocking bool
	// latched is its latch in the model, or zero while it has none.
	latched lit
}

// write is what one block stores at the rising of edge.
type write struct {
	edge, data lit
	// holds is set if the block does not assign. It is none until it is needed.
	holds lit
	block *body
}

type force struct{ when, value lit }

func (c *circuit) newRegister() *register {
	index := int32(len(c.registers))
	r := &register{net: none, init: none}
	r.stored, r.shown = c.add(leaf{kind: stored, driver: none, index: index}), c.add(leaf{kind: shown, driver: none, index: index})
	c.registers = append(c.registers, r)
	return r
}

// flipFlop returns the register of a variable that clocked blocks assign.
func (c *circuit) flipFlop(variable lit) *register {
	if c.leaf(variable).index < 0 {
		r := c.newRegister()
		r.net, c.leaf(variable).index = variable, int32(len(c.registers)-1)
		c.drive(variable, r.shown)
	}
	return c.registers[c.leaf(variable).index]
}

// wire makes the register's output.
func (c *circuit) wire(r *register) {
	value := r.stored
	for _, f := range slices.Backward(r.forces) {
		value = c.Mux(f.when, f.value, value)
	}
	c.leaf(r.shown).driver = value
	for i := 0; i < len(r.writes) && len(r.writes) > 1; i++ {
		if w := &r.writes[i]; w.holds == none {
			w.holds, _ = c.held(w.data, r.net, map[lit][2]lit{})
		}
	}
}

// initial is a variable's first value.
type initial struct {
	variable, value lit
	verilog.Place
}

// initialAttribute takes the first values that (* init *) gives.
func (in *instance) initialAttribute(bits vec, text string) {
	_, digits, sized := strings.Cut(text, "'")
	if x, err := strconv.Atoi(text); !sized && err == nil {
		digits = strconv.FormatUint(uint64(uint32(x)), 2)
	}
	for i, l := range bits {
		digit := byte('0')
		if i < len(digits) {
			digit = digits[len(digits)-1-i]
		}
		if len(digits) > 0 && (digit == '0' || digit == '1') && digits != "x" {
			in.initials = append(in.initials, initial{l, zero.NotIf(digit == '1'), in.at})
		}
	}
}

// constants returns an evaluator for what must be known before the first step.
func (c *circuit) constants() evaluator { return evaluator{c, map[netlist.Var]lit{}} }

// anyDepth is deeper than any constant lies, and bounds the stack.
const anyDepth = 1 << 18

// initialise gives registers their first values. A variable with nothing else to assign it keeps its own.
func (c *circuit) initialise() {
	e := c.constants()
	starts := map[lit]lit{}
	for _, i := range c.initials {
		holds, other := c.held(i.value, i.variable, map[lit][2]lit{})
		if holds = e.value(holds, anyDepth); holds == one {
			continue
		}
		value := e.value(other, anyDepth)
		if r := c.leaf(c.behind(other, true)); r != nil && r.kind == shown && c.registers[r.index].chosen && c.leaf(i.variable).driver == none {
			value = other // an $anyconst
		}
		if holds != zero || value == varying {
			fail(i.Place, "the first value of %s is not a constant; to make it follow an expression, use a wire or assign", c.nameOf(i.variable))
		}
		starts[i.variable] = value
	}
	for _, r := range c.registers {
		if value, found := starts[r.net]; found {
			r.init = value
		}
	}
	for _, i := range c.initials {
		if value, found := starts[i.variable]; found && value != none && c.leaf(i.variable).driver == none {
			c.drive(i.variable, value)
		}
	}
}
