package ic3

// Invariant returns, after Safe, clauses that hold in every first state, that a
// step which meets the constraints keeps true, and under which no such step is bad.
func (e *Engine) Invariant() []Clause {
	var clauses []Clause
	for _, m := range e.frames.invariant {
		clause := make(Clause, len(m.cube))
		for i, l := range m.cube {
			clause[i] = e.state.now(l).Not()
		}
		clauses = append(clauses, clause)
	}
	return clauses
}
