package advice

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

const (
	// The survey simulates about so many gates, in rounds of 64 random states, for counters and again for inputs.
	simulated  = 1 << 23
	mostRounds = 32
	// It watches so many registers, and tries so many inputs, the nearest first.
	mostWatched, mostInputs = 200, 16
	// nearest is how many registers an input is judged by.
	nearest = 24
)

// register is a word of the design, as far as a goal depends on it.
type register struct {
	word netlist.Word
	// name is for reading and text for typing. Array names the memory of which it is a word.
	name, text, array string
	// latches are the goal's, by their bit in the word.
	latches map[int]netlist.Lit
	// distance counts the registers between it and the goal. Gates are those that no nearer one reads.
	distance, gates int
	// Of the random steps that have changed it, so many have added 1, and so many have taken 1 off.
	changes, ups, downs int
}

type direction int

const (
	still direction = iota
	up
	down
)

// direction says which way r counts, if it does so more often than chance would have it.
func (r *register) direction() direction {
	switch most := max(r.ups, r.downs); {
	case len(r.latches) < 3 || most <= 3*r.changes>>min(len(r.latches), 30):
		return still
	case r.ups > r.downs:
		return up
	}
	return down
}

// survey has the registers and the inputs that a goal depends on, the nearest first.
type survey struct {
	names     *naming.Names
	g         *goal.Goal
	registers []*register
	inputs    []netlist.Lit
	sim       *netlist.Sim
	rng       *rand.Rand
}

func newSurvey(names *naming.Names, g *goal.Goal) *survey {
	s := &survey{names: names, g: g, sim: logic.NewSim(g.Netlist), rng: rand.New(rand.NewPCG(1, 1))}
	s.walk()
	return s
}

func (s *survey) findCounters() {
	for range s.rounds(1) {
		s.draw()
		s.sim.Eval()
		for _, r := range s.registers[:min(len(s.registers), mostWatched)] {
			s.count(r)
		}
	}
}

// rounds returns how many there is time for, if each takes so many passes.
func (s *survey) rounds(passes int) int {
	return min(max(simulated/(passes*s.g.Netlist.NumVars()), 1), mostRounds)
}

// walk goes back from the claim, a step at a time. Monitors add no distance, and assumptions come last.
func (s *survey) walk() {
	type root struct {
		lit   netlist.Lit
		owner *register
	}
	g, n := s.g, s.g.Netlist
	walk, byName, nameless := logic.NewWalk(n), map[string]*register{}, []*register(nil)
	roots := func(lits []netlist.Lit) []root {
		return logic.Map(lits, func(l netlist.Lit) root { return root{lit: l} })
	}
	claimed := g.Goal
	claimed.Fair = g.Fair[:g.Justice]
	layer, assumed := roots(logic.Claimed(&claimed)), roots(slices.Concat(g.Constraints, logic.Fair(&g.Goal)))
	for distance := 0; len(layer)+len(assumed) > 0; distance++ {
		if len(layer) == 0 {
			layer, assumed = assumed, nil
		}
		var next []root
		for i := 0; i < len(layer); i++ {
			for v := range walk.Below([]netlist.Lit{layer[i].lit}) {
				origin, ofDesign := g.Cone.Origin(v.Lit())
				switch kind := n.Kind(v); {
				case kind == netlist.KindAnd && layer[i].owner != nil:
					layer[i].owner.gates++
				case kind == netlist.KindInput && ofDesign:
					s.inputs = append(s.inputs, v.Lit())
				case kind != netlist.KindLatch:
				case !ofDesign || s.names.IsMonitor(origin.Var()):
					layer = append(layer, root{lit: n.Latch(v.Lit()).Next})
				default:
					w, bit, named := s.names.Register(origin.Var())
					if !named {
						w.Name, _ = g.Design.PositionName(origin.Var())
						w.Bits = netlist.Vec{origin}
					}
					r := byName[w.Name]
					if r == nil && named {
						r = s.newRegister(w, distance)
						s.registers = append(s.registers, r)
					} else if r == nil {
						r = &register{word: w, name: w.Name, text: w.Name, latches: map[int]netlist.Lit{}, distance: distance}
						nameless = append(nameless, r)
					}
					byName[w.Name], r.latches[bit] = r, v.Lit().NotIf(goal.LatchBehind(g.Design.Netlist, w.Bits[bit]) == origin.Not())
					next = append(next, root{n.Latch(v.Lit()).Next, r})
				}
			}
		}
		layer = next
	}
	if s.registers == nil {
		s.registers = nameless
	}
}

func (s *survey) newRegister(w netlist.Word, distance int) *register {
	r := &register{word: w, name: w.Name, text: goal.Unsigned(expr.Quote(w.Name), s.g.Shape(w.Name).Signed), latches: map[int]netlist.Lit{}, distance: distance}
	if open := strings.LastIndexByte(w.Name, '['); open > 0 && strings.HasSuffix(w.Name, "]") && expr.Quote(w.Name) == w.Name && s.g.Design.Signals(w.Name[:open]) == nil {
		r.array = w.Name[:open]
	}
	return r
}

// draw gives the inputs and the latches random values. Some rounds have few ones, as a one-hot state has.
func (s *survey) draw() {
	sparse := s.rng.IntN(3)
	random := func() uint64 {
		x := s.rng.Uint64()
		for range sparse {
			x &= s.rng.Uint64()
		}
		return x
	}
	for _, l := range s.g.Netlist.Latches {
		s.sim.Set(l.Lit, random())
	}
	for _, input := range s.g.Netlist.Inputs {
		s.sim.Set(input.Lit, s.rng.Uint64())
	}
}

// count notes what the step at hand does to r. A step to 0 may be a reset, and is left out. A count needs a
// carry through two bits, for a shift or a flag that is set can add 1 too.
func (s *survey) count(r *register) {
	var changed, set uint64
	seen := 0
	carry, borrow, rose, fell := ^uint64(0), ^uint64(0), ^uint64(0), ^uint64(0)
	for bit := range r.word.Bits {
		if l, ok := r.latches[bit]; ok {
			now, next := s.sim.Value(l), s.sim.Value(logic.Next(s.g.Netlist, l))
			changed, set, rose, fell = changed|(now^next), set|next, rose&^(now^next^carry), fell&^(now^next^borrow)
			carry, borrow = carry&now, borrow&^now
			if seen++; seen == 2 {
				rose, fell = rose&carry, fell&borrow
			}
		}
	}
	r.changes += bits.OnesCount64(changed & set)
	r.ups += bits.OnesCount64(rose & set)
	r.downs += bits.OnesCount64(fell & set)
}

// mover returns the input of one bit, or its negation, that most lets the nearest registers change while the goal
// is false. A reset makes them constant, and is none. Without any, it returns False.
func (s *survey) mover() (mover netlist.Lit) {
	best, tried := 0.0, 0
	for _, input := range s.inputs {
		origin, _ := s.g.Cone.Origin(input)
		w, _, named := s.names.Register(origin.Var())
		if !named || len(w.Bits) > 1 || isAssumed(s.names, s.g, origin) {
			continue
		}
		if tried++; tried > mostInputs {
			break
		}
		moves, forces := s.effect(input)
		for value, score := range [2]float64{moves[0] - moves[1], moves[1] - moves[0]} {
			if score > best && !forces {
				best, mover = score, input.NotIf(value == 0)
			}
		}
	}
	return mover
}

// effect weighs how often the nearest registers change under each value of input, and reports whether one of the values
// forces over a third of them to a constant, as a reset does.
func (s *survey) effect(input netlist.Lit) (moves [2]float64, forces bool) {
	registers := s.registers[:min(len(s.registers), nearest)]
	// seen has bit 0 set for a latch whose next value was 0, and bit 1 for 1.
	seen := [2]map[netlist.Lit]int{{}, {}}
	reached := s.g.Good
	if w, ok := s.names.WaitOf(s.g); ok {
		if copied, found := s.g.Cone.Find(w.Goal); found {
			reached = copied
		}
	}
	for range s.rounds(2 * mostInputs) {
		s.draw()
		for value := range 2 {
			s.sim.Set(input, -uint64(value))
			s.sim.Eval()
			ends := s.sim.Value(reached) // which counts as a change of all
			for _, r := range registers {
				var changed uint64
				for _, l := range r.latches {
					next := s.sim.Value(logic.Next(s.g.Netlist, l))
					changed |= next ^ s.sim.Value(l)
					seen[value][l] |= min(bits.OnesCount64(^next), 1) | min(bits.OnesCount64(next), 1)<<1
				}
				moves[value] += float64(bits.OnesCount64(changed|ends)) / float64(1+r.distance)
			}
		}
	}
	for value := range 2 {
		forced := 0
		for _, r := range registers {
			constant := true
			for _, l := range r.latches {
				constant = constant && seen[value][l] != 3
			}
			if constant {
				forced++
			}
		}
		forces = forces || 3*forced > len(registers)
	}
	return moves, forces
}
