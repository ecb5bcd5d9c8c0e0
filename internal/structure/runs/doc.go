// Package runs simulates a goal from reset, 64 runs at a time, and keeps every step. What holds
// in all of them is worth trying to prove, and what fails in one is not.
//
// A sample is a row and a lane: a step and a run. A [Set] is some samples, and a [Table] gives
// the set in which any literal holds, so most questions are a pass over a few hundred words.
//
// Plain random inputs would neither fill a queue nor ever send the word that a claim is about.
// So each input leans its own way in each lane (lean.go), and inputs are steered towards the
// assumptions and the start of a wait (steer.go).
//
// Runs only advise. Chance has a fixed seed, so they repeat exactly.
package runs
