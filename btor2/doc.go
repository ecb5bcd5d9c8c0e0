// Package btor2 reads word-level designs in the BTOR2 format into a netlist, and
// writes their witnesses.
//
// The format is from Niemetz, Preiner, Wolf and Biere, "Btor2, BtorMC and
// Boolector 3.0", CAV 2018. Operators mean what they do in SMT-LIB, also for
// division by zero and for long shifts.
//
// [Read] works in three passes. The first parses the lines and checks their
// sorts. The second bounds the size of the circuit, so that a design past
// [MaxGates] is refused before any gate is built. The third turns each value
// into bits; an array is simply the bits of all its words, lowest index first.
// [ReadOutline] leaves large arrays out instead.
//
// A state without a next line takes a fresh value in each step, so it becomes
// inputs, not latches. Yosys writes no justice or fair lines; wires called
// LABEL.live_trig and LABEL.live_goal, or LABEL.fair_trig and LABEL.fair_goal,
// stand for them, and Read builds a monitor for each pair.
//
// An array's index must be a bit vector. See [MaxWidth] for the other limits.
package btor2
