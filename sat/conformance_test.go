package sat_test

import (
	"testing"

	"github.com/headway-hw/headway/sat"
	"github.com/headway-hw/headway/sat/sattest"
)

func TestConformance(t *testing.T) { sattest.Run(t, sat.New) }

// plain hides Define and Release, so that sat.Structure has to stand in.
type plain struct{ sat.Solver }

func TestConformanceWithoutStructure(t *testing.T) {
	sattest.Run(t, func() sat.Solver { return plain{sat.New()} })
}

func TestConformanceUnderConstantCleanUp(t *testing.T) {
	var seed uint64
	sattest.Run(t, func() sat.Solver {
		seed++
		return sat.NewRestless(seed)
	})
}
