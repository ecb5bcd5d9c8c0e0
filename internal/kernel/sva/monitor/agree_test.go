package monitor_test

import (
	"context"
	"flag"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/internal/kernel/sva/attempt"
	"github.com/headway-hw/headway/internal/kernel/sva/monitor"
	"github.com/headway-hw/headway/internal/testkit/randsva"
	"github.com/headway-hw/headway/netlist"
)

var (
	properties = flag.Int("properties", 2000, "the `number` of random properties, each asserted and assumed, and some covered")
	firstSeed  = flag.Int("seed", 0, "the `seed` of the first")
	size       = flag.Int("size", 6, "the most `operators` in one")
	steps      = flag.Int("steps", 2, "try every lasso of up to so many `steps`, beside some longer ones")
)

const letters = 1 << randsva.Inputs

// shortLassos returns all that have at most so many steps.
func shortLassos(most int) (all []lasso) {
	for words := [][]int{nil}; len(words) > 0; words = words[1:] {
		for loop := range words[0] {
			all = append(all, lasso{words[0], loop})
		}
		for letter := 0; len(words[0]) < most && letter < letters; letter++ {
			words = append(words, append(slices.Clip(words[0]), letter))
		}
	}
	return all
}

func randomLasso(r *rand.Rand) lasso {
	l := lasso{letters: make([]int, 3+r.IntN(8))}
	for i := range l.letters {
		if l.letters[i] = r.IntN(letters); i > 0 && r.IntN(3) == 0 {
			l.letters[i] = l.letters[i-1]
		}
	}
	l.loop = r.IntN(len(l.letters))
	return l
}

// compile returns the goal of text. That of an assumption is refuted by each run that it allows.
func compile(d *design.Design, directive sva.Directive, text string) (*goal.Goal, error) {
	p := claim.Of(claim.Kind(directive), text)
	if directive == sva.Assume {
		p = claim.Of(claim.Often, "0")
		if p.Assume = []claim.Text{{Value: text}}; !sva.IsTemporal(text) {
			p.Assume[0].Value = "##0 (" + text + ")"
		}
	}
	return goal.Compile(d, p)
}

// budget is a context that ends by counted work. The direct reading of unbounded intersections
// within each other takes very long.
type budget struct {
	context.Context //nolint:containedctx // it is one
	looks           int
}

func (b *budget) Err() error {
	if b.looks--; b.looks < 0 {
		return context.DeadlineExceeded
	}
	return nil
}

// compare fails unless the monitor of g and the direct reading agree on l and on its steps as a
// finite trace. It returns whether an attempt is found on l, and whether the search could tell.
func compare(t *testing.T, m *machine, l lasso) (found, sure bool) {
	t.Helper()
	property := m.g.Asserted
	if property == nil {
		property = m.g.Temporal[0]
	}
	find := func(steps [][]bool, loop int) bool {
		a, err := attempt.Trace{Layer: property.Layer, Steps: steps, Loop: loop}.Find(&budget{context.Background(), 10}, property.Directive, 0)
		sure = sure && err == nil
		return a != nil
	}
	steps, loop := m.run(l, property.Reads)
	assumed := property.Directive == sva.Assume
	refutes, sure := m.refutes(l)
	if found = find(steps, loop); sure && found != (refutes != assumed) {
		t.Fatalf("%s %s: on %v an attempt is found: %v, but the monitor says otherwise", property.Directive, property.Text, l, found)
	}
	if sure && (assumed || m.safety) {
		through, bad := m.prefix(l.letters)
		if early := find(steps[:len(l.letters)], netlist.NoLoop); sure && early != (bad || !through) {
			t.Fatalf("%s %s: in the steps %v an attempt is found: %v, but the monitor says otherwise", property.Directive, property.Text, l.letters, early)
		}
	}
	return found, sure
}

func TestMonitorsAgreeWithTheDirectReading(t *testing.T) {
	defer func(was int) { *monitor.LongestUnrolled = was }(*monitor.LongestUnrolled)
	const mostChoices, longLassos = 8, 5
	refusal := regexp.MustCompile("can match no tick|local variable|too large")
	short, counts := shortLassos(*steps), map[string]int{}
	for seed := *firstSeed; seed < *firstSeed+*properties; seed++ {
		r := rand.New(rand.NewPCG(uint64(seed), 0))
		d, text := randsva.Circuit(r), randsva.Property(r, 1+r.IntN(*size))
		*monitor.LongestUnrolled = []int{1, 1, 8}[r.IntN(3)]
		for _, directive := range []sva.Directive{sva.Assert, sva.Assume, sva.Cover}[:2+seed%4/3] {
			g, err := compile(d, directive, text)
			if err != nil && !refusal.MatchString(err.Error()) {
				t.Errorf("seed %d: %v", seed, err)
			}
			if err != nil || len(g.Choices) > mostChoices {
				counts[map[bool]string{true: "refused", false: "left out"}[err != nil]]++
				continue
			}
			m, lassos, answers := newMachine(t, g, r.IntN(2) == 0), slices.Clip(short), map[bool]bool{}
			for range longLassos {
				lassos = append(lassos, randomLasso(r))
			}
			for _, l := range lassos {
				found, sure := compare(t, m, l)
				if answers[found] = true; !sure {
					counts["left out"]++
					break
				}
				counts["lassos"]++
			}
			counts["marks"] += min(m.firsts-1, 1)
			counts["telling"] += len(answers) - 1
			for _, register := range []string{"count", "owing", "local_v", "found"} {
				if g.Monitor("$"+register) != nil || g.Monitor("$assume1_"+register) != nil {
					counts[register]++
				}
			}
		}
	}
	t.Log(counts)
	if n := *properties; counts["refused"] > n/2 || counts["left out"] > n/20 || counts["telling"] < n || min(counts["count"], counts["owing"], counts["local_v"], counts["found"]) < n/40 {
		t.Errorf("the properties try too little: %v", counts)
	}
}
