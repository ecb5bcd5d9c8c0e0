package naming

import (
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/netlist"
)

// Recurs returns a condition that holds again and again if g's fairness signal i does. A monitor that
// only says that some waits end has none. A signal without a name goes by its place in the file.
func (m *Names) Recurs(g *goal.Goal, i int) (text string, ok bool) {
	f := g.Fair[i]
	if slices.Contains(claim.Values(g.Claim.Fair), f.Name) {
		return f.Name, true
	}
	if k, err := strconv.Atoi(strings.TrimPrefix(f.Name, "f")); err == nil {
		if w, ok := m.Assumption(k); ok {
			text, ok = m.Shown(w.Goal)
			return text, ok && w.Trigger == netlist.True
		}
	}
	origin, ok := g.Cone.Origin(f.Lit)
	if _, watched := m.WaitOf(g); !ok || watched && i < g.Justice {
		return "", false
	}
	if text, ok = m.Shown(origin); ok {
		return text, true
	}
	return f.Name, true
}
