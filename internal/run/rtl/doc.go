// Package rtl makes the model of a design in Verilog, or finds an earlier one that is still right.
//
// A stale model could give a pass for a design that no longer deserves one. So a model is kept
// with a [Record] of each path that its making looked at, whether or not a file was there, and
// with a seal: one digest of the request, the programs, the content or absence at each path, the
// record and the model itself. [Shelf.Find] computes that again from today's files. Whatever
// has changed, in the inputs or in the stored files, the seal no longer fits.
//
// Lists and spec files need no seal. They are read in every run, and the request is what they come to.
//
// The seal guards against accidents. Whoever can write a baseline can forge one.
package rtl
