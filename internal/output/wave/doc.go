// Package wave shows a hang to a designer: in full with [WriteVCD], and as a
// bounded gist with [Summary].
//
// Every value comes from replaying the hang on the design as read. Neither
// function keeps the run in memory, and both take time linear in its length.
package wave
