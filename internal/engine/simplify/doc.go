// Package simplify makes a goal smaller before an engine sees it, and maps the
// engine's answer back.
//
// Each step finds signals that equal an earlier signal or a constant, and the circuit
// is then copied with their readers redirected (rewrite.go):
//
//   - What the constraints force is constant for its readers. The constraint itself
//     stays, since it may be what ends a path (constants.go).
//   - Ternary simulation finds latches that never leave their reset value (constants.go).
//   - Van Eijk's induction finds equal and opposite latches (latches.go).
//   - SAT sweeping finds gates that are equal for all latches and inputs (gates.go).
//
// Only the second and third speak of reachable states. Their results are the Facts,
// which hold at reset and are kept by every step that meets the constraints. In a step
// of the original that meets the facts and the constraints, every signal of the reduced
// goal has the value of its origin. So an invariant of the reduced goal, read through
// Origin and joined with the facts, is one of the original. Conversely, each path of
// the reduced goal is the image of a path of the original, which Lift finds.
//
// Read Goal first. Work is counted, never timed, so results repeat exactly. A latch
// without a constant reset value is never merged.
package simplify
