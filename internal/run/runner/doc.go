// Package runner turns paths and flags into work, and does it.
//
// The two halves meet in plain data. [NewPlan] reads folders and spec files, but
// no design, and gives one [Job] for each design. [Plan.Run] proves several properties
// at a time, of one design or of many. Results come in the plan's order, however many
// workers there are.
//
// The run only schedules. Reading a design and deciding a property are requests (request.go),
// which this process runs for a single design, and worker processes for several
// (pool.go, worker.go). A worker has one request at a time, so its memory is that property's,
// and whatever ends it costs that property alone.
//
// A design in Verilog is planned like any other (origin.go), with a job for each point of a
// sweep. Its model is a request too, made or found by the first job that needs it (model.go).
//
// A property that others of its spec file rank by or use is proved once, before them:
// link.go finds these needs, and share.go meets them.
//
// Evidence is written as soon as its verdict is known, in the place of an earlier
// verdict's. Its names follow from the whole plan and the titles alone, so shards agree
// on them. The answer then goes to a journal (journal.go), under a digest of all that it
// depends on, from which a run that was cut short resumes. A proof in the journal goes
// through the checker again before it is reported, or granted to another.
package runner
