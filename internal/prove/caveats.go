package prove

import (
	"context"
	"slices"
	"time"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/sat"
)

// The searches for caveats are bounded by counted work. The clock ends only those whose
// single steps are slow.
const (
	// caveatTime is the most that one search has, unless the verdict took longer, and
	// patientTime is that for a property without a time-out.
	caveatTime, patientTime = 2 * time.Second, 10 * time.Second
	// overtime is how long after the time-out they may go on, so that a late verdict gets
	// its easy caveats too.
	overtime = 600 * time.Millisecond
	// caveatGrace is how long one may take to end.
	caveatGrace = 50 * time.Millisecond
)

// Examine returns the result for a certificate that the checker has accepted for d, with
// the caveats that [Property] would give it.
func Examine(ctx context.Context, d *design.Design, checked cert.Checked, solver sat.Factory) result.Property {
	o := proved(result.Property{}, checked)
	if c := o.Certificate; c != nil {
		newJob(d, spec.Property{Claim: c.Claimed()}, Options{Solver: solver, Chain: c.Chain}).finish(ctx, o)
	}
	return o.Result
}

// addCaveats gathers all caveats of a verdict, and the vacuity of a proof.
func (j job) addCaveats(ctx context.Context, o *Outcome) {
	ctx, cancel := j.limit(ctx, overtime)
	defer cancel()
	s, r := sideSearch{ctx, j.faults, max(caveatTime, time.Since(j.began))}, &o.Result
	if j.property.Timeout == 0 {
		s.most = max(s.most, patientTime)
	}
	add := func(fallback []caveat.Caveat, find func(context.Context) []caveat.Caveat) {
		r.Caveats = append(r.Caveats, briefly(s, fallback, find)...)
	}
	if r.Verdict != result.Undecided {
		// Out of time, it still tells of each condition whose readings are not the same gates.
		r.Caveats = append(r.Caveats, guarded(context.WithoutCancel(ctx), j.faults, 0, nil, func() []caveat.Caveat {
			ctx, cancel := context.WithTimeout(ctx, s.most)
			defer cancel()
			return misreadings(ctx, j.design, j.property, j.Solver)
		})...)
	}
	if r.Verdict != result.Undecided && j.property.Reset.Value != "" {
		add(nil, func(context.Context) []caveat.Caveat { return j.wrongPolarity() })
	}
	if free, h := j.freeInCone(o), o.Hang; len(free) > 0 {
		add(freeValues(free), func(ctx context.Context) []caveat.Caveat { return freeValues(needed(ctx, h, free)) })
	}
	if proof := o.Certificate; proof != nil {
		ends := briefly(s, deadEnds{}, j.findDeadEnd)
		found := briefly(s, vacuity{finding: result.Unsettled}, func(ctx context.Context) vacuity { return j.vacuity(ctx, proof, ends.none) })
		if r.Vacuity, r.Vacuous = found.finding, found.why.Message; found.finding == result.Empty {
			r.Caveats = append(r.Caveats, found.why)
		}
		r.Caveats = append(r.Caveats, ends.caveats...)
		if all := j.sourceAssumptions(); all != nil {
			add(restsOn(all), func(ctx context.Context) []caveat.Caveat { return restsOn(j.indispensable(ctx, proof, all)) })
		}
	}
}

// sideSearch is what bounds a search for caveats.
type sideSearch struct {
	ctx    context.Context
	faults *faults
	most   time.Duration
}

// briefly returns what find does, or else fallback.
func briefly[T any](s sideSearch, fallback T, find func(context.Context) T) T {
	if s.ctx.Err() != nil {
		return fallback
	}
	ctx, cancel := context.WithTimeout(s.ctx, s.most)
	defer cancel()
	return guarded(ctx, s.faults, caveatGrace, fallback, func() T { return find(ctx) })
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
