// Package netlist holds a sequential circuit as a structurally hashed
// and-inverter graph with named words.
//
// A circuit runs in steps. A step gives a value to every input and latch, and
// so to every gate. In the first step a latch equals its Init literal; in each
// later one it equals what its Next literal was one step earlier.
//
// Read [Netlist] and [Netlist.And] first, then [Vec] for the word operators,
// [Cone] for cutting a circuit down and [Sim] for running it.
//
// A gate's operands always have lower variables than the gate, so a loop over
// the variables visits the logic in order. Nothing here recurses over the
// graph. A Netlist may be read by many goroutines while none changes it.
package netlist
