package prove

import (
	"slices"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
)

// withGhosts returns the monitors, definitions, invariant and ranking of a proof, and before
// them those ghosts and lets of p that it reads and does not declare itself.
func withGhosts(proof *cert.Certificate, p spec.Property) *cert.Certificate {
	c := &cert.Certificate{Invariant: proof.Invariant, Ranking: proof.Ranking}
	if registers, definitions, _ := p.Ghosts(); len(registers)+len(definitions) > 0 { // p has compiled
		read, own := proof.Expressions(), map[string]bool{}
		for _, m := range proof.Monitors {
			read, own[m.Name] = append(read, m.Next), true
		}
		for _, d := range proof.Definitions {
			read, own[d.Name] = append(read, d.Value), true
		}
		registers, definitions = claim.Needed(read,
			slices.DeleteFunc(registers, func(r claim.Register) bool { return own[r.Name] }),
			slices.DeleteFunc(definitions, func(d claim.Definition) bool { return own[d.Name] }))
		for _, r := range registers {
			m := cert.Monitor{Name: r.Name, Width: r.Width, Next: r.Next.Value}
			if r.Init != claim.Zero {
				m.Init = r.Init
			}
			c.Monitors = append(c.Monitors, m)
		}
		for _, d := range definitions {
			c.Definitions = append(c.Definitions, cert.Definition{Name: d.Name, Value: d.Value.Value})
		}
	}
	c.Monitors, c.Definitions = append(c.Monitors, proof.Monitors...), append(c.Definitions, proof.Definitions...)
	return c
}
