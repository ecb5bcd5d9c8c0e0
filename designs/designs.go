// Package designs holds Headway's example designs.
//
// Each folder NAME has the Verilog source NAME.sv, the AIGER and BTOR2 files
// that Yosys makes of it, and a spec file, NAME.headway.toml. The files named
// NAME_broken are its twin: the same source with a fault that lets it hang.
// The folder yosys has the scripts that "make designs" runs to make them again.
package designs

import "embed"

// Files holds the examples and the Yosys scripts, under paths such as
// "bakery/bakery.aig". It leaves out the testdata folders.
//
//go:embed */*.sv */*.aig */*.aag */*.btor2 */*.headway.toml yosys/*.ys
var Files embed.FS
