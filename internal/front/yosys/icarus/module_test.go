package icarus

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// span is a declared range, [left:right].
type span struct{ left, right int }

func (s span) low() int       { return min(s.left, s.right) }
func (s span) size() int      { return max(s.left, s.right) - s.low() + 1 }
func (s span) String() string { return fmt.Sprintf("[%d:%d]", s.left, s.right) }

// index returns the index of the bit at a position, counted from the right.
func (s span) index(position int) int {
	if s.left < s.right {
		return s.right - position
	}
	return s.right + position
}

// part returns the range of width bits, from a position leftwards.
func (s span) part(position, width int) span {
	return span{s.index(position + width - 1), s.index(position)}
}

// moments is a set of the times within a step at which values change.
type moments uint8

const (
	atInputs moments = 1 << iota
	atRise
	afterRise // by a clock that a register makes
	atFall
)

type signal struct {
	name   string
	bits   span
	signed bool
	// dimensions is empty unless it is a memory.
	dimensions []span
	changes    moments
	// unknown says that it may hold an x.
	unknown bool
	// openFor is the number of first steps in which any x in it is open by itself, and
	// does not just follow from another.
	openFor int
}

// declaration is what follows "wire" or "reg".
func (s signal) declaration() string {
	text := s.bits.String() + " " + s.name
	for _, d := range s.dimensions {
		text += d.String()
	}
	if s.signed {
		return "signed " + text
	}
	return text
}

// words returns the signal itself, or the elements of a memory.
func (s signal) words() []signal {
	if len(s.dimensions) == 0 {
		return []signal{s}
	}
	var words []signal
	for i := range s.dimensions[0].size() {
		element := s
		element.name, element.dimensions = fmt.Sprintf("%s[%d]", s.name, s.dimensions[0].low()+i), s.dimensions[1:]
		words = append(words, element.words()...)
	}
	return words
}

// module is a design whose top is called "top".
type module struct {
	source string
	// inputs begins with the clocks.
	inputs []signal
	clocks []string
	// words are compared.
	words []signal
	// plainClocks says that all registers are on the rising edges of inputs.
	plainClocks bool
	// mayGlitch says that an input gates the clock. The model then has runs, with that
	// input changing while the clock is high, in which the simulator would race.
	mayGlitch bool
	// assertion is what the source's one assertion denies.
	assertion claim
}

// claim says that some bits of a word never have a value.
type claim struct {
	word     int
	position int
	value    string
}

func (m *module) text(c claim) string {
	w := m.words[c.word]
	if len(c.value) < w.bits.size() {
		w.name += w.bits.part(c.position, len(c.value)).String()
	}
	return fmt.Sprintf("%s != %d'b%s", w.name, len(c.value), c.value)
}

// subject returns the bits that the claim is about, of a step's values.
func (c claim) subject(values []string) string {
	end := len(values[c.word]) - c.position
	return values[c.word][end-len(c.value) : end]
}

// generator writes one module.
type generator struct {
	*rand.Rand
	module
	body, submodules strings.Builder
	readable         []signal
	domains          []domain
	functions        []string
	parameters       []signal
	// operators are this module's binary operators. Leaving some out keeps a fault in
	// one from hiding all others.
	operators []string
	// narrowOnly keeps out unsized numbers, since Yosys takes seconds over a 32-bit divider.
	narrowOnly bool
	names      int
}

// prelude has macros that help the simulator, and are nothing to Headway. STARTED keeps it
// from taking the first values of clocks and resets for edges. AWAKE has it run an always @*
// once, and COMB
// is that too, as Icarus 11 can loop for ever on always_comb. The others give a memory's index its
// value by the standard, where Icarus 11 would widen it or let it wrap.
var prelude = strings.ReplaceAll(`#ifdef __ICARUS__
#define STARTED if ($time > 1)
#define COMB always @*
#define AWAKE if (bench.awake)
#define UNSIGNED(i) $signed(8'($unsigned(i)))
#define SIGNED(i) (8'sd0 + (i))
#else
#define STARTED
#define COMB always_comb
#define AWAKE
#define UNSIGNED(i) i
#define SIGNED(i) i
#endif
`, "#", "`")

func generate(seed uint64) *module {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	g.operators = []string{"+", "^"}
	if g.narrowOnly = g.chance(2); g.narrowOnly {
		g.operators = append(g.operators, pick(g, costlyOperators...), pick(g, costlyOperators...))
	}
	for _, op := range cheapOperators {
		if g.chance(2) {
			g.operators = append(g.operators, op)
		}
	}
	ports := ", input rst, input rst_n, input gate"
	for range 3 {
		in := g.signal("in")
		in.changes = atInputs
		g.inputs = append(g.inputs, in)
		ports += ", input " + in.declaration()
		g.publish(in)
	}
	g.inputs = append(g.inputs, signal{name: "rst"}, signal{name: "rst_n"}, signal{name: "gate"})
	g.makeClocks()
	items := []func(){g.wire, g.wire, g.openWire, g.register, g.register, g.resetRegister, g.combinational, g.memory, g.function, g.instance, g.loop,
		g.parameter, g.packed, g.structure}
	for range 5 + g.IntN(5) {
		pick(g, items...)()
	}
	g.assert()
	g.source = fmt.Sprintf("%s%smodule top(input %s%s);\n%sendmodule\n", prelude, &g.submodules, strings.Join(g.clocks, ", "), ports, &g.body)
	return &g.module
}

func pick[T any](g *generator, choices ...T) T { return choices[g.IntN(len(choices))] }

// chance is true once in n times.
func (g *generator) chance(n int) bool { return g.IntN(n) == 0 }

func (g *generator) line(format string, args ...any) { fmt.Fprintf(&g.body, "  "+format+"\n", args...) }

func (g *generator) name(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

func (g *generator) span(size int) span {
	low := pick(g, 0, 0, 0, 1, 4, -2)
	if g.chance(3) {
		return span{low, low + size - 1}
	}
	return span{low + size - 1, low}
}

func (g *generator) signal(prefix string) signal {
	return signal{name: g.name(prefix), bits: g.span(pick(g, 1, 2, 3, 4, 4, 5, 6, 8)), signed: g.chance(3)}
}

// watch has s compared.
func (g *generator) watch(s signal) { g.words = append(g.words, s.words()...) }

// publish also lets later items read s.
func (g *generator) publish(s signal) {
	g.watch(s)
	g.readable = append(g.readable, s)
}

func (g *generator) assert() {
	word := g.IntN(len(g.words))
	g.assertion = claim{word: word, value: g.digits(g.words[word].bits.size(), "01")}
	if strings.Contains(g.words[word].name, ".") {
		g.assertion = claim{value: g.digits(g.words[0].bits.size(), "01")} // Yosys reads no name of an instance's signal
	}
	g.line("`ifdef FORMAL\n  always @* assert (%s);\n  `endif", g.text(g.assertion))
}
