//go:build !cadical || !cgo

package solvers

func linked() []Solver { return nil }
