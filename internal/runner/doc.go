// Package runner turns paths and flags into work, and does it.
//
// The two halves meet in plain data. [NewPlan] reads folders and spec files, but
// no design, and gives one [Job] for each design. [Plan.Run] parses each design
// once and proves several properties at a time, of one design or of many.
//
// A fault stays with its design or property, even if it is a panic: the others
// still get their verdicts. Results come in the plan's order, however many
// workers there are.
//
// A property that others of its spec file rank by or use is proved once, before them:
// link.go finds these needs, and share.go meets them.
//
// Evidence is written as soon as its verdict is known. Its names follow from the
// plan and the titles alone, and the files of an earlier verdict go first.
package runner
