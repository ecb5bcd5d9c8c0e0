// Package cert holds certificates and their checker.
//
// The checker trusts nothing in a certificate. It compiles the claim and every
// expression against the design that it is given, and builds formulas that must
// all be unsatisfiable. It searches for nothing and imports no engine. Read
// obligations.go, then rank.go.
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
// its own. All claims of a chain have the meaning of its version.
package cert

import (
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
)

// The versions of certificates.
const (
	// chainFormat added the [Chain] and monitors.
	chainFormat = 2
	// Format is the newest. It lets a claim have registers, and gives it today's meaning: see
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
	// Invariant lists conditions that hold at every step.
	Invariant []string
	// Ranking lists the nodes. They may overlap.
	Ranking []Rank
	Chain
}

// Monitor is a register that starts at 0.
type Monitor struct {
	// Name begins with "$".
	Name  string `json:"name"`
	Width int    `json:"width"`
	// Next is cut or widened to Width. It may read every monitor.
	Next string `json:"next"`
}

// OldestFormat returns the oldest version that can hold c.
func (c *Certificate) OldestFormat() int {
	switch {
	case len(c.Claim.State) > 0:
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
	if c.Format = c.OldestFormat(); !p.Released && (p.Reset.Value != "" || d.Source.Top != "") {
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
