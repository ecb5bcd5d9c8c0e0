// Package wfo turns a graph whose arcs are tagged with the behaviour of measures
// into a well-founded ordering, or finds a cycle that no measure ranks.
//
// The method is from Rob Sumners, "Computing and Proving Well-founded Orderings
// through Finite Abstractions". Number the strongly connected components, sinks
// first. Inside one, take a measure that never increases and somewhere decreases,
// drop the steps on which it decreases, and recur on what is left.
//
// If each step of a system maps to an arc, and the tags are true of the steps, a
// ranking carries over: along a step the [Descriptor], with each measure replaced
// by its value, falls lexicographically, or stays equal while the fairness signal
// at its end is false. A cycle does not carry over, for the graph may have paths
// that the system lacks.
//
// Start with [Graph.Rank]. [Decompose] does the same for any [Oracle], such as one
// that answers with a SAT solver.
package wfo
