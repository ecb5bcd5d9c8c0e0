package cert

// This file checks a bound: that no wait is longer than a number. [goal.Wait] says what that means.
// A bound comes on top of a proof that is checked first, and is shown in one of two ways.
//
// By a count. The certificate has a second proof, of the safety goal in which a counter of the
// kernel's own follows each wait, and a step is bad if that passes the number.
//
// By the rank. Take the steps of a wait that have GoesOn; at most one comes before them, and ends at
// most one round. None is good, so their rank never rises. Call the steps with one rank a stay.
// The signal that ends its descriptor is false in each step of a stay but the last, and a stay at a 0
// has one step. So if that signal is one of a round, or true in all these steps, every round holds
// the last step of some stay: there are no more rounds than stays. If it is a lemma's, the steps before
// the last lie in a wait of the lemma, whose bound limits the further rounds that fit among them: the
// lemma has no fairness that its user lacks. So each stay has a weight, and the bound is their sum.
//
// It remains to count stays. A wait passes through each of some siblings at most once, so these add
// up. While it is in one with a measure, and nothing outside that moves, the measure falls at most F
// times: each fall starts from a new value, or loses a bit for good. Between falls the parts count
// as before, which makes F + 1 times their sum. But if a fall leaves the parts as they are, the
// stays between falls continue each other, and each fall adds just one.
//
// Without more, F is what the measure's width allows. A [Span] says that it is less, and is checked
// on every two steps of a wait that the invariants allow.

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/deadline"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Bound says that no wait is longer than Most, a decimal number.
type Bound struct {
	Most string
	// Invariant lists further conditions that hold at every step, for the sake of Spans.
	Invariant []string
	Spans     []Span
	// Count, unless it is nil, takes their place. Its claim is that of the proof, with Most as the limit.
	Count *Certificate
	// Unasked is the seal of a bound that was no part of the claim (seal.go), or empty.
	Unasked string
}

// Span says how long a wait can be in one component.
type Span struct {
	// At has the numbers of the component's descriptors, up to its own.
	At   []int `json:"at"`
	Rule Rule  `json:"rule"`
	// Low and High go with Between.
	Low  string `json:"low,omitempty"`
	High string `json:"high,omitempty"`
	// Alone says that the rest of the rank stays as it is when the measure falls.
	Alone bool `json:"alone,omitempty"`
}

// Rule is what a span says of its component.
type Rule string

// The rules. All but the first are about the measure.
const (
	Unvisited Rule = "unvisited" // no step of a wait lies in it
	Still     Rule = "still"     // it never falls
	Between   Rule = "between"   // it falls only from the values Low to High
	Clears    Rule = "clears"    // no bit of it rises
	Halves    Rule = "halves"    // it falls to half its value, or less
)

// ErrNoBound says that a proof rests on a liveness lemma that has no bound.
var ErrNoBound = errors.New("a bound needs one for each lemma in the ranking")

// bounding is a bound as gates.
type bounding struct {
	// most is what it claims, and shown what follows if its obligations hold.
	most, shown *big.Int
	// helper proves the count, or else the further invariants, and then has the wait in its netlist.
	helper *Proof
	counts bool
	wait   goal.Wait
	spans  map[*Component]span
}

// span is a Span with its numbers.
type span struct {
	Span
	low, high *big.Int
}

// Proof returns what was accepted, bound to its design. The caller must not change it.
func (c Checked) Proof() *Proof { return c.proof }

// WithBound returns c with the bound b, which it checks. Without Most, that is the least that the spans show.
func (c Checked) WithBound(ctx context.Context, b Bound, solver sat.Factory) (Checked, error) {
	certificate, p := *c.certificate, *c.proof
	certificate.Bound = &b
	err := p.bindBound(ctx, &certificate, certificate.Chain, p.Uses)
	if err == nil {
		b.Most = p.bound.most.String()
		err = p.checkBound(ctx, solver)
	}
	if err != nil {
		return Checked{}, err
	}
	return Checked{certificate: &certificate, proof: &p}, nil
}

// bindBound binds that of c, of which p is the rest. It leaves the goal of p as it is.
func (p *Proof) bindBound(ctx context.Context, c *Certificate, chain Chain, uses []*Proof) (err error) {
	if !goal.HasWait(p.Goal.Design, p.Goal.Claim) {
		return errors.New("only a liveness claim of format 3 can have a bound")
	}
	b := &bounding{counts: c.Bound.Count != nil}
	text := c.Bound.Most
	if b.counts {
		if text == "" || len(c.Bound.Invariant)+len(c.Bound.Spans) > 0 {
			return errors.New("a bound with a count needs a number, and can have no invariant and no spans beside it")
		}
		count := *c.Bound.Count
		count.Claim, count.Chain, count.Bound = c.Claim, Chain{}, nil
		count.Claim.Limit = text
		b.helper, err = bindOne(ctx, p.Goal.Design, &count, chain, uses, Format)
	} else if err = b.bindSpans(p, c.Bound); err == nil {
		if b.shown, err = b.total(p, uses); err == nil && text == "" {
			text = b.shown.String()
		}
	}
	if err != nil {
		return err
	}
	var ok bool
	if b.most, ok = goal.Natural(text); !ok {
		return fmt.Errorf("%w, and %.40q is no number or too long", ErrNoBound, text)
	}
	p.bound = b
	return nil
}

func (b *bounding) bindSpans(p *Proof, bound *Bound) error {
	g := p.Goal.Clone()
	b.wait, b.spans = g.Wait(), map[*Component]span{}
	b.helper = &Proof{Goal: g, Top: []*Component{{Inside: netlist.True, Fair: -1}}}
	g.Constraints, g.Bad = append(g.Constraints, p.Covered(g.Netlist)...), netlist.False
	for i, text := range bound.Invariant {
		l, err := g.Condition(claim.Text{Value: text, Place: fmt.Sprintf("invariant %d of the certificate's bound", i+1)})
		if err != nil {
			return err
		}
		b.helper.Invariant = append(b.helper.Invariant, netlist.Signal{Name: text, Lit: l})
	}
	for _, s := range bound.Spans {
		c := &Component{Parts: p.Top}
		for _, number := range s.At {
			i := slices.IndexFunc(c.Parts, func(part *Component) bool { return part.Number == number })
			if i < 0 {
				return fmt.Errorf("the ranking has no component %v, of which the bound speaks", s.At)
			}
			c = c.Parts[i]
		}
		low, isLow := goal.Natural(s.Low)
		high, isHigh := goal.Natural(s.High)
		fits := s.Rule == Unvisited || c.Parts != nil && slices.Contains([]Rule{Still, Clears, Halves}, s.Rule)
		if s.Rule == Between {
			fits = c.Parts != nil && isLow && isHigh && low.Cmp(high) <= 0 && high.BitLen() <= len(c.Measure)
		}
		if _, repeated := b.spans[c]; repeated || !fits || len(s.At) == 0 {
			return fmt.Errorf("the span at %v is repeated, or its rule or its numbers do not fit the component", s.At)
		}
		b.spans[c] = span{s, low, high}
	}
	return nil
}

// Covered returns literals that together say that a step is covered. The netlist is that of p, or a clone.
func (p *Proof) Covered(n *netlist.Netlist) []netlist.Lit {
	lits := []netlist.Lit{netlist.False}
	for _, c := range p.Top {
		lits[0] = n.Or(lits[0], c.Inside)
	}
	for _, clause := range p.Invariant {
		lits = append(lits, clause.Lit)
	}
	return lits
}

// total returns the bound that the spans give.
func (b *bounding) total(p *Proof, uses []*Proof) (*big.Int, error) {
	weights := map[int]*big.Int{} // by index in Fair
	for _, l := range p.Goal.Lemmas {
		if l.Fair < 0 {
			continue
		}
		weights[l.Fair] = nil
		if used := uses[slices.IndexFunc(uses, func(u *Proof) bool { return u.Goal == l.Of })]; used.bound != nil {
			// One round has the last step. A justice signal may be read a step sooner or later than the lemma's wait has it.
			weights[l.Fair] = new(big.Int).Add(used.bound.most, big.NewInt(int64(1+min(l.Of.Justice, 1))))
		}
	}
	sum, _, err := b.weigh(p.Top, weights)
	if err == nil && b.wait.Begins != b.wait.GoesOn {
		sum.Add(sum, big.NewInt(1))
	}
	return sum, err
}

// weigh returns the weight of all stays of one passage through siblings, and that of the heaviest stay.
func (b *bounding) weigh(siblings []*Component, weights map[int]*big.Int) (sum, heaviest *big.Int, err error) {
	sum, heaviest = new(big.Int), new(big.Int)
	for _, c := range siblings {
		s, all, one := b.spans[c], big.NewInt(1), big.NewInt(1)
		switch weight, isLemma := weights[c.Fair]; {
		case s.Rule == Unvisited:
			continue
		case c.Parts != nil:
			if all, one, err = b.weigh(c.Parts, weights); err != nil {
				return nil, nil, err
			}
			each := all
			if s.Alone {
				each = one
			}
			all = new(big.Int).Add(all, new(big.Int).Mul(each, s.falls(len(c.Measure))))
		case isLemma && weight == nil:
			return nil, nil, ErrNoBound
		case isLemma:
			all, one = weight, weight
		}
		if sum.Add(sum, all); one.Cmp(heaviest) > 0 {
			heaviest = one
		}
	}
	return sum, heaviest, nil
}

// falls returns how often a measure of that width can fall without a rise.
func (s span) falls(width int) *big.Int {
	f, one := new(big.Int), big.NewInt(1)
	switch s.Rule {
	case Still:
		return f
	case Between:
		return f.Add(f.Sub(s.high, s.low), one)
	case Clears, Halves:
		return f.SetInt64(int64(width))
	default:
		return f.Sub(f.Lsh(one, uint(width)), one)
	}
}

// checkBound takes the rest of p for granted.
func (p *Proof) checkBound(ctx context.Context, solver sat.Factory) (err error) {
	defer deadline.Catch(&err)
	list := p.boundObligations(deadline.Watch(ctx))
	for i := 0; err == nil && i < len(list); i++ {
		if p.bound.counts || !list[i].holdsPlainly(ctx, solver()) {
			err = discharge(ctx, list[i:i+1], solver)
		}
	}
	return err
}

// holdsPlainly reports whether s soon refutes each case as it stands, and closes s. Most of a bound's are that
// easy, and to prepare them would take longer.
func (o Obligation) holdsPlainly(ctx context.Context, s sat.Solver) bool {
	const conflicts = 200
	defer s.Close()
	e := newTseitin(o.Netlist, s)
	for _, l := range o.Given {
		s.AddClause(e.lit(l))
	}
	for _, c := range o.Cases {
		var lits []sat.Lit
		for _, l := range c.Lits {
			lits = append(lits, e.lit(l))
		}
		if s.Solve(ctx, conflicts, lits...) != sat.Unsat {
			return false
		}
	}
	return true
}

func (p *Proof) boundObligations(poll func()) (list []Obligation) {
	b := p.bound
	if b == nil {
		return nil
	}
	prefix, helper := p.prefix+"bound-", *b.helper
	helper.prefix = prefix
	if b.counts || len(b.helper.Invariant) > 0 {
		list = slices.DeleteFunc(helper.ownObligations(poll), func(o Obligation) bool { return o.Name == prefix+"rank" })
	}
	if !b.counts && b.most.Cmp(b.shown) < 0 {
		fault := fmt.Sprintf("the ranking shows the bound %v, and not %v", b.shown, b.most)
		list = append(list, Obligation{Name: prefix + "sum", Netlist: netlist.New(), Cases: []Case{{Fault: fault}}})
	}
	if len(b.spans) == 0 {
		return list
	}
	g, out := b.helper.Goal, netlist.New()
	out.Poll = poll
	now := copyStep(g.Netlist, out, func(netlist.Latch) netlist.Lit { return out.AddInput("") })
	next := copyStep(g.Netlist, out, func(l netlist.Latch) netlist.Lit { return now.at(l.Next) })
	waits := append(slices.Clone(g.Constraints), b.wait.GoesOn)
	for _, clause := range b.helper.Invariant {
		waits = append(waits, clause.Lit)
	}
	visits := Obligation{Name: prefix + "visits", Netlist: out, Given: now.all(waits)}
	falls := Obligation{Name: prefix + "falls", Netlist: out, Given: slices.Concat(visits.Given, next.all(waits))}
	pair := Pair{Netlist: out, Now: now.at, Next: next.at}
	var level func(siblings []*Component, tied []netlist.Lit)
	level = func(siblings []*Component, tied []netlist.Lit) {
		for _, c := range siblings {
			s := b.spans[c]
			if s.Rule == Unvisited {
				visits.Cases = append(visits.Cases, Case{Fault: fmt.Sprintf("a wait visits the component %v", c.Prefix), Lits: []netlist.Lit{now.at(c.Inside)}})
			} else if c.Parts != nil {
				stays, same := slices.Concat(tied, []netlist.Lit{pair.Stays(c)}), pair.Same(c)
				fault := fmt.Sprintf("the measure %s falls otherwise than the bound says in the component %v", c.Follower, c.Prefix)
				falls.Cases = append(falls.Cases, Case{Fault: fault, Word: now.all(c.Measure), Lits: slices.Concat(stays, []netlist.Lit{same.Not(), s.broken(pair, c)})})
				level(c.Parts, append(stays, same))
			}
		}
	}
	level(p.Top, nil)
	return slices.DeleteFunc(append(list, visits, falls), func(o Obligation) bool { return o.Cases == nil })
}

// broken returns the literal for "s is untrue of this fall of the measure of c".
func (s span) broken(p Pair, c *Component) (l netlist.Lit) {
	before, _ := p.Values(c)
	switch s.Rule {
	case Still:
		l = netlist.True
	case Between:
		l = p.Or(p.Less(before, netlist.Const(s.low, len(before))), p.Less(netlist.Const(s.high, len(before)), before))
	case Clears, Halves:
		l = p.Breaks(s.Rule, c)
	default:
	}
	if s.Alone {
		l = p.Or(l, p.Moves(c.Parts))
	}
	return l
}

// Pair is two steps of a proof's goal, as gates of one netlist.
type Pair struct {
	*netlist.Netlist
	Now, Next func(netlist.Lit) netlist.Lit
}

// Values returns the measure of c in both steps.
func (p Pair) Values(c *Component) (before, after netlist.Vec) {
	for _, l := range c.Measure {
		before, after = append(before, p.Now(l)), append(after, p.Next(l))
	}
	return before, after
}

// Stays returns the literal for "both steps lie in c".
func (p Pair) Stays(c *Component) netlist.Lit { return p.And(p.Now(c.Inside), p.Next(c.Inside)) }

// Same returns the literal for "the measure of c, if it has one, is the same in both".
func (p Pair) Same(c *Component) netlist.Lit { return p.Equal(p.Values(c)) }

// Breaks returns the literal for "the measure of c does not keep the rule", which is Clears or Halves.
func (p Pair) Breaks(rule Rule, c *Component) netlist.Lit {
	before, after := p.Values(c)
	if rule == Clears {
		return p.Any(netlist.Bitwise(p.And, before.Not(), after)...)
	}
	return p.Less(before[1:].Extend(len(before), netlist.False), after)
}

// Moves returns the literal for "the steps can be given different ranks among siblings".
func (p Pair) Moves(siblings []*Component) netlist.Lit {
	moves, wasBelow, isBelow := netlist.False, netlist.False, netlist.False
	for _, c := range siblings {
		was, is := p.Now(c.Inside), p.Next(c.Inside)
		inner := p.And(p.Stays(c), p.Or(p.Same(c).Not(), p.Moves(c.Parts)))
		moves = p.Any(moves, inner, p.And(was, isBelow), p.And(is, wasBelow))
		wasBelow, isBelow = p.Or(wasBelow, was), p.Or(isBelow, is)
	}
	return moves
}
