// Package ic3 decides whether a circuit can reach a bad step, by IC3 (Bradley,
// VMCAI 2011) in the form of Eén, Mishchenko and Brayton (FMCAD 2011).
//
// Frame 0 is the first states. Frame k is a set of lemmas, each the negation of
// a cube of latch values, that hold in all states reached in up to k steps. The
// engine asks the top frame for a bad state, and either traces it back to frame
// 0 or learns lemmas that exclude it (block.go). It then opens a new frame and
// pushes lemmas forward (push.go). When two frames are equal they are inductive.
// Lemmas never depend on the bad literal, so they serve every later question.
//
// One solver serves all frames, and is given logic only when a query needs it
// (oracle.go), so memory follows the cone in use and not the depth. States are
// widened to cubes on the circuit itself (lift.go). A lemma that cannot be pushed
// keeps the state that stopped it, and rests until that is excluded (frames.go).
// Nothing depends on the clock or on chance, so runs repeat exactly.
//
// An [Abstraction] runs the same engine over any signals in place of the latches (atoms.go).
//
// Read engine.go first, then block.go, generalise.go and push.go.
package ic3
