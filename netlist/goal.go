package netlist

// Goal is the one form of claim that engines see.
//
// A run is an infinite sequence of steps from reset on which every constraint
// holds at every step. It is fair when each of Fair holds infinitely often. The
// claim is that Good holds infinitely often on every fair run, and that Bad holds
// in no step that is reached with the constraints true up to and including it.
//
// Engines ignore the netlist's own lists of constraints and properties.
type Goal struct {
	Netlist     *Netlist
	Constraints []Lit
	Fair        []Signal

	// Good is False to claim that there is no fair run, and True for a claim
	// about Bad alone.
	Good Lit
	// Once weakens the claim to "Good holds at least once". What follows a Good
	// step is then of no interest. Bad must be False.
	Once bool
	Bad  Lit

	// Relation, unless it is nil, replaces the claim about runs. Good and Bad must
	// then be False, and Fair empty.
	Relation *Relation
}

// Relation relates a step a to a step b. The claim is that there is no infinite chain
// of steps, each related to the next, that are all reached from reset with the
// constraints true up to and including them.
type Relation struct {
	// Holds reads step a, and sees step b through Mirrors.
	Holds   Lit
	Mirrors []Mirror
}

// Mirror is an input that stands for the value of Signal in step b. Only the
// relation reads it.
type Mirror struct{ Input, Signal Lit }
