//go:build cadical && cgo

package solvers

import "github.com/headway-hw/headway/sat/cadical"

func linked() []Solver { return []Solver{{cadicalName, cadical.New}} }
