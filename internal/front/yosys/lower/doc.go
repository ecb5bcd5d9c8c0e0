// Package lower makes an and-inverter graph of the design that Yosys has elaborated.
//
// It works in two stages. The first flattens the modules into a circuit: gates over
// placeholders, one for each bit of a wire, with the registers and checks beside them. The
// second reads that circuit at the instants that make up a step, each a frame, and
// writes the model. Only what a name or a check depends on gets into the model.
//
// A value that the source leaves open is any value, anew in each step: an x, a floating or
// contested wire, a read beyond an array, a quotient by zero, the output of a black box.
// No pass of Yosys's runs on the design but hierarchy, since each may choose such a value,
// and none of them knows when a clock ticks. See clocks.go for what a step is.
package lower
