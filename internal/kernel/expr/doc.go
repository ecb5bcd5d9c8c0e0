// Package expr compiles Verilog-like expressions to gates of a netlist.
//
// [Parse] makes a syntax tree, which needs no scope and has two readings.
// [Tree.Elaborate] gives that of flags, spec files and certificates, in which
// widths go bottom-up: two operands widen to the wider of them, arithmetic wraps
// there, and an unsized literal takes the fewest bits that hold it.
// [Tree.ElaborateIEEE] gives that of IEEE 1800, with context-determined widths
// and x. Names, selects and functions are common to both.
// docs/expressions.md is the manual of the language.
//
// Read [Compile] and [Scope] first. [Quote] spells any name so that it can be
// typed back.
//
// Only brackets and unary operators recurse, at most [MaxNesting] deep, so a
// flat chain may have any length. [MaxWidth] and [MaxGates] bound the result. A
// refused expression may leave unused gates in the netlist.
package expr
