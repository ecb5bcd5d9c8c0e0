// Package icarus holds only a test. It writes random modules, and compares the models
// that package yosys makes of them with runs of Icarus Verilog:
//
//   - Each simulated run is a run of the model, on every bit that the simulator knows.
//   - Under that stimulus the model has no other value for such a bit.
//   - A bit that the source leaves open, such as one read out of range, can be 0 and can be 1.
//   - Each refutation by the prover replays in the simulator, unless it rests on an x.
//
// A simulator takes an x in a condition for 0, and so may compute what no hardware would.
// The modules therefore keep x out of conditions, case statements, ===, clocks and the
// indices of writes. Every other operator gives a known bit only if all values of its
// unknown operands agree on it, which is why the second claim holds beside an x too.
//
// The modules have no races: each signal records the moments of a cycle at which it may
// change, and a register reads none that changes together with its clock.
//
// A step is a cycle of the only clock; or half a cycle, if the model has that clock in a
// latch; or, with two clocks, a tick of those whose inputs are 1.
//
// A long run, and one module of it again:
//
//	go test ./internal/front/yosys/icarus -v -timeout 0 -modules 2000 -seed 1000
//	go test ./internal/front/yosys/icarus -v -modules 1 -seed 1234
package icarus
