package explicit

import (
	"math/rand/v2"
	"testing"

	"github.com/headway-hw/headway/netlist"
)

func TestWideCountersGoFarAndDecideGoals(t *testing.T) {
	const seeds = 70
	far, holds := 0, 0
	for seed := range uint64(seeds) {
		width := 7 + int(seed%7)
		n := Random(rand.New(rand.NewPCG(seed, 1)), Wide(width))
		w, values := n.Lookup("w")[0].Bits, map[[13]bool]bool{}
		for _, s := range explore(n, Question{}).steps {
			var value [13]bool
			for i, l := range w {
				value[i] = s.holds(l)
			}
			values[value] = true
		}
		if len(w) == width && len(values) > 1<<width/8 {
			far++
		}
		if p0 := n.Lookup("p0")[0].Bits[0]; p0 != netlist.True && Often(n, Question{}, p0) {
			holds++
		}
	}
	if far < seeds/3 || holds < seeds/5 || holds > seeds*4/5 {
		t.Errorf("of %d counters %d take an eighth of their values, and %d goals hold", seeds, far, holds)
	}
}
