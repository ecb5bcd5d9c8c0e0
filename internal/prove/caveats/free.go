package caveats

import (
	"context"
	"fmt"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/hang"
)

// freeInCone returns the values left open by the source that can influence o, if it is a refutation.
func (s Search) freeInCone(o Evidence) []design.Free {
	h := o.Hang
	if o.Cycle != nil {
		h = o.Cycle[0]
	} else if h == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(s.Design.Source.Free), func(f design.Free) bool {
		return !slices.ContainsFunc(f.Inputs, func(i int) bool {
			_, found := h.Goal.Cone.Find(s.Design.Netlist.Inputs[i].Lit)
			return found
		})
	})
}

// needed leaves out the values that h can do without, all at once. A cycle of states has
// no h, and keeps all.
func needed(ctx context.Context, h *hang.Hang, values []design.Free) []design.Free {
	if h == nil {
		return values
	}
	// A value may come back from a memory that is left out. If h needs its reads, none goes into one.
	reads := h.Goal.Design.ArrayReads()
	if len(values) > 0 && reads != nil && !h.Withstands(ctx, reads) {
		reads = nil
	}
	return keepNeeded(ctx, values, func(spared []design.Free) bool {
		inputs := slices.Clone(reads)
		for _, f := range spared {
			inputs = append(inputs, f.Inputs...)
		}
		return h.Withstands(ctx, inputs)
	})
}

func freeValues(values []design.Free) (list []caveat.Caveat) {
	for _, f := range values {
		message := fmt.Sprintf("the trace depends on %s, which the source leaves open", f.What)
		list = append(list, caveat.Caveat{Kind: caveat.FreeValue, Message: message, Source: f.Place})
	}
	return list
}
