package remedy

import (
	"cmp"
	"context"
	"slices"

	"github.com/headway-hw/headway/internal/engine/ranking"
	"github.com/headway-hw/headway/internal/engine/ration"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove/cause"
	"github.com/headway-hw/headway/internal/prove/caveats"
)

const (
	// dearest bounds the price of an assumption, and pickWork the sets that are looked at to find one.
	dearest, pickWork = 16, 100_000
	// workPerGate is the price of compiling a try, and of tracing its hang.
	workPerGate = 1000
	// vacuousWork is the price of finding that a try leaves no run.
	vacuousWork = 1 << 26
	// A tried assumption is said to stand here, should it not compile.
	place = "a suggestion"
)

// assumption is what is added to a claim.
type assumption struct {
	fair  []cause.Lack
	reset string
}

func (a assumption) on(p spec.Property) spec.Property {
	p.Fair = slices.Clip(p.Fair)
	for _, k := range a.fair {
		p.Fair = append(p.Fair, claim.Text{Value: k.Text(), Place: place})
	}
	if a.reset != "" {
		p.Reset = claim.Text{Value: a.reset, Place: place}
	}
	return p
}

// suggest returns the cheapest assumption that it cannot refute, if any, and tells c of that and of those before.
func (s Search) suggest(ctx context.Context, l *cause.Loop, c *result.Cause, work int64) assumption {
	var needs picker
	var a assumption
	last := work - doubtfulWork*s.Effort
	for try := int64(0); try < mostTries*s.Effort && work > last && ctx.Err() == nil; try++ {
		if l == nil { // The last one left no run.
			needs.barred = append(needs.barred, a.fair)
		} else {
			needs.hangs = append(needs.hangs, l.Lacks())
		}
		var ok bool
		a.fair, ok = needs.cheapest()
		// A reset that interferes has to end. One that never comes is asked for if fairness will not do.
		if l != nil && a.reset == "" && s.Property.Reset.Value == "" && l.Reset() != nil && (l.Reset().Step >= 0 || !ok) {
			a, needs, ok = assumption{reset: l.ResetCondition()}, picker{}, true
		}
		if !ok {
			if l != nil && try > 0 {
				other := result.Cause{Reset: l.Reset()}
				s.fate(ctx, l, &other)
				c.LeavesDead = other.Fate == result.Dead
			}
			break
		}
		found, h, spent := s.try(ctx, a.on(s.Property), work)
		if work, l = work-spent, nil; found == result.Proved || found == result.Undecided {
			c.Suggestion = s.spell(a, found)
			return a
		}
		if h != nil {
			var err error
			c.Refuted = append(c.Refuted, s.spell(a, found).Flags)
			if l, err = cause.Find(ctx, h, s.Names); err != nil {
				break
			}
		}
	}
	return assumption{}
}

// try decides p. The verdict is empty if p is not refuted, and may hold for want of a run.
func (s Search) try(ctx context.Context, p spec.Property, work int64) (_ result.Verdict, _ *hang.Hang, spent int64) {
	q := s.problem(ctx, s.Design, p)
	if q == nil {
		return "", nil, work
	}
	h, spent := s.refute(ctx, q)
	if spent += int64(q.Plain().Netlist.NumVars()) * workPerGate; h != nil {
		return result.Refuted, h, spent
	}
	if (caveats.Search{Problem: q, Judge: s.Judge, Faults: s.Faults}).Vacuity(ctx) != result.Witnessed {
		return "", nil, spent + vacuousWork
	}
	// The ranking engine has the most to gain from more work, and then need not share it.
	var r result.Property
	for _, stage := range []struct {
		engine string
		work   int64
	}{{"", min(work-spent, doubtfulWork*s.Effort)}, {ranking.Name, work - spent - doubtfulWork*s.Effort}} {
		if stage.work > 0 && r.Verdict != result.Proved && ctx.Err() == nil {
			allowed := ration.New(ctx, s.Solver, stage.work)
			r, h = s.Decide(allowed, p, stage.engine, allowed.Solver)
			allowed.Close()
			if spent += allowed.Spent(); h != nil {
				return result.Refuted, h, spent
			}
		}
	}
	return cmp.Or(r.Verdict, result.Undecided), nil, spent
}

// picker chooses conditions of which each hang lacks one.
type picker struct {
	hangs [][]cause.Lack
	// barred lists sets that are no part of an answer.
	barred [][]cause.Lack
	work   int
}

// price puts one input first, then a condition of the design's, then two inputs that each recur or a bit
// of data, and then two that recur together, which asks more.
func price(k cause.Lack) int {
	switch {
	case !k.Simple:
		return 3
	case k.Data:
		return 3*len(k.Factors) + 1
	}
	return 3*len(k.Factors) - 1
}

// supplies reports whether chosen has a condition that implies k.
func supplies(chosen []cause.Lack, k cause.Lack) bool {
	return slices.ContainsFunc(chosen, func(c cause.Lack) bool {
		return !slices.ContainsFunc(k.Factors, func(f string) bool { return !slices.Contains(c.Factors, f) })
	})
}

// cheapest returns such a set, if there is one.
func (p *picker) cheapest() ([]cause.Lack, bool) {
	p.work = pickWork
	for most := range dearest + 1 {
		if chosen, ok := p.extend(nil, most); ok {
			return chosen, true
		}
	}
	return nil, false
}

func (p *picker) extend(chosen []cause.Lack, left int) ([]cause.Lack, bool) {
	has, misses := func(k cause.Lack) bool { return supplies(chosen, k) }, func(k cause.Lack) bool { return !supplies(chosen, k) }
	if p.work--; left < 0 || p.work < 0 || slices.ContainsFunc(p.barred, func(set []cause.Lack) bool { return !slices.ContainsFunc(set, misses) }) {
		return nil, false
	}
	// The latest hang has got past the most, and so has the fewest choices.
	for _, lacks := range slices.Backward(p.hangs) {
		if slices.ContainsFunc(lacks, has) {
			continue
		}
		for _, k := range lacks {
			if all, ok := p.extend(append(slices.Clip(chosen), k), left-price(k)); ok {
				return all, true
			}
		}
		return nil, false
	}
	return chosen, true
}
