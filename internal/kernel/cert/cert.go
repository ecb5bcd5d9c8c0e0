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
// assumptions. It holds on every path, so granting it in each step loses none. One that has
// a reset is granted outside the reset. All claims of a chain have the meaning of its version.
package cert

import (
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
)

// The versions of certificates.
const (
	// chainFormat added the [Chain] and monitors.
	chainFormat = 2
	// Format is the newest. It has the same fields, and gives a claim today's meaning: see
	// [spec.Property.Released] for the one before.
	Format = 3
)

// Certificate is a proof of a claim. All its expressions are in the design's names.
type Certificate struct {
	Format int   `json:"format"`
	Claim  Claim `json:"claim"`
	// Monitors are registers that the proof adds. They watch the design, and cannot
	// change it or the claim.
	Monitors []Monitor `json:"monitors,omitempty"`
	// Invariant lists conditions that hold at every step.
	Invariant []string `json:"invariant,omitempty"`
	// Ranking lists the nodes. They may overlap.
	Ranking []result.Rank `json:"ranking"`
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
	if len(c.Modules)+len(c.Uses)+len(c.Monitors) == 0 {
		return 1
	}
	return chainFormat
}

// State makes c a certificate of p, in the oldest version that gives p its meaning on d.
func (c *Certificate) State(d *design.Design, p spec.Property, chain Chain) {
	c.Claim, c.Chain = ClaimOf(p), chain
	if c.Format = c.OldestFormat(); !p.Released && (p.Reset.Value != "" || d.Source.Top != "") {
		c.Format = Format
	}
}

// Property returns the claim of c, with the meaning that its version gives it.
func (c *Certificate) Property() spec.Property { return c.Claim.property(c.Format) }

// Claim is a property and everything that it assumes, beyond the constraints and
// fairness signals of the design's file.
type Claim struct {
	Name        string `json:"name,omitempty"`
	Reaches     string `json:"reaches,omitempty"`
	When        string `json:"when,omitempty"`
	Often       string `json:"often,omitempty"`
	Always      string `json:"always,omitempty"`
	WellFounded string `json:"well_founded,omitempty"`
	Builtin     string `json:"builtin,omitempty"`

	Assume      []string `json:"assume,omitempty"`
	Fair        []string `json:"fair,omitempty"`
	Reset       string   `json:"reset,omitempty"`
	ResetCycles int      `json:"reset_cycles,omitempty"`
}

// ClaimOf returns what p claims, without its hints and limits.
func ClaimOf(p spec.Property) Claim {
	values := func(texts []spec.Text) (list []string) {
		for _, t := range texts {
			list = append(list, t.Value)
		}
		return list
	}
	return Claim{
		Name: p.Name, Reaches: p.Reaches.Value, When: p.When.Value, Often: p.Often.Value, Always: p.Always.Value,
		WellFounded: p.WellFounded.Value, Builtin: p.Builtin, Assume: values(p.Assume), Fair: values(p.Fair), Reset: p.Reset.Value, ResetCycles: p.ResetCycles,
	}
}

// property returns the claim as a certificate of that version means it.
func (c Claim) property(format int) spec.Property {
	texts := func(values []string) (list []spec.Text) {
		for _, v := range values {
			list = append(list, inClaim(v))
		}
		return list
	}
	return spec.Property{
		Name: c.Name, Reaches: inClaim(c.Reaches), When: inClaim(c.When), Often: inClaim(c.Often), Always: inClaim(c.Always),
		WellFounded: inClaim(c.WellFounded), Builtin: c.Builtin, Released: format < Format,
		Settings: spec.Settings{Assume: texts(c.Assume), Fair: texts(c.Fair), Reset: inClaim(c.Reset), ResetCycles: c.ResetCycles},
	}
}

func inClaim(value string) spec.Text {
	return spec.Text{Value: value, Place: "the certificate's claim"}
}
