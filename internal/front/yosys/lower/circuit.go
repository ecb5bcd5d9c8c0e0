package lower

import (
	"context"
	"fmt"

	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/internal/front/yosys/rewrite"
	"github.com/headway-hw/headway/internal/front/yosys/rtlil"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/netlist"
)

type (
	lit = netlist.Lit
	vec = netlist.Vec
)

const (
	zero = netlist.False
	one  = netlist.True
	none = netlist.Missing
)

type leafKind uint8

const (
	// net is a bit of a wire, and has the value of its driver.
	net leafKind = iota
	// port is a bit of an input of the top.
	port
	// free is any value in each step. Its index is that of its origin.
	free
	// stored is the content of a register, and shown what comes out of it. Their index is the register's.
	stored
	shown
	// fetched is a bit that is read from a bank. Its index is that of the fetch.
	fetched
	// first is 1 in the first step alone.
	first
	// outside is each bit of an index that no element of an array has. It is 1.
	outside
)

// leaf is what an input of the circuit's graph stands for.
type leaf struct {
	kind leafKind
	// temporary is set for a net that Yosys made up, and read for one that something reads.
	temporary, read bool
	// floats is set for a free value that is a z.
	floats bool
	driver lit // or none
	// index is, for a net, that of its flip-flop, or -1.
	index int32
}

// choice is a multiplexer that drives a net. Its gates do not show it, so it is kept.
type choice struct{ when, then, otherwise lit }

// origin is something that gives free values.
type origin struct {
	what string
	verilog.Place
}

// circuit is a flat design.
type circuit struct {
	*netlist.Netlist
	ctx     context.Context
	source  *rewrite.Source
	options Options

	leaves  []leaf // by position among the graph's inputs
	choices map[lit]choice
	// rivals has the drivers of a net after its first.
	rivals  map[lit][]lit
	origins []origin
	// outside and start are the only leaves of their kinds.
	outside, start lit

	registers  []*register
	memoryList []*memory
	bankList   []*bank
	fetches    []fetch
	// forms has the cheapest that each memory may have, as far as is known.
	forms    map[*rtlil.Memory]form
	initials []initial
	unknowns []unknown
	checks   []check
	// probes has the wires of the concurrent assertions, by their full names.
	probes map[string]vec
	// marks has the operators that the rewriting marked, by their result's first bit.
	marks map[lit]mark
	// enablers has the clocked block that computes a net, for those that enable checks.
	enablers map[lit]*body
	// blocks has the place of a block with each clock edge.
	blocks map[lit]verilog.Place
	// later is what has to wait until all wires have their drivers, and last what follows that.
	later, last []func()

	words      []word
	inputs     []word
	owners     []int32 // of each leaf, the word plus one
	shapes     map[string]design.Shape
	types      typeTable
	named      map[string]design.Constant // the parameters, and the names of enums
	elaborated map[*rewrite.Module]bool
	widths     map[int]int
	notes      notes
	work       int
}

// fault ends the lowering with an error.
type fault struct{ error }

func fail(at verilog.Place, format string, args ...any) {
	panic(fault{&verilog.Error{Place: at, Message: fmt.Sprintf(format, args...)}})
}

// bytesPerNode is about what a node of the circuit costs, with its copies in the model.
const bytesPerNode = 100

// poll ends the lowering if its time or its memory is used up. More is the number of nodes to come.
func (c *circuit) poll(more int) {
	if c.options.Memory > 0 && int64(c.NumVars()+more) > c.options.Memory/bytesPerNode {
		panic(fault{ErrTooLarge})
	}
	if c.work++; c.work%64 == 0 && c.ctx.Err() != nil {
		panic(fault{context.Cause(c.ctx)})
	}
}

func (c *circuit) add(l leaf) lit {
	c.leaves = append(c.leaves, l)
	return c.AddInput("")
}

// leaf returns what l's variable stands for, or nil for a gate or a constant. It is good until the next add.
func (c *circuit) leaf(l lit) *leaf {
	if c.Kind(l.Var()) != netlist.KindInput {
		return nil
	}
	return &c.leaves[c.Position(l.Var())]
}

func (c *circuit) nets(width int, temporary bool) vec {
	c.poll(width)
	v := make(vec, width)
	for i := range v {
		v[i] = c.add(leaf{kind: net, temporary: temporary, driver: none, index: -1})
	}
	return v
}

// anyValue returns free bits.
func (c *circuit) anyValue(width int, what string, at verilog.Place) vec {
	if o := (origin{what, at}); len(c.origins) == 0 || c.origins[len(c.origins)-1] != o {
		c.origins = append(c.origins, o)
	}
	v := make(vec, width)
	for i := range v {
		v[i] = c.add(leaf{kind: free, driver: none, index: int32(len(c.origins) - 1)})
	}
	return v
}

// drive adds a driver to a net. What is no net, such as the part of a select that lies
// beyond its vector, takes none.
func (c *circuit) drive(target, value lit) {
	switch l := c.leaf(target); {
	case l == nil || l.kind != net:
	case l.driver == none:
		l.driver = value
	default:
		c.rivals[target] = append(c.rivals[target], value)
	}
}

func (c *circuit) driveAll(targets, values vec) {
	for i, target := range targets {
		c.drive(target, values[i])
	}
}

// choose returns when ? then : otherwise, as a multiplexer that is kept.
func (c *circuit) choose(when, then, otherwise lit) lit {
	if when <= one || then == otherwise {
		return c.Mux(when, then, otherwise)
	}
	l := c.add(leaf{kind: net, temporary: true, driver: c.Mux(when, then, otherwise), index: -1})
	c.choices[l] = choice{when, then, otherwise}
	return l
}

// behind returns what l is another name for. It passes named nets only if through is set.
func (c *circuit) behind(l lit, through bool) lit {
	for range len(c.leaves) { // nets may drive each other in a circle
		positive := l.Var().Lit()
		x := c.leaf(l)
		if x == nil || x.kind != net || x.driver == none || !x.temporary && !through || x.index >= 0 || c.rivals[positive] != nil {
			break
		}
		if _, kept := c.choices[positive]; kept {
			break
		}
		if _, kept := c.marks[positive]; kept {
			break
		}
		l = x.driver.NotIf(l.Negated())
	}
	return l
}

// evaluator works out the values that follow from constants and from some that are given.
type evaluator struct {
	*circuit
	known map[netlist.Var]lit
}

// varying is the value of what depends on a signal. That of an x is none.
const varying = none - 1

// value returns zero, one, none or varying, which it also is if it lies deeper than depth.
func (e evaluator) value(l lit, depth int) lit {
	if l <= one {
		return l
	}
	v := l.Var()
	value, found := e.known[v]
	if !found {
		e.known[v] = varying
		switch x := e.leaf(l); {
		case depth == 0 || x != nil && x.kind != free && (x.kind != net || x.driver == none):
			value = varying
		case x == nil:
			a, b := e.Operands(v)
			a, b = e.value(a, depth-1), e.value(b, depth-1)
			switch {
			case a == zero || b == zero:
				value = zero
			case a == varying || b == varying:
				value = varying
			default:
				value = max(a, b)
			}
		case x.kind == free:
			value = none
		default:
			value = e.value(x.driver, depth-1)
		}
		e.known[v] = value
	}
	if value > one {
		return value
	}
	return value.NotIf(l.Negated())
}
