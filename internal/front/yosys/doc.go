// Package yosys makes an AIGER model of Verilog sources.
//
// [Build] preprocesses the sources (package verilog), takes the concurrent assertions out of them
// (assertion), and rewrites what Yosys would misread (rewrite). Yosys applies the parameters and
// unrolls the loops, with read_slang or with read_verilog; choose.go says which. Its netlist is
// then read (rtlil), given one form (slang) and turned into gates, clocks and properties (lower).
// A verdict about the sources relies on all of them.
//
// Yosys's command language has no quoting that holds for all text, and it has a
// command that starts a shell. So no text of the user's goes into a script unless
// it is made of letters, digits and a few inert marks. Folders are reached through
// links with fixed names, and strings are spelt in octal.
package yosys
