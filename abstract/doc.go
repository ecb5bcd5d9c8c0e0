// Package abstract proves a goal by ranking an abstract graph of the circuit.
//
// A node is a value for each of some terms, and stands for all steps in which the
// terms have those values. The graph is enumerated with an incremental solver, from
// the nodes of the first step on (explore.go). Package wfo then ranks it, and asks
// the solver what measures and fairness signals do inside each component
// (oracle.go). The method is from Rob Sumners, "Computing and Proving Well-founded
// Orderings through Finite Abstractions", with two extensions: after a measure is
// taken, steps are dropped and not whole arcs; and a component is finished when a
// fairness signal is false on all steps that are left.
//
// Every step of the circuit maps to an arc, so a ranking of the graph is a proof for
// the circuit. A cycle of the graph proves nothing: it may join steps that cannot
// follow each other.
//
// With [Options.Refine] a stuck component is worked on further (refine.go). Candidates
// come from the registers (candidates.go) and from the solver (bounds.go). Samples
// predict what each would achieve (survey.go), and the best is tried in truth and kept
// (choose.go, split.go). Steps that no split ranks may be unreachable (exclude.go). The
// finished proof is shortened by proving again with less (polish.go).
//
// Start with [Prove].
package abstract
