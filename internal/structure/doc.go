// Package structure reads from a goal's gates what its designer had in mind: which
// latches make a register, what the design compares a register with, and what each
// latch and input is called.
//
// All that it finds is advice to the engines. A poor grouping can cost a proof, but
// cannot make a wrong one. Its one promise is that the text of each term that it gives
// compiles to the term's bits, in any goal of the same property.
//
// Read [Find] and [Register] first. Registers come from the design's names (named.go)
// and, for the latches left over, from behaviour (counters.go) and wiring (shapes.go).
// Comparisons are read from decision diagrams of the gates that depend on one register
// (compare.go). Single signals are in signals.go.
//
// Nothing here adds a gate. Work is bounded by counts, never by the clock, so results repeat.
package structure
