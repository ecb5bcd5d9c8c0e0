// Package caveats searches for the reasons why a verdict may not be what was meant.
//
//   - Verilog would read a condition otherwise (reading.go).
//   - The reset seems to have the other polarity (polarity.go).
//   - A trace depends on a value that the source leaves open (free.go).
//   - The assumptions end some runs (deadend.go), or leave none that matters (vacuity.go).
//   - A proof rests on an assumption of the source (assumed.go).
//   - An assertion in SVA has a wait that cannot fail (temporal.go).
//
// No search changes a verdict. One that runs out says so, or gives the caveat. Read [Search.Add],
// then ask.go for how the questions on the way are decided.
package caveats

import (
	"context"
	"slices"
	"time"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove/fault"
)

// The searches are bounded by counted work. The clock ends only those whose single steps are slow.
const (
	// searchTime is the most that one search has, unless the verdict took longer, and
	// unlimitedTime is that for a property without a time-out.
	searchTime, unlimitedTime = 2 * time.Second, 10 * time.Second
	// grace is how long one may take to end, once the property's time is up.
	grace = 50 * time.Millisecond
)

// Evidence is what the kernel has accepted: one of these, or none.
type Evidence struct {
	Certificate *cert.Certificate
	Hang        *hang.Hang
	Cycle       hang.Cycle
}

// Search is about the verdict of one problem, which need not have been compiled.
type Search struct {
	*engine.Problem
	// Judge has the kernel check an answer. An error says that it was refused.
	Judge  func(context.Context, *engine.Problem, engine.Answer) (Evidence, error)
	Faults *fault.List
	// Spent is how long the verdict took.
	Spent time.Duration
}

// Add gives r, a verdict, all its caveats, and a proof its vacuity.
func (s Search) Add(ctx context.Context, r *result.Property, e Evidence) {
	add := func(fallback []caveat.Caveat, find func(context.Context) []caveat.Caveat) {
		r.Caveats = append(r.Caveats, briefly(ctx, s, fallback, find)...)
	}
	// Out of time, it still tells of each condition whose readings are not the same gates.
	r.Caveats = append(r.Caveats, fault.Guard(context.WithoutCancel(ctx), s.Faults, 0, nil, func() []caveat.Caveat {
		ctx, cancel := s.limit(ctx)
		defer cancel()
		return misreadings(ctx, s.Design, s.Property, s.Solver)
	})...)
	if s.Property.Reset.Value != "" {
		add(nil, s.wrongPolarity)
	}
	if free := s.freeInCone(e); len(free) > 0 {
		add(freeValues(free), func(ctx context.Context) []caveat.Caveat { return freeValues(needed(ctx, e.Hang, free)) })
	}
	if proof := e.Certificate; proof != nil {
		ends := briefly(ctx, s, deadEnds{}, s.findDeadEnd)
		found := briefly(ctx, s, vacuity{finding: result.Unsettled}, func(ctx context.Context) vacuity { return s.vacuity(ctx, proof, ends.none) })
		r.Vacuity, r.Vacuous = found.finding, found.why.Message
		if found.finding == result.Empty {
			r.Caveats = append(r.Caveats, found.why)
		}
		r.Caveats = slices.Concat(r.Caveats, s.weakWaits(), ends.caveats)
		if all := s.sourceAssumptions(ctx); all != nil {
			add(restsOn(all), func(ctx context.Context) []caveat.Caveat { return restsOn(s.indispensable(ctx, proof, all)) })
		}
	}
}

// limit returns the context of one search.
func (s Search) limit(ctx context.Context) (context.Context, context.CancelFunc) {
	if s.Property.Timeout == 0 {
		return context.WithTimeout(ctx, max(s.Spent, unlimitedTime))
	}
	return context.WithTimeout(ctx, max(s.Spent, searchTime))
}

// briefly returns what find does, or else fallback.
func briefly[T any](ctx context.Context, s Search, fallback T, find func(context.Context) T) T {
	if ctx.Err() != nil {
		return fallback
	}
	searching, cancel := s.limit(ctx)
	defer cancel()
	return fault.Guard(ctx, s.Faults, grace, fallback, func() T { return find(searching) })
}

// plain returns the problem's goal, to be only read, or nil if ctx ends first.
func (s Search) plain(ctx context.Context) *goal.Goal {
	if s.Compile(ctx) != nil {
		return nil
	}
	return s.Plain()
}

// keepNeeded returns what is left of all after sparing as much as canSpare allows, which
// it asks of ever smaller parts.
func keepNeeded[T any](ctx context.Context, all []T, canSpare func([]T) bool) (kept []T) {
	var spared []T
	var try func(part []T)
	try = func(part []T) {
		switch more := slices.Concat(spared, part); {
		case len(part) == 0:
		case ctx.Err() == nil && canSpare(more):
			spared = more
		case len(part) == 1:
			kept = append(kept, part...)
		default:
			try(part[:len(part)/2])
			try(part[len(part)/2:])
		}
	}
	try(all)
	return kept
}
