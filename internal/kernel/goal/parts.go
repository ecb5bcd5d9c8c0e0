package goal

import "github.com/headway-hw/headway/netlist"

// Parts returns the latches and the inputs that serve t, and the fairness signals of an assumption.
func (t *Temporal) Parts() (own, fair netlist.Vec) { return t.own, t.fair }
