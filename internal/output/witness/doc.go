// Package witness turns a proof into a witness circuit, the format that Certifaiger
// checks, and states the proof's claim as an AIGER model.
//
// The model is the whole design with the claim as its only property. The witness
// begins with the model's inputs and latches, in their order, which is how the
// format pairs them by default. Its bad signal says that a step breaks the invariant
// or lies in no node.
//
// For liveness the format wants, in place of each fairness or justice signal, a
// relation between two steps x and y; the witness holds its negation. Extra inputs
// stand for y. The relation is
//
//	rank(x) < rank(y), or the ranks are equal and end in this signal.
//
// A step's rank is the descriptor of the lowest node that holds it. No step raises
// the rank, so between a step and its successor the relation holds only where the
// ranks are equal, and there the proof has shown the signal to be false.
//
// A proof says nothing of the rank at good steps. So a model whose claim has a goal
// watches for it, from the first step or from one that an input picks, and the rank
// is prefixed by a phase that only falls: not yet watching, watching, goal seen.
// The justice signal is "watching", and ends the rank in the other two phases.
//
// A descriptor that ends in the signal of a lemma goes on with the lemma's own rank, which
// is lowest where that signal holds. The witness has the invariants and monitors of all proofs.
//
// Nothing here is trusted: the witness of a false proof is refused by its checker.
package witness
