// Package expr compiles Verilog-like expressions to gates of a netlist.
//
// There is no syntax tree: one pass of precedence climbing builds the gates as
// it reads. That is possible because widths go bottom-up. Two operands widen to
// the wider of them, arithmetic wraps there, and an unsized literal takes the
// fewest bits that hold it. docs/expressions.md is the manual of the language.
//
// Read [Compile] and [Scope] first. [Quote] spells any name so that it can be
// typed back.
//
// Only brackets and unary operators recurse, at most [MaxNesting] deep, so a
// flat chain may have any length. [MaxWidth] and [MaxGates] bound the result. A
// refused expression may leave unused gates in the netlist.
package expr
