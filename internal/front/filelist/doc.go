// Package filelist reads the lists of sources that Verilog tools take with -f and -F.
//
// No standard covers them. [Read] takes what the common simulators agree on, and the spellings
// of each where they do not clash. An option that it does not know is an error, since it might
// have changed the design. The result is plain data: no word of a list is passed on as it stands.
//
// words.go splits a list, variables.go expands a word, and options.go has a row for each
// option. docs/verilog.md is the manual.
package filelist
