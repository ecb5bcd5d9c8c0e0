package prove_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/netlist"
)

func has(r result.Property, kind caveat.Kind) bool {
	return slices.ContainsFunc(r.Caveats, func(c caveat.Caveat) bool { return c.Kind == kind })
}

func TestVerdictsAndCaveatsAgreeWithExplicitSearch(t *testing.T) {
	for name, generate := range map[string]func(uint64) randprop.Case{
		"plain":    func(seed uint64) randprop.Case { return randprop.New(seed) },
		"relation": func(seed uint64) randprop.Case { return randprop.NewRelation(seed) },
		"sourced":  randprop.NewSourced,
	} {
		t.Run(name, func(t *testing.T) {
			counts := map[string]int{}
			for seed := range uint64(600) {
				c := generate(seed)
				o := decide(t, c.Design, c.Property, prove.Options{})
				n, r := *c.Design.Netlist, o.Result
				if want := verdictOf(c.Holds(&n)); r.Verdict != want {
					t.Fatalf("seed %d: %q is %s (%s), want %s", seed, r.Claim, r.Verdict, r.Reason, want)
				}
				if r.Verdict != result.Proved {
					continue
				}
				if !accepts(t, c.Design, o.Certificate) {
					t.Fatalf("seed %d: the certificate does not survive its file", seed)
				}
				if r.Kind != result.Liveness {
					n.Fairness, c.Question.Fair = nil, nil
				}
				want := result.Witnessed
				if explicit.Responds(&n, c.Question, c.Trigger, netlist.False) {
					want = result.Empty
				}
				if r.Vacuity != want || (r.Vacuous != "") != (want == result.Empty) ||
					want == result.Empty && !has(r, caveat.Vacuous) && !has(r, caveat.EndlessReset) || want != result.Empty && has(r, caveat.Vacuous) {
					t.Fatalf("seed %d: %q is %s %v, want %s", seed, r.Claim, r.Vacuity, r.Caveats, want)
				}
				dead := explicit.HasDeadEnd(&n, c.Question)
				if has(r, caveat.DeadEnd) != dead {
					t.Fatalf("seed %d: a dead end is %v, and the caveats are %v", seed, dead, r.Caveats)
				}
				counts[string(want)]++
				counts[fmt.Sprint("dead ", dead)]++

				again, err := prove.Recheck(t.Context(), c.Design, c.Property, prove.Options{}, prove.Earlier{Certificate: o.Certificate})
				if err != nil || again == nil || again.Result.Vacuity != r.Vacuity || !cmp.Equal(again.Result.Caveats, r.Caveats) {
					t.Fatalf("seed %d: the recheck gives %+v (%v), and the proof had %v", seed, again, err, r.Caveats)
				}
			}
			if len(counts) < 4 || min(counts["witnessed"], counts["vacuous"], counts["dead true"]) < 10 {
				t.Errorf("the cases are lopsided: %v", counts)
			}
		})
	}
}

// builder makes a design by hand.
type builder struct {
	*netlist.Netlist
	source design.Source
}

func newBuilder() *builder { return &builder{netlist.New(), design.Source{Top: "top"}} }

func (b *builder) design() *design.Design {
	return &design.Design{Path: "top.sv", Netlist: b.Netlist, Source: b.source}
}

func (b *builder) word(name string, width int, add func(string) netlist.Lit) netlist.Vec {
	bits := make(netlist.Vec, width)
	for i := range bits {
		bits[i] = add("")
	}
	b.AddWord(netlist.Word{Name: name, Bits: bits})
	return bits
}

func (b *builder) input(name string) netlist.Lit { return b.word(name, 1, b.AddInput)[0] }

func (b *builder) register(name string, width int, next func(netlist.Vec) netlist.Vec) netlist.Vec {
	bits := b.word(name, width, b.AddLatch)
	for i, l := range next(bits) {
		b.Latch(bits[i]).Next = l
	}
	return bits
}

func (b *builder) delay(name string, v ...netlist.Lit) netlist.Vec {
	return b.register(name, len(v), func(netlist.Vec) netlist.Vec { return v })
}

// counter counts while enabled, and is 0 after a reset.
func (b *builder) counter(name string, width int, enable, reset netlist.Lit) netlist.Vec {
	return b.register(name, width, func(v netlist.Vec) netlist.Vec {
		return b.Select(reset, make(netlist.Vec, width), b.Select(enable, b.Add(v, netlist.Uint(1, width)), v))
	})
}

func (b *builder) assume(line int, l netlist.Lit) {
	b.Constraints = append(b.Constraints, netlist.Signal{Lit: l})
	b.source.Constraints = append(b.source.Constraints, statement(line, "assume", netlist.True))
}

func (b *builder) fair(s design.Statement, l netlist.Lit) {
	b.Fairness, b.source.Fairness = append(b.Fairness, netlist.Signal{Lit: l}), append(b.source.Fairness, s)
}

func (b *builder) leaveOpen(line int, name string) netlist.Lit {
	b.source.Free = append(b.source.Free, design.Free{What: name, Place: fmt.Sprint("top.sv:", line), Inputs: []int{len(b.Inputs)}})
	return b.input(name)
}

func statement(line int, text string, trigger netlist.Lit) design.Statement {
	return design.Statement{Place: fmt.Sprint("top.sv:", line), Text: text, Trigger: trigger}
}

func TestCaveatsOfKnownDesigns(t *testing.T) {
	wide := func(b *builder) {
		b.counter("count", 48, netlist.True, netlist.False)
		b.counter("twin", 48, netlist.True, netlist.False)
		b.input("go")
	}
	resetLow := func(b *builder) { b.counter("count", 3, netlist.True, b.input("rst_n").Not()) }
	synchronised := func(b *builder) {
		b.counter("count", 3, netlist.True, b.delay("sync2", b.delay("sync1", b.input("rst_n"))...)[0].Not())
	}
	stopped := func(b *builder) {
		rst := b.input("rst")
		b.source.Ticks = netlist.Vec{b.And(b.input("clk"), rst.Not())}
		b.counter("count", 3, b.source.Ticks[0], netlist.False)
	}
	stalls := func(b *builder) {
		stall, other, clk := b.input("stall"), b.input("other"), b.input("clk")
		b.counter("count", 2, b.And(clk, stall.Not()), netlist.False)
		b.assume(5, other)
		b.assume(7, stall.Not())
		b.fair(design.Statement{Text: "clk ticks"}, clk)
	}
	waits := func(b *builder) {
		ready := b.input("ready")
		b.counter("count", 2, ready, netlist.False)
		b.fair(statement(9, "assume property", netlist.True), ready)
	}
	stable := func(b *builder) {
		data := b.word("data", 32, b.AddInput)
		b.delay("past", data...)
		b.counter("count", 48, netlist.True, netlist.False)
	}
	delayed := func(assumed func(b *builder, push, full netlist.Lit) netlist.Lit) func(*builder) {
		return func(b *builder) {
			push, broken := b.input("push"), b.AddLatch("")
			full := b.All(b.counter("fill", 2, push, netlist.False)...)
			b.Latch(broken).Next = assumed(b, push, full).Not()
			b.assume(2, broken.Not())
		}
	}
	noOverflow := delayed(func(b *builder, push, full netlist.Lit) netlist.Lit { return b.And(push, full).Not() })
	neverFull := delayed(func(_ *builder, _, full netlist.Lit) netlist.Lit { return full.Not() })
	open := func(b *builder) {
		x, y, in := b.leaveOpen(3, "x"), b.leaveOpen(4, "y"), b.input("in")
		b.delay("a", x)
		b.delay("b", b.Or(b.delay("one", netlist.True)[0], y)) // which matters in step 1 alone
		b.delay("c", in)
	}
	for _, c := range []struct {
		name     string
		build    func(*builder)
		property spec.Property
		want     string // the verdict or the vacuity, and each caveat
	}{
		{"no lasso is needed", wide, randprop.Stating("when", "count == 9", "reaches", "count == 10"), "witnessed"},
		{"the loop leaves out the trigger's counter", wide, randprop.Stating("when", "count == 9", "reaches", "go", "fair", "go"), "witnessed"},
		{"the trigger is too far", wide, randprop.Stating("when", "&count", "reaches", "count == 0"), "timed_out"},
		{"fairness that cannot be", wide, randprop.Stating("often", "0", "fair", "count != twin"), "vacuous vacuous@"},
		{"fairness that the proof does not need", wide, randprop.Stating("often", "1", "fair", "count[0] != twin[0]"), "vacuous vacuous@"},
		{"assumptions that die late", wide, randprop.Stating("always", "1", "assume", "!(&count)"), "vacuous vacuous@"},
		{"assumptions that die early", wide, randprop.Stating("always", "count < 9", "assume", "count != 6"), "vacuous vacuous@ dead-end@"},
		{"a trigger that ends each run", stable, randprop.Stating("when", "data == 1", "reaches", "0", "assume", "past != 1"), "vacuous vacuous@ dead-end@"},
		{"an input that must keep its value", stable, randprop.Stating("always", "1", "assume", "count[1] || data == past"), "witnessed"},
		{"a delayed assumption on an input", noOverflow, randprop.Stating("always", "1"), "witnessed"},
		{"a delayed assumption on the state", neverFull, randprop.Stating("always", "1"), "witnessed dead-end@top.sv:2"},
		{"a trigger that a delayed assumption forbids", noOverflow, randprop.Stating("when", "push && &fill", "reaches", "1"), "vacuous vacuous@"},
		{"the right polarity", resetLow, randprop.Stating("often", "count == 0", "reset", "!rst_n"), "witnessed"},
		{"the wrong polarity", resetLow, randprop.Stating("often", "count == 0", "reset", "rst_n"), "witnessed endless-reset@"},
		{"a hang of the wrong polarity", resetLow, randprop.Stating("often", "count == 5", "reset", "rst_n == 1"), "refuted endless-reset@"},
		{"the right polarity, synchronised", synchronised, randprop.Stating("often", "count == 0", "reset", "!rst_n"), "witnessed"},
		{"the wrong polarity, synchronised", synchronised, randprop.Stating("often", "count == 0", "reset", "rst_n"), "witnessed endless-reset@"},
		{"a clock that the reset stops", stopped, randprop.Stating("always", "count == 7", "reset", "rst"), "vacuous endless-reset@"},
		{"an assumption that is needed", stalls, randprop.Stating("reaches", "count == 3"), "witnessed source-assumption@top.sv:7"},
		{"assumptions that are not", stalls, randprop.Stating("when", "count == 1", "reaches", "count[0]"), "witnessed"},
		{"fairness of the source", waits, randprop.Stating("reaches", "count == 3"), "witnessed source-assumption@top.sv:9"},
		{"fairness that a flag repeats", waits, randprop.Stating("reaches", "count == 3", "fair", "ready"), "witnessed"},
		{"a bad step from an open value", open, randprop.Stating("always", "!(a && b)"), "refuted free-value@top.sv:3 free-value@top.sv:4"},
		{"a bad step beside an open value", open, randprop.Stating("always", "!(c && (b || one))"), "refuted"},
		{"a hang from an open value", open, randprop.Stating("often", "a || !b"), "refuted free-value@top.sv:3"},
		{"a hang beside an open value", open, randprop.Stating("often", "c || !b"), "refuted"},
	} {
		t.Run(c.name, func(t *testing.T) {
			b := newBuilder()
			c.build(b)
			r := decide(t, b.design(), c.property, prove.Options{}).Result
			got := string(r.Vacuity)
			if r.Verdict != result.Proved {
				got += string(r.Verdict)
			}
			for _, c := range r.Caveats {
				got += fmt.Sprintf(" %s@%s", c.Kind, c.Source)
			}
			if got != c.want {
				t.Errorf("got %q, want %q: %v", got, c.want, r.Caveats)
			}
		})
	}
}

func TestAnAssertionHasItsLabelTextAndAssumptions(t *testing.T) {
	b := newBuilder()
	req := b.input("req")
	b.input("rst")
	b.assume(4, req.Not())
	b.source.Assumptions = []string{"all clocks tick together"}
	b.Bad, b.source.Bad = []netlist.Signal{{Name: "u0.safe", Lit: req}}, []design.Statement{statement(8, "assert (ok)", req)}
	p := randprop.Stating("reset", "rst")
	p.Kind, p.Subject.Value = claim.Builtin, "b0"
	r := decide(t, b.design(), p, prove.Options{}).Result
	got := strings.Join(slices.Concat([]string{r.Label, r.Source, r.Claim, fmt.Sprint(r.Caveats)}, r.Assumptions), "\n")
	const want = `u0.safe
top.sv:8
assert (ok) fails in no reachable step after the reset
[top.sv:8: the condition of the assertion never holds after the reset [vacuous]]
all clocks tick together
top.sv:4: assume
rst holds in the first step and never again`
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}
