// Package report writes the pages of an output folder: one for each design, and
// an index of them all.
//
// It works from the types of package result alone, so merged results read the
// same as a fresh run, and equal results give equal bytes. A page holds its own
// style, script and drawings, and its content security policy forbids every request.
// Names come from design files. They reach HTML only through html/template, reach
// DOT only through dotString, and are never part of a file name.
//
// A proof's descriptors give the nesting of its graph (graphOf). The graph is folded to
// a readable size (fold) and laid out in layers (layered), or by Graphviz if it is
// tangled and dot is on PATH. Only that choice depends on the machine.
//
// Read [WriteDesign] first. Nothing is parsed before the first page is written.
package report
