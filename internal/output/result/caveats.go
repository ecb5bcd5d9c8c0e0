package result

import (
	"slices"

	"github.com/headway-hw/headway/internal/kernel/caveat"
)

// Standing returns a copy of p, one of d's properties, with all the caveats that bear on
// its verdict: its own and, on a proof, the design's. All who show or weigh a verdict use it.
func (d *Design) Standing(p *Property) *Property {
	whole := *p
	whole.Caveats, whole.NewCaveats = slices.Clone(p.Caveats), slices.Clone(p.NewCaveats)
	// Results from before there were caveats have the sentence alone.
	told := func(c caveat.Caveat) bool {
		return c.Kind == caveat.Vacuous || c.Kind == caveat.EndlessReset || c.Message == p.Vacuous
	}
	if p.Vacuous != "" && !slices.ContainsFunc(p.Caveats, told) {
		whole.Caveats = append(whole.Caveats, caveat.Caveat{Kind: caveat.Vacuous, Message: p.Vacuous})
	}
	if p.Verdict == Proved {
		whole.Caveats = append(whole.Caveats, d.Caveats...)
	}
	whole.markAccepted()
	return &whole
}

// Accept accepts more kinds for each property, and marks the caveats that are accepted.
// One of the design is marked if every proof accepts it.
func (d *Design) Accept(kinds []caveat.Kind) {
	var proofs []*Property
	for i := range d.Properties {
		p := &d.Properties[i]
		p.Accept = caveat.Union(p.Accept, kinds)
		if p.markAccepted(); p.Verdict == Proved {
			proofs = append(proofs, p)
		}
	}
	for i, c := range d.Caveats {
		refuses := func(p *Property) bool { return !slices.Contains(p.Accept, c.Kind) }
		d.Caveats[i].Accepted = c.Accepted || len(proofs) > 0 && !slices.ContainsFunc(proofs, refuses)
	}
}

func (p *Property) markAccepted() {
	for _, list := range [][]caveat.Caveat{p.Caveats, p.NewCaveats} {
		for i, c := range list {
			list[i].Accepted = c.Accepted || slices.Contains(p.Accept, c.Kind)
		}
	}
}
