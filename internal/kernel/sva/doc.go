// Package sva reads the temporal layer of SystemVerilog Assertions (IEEE 1800, clause 16).
//
// A [Property] is a tree of sequence and property operators. Its Boolean leaves and its bounds
// stay tokens, so one parser serves two readers. The front end gives a [Parser] the tokens of a
// source, with named sequences and properties written out, replaces each [Expr] by a signal or a
// number, and prints the result. That is a closed text, as flags and certificates have too:
//
//	[initial] {type name;} [@($global_clock iff tick)] [disable iff (condition)] property
//
// [Closed] reads one. The packages below give it its meaning, which is that of Annex F:
//
//	leaf     the Boolean layer: expressions, sampled values and local variables
//	monitor  the temporal layer as a circuit, for the engines and the checker
//	attempt  the temporal layer read directly on a trace, to confirm a refutation
//
// The last two share only the tree and the leaves. docs/sva.md is the manual.
package sva
