// Package spec reads and writes spec files (*.headway.toml), which state the
// properties of a design and how to prove them. docs/spec-files.md is the manual.
//
// [Read] walks the TOML syntax itself, so that each expression keeps its place
// and all faults of a file are reported together. It does not compile the
// expressions or open the design.
//
// Each key is one row in keys.go, from which reading, writing, merging, the
// suggestions and a setting's flag all follow. To add a key, add a field and its row.
package spec
