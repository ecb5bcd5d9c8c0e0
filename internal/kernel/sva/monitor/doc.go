// Package monitor compiles a property to a circuit that watches a design.
//
// There is one construction. The property, or its negation if failures are sought, is put in a
// normal form of few operators (property.go). That is an alternating automaton: a state is an
// operator and what remains of its sequence, and Antimirov's partial derivatives give the next
// states (sequence.go, automaton.go). Each state is a latch. Where all of several things must
// hold, all their latches are set; where one must, a free input chooses, unless the step decides.
// So a monitor accepts a run, for some values of its inputs, just if the run has the property.
// Strong operators must end, and say so by fairness signals, with the breakpoints of Miyano and
// Hayashi where attempts overlap (circuit.go).
//
// A long repetition is a counter. Counters and local variables are registers of the states that
// need them, which is exact only while no two threads meet in a state with different values.
// registers.go checks that. If it fails, a counter is unrolled, and states are told apart by when a
// local variable was assigned. If that has no end, the property is refused.
//
// [Assume] follows all attempts at once. [Seek] follows one that a free input picks, or all at once
// where that needs no choice; then a |-> s_eventually b is one latch. marks.go spares it registers.
//
// A state that could not be left even if every later Boolean were true is never entered. So on
// finite traces too, and under disable iff, a monitor fails in the step that Annex F says.
// Faults of the property are raised by [sva.Fail].
package monitor

// The limits of one monitor.
const (
	// MaxStates bounds the states, each of which is a latch.
	MaxStates = 1 << 13
	// maxWork bounds the steps of the construction, which take about a second.
	maxWork = 1 << 22
	// maxRegisterBits bounds the bits of counters and local variables, over all states.
	maxRegisterBits = 1 << 17
)

// longestUnrolled is the greatest number of repetitions that is never a counter.
var longestUnrolled = 8
