package netlist_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/headway-hw/headway/netlist"
)

func TestReplayPartAgreesWithReplay(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 500 {
		n := netlist.New()
		lits := []netlist.Lit{netlist.True, n.AddInput(""), n.AddInput("")}
		pick := func() netlist.Lit { return lits[random.IntN(len(lits))].NotIf(random.IntN(2) == 0) }
		trace := &netlist.Trace{Loop: netlist.NoLoop}
		for range 6 {
			lits = append(lits, n.AddLatch(""))
			trace.Init = append(trace.Init, random.IntN(2) == 0)
			trace.Inputs = append(trace.Inputs, []bool{random.IntN(2) == 0, random.IntN(2) == 0})
		}
		for range 12 {
			lits = append(lits, n.Xor(pick(), n.And(pick(), pick())))
		}
		for i := range n.Latches {
			n.Latches[i].Next, n.Latches[i].Init = pick(), n.Latches[i].Lit
		}
		root := pick()
		var whole, part []bool
		record := func(values *[]bool) func(int, *netlist.Sim) error {
			return func(_ int, s *netlist.Sim) error {
				*values = append(*values, s.Bit(root))
				return nil
			}
		}
		errWhole := n.Replay(trace, record(&whole))
		errPart := n.ReplayPart([]netlist.Lit{root, netlist.Missing}, trace, record(&part))
		if errWhole != nil || errPart != nil || !slices.Equal(whole, part) {
			t.Fatalf("round %d: the whole gives %v, %v, and the part %v, %v", round, whole, errWhole, part, errPart)
		}
	}
}
