// Package sat holds the incremental solver interface that every engine uses,
// and the embedded solver behind [New].
//
// The embedded solver is a conflict-driven clause learner built for very many
// small queries on one circuit. Its rule is that a query pays only for its cone
// (see [Structured]):
//
//   - The cone is kept by reference counts, so going from one query to the next
//     costs the difference between their cones (cone.go).
//   - Only variables of the cone are decided or, above level 0, implied. This is
//     sound because all other clauses are definitions, which can be evaluated
//     whatever the cone holds, or follow from the rest. Long runs of watches
//     that lead out of the cone are parked until they matter again (watch.go).
//   - Decisions come from buckets of roughly equal activity, filled only once
//     the assumptions have propagated (order.go).
//   - The model is the trail, left in place. The next query keeps the levels of
//     the assumptions that it shares, if clauses and cone are the same.
//   - Clean-up is paid for by counted work, never by the clock, so runs repeat
//     exactly (reduce.go). A warm query allocates nothing.
//
// A query that turns out hard first tries a few plain assignments (luck.go).
// It then alternates between quick restarts, deciding what
// the last conflicts met (recent.go), and a stable mode with an exact heap and
// target phases (restart.go). It keeps
// learnt clauses by glue and use, and shortens the good ones (vivify.go).
//
// Read solver.go first, then search.go, propagate.go and analyze.go.
//
// The solver does not eliminate variables and writes no proofs. It holds at most
// 2^31 words of clauses (8 GB), and panics beyond that. Package sattest checks
// an adapter for any other solver.
package sat
