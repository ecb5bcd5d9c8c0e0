package lower

// A step of the model is the time up to and including some edges of the roots: the inputs that
// are clocks. All other clocks are gates and registers, and have their edges when those say so.
//
// A root is a pulse if all happens at one of its edges, and nothing could while it is at the other
// level. A step then holds a whole cycle of it. Otherwise its level is a latch, and a step holds
// half a cycle. The only root ticks in every step. Of several, each ticks when it likes, but for ever.

import (
	"maps"
	"regexp"
	"slices"
	"sync"

	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/netlist"
)

// root is a port or a free value that is a clock.
type root struct {
	name string
	leaf lit
	// idle is the level of a pulse between its ticks, and none for a root that is no pulse.
	idle lit
	// at has the circuit with the root low, and high.
	at [2]*frame
}

// edge is the rising of a signal at which something happens.
type edge struct {
	signal lit
	// loose is set if it may rise between steps, when the inputs change.
	loose bool
}

// clocking is what the clocks of a circuit are like.
type clocking struct {
	*circuit
	edges []*edge
	// edgeOf has the edge of each write and check, but for the global clock.
	edgeOf map[lit]*edge
	roots  []*root
	global bool
	// falls is set if the only root is no pulse, and something happens when it falls.
	falls bool
	// unheld has the ports that are sampled while that root is high.
	unheld map[lit]bool

	// plain is the circuit with its ports, free values and registers as the inputs of a graph.
	plain    *frame
	symbols  map[lit]lit
	meaning  []lit // of each of those inputs
	possible oracle
}

// clockName matches the inputs that are taken for clocks although they only feed a gate. It is
// narrow, for a clock is assumed to tick, and clk_en or stop_clk must not be.
var clockName = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)^(i_|in_|sys_?|core_?|ref_?|main_?|fast_?|slow_?|[a-z])?(clk|clock)(_?\d+|_[a-d]|_i|_in|_n|_ni)?$`)
})

func (c *circuit) findClocks() *clocking {
	k := &clocking{circuit: c, edgeOf: map[lit]*edge{}, symbols: map[lit]lit{}, unheld: map[lit]bool{}}
	k.plain = k.view(netlist.New(), nil)
	k.possible = newOracle(c.ctx, k.plain.graph)
	byValue := map[lit]*edge{}
	note := func(signal lit) {
		if k.global = k.global || signal == everyStep; signal == everyStep || k.edgeOf[signal] != nil {
			return
		}
		value := k.plain.value(signal)
		if byValue[value] == nil {
			byValue[value] = &edge{signal: signal}
			k.edges = append(k.edges, byValue[value])
		}
		k.edgeOf[signal] = byValue[value]
	}
	for _, r := range c.registers {
		for _, w := range r.writes {
			note(w.edge)
		}
	}
	for _, check := range c.checks {
		if check.edge != everyStep {
			note(check.edge)
		}
	}
	k.findRoots()
	k.classify()
	return k
}

// view returns the circuit over symbols, but for the leaves that are fixed.
func (k *clocking) view(graph *netlist.Netlist, fixed map[lit]lit) *frame {
	symbol := func(l lit) lit {
		if value, found := fixed[l]; found {
			return value
		}
		if _, found := k.symbols[l]; !found {
			meaning := l
			if x := k.leaf(l); x.kind == fetched {
				meaning = k.fetches[x.index].whole.stored
			}
			k.symbols[l], k.meaning = graph.AddInput(""), append(k.meaning, meaning)
		}
		return k.symbols[l]
	}
	return &frame{circuit: k.circuit, graph: graph, symbolic: true, source: symbol, state: state{content: func(r *register) lit { return symbol(r.stored) }}}
}

// support returns the leaves that some literals of the views depend on.
func (k *clocking) support(values ...lit) (leaves []lit) {
	for _, v := range leavesOf(k.plain.graph, values...) {
		leaves = append(leaves, k.meaning[k.plain.graph.Position(v)])
	}
	return leaves
}

// leavesOf returns the inputs and latches below some literals.
func leavesOf(graph *netlist.Netlist, values ...lit) (leaves []netlist.Var) {
	seen := map[netlist.Var]bool{0: true}
	for stack := slices.Clone(values); len(stack) > 0; {
		v := stack[len(stack)-1].Var()
		if stack = stack[:len(stack)-1]; seen[v] {
			continue
		}
		if seen[v] = true; graph.Kind(v) == netlist.KindAnd {
			a, b := graph.Operands(v)
			stack = append(stack, a, b)
		} else {
			leaves = append(leaves, v)
		}
	}
	return leaves
}

// direct returns the port or free value that signal is, or is the inverse of, or none.
func (k *clocking) direct(signal lit) lit {
	if v := k.plain.value(signal).Var(); k.plain.graph.Kind(v) == netlist.KindInput {
		if l := k.meaning[k.plain.graph.Position(v)]; k.leaf(l).kind == port || k.leaf(l).kind == free {
			return l
		}
	}
	return none
}

func (k *clocking) root(leaf lit) *root {
	if i := slices.IndexFunc(k.roots, func(r *root) bool { return r.leaf == leaf }); i >= 0 {
		return k.roots[i]
	}
	return nil
}

func (k *clocking) findRoots() {
	names := map[lit]string{}
	for _, w := range k.inputs {
		for i, l := range w.bits {
			names[l] = k.bitName(w, i)
		}
	}
	found := map[lit]string{}
	for _, name := range k.options.clockNames() {
		l := k.direct(k.bitNamed(name))
		if l == none {
			fail(verilog.Place{File: "--clock"}, "%s is made by the design; name the input that it comes from", name)
		}
		found[l] = name
	}
	for _, e := range k.edges {
		if l := k.direct(e.signal); names[l] != "" && found[l] == "" {
			found[l] = names[l]
		}
	}
	known := maps.Clone(found)
	for _, e := range k.edges {
		leaves := k.support(k.plain.value(e.signal))
		driven := slices.ContainsFunc(leaves, func(l lit) bool { return known[l] != "" })
		for _, l := range leaves {
			// Beside a known clock, only a multiplexer has a second one.
			if found[l] == "" && clockName().MatchString(names[l]) && (!driven || len(leaves) > 2) {
				found[l] = names[l]
			}
		}
		if !slices.ContainsFunc(leaves, func(l lit) bool { return found[l] != "" }) {
			if l := k.gated(e); names[l] != "" {
				found[l] = names[l]
			}
		}
		if !slices.ContainsFunc(leaves, func(l lit) bool {
			x := k.leaf(l)
			return found[l] != "" || x.kind == stored && !k.registers[x.index].latch
		}) {
			k.notes.add(sourcelessEdge, placeText(k.blocks[e.signal]))
		}
	}
	for _, l := range slices.Sorted(maps.Keys(found)) {
		r := &root{name: found[l], leaf: l}
		for level := range r.at {
			r.at[level] = k.view(k.plain.graph, map[lit]lit{l: lit(level)})
		}
		k.roots = append(k.roots, r)
	}
}

// gated returns the input that both stops e and opens a latch in its gate, as a clock does, or none.
func (k *clocking) gated(e *edge) lit {
	for _, r := range k.registersOf(k.plain.value(e.signal)) {
		if !r.latch {
			continue
		}
		opens := r.forces[0].when
		clock, level := k.direct(opens), one.NotIf(k.plain.value(opens).Negated())
		if clock != none && k.view(k.plain.graph, map[lit]lit{clock: level}).value(e.signal) <= one {
			return clock
		}
	}
	return none
}

func (r *root) decides(l lit) bool { return r.at[0].value(l) != r.at[1].value(l) }

// classify works out what kind each root and each edge is.
func (k *clocking) classify() {
	var forced []*register
	for _, r := range k.registers {
		for _, f := range r.forces {
			r.phased = r.phased || slices.ContainsFunc(k.roots, func(root *root) bool { return root.decides(f.when) })
		}
		if r.phased {
			forced = append(forced, r)
		}
	}
	var data []lit
	if len(k.roots) > 1 {
		data = k.sampled(func(*edge) bool { return true })
	}
	idle := map[lit]lit{}
	for _, r := range k.roots {
		r.idle = none
		for _, level := range []lit{one, zero} {
			if !k.global && !slices.Contains(data, r.leaf) && k.pulses(r, level, forced) {
				r.idle, idle[r.leaf] = level, level
			}
		}
	}
	between, steady := k.view(k.plain.graph, idle), k.view(k.plain.graph, idle)
	steady.opaque = func(*register) bool { return true }
	for _, e := range k.edges {
		// A reset that can only pull a clock low makes no edge.
		now, unforced := between.value(e.signal), steady.value(e.signal)
		e.loose = k.readsInputs(now) && (k.readsInputs(unforced) || k.possible(k.plain.graph.And(now, unforced.Not())))
	}
	if k.halfCycles() {
		k.findUnheld(k.roots[0], forced)
	}
}

// halfCycles reports whether each step is one level of the only clock.
func (k *clocking) halfCycles() bool {
	return len(k.roots) == 1 && k.roots[0].idle == none && !k.global
}

// readsInputs reports whether a literal of the views depends on anything but registers and roots.
func (k *clocking) readsInputs(value lit) bool {
	return slices.ContainsFunc(k.support(value), func(l lit) bool { return k.leaf(l).kind != stored && k.root(l) == nil })
}

// pulses reports whether nothing is lost if r leaves the level idle only for an instant.
func (k *clocking) pulses(r *root, idle lit, forced []*register) bool {
	resting, active := r.at[idle], r.at[idle.Not()]
	for _, reg := range forced {
		for _, f := range reg.forces {
			if r.decides(f.when) && (!reg.latch || active.value(f.when) != zero) {
				return false
			}
		}
	}
	for _, e := range k.edges {
		if !r.decides(e.signal) {
			continue
		}
		// While r is active, only its own registers change if it is alone, and its latches never do.
		steady := func(l lit) bool {
			x := k.leaf(l)
			return x.kind == stored && (len(k.roots) == 1 || k.registers[x.index].phased && r.decides(k.registers[x.index].shown))
		}
		if resting.value(e.signal) != zero || slices.ContainsFunc(k.support(active.value(e.signal)), func(l lit) bool { return !steady(l) }) {
			return false
		}
	}
	return true
}

// sampled returns the leaves that the writes and checks at some edges read.
func (k *clocking) sampled(at func(*edge) bool) []lit {
	var values vec
	for _, r := range k.registers {
		for _, w := range r.writes {
			if w.edge != everyStep && at(k.edgeOf[w.edge]) {
				values = append(values, k.plain.value(w.data))
			}
		}
	}
	for _, c := range k.checks {
		if c.edge != everyStep && at(k.edgeOf[c.edge]) {
			values = append(append(values, k.plain.value(c.enable), k.plain.value(c.condition)), k.plain.vector(c.reads)...)
		}
	}
	return k.support(values...)
}

// findUnheld finds the ports whose values matter in the high half of the cycle of r.
func (k *clocking) findUnheld(r *root, forced []*register) {
	falling := map[*edge]bool{}
	var values vec
	for _, e := range k.edges {
		falling[e] = r.decides(e.signal) && r.at[0].value(e.signal) != zero
		k.falls = k.falls || falling[e]
		if values = append(values, r.at[1].value(e.signal)); falling[e] {
			values = append(values, r.at[0].value(e.signal))
		}
	}
	for _, reg := range forced {
		for _, f := range reg.forces {
			if r.at[1].value(f.when) != zero {
				k.falls, values = true, append(values, k.plain.value(f.when), k.plain.value(f.value))
			}
		}
	}
	read := k.sampled(func(e *edge) bool { return falling[e] || k.falls && !r.decides(e.signal) })
	for _, l := range slices.Concat(read, k.support(values...)) {
		k.unheld[l] = true
	}
}

// inLockStep reports whether every register is written in every step anyway.
func (k *clocking) inLockStep() bool {
	if len(k.edges) == 0 {
		return len(k.roots) == 0 || len(k.roots) == 1 && k.roots[0].idle != none
	}
	phased := slices.ContainsFunc(k.registers, func(r *register) bool { return r.phased })
	return len(k.edges) == 1 && len(k.roots) == 1 && k.direct(k.edges[0].signal) == k.roots[0].leaf && k.roots[0].idle != none && !phased
}
