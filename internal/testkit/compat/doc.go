// Package compat tests that the public packages keep what the release exported.
//
// testdata has the release's export data, which "go test -record" wrote in its tree.
// Record it again only for a new release. cmd/headway/release_test.go guards the program.
package compat
