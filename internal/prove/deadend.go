package prove

import (
	"context"
	"fmt"

	"github.com/headway-hw/headway/internal/caveat"
	"github.com/headway-hw/headway/internal/deadend"
	"github.com/headway-hw/headway/internal/goal"
)

// deadEnds is what is known of the steps that have no successor.
type deadEnds struct {
	none    bool
	caveats []caveat.Caveat
}

func (j job) findDeadEnd(ctx context.Context) deadEnds {
	assumed := goal.DescribeConstraints(j.design, j.property)
	if len(assumed) == 0 {
		return deadEnds{none: true}
	}
	g, err := j.compile()
	if err != nil {
		return deadEnds{}
	}
	found, none := deadend.Find(ctx, g.Netlist, g.Constraints[:len(assumed)], j.Solver)
	if found == nil {
		return deadEnds{none: none}
	}
	culprit := assumed[found.Constraint]
	message := fmt.Sprintf("a run ends after step %d, and is dropped, for no inputs then keep the assumption: %s", found.Steps-1, culprit.Text)
	return deadEnds{caveats: []caveat.Caveat{{Kind: caveat.DeadEnd, Message: message, Source: culprit.Place}}}
}
