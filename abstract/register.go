package abstract

import "math/big"

// Register is a word of latches, and what is known of how the design uses it.
// Refinement takes its terms and measures from registers.
type Register struct {
	// Term has a Name that can be an operand without brackets.
	Term
	// BitNames has an expression for each bit, least significant first.
	BitNames []string
	// Distance is 0 if the goal or a fairness signal reads the register, and else 1
	// more than that of the nearest register that reads it.
	Distance int
	// Equals lists the constants k for which the design asks "register == k", and
	// Bounds those for which it asks "register >= k".
	Equals, Bounds []*big.Int
	// Peers lists the registers, by index, that the design compares with this one or
	// subtracts from it.
	Peers []int
	// Aliases are the design's own wires that equal the register in most steps.
	Aliases []Term
}

// isMachine reports whether w looks like the state of a state machine: the design asks for
// many of its values.
func (w Register) isMachine() bool { return len(w.Equals) > 2 }
