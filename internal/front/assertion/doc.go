// Package assertion takes the concurrent assertions out of a SystemVerilog source, so that either
// front end of Yosys can read the rest.
//
// Yosys knows the types, the parameters and the hierarchy, and next to no temporal SVA. So [Rewrite]
// leaves to it what it knows. Each assertion becomes probes, in plain Verilog:
//
//   - a labelled cover in its place, which shows its instances and when its block reaches it;
//   - a wire for each condition, bound and assigned value, at the end of its scope;
//   - a cover in an always block for its clock;
//   - free variables for its local variables, and for the results of $past and its like.
//
// The [Set] says which probe is what. Package lower reads them in each instance, ties the free
// results to registers, and prints the closed text of package sva, which has the only parser of
// the temporal layer.
//
// Read items.go and statements.go for the walk that finds scopes and assertions, expand.go for
// named sequences, properties and lets, and probe.go and sampling.go for the probes. The walk passes over what it
// does not know. An assertion that it has missed is an error, and so is one that is not
// supported, once it is elaborated. [MaxTokens], [MaxWork] and [MaxDepth] bound the work.
package assertion
