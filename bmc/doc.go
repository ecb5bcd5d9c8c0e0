// Package bmc unrolls a netlist over time and hands it to a SAT solver.
//
// An [Unrolling] copies the logic of chosen steps into one combinational netlist.
// Structural hashing and constant folding thus work across steps, and one
// evaluation simulates them all. An [Encoder] turns a netlist into clauses. Both
// are lazy: a query pays for the cone of the literals that it names.
//
// A [Refuter] looks for a trace that refutes a goal, with a bounded [Search] and with
// [Simulate]. Finding none proves nothing.
package bmc
