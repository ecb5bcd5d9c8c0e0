package ring

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

const (
	// A walk has 2^shortestWalk to 2^longestWalk steps, and records at most mostRecorded words.
	shortestWalk, longestWalk = 4, 14
	mostRecorded              = 1 << 22
	// A walk keeps viewsPerStep views for each of its steps, and at most mostViews.
	viewsPerStep, mostViews = 8, 1024
	// retries is how often the inputs are drawn again to keep within the constraints.
	retries = 10
)

// sampler looks for a cycle among the steps of random walks.
type sampler struct {
	goal     *netlist.Goal
	relation *relation
	walks    uint64
	work     int64
}

// walk is 64 paths from reset. Each uint64 has a bit for each.
type walk struct {
	init    []uint64
	inputs  [][]uint64
	samples []sample
}

// sample is the first step of a walk that has some view.
type sample struct {
	view       string // a bit for each of the relation's
	step, lane int
}

func (s sample) bit(i int) bool { return s.view[i/8]>>(i%8)&1 == 1 }

// turn makes many short walks and ever rarer long ones.
func (s *sampler) turn(ctx context.Context) (traces []*netlist.Trace) {
	s.walks++
	steps := 1 << min(shortestWalk+bits.TrailingZeros64(s.walks)*3/2, longestWalk)
	w := s.walk(ctx, min(steps, 1+mostRecorded/(1+len(s.goal.Netlist.Inputs))))
	for _, i := range s.relate(ctx, w.samples).shortestCycle() {
		at := w.samples[i]
		lane := func(words []uint64) []bool {
			return logic.Map(words, func(word uint64) bool { return word>>at.lane&1 == 1 })
		}
		traces = append(traces, &netlist.Trace{Init: lane(w.init), Inputs: logic.Map(w.inputs[:at.step+1], lane), Loop: netlist.NoLoop})
	}
	return traces
}

// walk simulates, and keeps a fair sample of the distinct views, earliest first.
func (s *sampler) walk(ctx context.Context, steps int) *walk {
	const workPerView = 30
	n, w := s.goal.Netlist, &walk{}
	s.work += int64(n.NumVars())
	sim, err := netlist.NewSim(n)
	if err != nil {
		return w
	}
	rng := rand.New(rand.NewPCG(s.walks, 0))
	stimuli := newStimuli(rng, len(n.Inputs))
	view, seen := make([]byte, (len(s.relation.view)+7)/8), map[string]bool{}
	values, room := make([]uint64, len(s.relation.view)), min(viewsPerStep*steps, mostViews)
	alive := ^uint64(0)
	for step := 0; step < steps && alive != 0 && ctx.Err() == nil; step++ {
		row := make([]uint64, len(n.Inputs))
		for i := range row {
			row[i] = stimuli[i].Draw(rng)
		}
		alive = s.settle(sim, rng, row, step == 0, alive)
		w.inputs = append(w.inputs, row)
		for i := 0; step == 0 && i < len(n.Latches); i++ {
			w.init = append(w.init, sim.Value(n.Latches[i].Lit))
		}
		for i, l := range s.relation.view {
			values[i] = sim.Value(l)
		}
		for left := alive; left != 0; left &= left - 1 {
			lane := bits.TrailingZeros64(left)
			clear(view)
			for i, value := range values {
				view[i/8] |= byte(value>>lane&1) << (i % 8)
			}
			if s.work += int64(workPerView + len(values)); seen[string(view)] {
				continue
			}
			found := sample{string(view), step, lane}
			seen[found.view] = true
			if len(w.samples) < room {
				w.samples = append(w.samples, found)
			} else if place := rng.IntN(len(seen)); place < room {
				w.samples[place] = found
			}
		}
		sim.Advance()
	}
	slices.SortStableFunc(w.samples, func(a, b sample) int { return a.step - b.step })
	return w
}

// settle evaluates a step, and draws row again where it breaks a constraint. It returns
// those of the paths alive in which the constraints hold.
func (s *sampler) settle(sim *netlist.Sim, rng *rand.Rand, row []uint64, first bool, alive uint64) uint64 {
	n, broken := s.goal.Netlist, alive
	for try := 0; ; try++ {
		s.work += int64(n.NumVars() + 8*len(row))
		for i, input := range n.Inputs {
			sim.Set(input.Lit, row[i])
		}
		if first {
			for _, l := range n.Latches {
				sim.Set(l.Lit, sim.Value(l.Lit)^broken&rng.Uint64())
			}
			sim.Reset()
		} else {
			sim.Eval()
		}
		broken = alive &^ logic.All(sim, s.goal.Constraints)
		if broken == 0 || try == retries {
			return alive &^ broken
		}
		for i := range row {
			row[i] ^= broken & rng.Uint64()
		}
	}
}

// newStimuli leans all inputs one way in some paths. That makes wide values small or
// large, and so equal, which chance never does.
func newStimuli(rng *rand.Rand, count int) []logic.Bias {
	const allLow, allHigh, mixed = 0xffff, 0xff << 16, 1<<64 - 1<<40
	stimuli := make([]logic.Bias, count)
	for i := range stimuli {
		leaning, high := rng.Uint64()&mixed, rng.Uint64()
		stimuli[i] = logic.Bias{Low: allLow | leaning&^high, High: allHigh | leaning&high}
	}
	return stimuli
}

// relate evaluates the relation on all pairs of samples.
func (s *sampler) relate(ctx context.Context, samples []sample) graph {
	r, width, words := s.relation, len(s.relation.view), (len(samples)+63)/64
	sim := logic.NewSim(r.gates)
	g := make(graph, len(samples))
	for a := range g {
		g[a] = make([]uint64, words)
	}
	for word := 0; word < words && ctx.Err() == nil; word++ {
		batch := samples[64*word : min(64*word+64, len(samples))]
		for i := range width {
			var value uint64
			for lane, b := range batch {
				value |= netlist.Spread(b.bit(i)) & (1 << lane)
			}
			sim.Set(r.gates.Inputs[width+i].Lit, value)
		}
		for a, from := range samples {
			for i := range width {
				sim.Set(r.gates.Inputs[i].Lit, netlist.Spread(from.bit(i)))
			}
			sim.Eval()
			g[a][word] = sim.Value(r.holds) & (1<<len(batch) - 1)
		}
		s.work += int64(len(samples) * (r.gates.NumVars() + 2*width))
	}
	return g
}
