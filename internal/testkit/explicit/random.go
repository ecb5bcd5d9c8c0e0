package explicit

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// Option changes what [Random] makes.
type Option func(*generator)

// MaxLatches replaces the limit of 6 latches. It must be at least 1.
func MaxLatches(count int) Option { return func(g *generator) { g.maxLatches = count } }

// MaxInputs replaces the limit of 2 inputs.
func MaxInputs(count int) Option { return func(g *generator) { g.maxInputs = count } }

// NoResetFunctions makes every latch start at 0, at 1 or at any value.
func NoResetFunctions() Option { return func(g *generator) { g.resetFunctions = false } }

// NoAssumptions leaves out constraints and fairness signals.
func NoAssumptions() Option { return func(g *generator) { g.assumptions = false } }

// Random returns a circuit of 1 to 6 latches and 0 to 2 inputs, which depends
// on rng and the options alone.
//
// Its words are the registers r0, r1, ..., of 1 to 3 bits, the inputs x0, ...,
// of 1 or 2 bits, and the 1-bit signals p0 to p3, which are its outputs too and
// are meant as goals. Registers are counters, flags, shift registers or random
// logic. Some circuits have uninitialised latches, reset functions (without
// loops), constraints, fairness signals, justice sets or bad states.
func Random(rng *rand.Rand, opts ...Option) *netlist.Netlist {
	g := generator{rng: rng, n: netlist.New(), maxLatches: 6, maxInputs: 2, resetFunctions: true, assumptions: true}
	for _, opt := range opts {
		opt(&g)
	}
	g.declare("x", rng.IntN(g.maxInputs+1), 2, g.n.AddInput)
	g.registers = g.declare("r", 1+rng.IntN(g.maxLatches), 3, g.n.AddLatch)
	connect, narrow := func() {}, len(g.n.Latches)
	if g.wide > 0 {
		connect = g.addCounter()
	}
	for _, r := range g.registers {
		for i, next := range g.update(r) {
			g.n.Latch(r[i]).Next = next
		}
	}
	connect()
	g.addResets(narrow)
	if g.assumptions {
		g.addAssumptions()
	}
	g.addProperties()
	return g.n
}

type generator struct {
	rng *rand.Rand
	n   *netlist.Netlist

	maxLatches, maxInputs, wide int
	resetFunctions, assumptions bool

	bits      []netlist.Lit // the inputs, then the latches
	registers []netlist.Vec
	targets   []netlist.Lit // what the registers head for
	enables   []netlist.Lit // what they need to get there
}

func (g *generator) chance(percent int) bool { return g.rng.IntN(100) < percent }

func (g *generator) pick(lits []netlist.Lit) netlist.Lit { return lits[g.rng.IntN(len(lits))] }

// declare adds count inputs or latches, as words of at most maxWidth bits.
func (g *generator) declare(prefix string, count, maxWidth int, add func(string) netlist.Lit) []netlist.Vec {
	var words []netlist.Vec
	for count > 0 {
		word := g.word(fmt.Sprint(prefix, len(words)), 1+g.rng.IntN(min(count, maxWidth)), add)
		g.bits = append(g.bits, word...)
		words = append(words, word)
		count -= len(word)
	}
	return words
}

func (g *generator) word(name string, width int, add func(string) netlist.Lit) netlist.Vec {
	word := make(netlist.Vec, width)
	for i := range word {
		if width == 1 {
			word[i] = add(name)
		} else {
			word[i] = add(fmt.Sprintf("%s[%d]", name, i))
		}
	}
	g.n.AddWord(netlist.Word{Name: name, Bits: word})
	return word
}

// logic returns a random function of up to four of from.
func (g *generator) logic(from []netlist.Lit) netlist.Lit {
	leaf := func() netlist.Lit { return g.pick(from).NotIf(g.chance(50)) }
	gates := []func(a, b netlist.Lit) netlist.Lit{g.n.And, g.n.Or, g.n.Xor}
	l := leaf()
	for range g.rng.IntN(4) {
		l = gates[g.rng.IntN(len(gates))](l, leaf())
	}
	return l
}

// condition returns random logic, a register's target or a comparison.
func (g *generator) condition() netlist.Lit {
	r := g.registers[g.rng.IntN(len(g.registers))]
	switch kind := g.rng.IntN(6); {
	case kind == 0:
		return g.n.Equal(r, g.constant(len(r))).NotIf(g.chance(30))
	case kind <= 2 && len(g.targets) > 0:
		return g.pick(g.targets)
	}
	return g.logic(g.bits)
}

// control returns a condition that the inputs can usually make true, so that
// assuming it seldom leaves a circuit without runs.
func (g *generator) control() netlist.Lit {
	if len(g.n.Inputs) > 0 && g.chance(70) {
		return g.pick(litsOf(g.n.Inputs)).NotIf(g.chance(30))
	}
	return g.condition()
}

func (g *generator) constant(width int) netlist.Vec { return netlist.Uint(g.rng.Uint64(), width) }

// update returns a next value for the register r.
func (g *generator) update(r netlist.Vec) netlist.Vec {
	next, target := g.behaviour(r)
	if g.chance(45) {
		enable := g.control()
		next = g.n.Select(enable, next, r)
		g.enables = append(g.enables, enable)
	}
	if g.chance(20) {
		reload := g.condition()
		if g.chance(60) {
			reload = g.n.And(reload, target)
		}
		next = g.n.Select(reload, g.constant(len(r)), next)
	}
	g.targets = append(g.targets, target)
	return next
}

// behaviour returns what r does when it is enabled, and what it heads for.
func (g *generator) behaviour(r netlist.Vec) (next netlist.Vec, target netlist.Lit) {
	n, one := g.n, netlist.Uint(1, len(r))
	empty, full := n.Any(r...).Not(), n.All(r...)
	switch g.rng.IntN(9) {
	case 0: // counts down and stops
		return n.Select(empty, r, n.Sub(r, one)), empty
	case 1: // counts up and stops
		return n.Select(full, r, n.Add(r, one)), full
	case 2: // counts down and wraps
		return n.Sub(r, one), empty
	case 3: // counts up to a limit and starts again
		atLimit := n.Equal(r, g.constant(len(r)))
		return n.Select(atLimit, make(netlist.Vec, len(r)), n.Add(r, one)), atLimit
	case 4: // counts either way
		return n.Select(g.condition(), n.Add(r, one), n.Sub(r, one)), empty
	case 5: // sticky flags
		for _, bit := range r {
			next = append(next, n.Or(bit, g.condition()))
		}
		return next, r.Sign()
	case 6: // a shift register
		return slices.Concat(netlist.Vec{g.condition()}, r[:len(r)-1]), r.Sign()
	}
	for range r {
		next = append(next, g.logic(g.bits))
	}
	return next, g.logic(r)
}

// addResets gives the first count latches their first values. They are taken in a
// random order, and a reset function reads only inputs and latches taken earlier.
func (g *generator) addResets(count int) {
	known := litsOf(g.n.Inputs)
	free, functions := g.chance(40), g.resetFunctions && g.chance(25)
	for _, i := range g.rng.Perm(count) {
		latch := &g.n.Latches[i]
		switch {
		case functions && len(known) > 0 && g.chance(50):
			latch.Init = g.logic(known)
		case free && g.chance(50):
			latch.Init = latch.Lit
		default:
			latch.Init = netlist.False.NotIf(g.chance(35))
		}
		known = append(known, latch.Lit)
	}
}

// some returns one or two in the given share of calls, and otherwise none.
func (g *generator) some(percent int) int {
	if !g.chance(percent) {
		return 0
	}
	return 1 + g.rng.IntN(2)
}

func (g *generator) addAssumptions() {
	for range g.some(25) {
		weak := g.n.Or(g.control(), g.logic(g.bits))
		g.n.Constraints = append(g.n.Constraints, netlist.Signal{Lit: weak})
	}
	for range g.some(35) {
		fair := g.control()
		if len(g.enables) > 0 && g.chance(70) {
			fair = g.pick(g.enables)
		}
		g.n.Fairness = append(g.n.Fairness, netlist.Signal{Lit: fair})
	}
}

func (g *generator) goal() netlist.Lit {
	switch g.rng.IntN(6) {
	case 0:
		return g.condition()
	case 1:
		return g.n.And(g.pick(g.targets), g.condition())
	}
	return g.pick(g.targets)
}

func (g *generator) addProperties() {
	n := g.n
	for i := range 4 {
		p := netlist.Signal{Name: fmt.Sprint("p", i), Lit: g.goal()}
		n.Outputs = append(n.Outputs, p)
		n.AddWord(netlist.Word{Name: p.Name, Bits: netlist.Vec{p.Lit}})
	}
	for range g.some(50) {
		var justice netlist.Justice
		for range g.some(90) {
			justice.Lits = append(justice.Lits, g.goal().NotIf(g.chance(75)))
		}
		n.Justice = append(n.Justice, justice)
	}
	for range g.some(30) {
		n.Bad = append(n.Bad, netlist.Signal{Lit: n.And(g.condition(), g.condition())})
	}
}
