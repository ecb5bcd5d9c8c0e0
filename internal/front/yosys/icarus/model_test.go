package icarus

import (
	"strings"
	"testing"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/front/yosys"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// model is what Headway makes of a module, with the bits of its inputs and words.
type model struct {
	simulator
	// design is the whole of outline.
	design, outline     *design.Design
	inputBits, wordBits []netlist.Vec
}

func build(t *testing.T, r yosys.Request, s simulator) *model {
	t.Helper()
	r.Files, r.Top = []string{s.path}, "top"
	built, err := yosys.Build(t.Context(), r)
	if err != nil {
		t.Fatalf("no model: %v", err)
	}
	d, err := design.FromAIGER("top", built.AIGER)
	outline := d
	if err == nil {
		d, err = d.Whole()
	}
	if err != nil {
		t.Fatal(err)
	}
	m := &model{s, d, outline, lookUp(t, d.Netlist, s.inputs), lookUp(t, d.Netlist, s.words)}
	if m.halves = d.Netlist.Kind(m.inputBits[0][0].Var()) == netlist.KindLatch; m.halves && m.plainClocks {
		t.Fatal("plain clocks must not cost two steps for a cycle")
	}
	return m
}

// isImplicitClock reports whether an input ticks in every step, whatever its value.
func (m *model) isImplicitClock(input int) bool { return input == 0 && len(m.clocks) == 1 && !m.halves }

func lookUp(t *testing.T, n *netlist.Netlist, signals []signal) []netlist.Vec {
	t.Helper()
	var bits []netlist.Vec
	for _, s := range signals {
		words := n.Lookup(s.name)
		if len(words) != 1 || len(words[0].Bits) != s.bits.size() || len(words[0].Gaps()) > 0 {
			t.Fatalf("the model has no word %s of %d bits, but %v", s.name, s.bits.size(), words)
		}
		bits = append(bits, words[0].Bits)
	}
	return bits
}

// unrolled is a model under the stimulus of a run.
type unrolled struct {
	*model
	run
	gates   *netlist.Netlist
	frames  []*bmc.Frame
	encoder *bmc.Encoder
}

func (m *model) unroll(t *testing.T, r run) *unrolled {
	solver := sat.New()
	t.Cleanup(solver.Close)
	unrolling := bmc.Unroll(m.design.Netlist)
	u := &unrolled{model: m, run: r, gates: unrolling.Netlist, encoder: bmc.NewEncoder(unrolling.Netlist, solver)}
	frame := unrolling.Reset()
	for _, inputs := range r.stimulus {
		// Binding a true input lets gates fold. Others, such as one that is held, are asserted.
		var wanted []netlist.Lit
		for i, value := range inputs {
			for bit, l := range m.inputBits[i] {
				switch isZero := value[len(value)-1-bit] == '0'; {
				case m.isImplicitClock(i):
				case m.design.Netlist.Kind(l.Var()) == netlist.KindInput && !l.Negated():
					frame.Bind(l, netlist.True.NotIf(isZero))
				default:
					wanted = append(wanted, l.NotIf(isZero))
				}
			}
		}
		for _, l := range wanted {
			u.encoder.Assert(frame.Lit(l))
		}
		for _, c := range m.design.Netlist.Constraints {
			u.encoder.Assert(frame.Lit(c.Lit))
		}
		u.frames, frame = append(u.frames, frame), frame.Next()
	}
	return u
}

// matches returns the literal for: the word has each 0 and 1 of the pattern.
func (u *unrolled) matches(step, word int, pattern string) netlist.Lit {
	all := netlist.True
	for bit, l := range u.wordBits[word] {
		if c := pattern[len(pattern)-1-bit]; c == '0' || c == '1' {
			all = u.gates.And(all, u.frames[step].Lit(l).NotIf(c == '0'))
		}
	}
	return all
}

func (u *unrolled) possible(t *testing.T, l netlist.Lit) bool {
	status := u.encoder.Solver.Solve(t.Context(), sat.Unlimited, u.encoder.Lit(l))
	if status == sat.Unknown {
		t.Fatal("the solver was stopped")
	}
	return status == sat.Sat
}

// example returns a value that a word can have while a condition holds.
func (u *unrolled) example(t *testing.T, step, word int, condition netlist.Lit) string {
	if !u.possible(t, condition) {
		return "no run at all"
	}
	value := ""
	for _, l := range u.frames[step].Vec(u.wordBits[word]) {
		one := u.possible(t, u.gates.And(condition, l))
		condition, value = u.gates.And(condition, l.NotIf(!one)), digit(one)+value
	}
	return value
}

func digit(one bool) string {
	if one {
		return "1"
	}
	return "0"
}

// compare checks a simulated run against the model, word by word, so that the first
// difference is the one reported.
func (m *model) compare(t *testing.T, r run, counts *counts) {
	t.Helper()
	u := m.unroll(t, r)
	for step, values := range r.values {
		for word, value := range values {
			fail := func(fault string) {
				t.Helper()
				t.Fatalf("%s in step %d: %s\n%s", m.words[word].name, step, fault, m.describe(r, step, word))
			}
			agrees := u.matches(step, word, value)
			switch {
			case !u.possible(t, agrees):
				fail("the model cannot have the simulator's value; it has " + u.example(t, step, word, netlist.True))
			case u.possible(t, agrees.Not()):
				fail("the model can also have " + u.example(t, step, word, agrees.Not()))
			}
			u.encoder.Assert(agrees)
			unknown := strings.Count(value, "x") + strings.Count(value, "z")
			counts.bits += len(value) - unknown
			if unknown == 0 || step >= m.words[word].openFor {
				continue
			}
			for _, fill := range []string{"0", "1"} {
				if filled := strings.ReplaceAll(value, "x", fill); !u.possible(t, u.matches(step, word, filled)) {
					fail("the source leaves bits open, but the model cannot have " + filled)
				}
			}
			counts.openBits += unknown
		}
	}
	counts.runs++
}
