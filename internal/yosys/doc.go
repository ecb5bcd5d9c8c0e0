// Package yosys makes an AIGER model of Verilog sources by running Yosys.
//
// [Build] runs the script designs/yosys/aiger.ys, which keeps names, liveness
// properties and undefined values. It then names the labelled properties, and
// warns of what a model with one implicit clock cannot express.
//
// Yosys's command language has no quoting that holds for all text, and it has a
// command that starts a shell. So no text of the user's goes into a script unless
// it is made of letters, digits and a few inert marks. Files and folders are reached
// through links with fixed names, and values through generated Verilog. The fixed
// names also make the model the same wherever the sources lie.
package yosys
