// Package sattest is the conformance suite for implementations of [sat.Solver].
//
// [Run] plays seeded random call sequences on a solver and checks every answer,
// model and set of failed assumptions against a truth table. It then checks that
// budgets and contexts stop a hard query and leave the solver usable. A solver
// that is not [sat.Structured] is tested through [sat.Structure].
//
// The formulas are small, so the suite tests an adapter's contract. It does not
// reach the parts of a solver that only long runs use.
package sattest
