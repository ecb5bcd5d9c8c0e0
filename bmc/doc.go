// Package bmc unrolls a netlist over time and hands it to a SAT solver.
//
// An [Unrolling] copies the logic of chosen steps into one combinational netlist.
// Structural hashing and constant folding thus work across steps, and one
// evaluation simulates them all. An [Encoder] turns a netlist into clauses. Both
// are lazy: a query pays for the cone of the literals that it names.
//
// A [Refuter] looks for a trace that refutes a goal, and finding none proves nothing.
// Five methods take turns:
//
//   - A bounded [Search] finds short traces (search.go).
//   - A simulation finds long ones, where random inputs keep the constraints (simulate.go).
//   - An explorer searches states one by one, for loops that must meet many fairness
//     signals (explore.go).
//   - A windowed search lets a solver extend a path by a few steps at a time, for long lassos under
//     tight constraints (window.go).
//   - A coaster holds the inputs, and asks that solver only where they must change, for lassos of up
//     to a million steps (coast.go).
//
// All keep out of the states from which no refuting loop can be reached, as far as a
// single latch tells (traps.go).
package bmc
