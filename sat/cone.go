package sat

import "slices"

// cone is the set of variables that matter to the current query. A variable is
// a member while something holds it: an assumption, a clause from AddClause, or
// a member that has it among its fan-ins. Definitions form no cycle, so counting
// the holds is exact.
type cone struct {
	nodes   []node // by variable
	fanins  lists[Var]
	members []Var
	stack   []Var
}

// node is what the solver knows of a variable's place in the circuit.
type node struct {
	holds    uint32
	position uint32    // in members, while held
	since    clauseRef // if defined: no clause of the definition is older
	defined  bool
	forGood  bool // in a clause from AddClause
	pinned   bool // mentioned otherwise than as a switch, so never recycled
	released bool
}

// shortFanin is the length up to which a fan-in list is searched for repeats at
// every addition. A longer one is rid of them whenever it is full.
const shortFanin = 8

func (c *cone) addVar() {
	c.nodes = push(c.nodes, node{})
	c.fanins.addList()
}

func (s *solver) holdForGood(v Var) {
	if n := &s.cone.nodes[v]; !n.forGood {
		n.forGood, n.pinned = true, true
		s.hold(v)
	}
}

// hold adds a hold on v. If the cone grows the solver returns to level 0.
func (s *solver) hold(v Var) {
	c := &s.cone
	if c.nodes[v].holds++; c.nodes[v].holds > 1 {
		return
	}
	s.retract()
	first := len(c.members)
	c.members = push(c.members, v)
	for i := first; i < len(c.members); i++ {
		v := c.members[i]
		c.nodes[v].position = uint32(i)
		s.relabel(v, outside, unassigned)
		if s.parked.spans[v].size > 0 {
			s.wake(v)
		}
		for _, u := range c.fanins.at(uint32(v)) {
			if c.nodes[u].holds++; c.nodes[u].holds == 1 {
				c.members = push(c.members, u)
			}
		}
	}
}

// drop takes a hold off v. If the cone shrinks the solver returns to level 0.
func (s *solver) drop(v Var) {
	c := &s.cone
	if c.nodes[v].holds--; c.nodes[v].holds > 0 {
		return
	}
	s.retract()
	c.stack = append(c.stack[:0], v)
	for i := 0; i < len(c.stack); i++ {
		v := c.stack[i]
		last, position := c.members[len(c.members)-1], c.nodes[v].position
		c.members[position], c.nodes[last].position = last, position
		c.members = c.members[:len(c.members)-1]
		s.relabel(v, unassigned, outside)
		for _, u := range c.fanins.at(uint32(v)) {
			if c.nodes[u].holds--; c.nodes[u].holds == 0 {
				c.stack = append(c.stack, u)
			}
		}
	}
}

// relabel moves v in or out of the cone's values, unless level 0 has fixed it.
func (s *solver) relabel(v Var, from, to value) {
	if l := v.Lit(); s.values[l] == from {
		s.values[l], s.values[l.Not()] = to, to
	}
}

// addFanin records that the definition of v mentions u.
func (s *solver) addFanin(v, u Var) {
	c := &s.cone
	sp := &c.fanins.spans[v]
	if sp.size <= shortFanin {
		if slices.Contains(c.fanins.at(uint32(v)), u) {
			return
		}
	} else if sp.size == sp.room {
		s.dedupeFanins(v)
		if sp.size > sp.room/2 {
			c.fanins.grow(sp)
		}
	}
	c.fanins.add(uint32(v), u)
	if c.nodes[v].holds > 0 {
		s.hold(u)
	}
}

func (s *solver) dedupeFanins(v Var) {
	c, marks := &s.cone, s.analysis.marks
	fanins := c.fanins.at(uint32(v))
	kept := fanins[:0]
	for _, u := range fanins {
		if marks[u] == unmarked {
			marks[u] = seen
			kept = append(kept, u)
		} else if c.nodes[v].holds > 0 {
			c.nodes[u].holds--
		}
	}
	for _, u := range kept {
		marks[u] = unmarked
	}
	c.fanins.truncate(uint32(v), len(kept))
}
