// Package cadical adapts the SAT solver CaDiCaL to the interface of package sat.
//
// It is empty unless built with cgo and the tag "cadical", and then needs the
// library and its C header (Debian: libcadical-dev). It calls the IPASIR functions
// under CaDiCaL's own names, since IPASIR has no conflict limit.
//
// A call into C costs more than adding a literal does, so clauses wait in a buffer
// and cross together. A query is stopped through a flag in C memory, so the solver
// never calls back into Go. If CaDiCaL runs out of memory, it ends the process.
package cadical
