// Package report writes the pages of an output folder: one for each design, and
// an index of them all.
//
// It works from the types of package result alone, so merged results read the
// same as a fresh run, and equal results give equal bytes. A page holds its own
// style, script and drawings, and its content security policy forbids every request.
// Names come from design files. They reach HTML only through html/template, reach
// DOT only through dotString, and are never part of a file name.
//
// Read [WriteDesign] first. Nothing is parsed before the first page is written.
package report
