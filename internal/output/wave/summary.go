package wave

import (
	"context"
	"maps"
	"math/big"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/netlist"
)

// The bounds of a summary.
const (
	mostSignals = 12
	mostSteps   = 48
	// mostChanges is for one word, in the stem and again in the loop.
	mostChanges = 6
	// narrow is the greatest width at which a change is an event, not data.
	narrow = 8
)

// candidate is a word that may be shown, and what it does along the run.
type candidate struct {
	probe
	word     netlist.Word
	shape    design.Shape
	distance int

	changes        int
	inStem, inLoop []int // the first steps with a new value
}

func (c *candidate) watch(step, loop int, s *netlist.Sim) {
	if !c.sample(s) || step == 0 {
		return
	}
	c.changes++
	steps := &c.inStem
	if loop != netlist.NoLoop && step > loop {
		steps = &c.inLoop
	}
	if len(*steps) < mostChanges {
		*steps = append(*steps, step)
	}
}

// Summary returns the gist of h. It replays h twice: to choose signals and steps,
// and to read their values. It fails with the error of ctx soon after that ends.
func Summary(ctx context.Context, h *hang.Hang) (*result.Trace, error) {
	return Caused(ctx, h, naming.Of(h.Goal.Design), nil, nil)
}

// Caused is like [Summary] for a hang with a cause, whose links have these words. They come first, and
// each steady link is given its value.
func Caused(ctx context.Context, h *hang.Hang, names *naming.Names, cause *result.Cause, words []Part) (*result.Trace, error) {
	t := &result.Trace{Steps: len(h.Trace.Inputs), Loop: h.Trace.Loop, Drifts: h.Drifts, Steered: h.Steered, Cause: cause}
	candidates, afterGood := nearest(h.Goal, names, words), 0
	wait, watched := names.WaitOf(h.Goal)
	read, asked := bitsOf(candidates), false
	if watched {
		read = append(read, wait.Trigger, wait.Goal)
	}
	err := h.ReplayCone(ctx, read, func(step int, design, goal *netlist.Sim) error {
		for _, c := range candidates {
			c.watch(step, t.Loop, design)
		}
		good := goal.Bit(h.Goal.Good)
		if watched {
			asked = (asked || design.Bit(wait.Trigger)) && !design.Bit(wait.Goal)
			good = !asked
		}
		if good {
			afterGood = step + 1
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	p, subject := h.Goal.Claim, h.Goal.Claim.Subject.Value
	if p.Kind == claim.Builtin || h.Attempt != nil {
		subject = ""
	}
	if a := h.Attempt; a != nil {
		t.Attempt = &result.Attempt{Start: a.Start, Part: a.Part, Since: a.Since, Waits: a.Waits, Endless: a.Endless}
	}
	if t.Loop == netlist.NoLoop {
		t.Violated = subject
	} else {
		t.Never, t.Since, t.Condition = subject, afterGood, p.When.Value
		t.AfterReset = h.Goal.Once && p.Reset.Value != ""
		if watched {
			nameWait(t, names, wait)
		}
		nameFairness(t, names, h)
	}
	chosen := chooseSignals(candidates)
	t.Shown = chooseSteps(t, chosen)
	for _, c := range chosen {
		steady := t.Loop != netlist.NoLoop && len(c.inLoop) == 0
		t.Signals = append(t.Signals, result.Signal{Name: c.word.Name, Width: len(c.bits), Steady: steady})
	}
	left := t.Shown
	err = h.ReplayCone(ctx, bitsOf(chosen), func(step int, design, _ *netlist.Sim) error {
		if len(left) > 0 && left[0] == step {
			left = left[1:]
			for i, c := range chosen {
				c.sample(design)
				s, value := &t.Signals[i], shown(c.digits, c.shape.Signed)
				s.Values = append(s.Values, value)
				if name := enumName(c.shape.Enum(), c.digits); name != "" {
					if s.Names == nil {
						s.Names = map[string]string{}
					}
					s.Names[value] = name
				}
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for i := range words {
		if link := &cause.Links[i]; link.Steady {
			link.Value = t.Signals[i].Spelled(len(t.Shown) - 1)
		}
	}
	return t, nil
}

// nameWait gives t the goal and the condition of a monitor of the file, if both have names.
func nameWait(t *result.Trace, names *naming.Names, w naming.Wait) {
	never, named := names.Shown(w.Goal)
	if w.Trigger == netlist.True && named {
		t.Never = never
	} else if condition, ok := names.Shown(w.Trigger); ok && named {
		t.Never, t.Condition = never, condition
	}
}

func nameFairness(t *result.Trace, names *naming.Names, h *hang.Hang) {
	for i := range min(len(h.Goal.Fair), mostSignals) {
		if text, ok := names.Recurs(h.Goal, i); ok && slices.Contains(h.Rare, i) {
			t.Rare = append(t.Rare, text)
		} else if ok && !slices.Contains(t.Recurring, text) {
			t.Recurring = append(t.Recurring, text)
		}
	}
}

func bitsOf(candidates []*candidate) (bits []netlist.Lit) {
	for _, c := range candidates {
		bits = append(bits, c.bits...)
	}
	return bits
}

// chooseSignals keeps the order of the candidates that it takes.
func chooseSignals(candidates []*candidate) []*candidate {
	cost := func(c *candidate) int {
		if c.changes == 0 && c.distance > 0 {
			return c.distance + unchangingHandicap
		}
		return c.distance
	}
	best := slices.Clone(candidates)
	slices.SortStableFunc(best, func(a, b *candidate) int { return cost(a) - cost(b) })
	best = best[:min(len(best), mostSignals)]
	return slices.DeleteFunc(candidates, func(c *candidate) bool { return !slices.Contains(best, c) })
}

// chooseSteps takes the ends of the stem and the loop, then the changes of narrow
// signals, the rarest first, and then steps at even distances.
func chooseSteps(t *result.Trace, signals []*candidate) []int {
	chosen := map[int]bool{}
	add := func(steps ...int) {
		for _, step := range steps {
			if step >= 0 && step < t.Steps && len(chosen) < mostSteps {
				chosen[step] = true
			}
		}
	}
	add(0, 1, 2, 3, t.Steps-3, t.Steps-2, t.Steps-1, t.Since)
	if a := t.Attempt; a != nil {
		add(a.Start, a.Since)
	}
	if t.Loop != netlist.NoLoop {
		add(t.Loop-1, t.Loop, t.Loop+1, t.Loop+2, t.Loop+3)
	}
	rarest := slices.Clone(signals)
	slices.SortStableFunc(rarest, func(a, b *candidate) int { return a.changes - b.changes })
	for _, c := range rarest {
		if len(c.bits) <= narrow {
			add(c.inLoop...)
			add(c.inStem...)
		}
	}
	parts := mostSteps - len(chosen)
	if t.Steps <= mostSteps {
		parts = t.Steps
	}
	for i := range parts {
		add(i * t.Steps / parts)
	}
	return slices.Sorted(maps.Keys(chosen))
}

// Decimal converts binary digits, the most significant first, if all are 0 or 1. A single
// bit is shown as it is, even if signed.
func Decimal(digits []byte, signed bool) (text string, ok bool) {
	value, ok := new(big.Int).SetString(string(digits), 2)
	if !ok {
		return "", false
	}
	if signed && len(digits) > 1 && digits[0] == '1' {
		value.Sub(value, new(big.Int).Lsh(big.NewInt(1), uint(len(digits))))
	}
	return value.String(), true
}

// shown returns digits in decimal, unless some are unknown.
func shown(digits []byte, signed bool) string {
	if text, ok := Decimal(digits, signed); ok {
		return text
	}
	return "'b" + string(digits)
}
