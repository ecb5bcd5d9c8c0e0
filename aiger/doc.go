// Package aiger reads and writes circuits in the AIGER 1.9 format, ASCII and
// binary, and writes witnesses for them.
//
// Start with [Read]. It parses the sections, builds the gates, and then puts
// the bits that the symbols name together into the words of the source design.
// It undoes what Yosys does to registers under -zinit, so a word has the
// register's value in every step. [ReadMapped] also takes names from a Yosys map
// file. Names never change what the circuit computes.
//
// [Write] writes the Name fields of a netlist as symbols. Call [Expose] first to
// keep the words that these do not give.
//
// Time and memory are linear in the input, and nothing recurses. A file may have
// 256 MiB, 30 million inputs, latches and gates, and of those 4 million inputs
// and as many latches.
// Every fault in a file is an [*Error].
package aiger
