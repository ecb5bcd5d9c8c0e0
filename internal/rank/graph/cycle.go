package graph

import (
	"slices"

	"github.com/headway-hw/headway/wfo"
)

// Cycle returns the arcs of a short cycle of the stuck component c, on which by labels no
// measure falls without also rising, and every fairness signal can hold.
func Cycle(c *wfo.Component, labels func(wfo.Arc) wfo.Labels) (arcs []wfo.Arc) {
	nodes := c.BadCycle(labels)
	for i, v := range nodes {
		arcs = append(arcs, wfo.Arc{From: v, To: nodes[(i+1)%len(nodes)]})
	}
	return arcs
}

// NoLabels makes any short cycle do.
func NoLabels(wfo.Arc) wfo.Labels { return wfo.Labels{} }

// Labels returns a function that tags an arc of c with what measures and the fairness
// signals do on the steps that are left of it. A held measure is described as it was when
// it was taken, to show where it can fall but need not.
func (r *Ranking) Labels(c *wfo.Component, measures []wfo.Measure) func(wfo.Arc) wfo.Labels {
	known := map[wfo.Arc]wfo.Labels{}
	return func(arc wfo.Arc) wfo.Labels {
		l, ok := known[arc]
		if ok {
			return l
		}
		on := r.On(arc)
		left := slices.Concat(on, r.Holding(c.Held))
		for _, i := range measures {
			tag, where := wfo.Decreases, left
			if at := slices.Index(c.Held, i); at >= 0 {
				where = left[:len(on)+at]
			}
			switch m := r.Measures[i]; {
			case Exists(r.finder, where, m.Rises()):
				tag = wfo.MayIncrease
			case !Exists(r.finder, where, m.Stays().Not()):
				tag = wfo.Unchanged
			case Exists(r.finder, where, m.Stays()):
				tag = wfo.MayDecrease
			}
			l.Measures = append(l.Measures, tag)
		}
		for _, f := range r.Steps.Goal.Fair {
			l.Signals = append(l.Signals, Exists(r.finder, left, r.Steps.Now.Lit(f.Lit)))
		}
		known[arc] = l
		return l
	}
}
