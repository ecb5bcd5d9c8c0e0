// Package kernel is the folder of all that a verdict relies on. It has no code of its own.
//
// The engines only suggest. "Proved" means that the kernel has checked a certificate, and
// "refuted" that it has replayed a trace, each against a goal that it compiled afresh from the
// claim's text and the design as read. So a fault outside can cost a verdict, but can neither
// forge a proof nor a hang of that claim. In the order of reading:
//
//	source   files and streams, compressed or not
//	design   AIGER or BTOR2, and the names in it
//	caveat   the ways in which a true verdict may mislead, which a design's file can carry
//	claim    what is stated, what it assumes, and its own registers
//	expr     the meaning of an expression, as gates
//	sva      SystemVerilog Assertions: their syntax, their monitors and their direct reading
//	goal     the meaning of a claim on a design, and the words in which a user reads it
//	lift     gates of the same function that a solver finds easier
//	bdd      decision diagrams, for the questions on wide words that a solver finds hard
//	cert     certificates, and their checker
//	closure  the circuit of a loop's rounds, for a hang that never repeats a state
//	hang     the replay of a refutation
//	ternary  simulation with unknown values, for goal and hang
//	deadline the end of a long pass, once time is up
//
// Beside these it needs the public packages netlist, aiger, btor2 and sat.
//
// What searches, shortens, schedules or reports stands outside, and a test keeps it out of the
// imports. Two things that no verdict needs are in expr because they share its elaborator: the
// reading of IEEE 1800, and the names that an error suggests.
package kernel
