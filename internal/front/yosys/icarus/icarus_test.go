package icarus

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/headway-hw/headway/internal/front/yosys"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/internal/testkit/testtool"
)

var (
	modules   = flag.Uint64("modules", 150, "how many modules to compare")
	firstSeed = flag.Uint64("seed", 1, "the seed of the first module; the others count up from it")
)

const runsPerModule, stepsPerRun = 3, 16

type counts struct{ modules, runs, bits, openBits, refutations int }

func TestAgainstIcarus(t *testing.T) {
	for _, tool := range []string{"yosys", "iverilog", "vvp"} {
		testtool.Need(t, tool)
	}
	t.Run("verilog", func(t *testing.T) { compareAll(t, yosys.Request{Frontend: yosys.Classic, Program: os.Getenv("YOSYS")}) })
	t.Run("slang", func(t *testing.T) { compareAll(t, yosys.Request{Frontend: yosys.Slang, Program: testtool.Slang(t)}) })
}

func compareAll(t *testing.T, r yosys.Request) {
	t.Parallel()
	var c counts
	for i := range *modules {
		seed := *firstSeed + i
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) { check(t, r, seed, &c) })
	}
	t.Logf("%d modules, %d runs, %d bits compared, %d open bits, %d refutations replayed", c.modules, c.runs, c.bits, c.openBits, c.refutations)
	// A few modules, run again to study them, may have no x and no replay.
	const few = 10
	if min(c.modules, c.runs, c.bits) == 0 || *modules >= few && min(c.openBits, c.refutations) == 0 {
		t.Error("a kind of comparison was never made")
	}
}

func check(t *testing.T, r yosys.Request, seed uint64, c *counts) {
	source := generate(seed)
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("the source:\n%s", source.source)
		}
	})
	r.LargeMemory = int(seed % 2) // so that half have their memories as ports
	m := build(t, r, compile(t, source))
	random := rand.New(rand.NewPCG(seed, 1))
	asserted := false
	for range runsPerModule {
		r := m.simulate(t, m.randomStimulus(random, stepsPerRun))
		m.compare(t, r, c)
		if m.mayGlitch {
			continue
		}
		if claim, ok := lateClaim(r, random); ok {
			m.refute(t, randprop.Stating("always", m.text(claim)), claim, c)
		}
		if !asserted && r.violates(m.assertion) {
			asserted = true
			m.refute(t, randprop.Stating("builtin", "b0"), m.assertion, c)
		}
	}
	c.modules++
}
