package abstract

import (
	"cmp"
	"math"
	"slices"

	"github.com/headway-hw/headway/wfo"
)

// maxTrials bounds the real splits that one choice tries.
const maxTrials = 16

// offer is a candidate and what it achieves: in truth if it has a split, else by prediction.
type offer struct {
	*candidate
	split  *split
	effect effect
	value  float64
	survey *survey
}

func (r *refiner) appraise(o *offer, v *survey, e effect) {
	o.effect, o.survey = e, v
	ranked := 1 - float64(e.samples)/float64(max(v.size, 1))
	if e.stuckNodes == 0 {
		ranked = 2
	}
	growth := max(1, float64(e.stuckNodes)/float64(v.nodes))
	cost := 1 + 0.1*float64(r.options.Registers[o.register].Distance+5*o.crawl) + 0.05*math.Log2(max(1, float64(e.nodes)/float64(v.nodes)))
	if o.uses > 0 {
		cost *= 0.8
	}
	if o.whole && r.options.Registers[o.register].isMachine() {
		growth = math.Sqrt(growth)
	}
	if o.split == nil {
		cost *= float64(1 + o.letDowns)
	}
	o.value = ranked / growth / cost
}

// choose returns the best of the candidates for c, if it is better than best. It tries
// them in the order of their promise, and each disappointment improves the survey.
func (r *refiner) choose(c *wfo.Component, candidates []*candidate, best offer) offer {
	v := r.survey(c)
	var offers []offer
	predict := func(o offer) {
		if r.appraise(&o, v, v.predict(o.bits())); o.value > 0 && o.effect.nodes > v.nodes {
			offers = append(offers, o)
		}
	}
	for _, candidate := range candidates {
		if fit, known := r.fit[candidate.register]; (!candidate.whole || fit || !known) && r.ctx.Err() == nil {
			predict(offer{candidate: candidate})
		}
	}
	for trials := 0; trials < maxTrials && len(offers) > 0 && r.err == nil; {
		slices.SortStableFunc(offers, func(a, b offer) int { return cmp.Compare(b.value, a.value) })
		o := offers[0]
		if offers = offers[1:]; o.value <= best.value {
			break
		}
		if o.survey != v {
			predict(o)
			continue
		}
		if o.whole && !r.isFit(o.register) {
			continue
		}
		trials++
		hoped := o.value
		if o.split = r.try(c, o.candidate); o.split != nil {
			if r.appraise(&o, v, v.measure(o.split.parts, len(o.split.nodes))); o.value > best.value {
				best = o
			}
			if o.value >= 0.7*hoped {
				break
			}
		}
		o.letDowns++
		v = r.survey(c)
	}
	return best
}

func (r *refiner) isFit(register int) bool {
	if _, known := r.fit[register]; !known {
		r.fit[register] = r.limit(r.options.Registers[register])
	}
	return r.fit[register]
}

// splitBlindly takes the nearest wanted candidate that divides c, in the hope that it will
// help together with later ones. If moving is set, it must change on some step.
func (r *refiner) splitBlindly(c *wfo.Component, moving bool, wanted func(*candidate) bool) bool {
	t, where := r.steps, r.within(c)
	v := r.survey(c)
	for _, by := range r.candidates {
		bits := by.bits()
		if !wanted(by) || v.predict(bits).nodes <= v.nodes ||
			moving && !t.exists(where, t.out.Equal(t.now.Vec(bits), t.next.Vec(bits)).Not()) || by.whole && !r.isFit(by.register) {
			continue
		}
		if s := r.try(c, by); s != nil && len(s.nodes) > len(c.Nodes) && r.err == nil {
			r.commit(c, s)
			return true
		}
	}
	return false
}
