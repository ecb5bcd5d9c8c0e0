// Package cert holds certificates and their checker.
//
// The checker trusts nothing in a certificate. It compiles the claim and every
// expression against the design that it is given, and builds formulas that must
// all be unsatisfiable. It searches for nothing and imports no engine. Read
// obligations.go, then rank.go. What a certificate may add on the length of waits is in bound.go.
//
// Why the obligations suffice. Call a step covered when it satisfies the invariant
// and lies in a node. The first step is covered, and so is the step after a covered
// one; hence every step of a run is, up to the first good one where once is enough.
// Give each step the descriptor of any node that holds it, with the values of the
// measures filled in. Between two steps that are not good this rank falls, or stays
// equal while the signal that ends the descriptor is false. It can fall only
// finitely often. So a run with finitely many good steps ends with one signal false
// for ever, and is not fair. For a relation, the rank falls from any covered step to any
// covered step that it is related to, so no chain is infinite.
//
// A used invariant is checked in the same way, before its user and under no more
// assumptions. It holds on every path, so assuming it in each step loses none. One that has a reset
// is assumed outside the reset. Its user has each of its registers, so a path of the user is one of
// its own. A used liveness claim has no more fairness either, and gives its user a signal that recurs
// on every fair run: see [goal.Lemma]. All claims of a chain have the meaning of its version.
package cert

import (
	"cmp"
	"maps"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/sva"
)

// The versions of certificates.
const (
	// chainFormat added the [Chain] and monitors.
	chainFormat = 2
	// Format is the newest. It added registers, definitions, lemmas and bounds, and gives a claim today's meaning: see
	// [claim.Claim.Released] for the one before.
	Format = 3
)

// Certificate is a proof of a claim. All its expressions are in the design's names.
type Certificate struct {
	Format int
	// Claim has no places, and its Released does not count: see [Certificate.Claimed].
	Claim claim.Claim
	// Monitors are registers that the proof adds. They watch the design, and cannot
	// change it or the claim.
	Monitors []Monitor
	// Definitions name expressions for the monitors, the invariant and the ranking.
	Definitions []Definition
	// Invariant lists conditions that hold at every step.
	Invariant []string
	// Ranking lists the nodes. They may overlap.
	Ranking []Rank
	// Bound may be nil.
	Bound *Bound
	Chain
}

// Monitor is a register of a proof.
type Monitor struct {
	// Name begins with "$".
	Name  string `json:"name"`
	Width int    `json:"width"`
	// Next is cut or widened to Width. It may read every monitor.
	Next string `json:"next"`
	// Init is empty for 0.
	Init claim.Init `json:"init,omitempty"`
}

// Definition names an expression, which may read the monitors and the definitions before it.
type Definition struct {
	// Name begins with "$".
	Name  string `json:"name"`
	Value string `json:"value"`
}

// Ghosts returns the monitors and the definitions of c as a goal takes them.
func (c *Certificate) Ghosts() (registers []claim.Register, definitions []claim.Definition) {
	for _, m := range c.Monitors {
		next := claim.Text{Value: m.Next, Place: "the certificate's monitor " + m.Name}
		registers = append(registers, claim.Register{Name: m.Name, Width: m.Width, Init: cmp.Or(m.Init, claim.Zero), Next: next})
	}
	for _, d := range c.Definitions {
		value := claim.Text{Value: d.Value, Place: "the certificate's definition " + d.Name}
		definitions = append(definitions, claim.Definition{Name: d.Name, Value: value})
	}
	return registers, definitions
}

// Expressions returns those of the invariant and the ranking, without repeats in the latter.
func (c *Certificate) Expressions() []string {
	texts := map[string]bool{}
	for _, r := range c.Ranking {
		for term := range r.Node {
			texts[term] = true
		}
		for i := 1; i < len(r.Descriptor)-1; i += 2 {
			texts[r.Descriptor[i].Name] = true
		}
	}
	return slices.Concat(c.Invariant, slices.Sorted(maps.Keys(texts)))
}

// newField returns a field of c that came with format 3, or "".
func (c *Certificate) newField() string {
	for _, p := range append([]*Certificate{c}, c.Uses...) {
		switch {
		case len(p.Claim.State) > 0:
			return "state"
		case p.Claim.SVA != "":
			return "sva"
		case p.Claim.Kind == claim.Assert || p.Claim.Kind == claim.Cover:
			return p.Claim.Kind.Key()
		case slices.ContainsFunc(claim.Values(p.Claim.Assume), sva.IsTemporal):
			return "assume, in SVA"
		case p.Bound != nil:
			return "bound"
		case len(p.Definitions) > 0:
			return "definitions"
		case slices.ContainsFunc(p.Monitors, func(m Monitor) bool { return m.Init != "" }):
			return "init"
		case len(p.Lemmas) > 0 || p != c && p.Claim.Kind != claim.Always:
			return "lemmas"
		}
	}
	return ""
}

// OldestFormat returns the oldest version that can hold c.
func (c *Certificate) OldestFormat() int {
	switch {
	case c.newField() != "":
		return Format
	case len(c.Modules)+len(c.Uses)+len(c.Monitors) > 0:
		return chainFormat
	}
	return 1
}

// State makes c a certificate of p, in the oldest version that gives p its meaning on d.
func (c *Certificate) State(d *design.Design, p claim.Claim, chain Chain) {
	c.Claim, c.Chain = p.At(""), chain
	c.Claim.Released = false
	if s := goal.StatementOf(d, p); s.SVA != nil {
		c.Claim.SVA = s.SVA.Closed
	}
	if c.Format = c.OldestFormat(); p.Released {
		c.Format = min(c.Format, chainFormat) // The meaning comes first. Such a proof is never stored.
	} else if p.Reset.Value != "" || d.Source.Top != "" || p.Limit != "" || goal.HasWait(d, p) { // The last two are for a bound.
		c.Format = Format
	}
}

// Claimed returns the claim of c, with the meaning that its version gives it.
func (c *Certificate) Claimed() claim.Claim { return c.claimedIn(c.Format) }

// claimedIn returns the claim as a certificate of that version means it.
func (c *Certificate) claimedIn(format int) claim.Claim {
	p := c.Claim.At("the certificate's claim")
	p.Released = format < Format
	return p
}
