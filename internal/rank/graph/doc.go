// Package graph is the method of Rob Sumners, "Computing and Proving Well-founded
// Orderings through Finite Abstractions", on a circuit. It has no heuristics.
//
//	In the paper           Here
//	compute-finite-values  enumerator.values (explore.go)
//	comp-map-reach         [Explore]
//	comp-map-order         [Ranking.Labels] (cycle.go), and on demand the oracle (ranking.go)
//	the SCC decomposition  [Rank], by package wfo
//
// A node is a value for each of some terms, and stands for all steps in which the terms
// have those values. Every step of the circuit maps to an arc, so a ranking of the graph
// is a proof for the circuit. A cycle of the graph proves nothing: it may join steps that
// cannot follow each other.
//
// Three things go beyond the paper. After a measure is taken, steps are dropped and not
// whole arcs. A component is finished when a fairness signal is false on all steps that
// are left. And a stuck component can be split by a further term, while the others stay
// as they are (split.go).
//
// Every query goes through a [Meter], and either has an answer or does not return.
package graph
