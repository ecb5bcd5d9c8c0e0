package lower

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/internal/front/yosys/rewrite"
	"github.com/headway-hw/headway/internal/front/yosys/rtlil"
	"github.com/headway-hw/headway/netlist"
)

// everyStep stands for the edge of the global clock.
const everyStep = none

// values are what a branch assigns to nets.
type values map[lit]lit

// body is a process that is being lowered.
type body struct {
	*instance
	place verilog.Place
	// blocking has the names that the clocked blocks of its module assign with =.
	blocking map[string]bool
	// clock is its edge, and resetting is set while a reset is active.
	clock, resetting lit
	// conditions are those of its branches, the outer ones first.
	conditions []lit
	// enables are the nets that tell whether a check is reached.
	enables []lit
}

func (in *instance) process(p *rtlil.Process) {
	b := &body{instance: in, place: in.at, blocking: in.declared.Blocking}
	if p.Attributes.Has(rewrite.BlockMark) {
		b.blocking = in.marked(p.Attributes, rewrite.BlockMark).Blocking
	}
	assigned := b.branch(&p.Root, nil)
	for _, target := range slices.Sorted(maps.Keys(assigned)) {
		in.drive(target, assigned[target])
	}
	var edges []lit
	var clocked *rtlil.Sync
	starts := slices.ContainsFunc(p.Syncs, func(s *rtlil.Sync) bool { return s.Event == rtlil.Init })
	for _, s := range p.Syncs {
		for _, u := range s.Updates {
			if slices.ContainsFunc(u.Left, func(c rtlil.Chunk) bool { return c.Wire != nil && strings.HasPrefix(c.Wire.Name, "$shiftx$") }) {
				fail(in.at, "a select with a variable index cannot be assigned within a concatenation; assign it by itself")
			}
		}
		switch s.Event {
		case rtlil.Posedge, rtlil.Negedge:
			clocked, edges = s, append(edges, in.target(s.Signal)[0].NotIf(s.Event == rtlil.Negedge))
		case rtlil.Global:
			clocked, edges = s, append(edges, everyStep)
		case rtlil.Always, rtlil.Init:
			b.unclocked(s, starts)
		default:
			fail(in.at, "the event of this block is not supported")
		}
	}
	if clocked != nil {
		b.clocked(clocked, edges)
	}
}

// branch returns what c assigns. Outer has what the branches around it have assigned so far.
func (b *body) branch(c *rtlil.Case, outer []values) values {
	own := values{}
	for _, a := range c.Actions {
		b.noteEnable(a.Left)
		right := b.read(a.Right)
		for i, target := range b.target(a.Left) {
			own[target] = right[i]
		}
	}
	for _, s := range c.Switches {
		b.merge(s, append(outer[:len(outer):len(outer)], own))
	}
	return own
}

func (b *body) noteEnable(s rtlil.Signal) {
	if len(s) == 1 && s[0].Wire != nil && s[0].Wire.Name[0] == '$' &&
		(strings.HasSuffix(s[0].Wire.Name, "_EN") || s[0].Wire.Attributes.Has(rtlil.Enables)) {
		b.enables = append(b.enables, b.target(s)...)
	}
}

// merge adds what s assigns to the last of levels. A net that some case leaves without any
// value is read only in the others, so it takes theirs.
func (b *body) merge(s *rtlil.Switch, levels []values) {
	b.poll(0)
	taken := b.taken(s)
	results := make([]values, len(taken))
	changed := map[lit][]int{}
	for i := range taken {
		b.conditions = append(b.conditions, taken[i])
		if results[i] = b.branch(s.Cases[i], levels); taken[i] != zero {
			for target := range results[i] {
				changed[target] = append(changed[target], i)
			}
		}
	}
	// Exactly one case is taken, so a net that all assign needs no earlier value.
	live := len(taken) - count(taken, zero)
	exhaustive := len(taken) > 0 && b.exhaustive(s, len(taken))
	for _, target := range slices.Sorted(maps.Keys(changed)) {
		cases, value := changed[target], none
		if !exhaustive || len(cases) < live {
			for _, level := range levels {
				if earlier, found := level[target]; found {
					value = earlier
				}
			}
		}
		if value == none {
			value, cases = results[cases[len(cases)-1]][target], cases[:len(cases)-1]
		}
		rest := value
		for _, i := range slices.Backward(cases) {
			if results[i][target] != rest {
				value = b.choose(taken[i], results[i][target], value)
			}
		}
		levels[len(levels)-1][target] = value
	}
}

func count(v vec, l lit) (n int) {
	for _, x := range v {
		if x == l {
			n++
		}
	}
	return n
}

// taken returns the condition of each case of s, up to the last that can be taken.
func (b *body) taken(s *rtlil.Switch) (taken vec) {
	signal, wild := b.read(s.Signal), digits(s.Signal)
	inside := b.inside(signal)
	disjoint, seen := true, map[string]bool{}
	missed := one
	for i, c := range s.Cases {
		if i > 0 && len(c.Patterns) == 0 && b.exhaustive(s, i) {
			break
		}
		match := zero.NotIf(len(c.Patterns) == 0)
		for _, pattern := range c.Patterns {
			text := digits(pattern)
			disjoint = disjoint && !seen[text] && strings.Trim(text, "01") == "" && !strings.Contains(wild, "-")
			seen[text] = true
			var left, right vec
			for k, l := range b.read(pattern) {
				if text[k] != '-' && wild[k] != '-' {
					left, right = append(left, signal[k]), append(right, l)
				}
			}
			match = b.Or(match, b.And(inside, b.identical(left, right)))
		}
		if disjoint && len(c.Patterns) > 0 {
			taken = append(taken, match)
		} else {
			taken = append(taken, b.And(missed, match))
		}
		if missed = b.And(missed, match.Not()); missed == zero {
			break
		}
	}
	return taken
}

// digits returns a character for each bit of s, from the least significant: a constant's digit, or ? for a wire's.
func digits(s rtlil.Signal) string {
	var text []byte
	for _, chunk := range s {
		if chunk.Wire != nil {
			text = append(text, strings.Repeat("?", chunk.Width)...)
		}
		for i := len(chunk.Digits) - 1; i >= 0; i-- {
			text = append(text, chunk.Digits[i])
		}
	}
	return string(text)
}

// exhaustive reports whether one of the first n cases of s always matches. It may miss that.
func (b *body) exhaustive(s *rtlil.Switch, n int) bool {
	var cubes []string
	for _, c := range s.Cases[:n] {
		if len(c.Patterns) == 0 {
			return true
		}
		for _, pattern := range c.Patterns {
			if cube := digits(pattern); strings.Trim(cube, "01-") == "" {
				cubes = append(cubes, cube)
			}
		}
	}
	budget := 64 * len(cubes)
	return b.inside(b.target(s.Signal)) == one && covers(cubes, digits(s.Signal), &budget)
}

// covers reports whether each value of signal is in some cube.
func covers(cubes []string, signal string, budget *int) bool {
	if slices.ContainsFunc(cubes, func(cube string) bool { return strings.Trim(cube, "-") == "" }) {
		return true
	}
	if *budget--; len(cubes) == 0 || *budget < 0 {
		return false
	}
	for _, bit := range []byte("01") {
		if signal[0] == bit^1 {
			continue
		}
		var rest []string
		for _, cube := range cubes {
			if cube[0] == bit || cube[0] == '-' {
				rest = append(rest, cube[1:])
			}
		}
		if !covers(rest, signal[1:], budget) {
			return false
		}
	}
	return true
}

// unclocked lowers what an always block without edges, or an initial block, assigns.
func (b *body) unclocked(s *rtlil.Sync, starts bool) {
	if len(s.Writes) > 0 {
		fail(b.at, "a write to a memory without a clock edge is not supported")
	}
	for _, u := range s.Updates {
		right := b.read(u.Right)
		for i, target := range b.target(u.Left) {
			switch l := b.leaf(target); {
			case l == nil || l.kind != net:
			case l.temporary && s.Event == rtlil.Init:
			case l.temporary && starts:
				b.drive(target, right[i])
			case starts:
				b.initials = append(b.initials, initial{target, right[i], b.at})
			default:
				b.follow(target, right[i])
			}
		}
	}
}

// follow makes target follow value, as a latch if that may be target itself.
func (b *body) follow(target, value lit) {
	holds, other := b.held(value, target, map[lit][2]lit{})
	if holds == zero {
		b.drive(target, other)
		return
	}
	r := b.newRegister()
	r.net, r.latch, r.forces = target, true, []force{{holds.Not(), other}}
	b.drive(target, r.shown)
}

// held returns when value is just that of the net own, and what it is otherwise.
func (c *circuit) held(value, own lit, memo map[lit][2]lit) (holds, other lit) {
	value = c.behind(value, false)
	m, chosen := c.choices[value]
	if value == own {
		return one, zero
	} else if !chosen {
		return zero, value
	}
	if known, found := memo[value]; found {
		return known[0], known[1]
	}
	memo[value] = [2]lit{zero, value}
	ifThen, then := c.held(m.then, own, memo)
	ifOtherwise, otherwise := c.held(m.otherwise, own, memo)
	switch holds = c.Mux(c.behind(m.when, false), ifThen, ifOtherwise); {
	case ifThen == zero && ifOtherwise == zero:
		other = value
	case ifThen == one:
		other = otherwise
	case ifOtherwise == one:
		other = then
	default:
		other = c.Mux(m.when, then, otherwise)
	}
	memo[value] = [2]lit{holds, other}
	return holds, other
}

// clocked lowers what a block assigns at its edges.
func (b *body) clocked(s *rtlil.Sync, edges []lit) {
	clock, resets := b.resets(edges)
	b.blocks[clock] = cmp.Or(b.blocks[clock], b.at)
	for _, u := range s.Updates {
		b.noteEnable(u.Left)
		right := b.read(u.Right)
		// Yosys 0.23 delays a check by a register. It is made at the edge instead.
		direct := len(u.Left) == 1 && u.Left[0].Wire != nil &&
			(strings.HasPrefix(u.Left[0].Wire.Name, "$formal$") || u.Left[0].Wire.Attributes.Has("nosync"))
		blocking := slices.ContainsFunc(u.Left, func(c rtlil.Chunk) bool { return c.Wire != nil && b.blocking[ownName(c.Wire.Name)] })
		past := len(u.Left) == 1 && u.Left[0].Wire != nil && strings.Contains(u.Left[0].Wire.Name, "$past$") // which no reset acts on
		for i, target := range b.target(u.Left) {
			if l := b.leaf(target); direct || l == nil || l.kind != net {
				b.drive(target, right[i])
				continue
			}
			r := b.flipFlop(target)
			r.writes, r.blocking = append(r.writes, write{edge: clock, data: right[i], holds: none, block: b}), r.blocking || blocking
			if !past {
				b.force(r, right[i], resets)
			}
		}
	}
	b.writeMemories(s.Writes, clock, resets)
	b.clock = clock
	for _, reset := range resets {
		b.resetting = b.Or(b.resetting, reset.when)
	}
	for _, enable := range b.enables {
		b.enablers[enable] = b
	}
}

// force makes r show what the block assigns to it, which is data, while a reset is active.
func (b *body) force(r *register, data lit, resets []reset) {
	for _, reset := range resets {
		holds, value := b.held(reset.apply(data), r.net, map[lit][2]lit{})
		if when := b.And(reset.when, holds.Not()); when != zero {
			r.forces = append(r.forces, force{when, value})
		}
	}
}

// ownName returns the name with which a wire, or its array, was declared.
func ownName(wire string) string {
	name, _, _ := strings.Cut(wire[max(strings.LastIndexByte(wire, '.'), 0)+1:], "[")
	return name
}

// reset is an edge of a block that acts for as long as its signal is active.
type reset struct {
	evaluator
	// when is set if it is active, and none before it is.
	when lit
	memo map[lit]lit
}

// conditionDepth is how many gates and nets may lie between a reset and the if that tests it.
const conditionDepth = 24

// resets tells the clock from the other edges, each of which decides a branch of the block.
func (b *body) resets(edges []lit) (clock lit, resets []reset) {
	inactive, quiet := map[netlist.Var]lit{}, one
	given := func(known map[netlist.Var]lit, l lit) map[netlist.Var]lit {
		// A test may read any of the nets through which the edge comes.
		known = maps.Clone(known)
		for last := b.behind(l, true); l > one; l = b.leaf(l).driver.NotIf(l.Negated()) {
			_, seen := known[l.Var()]
			if known[l.Var()] = one.NotIf(l.Negated()); l == last || seen {
				break
			}
		}
		return known
	}
	for _, condition := range b.conditions {
		for i := 0; i < len(edges) && len(edges) > 1 && edges[i] != everyStep; i++ {
			active, idle := evaluator{b.circuit, given(inactive, edges[i])}, given(inactive, edges[i].Not())
			value := active.value(condition, conditionDepth)
			if value > one || value == (evaluator{b.circuit, maps.Clone(idle)}).value(condition, conditionDepth) {
				continue
			}
			resets = append(resets, reset{active, b.And(quiet, edges[i]), map[lit]lit{}})
			inactive, quiet, edges = idle, b.And(quiet, edges[i].Not()), slices.Delete(edges, i, i+1)
			break
		}
	}
	if len(edges) > 1 {
		fail(b.at, "this block has several edges, and its outermost ifs do not test all but one of them as resets")
	}
	return edges[0], resets
}

// apply returns value as it is while the reset is active.
func (r reset) apply(value lit) lit {
	value = r.behind(value, false)
	m, chosen := r.choices[value]
	if !chosen {
		return value
	}
	if _, found := r.memo[value]; !found {
		r.memo[value] = value
		switch r.value(m.when, conditionDepth) {
		case one:
			r.memo[value] = r.apply(m.then)
		case zero:
			r.memo[value] = r.apply(m.otherwise)
		default:
			r.memo[value] = r.choose(m.when, r.apply(m.then), r.apply(m.otherwise))
		}
	}
	return r.memo[value]
}
