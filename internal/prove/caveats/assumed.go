package caveats

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/netlist"
)

// assumption is an assume of the Verilog.
type assumption struct {
	design.Statement
	// index is its place among the fairness signals if fair, and else among the constraints.
	fair  bool
	index int
}

// sourceAssumptions returns those that bear on a claim from a flag or a spec file, whose
// author may not know of them.
func (s Search) sourceAssumptions(ctx context.Context) (list []assumption) {
	collect := func(statements []design.Statement, fair bool) {
		for i, stated := range statements {
			if stated.Place != "" && s.Property.Kind != claim.Builtin {
				list = append(list, assumption{stated, fair, i})
			}
		}
	}
	collect(s.Design.Source.Constraints, false)
	if s.Kind() == result.Liveness {
		collect(s.Design.Source.Fairness, true)
	} else if list != nil && s.plain(ctx) != nil {
		idle := onlyFair(s.Plain())
		list = slices.DeleteFunc(list, func(a assumption) bool { return slices.Contains(idle, a.index) })
	}
	return list
}

// indispensable leaves out the assumptions without which the property is proved too.
func (s Search) indispensable(ctx context.Context, proof *cert.Certificate, all []assumption) []assumption {
	return keepNeeded(ctx, all, func(spared []assumption) bool {
		d, constraints := variant(s.Design), []int(nil)
		n := d.Netlist
		n.Fairness = slices.Clone(n.Fairness)
		for _, a := range spared {
			if a.fair {
				n.Fairness[a.index].Lit = netlist.True
			} else {
				constraints = append(constraints, a.index)
			}
		}
		return s.ask(ctx, without(d, constraints), s.Property, proof).Certificate != nil
	})
}

func restsOn(assumptions []assumption) (list []caveat.Caveat) {
	for _, a := range assumptions {
		message := "the proof rests on an assumption of the source: " + a.Text
		list = append(list, caveat.Caveat{Kind: caveat.SourceAssumption, Message: message, Source: a.Place})
	}
	return list
}
