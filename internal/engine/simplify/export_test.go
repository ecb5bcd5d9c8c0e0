package simplify

import (
	"context"

	"github.com/headway-hw/headway/netlist"
)

// MergeLatches merges equal latches with so much work.
func MergeLatches(ctx context.Context, g *netlist.Goal, work int) *Reduced {
	r := newReducer(ctx, g, true)
	r.mergeLatches(equalLatches(ctx, g, work))
	return r.finish()
}
