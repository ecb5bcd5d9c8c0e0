// Package rewrite turns a compilation unit into Verilog that a front end of Yosys's reads
// as the standard does, and that says in its netlist what the model needs to know.
//
// Left alone, read_verilog drops a bind, runs the items of a unique case in parallel,
// wraps an array's index, and evaluates a port's expression in too few bits. So [Rewrite]
//
//   - flattens arrays itself, and guards each index;
//   - makes each assertion or assumption a plain assert with a numbered mark;
//   - leaves out what only a simulator or a synthesiser heeds;
//   - puts an instance of a missing module in the place of what cannot be modelled, so
//     that only code which is elaborated is refused.
//
// Slang needs only the last three, and has faults of its own: see the files slang*.go. For it, the
// rewriting also asks for the type of each signal and the value of each parameter, as attributes.
//
// The parser knows items, statements and declarations, and passes all else on: Yosys has
// the last word on syntax. It runs twice, since a name may be used before it is declared.
package rewrite
