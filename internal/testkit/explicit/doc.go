// Package explicit decides properties of small circuits by listing their
// steps. It is the oracle that the tests hold the real engines to, so it is
// written to be plainly right, and shares nothing with them but the circuit's
// data: no solver, no simulator, no cone of influence and no monitor circuit.
//
// A step gives a value to every latch and input. A path is a sequence of steps
// from reset with every constraint true in each, and a run is an infinite path.
// A run is fair when each fairness signal is true infinitely often. A liveness
// property fails exactly when some fair run breaks it. In a finite graph such a
// run ends up circling in one strongly connected component, so each question
// comes down to finding a component in which every wanted signal shows.
//
// Read [Question] and [Reaches] first. [Random] makes circuits to ask about.
//
// Time and memory are exponential in the inputs and the latches. A circuit
// beyond [MaxBits] or [MaxSteps] is a mistake in the calling test, and panics.
package explicit
