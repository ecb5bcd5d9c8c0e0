package engine

import (
	"context"
	"math/big"
	"slices"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// Hints are what the user suggests, as terms of Goal. No list has a term twice.
type Hints struct {
	Goal            *goal.Goal
	Terms, Measures []term.Term
	// Guesses are conditions that may be invariants.
	Guesses []term.Term
	// Cut has the signals of the design that the user wants left free.
	Cut []netlist.Lit
	// Inductive says that all are. It is for the caller of the engines to set, before they start.
	Inductive bool
}

// compileHints only reads g.
func compileHints(ctx context.Context, g *goal.Goal, p spec.Property) (*Hints, error) {
	cut, err := compileCut(ctx, g, p.Cut)
	if err != nil {
		return nil, err
	}
	ghosts, lets, err := p.Ghosts()
	read := claim.Values(slices.Concat(p.Abstract, p.Measure, p.Invariant))
	// The search may find a use for a ghost that no hint reads, unless that never changes.
	for _, r := range ghosts {
		if r.Next.Value != r.Name {
			read = append(read, r.Name)
		}
	}
	if err != nil || len(read) == 0 {
		return &Hints{Goal: g, Cut: cut}, err
	}
	h := &Hints{Goal: g.Clone(), Cut: cut}
	ghosts, lets = claim.Needed(read, ghosts, lets)
	return h, h.Goal.Within(ctx, func() error {
		if err := h.Goal.AddRegisters(ghosts, lets...); err != nil {
			return err
		}
		return h.compile(p.Options)
	})
}

func (h *Hints) compile(o spec.Options) (err error) {
	b := term.On(h.Goal.Netlist)
	if h.Terms, _, err = h.compileAll(o.Abstract); err != nil {
		return err
	}
	var signed []term.Term
	if h.Measures, signed, err = h.compileAll(o.Measure); err != nil {
		return err
	}
	// The bits of a signed measure rise from 0 to -1. With the sign flipped they fall
	// whenever its value does.
	for _, m := range signed {
		sign := new(big.Int).Lsh(big.NewInt(1), uint(m.Width()-1))
		h.Measures = AddNew(h.Measures, b.Xor(m, term.Const(sign)))
	}
	h.Guesses, _, err = h.compileAll(o.Invariant)
	for i, guess := range h.Guesses {
		h.Guesses[i] = b.And(guess)
	}
	return err
}

func (h *Hints) compileAll(texts []claim.Text) (all, signed []term.Term, err error) {
	for _, text := range texts {
		v, err := h.Goal.Value(text)
		if err != nil {
			return nil, nil, err
		}
		t := term.Compiled(text.Value, v)
		if v.Signed {
			signed = append(signed, t)
		}
		all = AddNew(all, t)
	}
	return all, signed, nil
}

// AddNew appends t unless terms has it. It does not write to their array.
func AddNew(terms []term.Term, t term.Term) []term.Term {
	if slices.ContainsFunc(terms, t.Same) {
		return terms
	}
	return append(slices.Clip(terms), t)
}
