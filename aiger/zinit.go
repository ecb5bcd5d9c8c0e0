package aiger

import (
	"slices"
	"strings"

	"github.com/headway-hw/headway/netlist"
)

// Under -zinit Yosys starts every latch at 0. A register that starts at 1 is
// stored inverted, and the names of its latch get invertedPrefix. A register
// that starts at any value is "started ? latch : input", where started is a latch
// that is 0 in the first step only, and the names of the input get initPrefix.
const (
	invertedPrefix = "!"
	initPrefix     = "init:"
)

// zinit holds what the symbols say that -zinit did. Its keys are positions.
type zinit struct {
	n          *netlist.Netlist
	inverted   map[int]bool
	selected   map[int]netlist.Lit // latch to the register's value
	initInputs map[int]bool
}

// register returns the value that the names of a latch stand for, and the prefix
// that is no part of them.
func (z *zinit) register(latch int) (value netlist.Lit, prefix string) {
	if l, ok := z.selected[latch]; ok {
		return l, ""
	}
	if z.inverted[latch] {
		return z.n.Latches[latch].Lit.Not(), invertedPrefix
	}
	return z.n.Latches[latch].Lit, ""
}

// findZinit tells the two prefixes from escaped names that merely look like them.
func findZinit(n *netlist.Netlist) *zinit {
	z := &zinit{n: n, inverted: map[int]bool{}, selected: map[int]netlist.Lit{}, initInputs: map[int]bool{}}
	if startsAtZero(n) {
		z.findInverted()
		z.findUninitialised()
	}
	return z
}

func startsAtZero(n *netlist.Netlist) bool {
	return !slices.ContainsFunc(n.Latches, func(l netlist.Latch) bool { return l.Init != netlist.False })
}

func (z *zinit) findInverted() {
	// Outputs never get the prefix, so on one it is part of the name.
	escaped := map[netlist.Lit]bool{}
	for _, output := range z.n.Outputs {
		if strings.HasPrefix(output.Name, invertedPrefix) {
			escaped[output.Lit] = true
		}
	}
	for i, latch := range z.n.Latches {
		if allStartWith(latch.Name, invertedPrefix) && !escaped[latch.Lit] {
			z.inverted[i] = true
		}
	}
}

func (z *zinit) findUninitialised() {
	var f *selectors
	var latches nameTable
	for i, input := range z.n.Inputs {
		if !allStartWith(input.Name, initPrefix) {
			continue
		}
		if f == nil {
			f = findSelectors(z.n)
			for _, latch := range z.n.Latches {
				latches.add(firstAlias(latch.Name), bit{lit: latch.Lit})
			}
		}
		if g := latches.find(strings.TrimPrefix(firstAlias(input.Name), initPrefix)); g != nil {
			if s, ok := f.pair(input.Lit, g.bits); ok {
				z.selected[z.n.Position(s.latch.Var())], z.initInputs[i] = s.value, true
			}
		}
	}
}

func firstAlias(symbol string) string {
	for alias := range aliases(symbol) {
		return alias
	}
	return ""
}

// selector is the logic that gives an uninitialised register its value.
type selector struct{ latch, value netlist.Lit }

// selectors holds the gates of the form "started ? latch : input".
type selectors struct {
	n       *netlist.Netlist
	byInput map[netlist.Lit]selector
	started netlist.Lit // any first-step latch, or False
}

func findSelectors(n *netlist.Netlist) *selectors {
	f := &selectors{n: n, byInput: map[netlist.Lit]selector{}}
	for _, latch := range n.Latches {
		if marksFirstStep(n, latch.Lit) {
			f.started = latch.Lit
		}
	}
	// Downwards, so that the first such gate wins: Yosys writes its own first.
	for v := netlist.Var(n.NumVars() - 1); v > 0 && f.started != netlist.False; v-- {
		if a, b, ok := operands(n, v.Lit()); ok && a.Negated() && b.Negated() {
			f.match(a.Not(), b.Not(), v.Lit().Not())
			f.match(b.Not(), a.Not(), v.Lit().Not())
		}
	}
	return f
}

// match records value, which is first || later, if first is "!started && input"
// and later is "started && latch".
func (f *selectors) match(first, later, value netlist.Lit) {
	// A reader adds inputs before latches, so the input is the lesser operand.
	notStarted, input, ok := operands(f.n, first)
	if !ok || !is(f.n, input, netlist.KindInput) || !marksFirstStep(f.n, notStarted.Not()) {
		return
	}
	started, latch, ok := operands(f.n, later)
	if latch == notStarted.Not() {
		started, latch = latch, started
	}
	if ok && started == notStarted.Not() && is(f.n, latch, netlist.KindLatch) {
		f.byInput[input] = selector{latch, value}
	}
}

// pair returns the selector between input and one of the latches that share its
// name. It prefers the file's own gates, which the outputs use too, and builds
// new ones if another tool has rewritten those.
func (f *selectors) pair(input netlist.Lit, latches []bit) (selector, bool) {
	if s, ok := f.byInput[input]; ok && (len(latches) > 1 || s.latch == latches[0].lit) {
		return s, true
	}
	if f.started == netlist.False || len(latches) > 1 {
		return selector{}, false
	}
	return selector{latches[0].lit, f.n.Mux(f.started, latches[0].lit, input)}, true
}

func marksFirstStep(n *netlist.Netlist, l netlist.Lit) bool {
	return is(n, l, netlist.KindLatch) && n.Latch(l).Init == netlist.False && n.Latch(l).Next == netlist.True
}

// is reports whether l is the positive literal of a variable of that kind.
func is(n *netlist.Netlist, l netlist.Lit, kind netlist.Kind) bool {
	return !l.Negated() && n.Kind(l.Var()) == kind
}

func operands(n *netlist.Netlist, l netlist.Lit) (a, b netlist.Lit, ok bool) {
	if !is(n, l, netlist.KindAnd) {
		return netlist.False, netlist.False, false
	}
	a, b = n.Operands(l.Var())
	return a, b, true
}
