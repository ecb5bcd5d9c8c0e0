package prove_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/internal/testkit/sketch"
	"github.com/headway-hw/headway/internal/testkit/watch"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

func bit(d *design.Design, name string) netlist.Lit { return d.Netlist.Lookup(name)[0].Bits[0] }

// timers returns a random controller with two nested timers. Its waits are longer than those of a random circuit.
func timers(t *testing.T, seed uint64) randprop.Case {
	c, _ := nestedTimers(t, seed)
	return c
}

// nestedTimers also returns the condition under which the inner timer runs out.
func nestedTimers(t *testing.T, seed uint64) (randprop.Case, string) {
	rng := rand.New(rand.NewPCG(seed, 9))
	pick := func(texts ...string) string { return texts[rng.IntN(len(texts))] }
	load := func() string { return pick("{go, ack}", "{1'd1, go, ack}", fmt.Sprint(rng.IntN(8))) }
	ticks, limit := pick("1", "1", "ack", "ack || go"), 1+rng.IntN(7)
	inner := [][2]string{
		{"a == 0", load() + " : a - 1'd1"}, {"a == 0", load() + " : a >> 1"}, {"a == 0", load() + " : a & (a - 1'd1)"},
		{fmt.Sprint("a == ", limit), "0 : a + 1'd1"}, {fmt.Sprint("a >= ", limit), pick("0", "go") + " : a + 1'd1"},
	}[rng.IntN(5)]
	over := fmt.Sprintf("(%s) && %s", ticks, inner[0])
	d := sketch.Design(t, fmt.Sprintf("go; ack; a:3 = %s <= !(%s) %s ? a : %s ? %s; b:2 = %s <= !busy ? %s : %s ? b - 1'd1 : b; busy <= busy ? !(%[8]s && b == 0) : go",
		pick("0", "0", "any"), ticks, pick("", "|| !busy"), inner[0], inner[1], pick("0", "any"), load(), over))
	c, idle := randprop.Case{Design: d, Property: randprop.Stating("often", "!busy")}, bit(d, "busy").Not()
	when := netlist.True
	if rng.IntN(2) == 0 {
		c.Property, when = randprop.Stating("when", "go", "reaches", "!busy"), bit(d, "go")
	}
	for _, name := range []string{"ack", "go"} {
		if name == "ack" && ticks != "1" || rng.IntN(5) == 0 {
			c.Property.Fair, c.Question.Fair = append(c.Property.Fair, claim.Text{Value: name}), append(c.Question.Fair, bit(d, name))
		}
	}
	c.Longest = func() int { return explicit.LongestWait(d.Netlist, c.Question, when, idle) }
	return c, over
}

// boundedCases calls visit with each of so many seeds' cases in which every wait ends.
func boundedCases(t *testing.T, from, seeds uint64, visit func(seed uint64, c randprop.Case, longest int)) {
	for seed := from; seed < from+seeds; seed++ {
		var c randprop.Case
		switch seed % 8 {
		case 0:
			c = timers(t, seed)
		case 1:
			c = randprop.NewStateful(seed)
		case 2, 3, 4:
			c = randprop.NewSourced(seed)
		default:
			c = randprop.New(seed)
		}
		if c.Longest != nil {
			if longest := c.Longest(); longest != explicit.Endless {
				visit(seed, c, longest)
			}
		}
	}
}

// boundOf returns the bound of a proof, which must have one.
func boundOf(t *testing.T, r result.Property) *big.Int {
	t.Helper()
	if r.Verdict != result.Proved || r.Bound == nil {
		t.Fatalf("%s is %s (%s), with the bound %v", r.Name, r.Verdict, r.Reason, r.Bound)
	}
	most, _ := new(big.Int).SetString(r.Bound.Most, 10)
	return most
}

func isBelow(most *big.Int, length int) bool { return most.Cmp(big.NewInt(int64(length))) < 0 }

func TestNoBoundIsBelowTheLongestWait(t *testing.T) {
	for i, engine := range prove.Engines {
		if engine == "bmc" { // which proves nothing
			continue
		}
		t.Run(engine, func(t *testing.T) {
			t.Parallel()
			proofs, long, inRounds, exact := 0, 0, 0, 0
			boundedCases(t, uint64(i)*1000, 400, func(seed uint64, c randprop.Case, longest int) {
				r := decide(t, c.Design, c.Property, prove.Options{Engine: engine}).Result
				if r.Verdict == result.Undecided {
					return
				}
				most := boundOf(t, r)
				if proofs++; isBelow(most, longest) {
					t.Fatalf("seed %d: %q has the bound %v, and a wait of %d", seed, r.Name, most, longest)
				}
				if longest >= 3 {
					long++
					inRounds += strings.Count(string(r.Bound.Unit), "round")
				}
				if longest > 0 && isBelow(most, longest+1) {
					exact++
				}
			})
			t.Logf("%d proofs; %d with a wait of 3 or more, %d of them in rounds; %d bounds above 0 are exact", proofs, long, inRounds, exact)
			if long < 20 || inRounds < 10 || exact < 3 {
				t.Error("that is too few")
			}
		})
	}
}

func TestWithinAndTheWorstCaseAreExact(t *testing.T) {
	t.Parallel()
	counted := 0
	boundedCases(t, 0, 120, func(seed uint64, c randprop.Case, longest int) {
		p, only := c.Property, prove.Options{}
		p.Within = strconv.Itoa(longest)
		o := decide(t, c.Design, p, only)
		if most := boundOf(t, o.Result); most.String() != p.Within {
			t.Fatalf("seed %d: the bound is %v, and the longest wait %d", seed, most, longest)
		}
		proof := o.Certificate
		if !accepts(t, c.Design, proof) {
			t.Fatalf("seed %d: the stored proof is refused", seed)
		}
		if proof.Bound.Count != nil {
			counted++
		}
		if longest > 0 {
			p.Within = strconv.Itoa(longest - 1)
			if r := decide(t, c.Design, p, only).Result; r.Verdict != result.Refuted || r.Wait.Length != longest || r.Wait.To != r.Trace.Steps-1 {
				t.Fatalf("seed %d: within %s it is %s (%s), by %+v", seed, p.Within, r.Verdict, r.Reason, r.Wait)
			}
			// An earlier proof settles nothing about a lower limit.
			if again, err := prove.Again(t.Context(), c.Design, p, only, prove.Earlier{Result: o.Result, Certificate: proof}); err != nil || again.Result.Verdict != result.Refuted {
				t.Fatalf("seed %d: with a baseline it is %v, %v", seed, again.Result.Verdict, err)
			}
			if proof.Bound.Most = p.Within; accepts(t, c.Design, proof) {
				t.Fatalf("seed %d: a bound of %s is accepted, with a wait of %d", seed, p.Within, longest)
			}
		}
		p.Within, p.WorstCase = "", true
		o = decide(t, c.Design, p, only)
		if w := o.Result.Wait; w == nil || w.Length != longest || !w.Longest || (o.Hang == nil) != (longest == 0) {
			t.Fatalf("seed %d: the worst case is %+v, want %d", seed, w, longest)
		}
	})
	if counted < 5 {
		t.Errorf("only %d limits lay below the rank's bound", counted)
	}
}

// tamper changes one thing in a bound.
func tamper(rng *rand.Rand, b cert.Bound, p *cert.Proof) cert.Bound {
	b.Most, b.Spans = "", slices.Clone(b.Spans)
	var at []int
	for parts := p.Top; parts != nil && (at == nil || rng.IntN(3) > 0); {
		c := parts[rng.IntN(len(parts))]
		at, parts = append(at, c.Number), c.Parts
	}
	i := slices.IndexFunc(b.Spans, func(s cert.Span) bool { return slices.Equal(s.At, at) })
	if i < 0 {
		i, b.Spans = len(b.Spans), append(b.Spans, cert.Span{At: at, Rule: cert.Unvisited})
	}
	switch s := &b.Spans[i]; rng.IntN(5) {
	case 0:
		s.Alone = true
	case 1:
		s.Rule = []cert.Rule{cert.Unvisited, cert.Still, cert.Clears, cert.Halves}[rng.IntN(4)]
	case 2:
		b.Invariant = append(slices.Clip(b.Invariant), fmt.Sprintf("%c <= %d", 'a'+rng.IntN(2), rng.IntN(4)))
		fallthrough
	default:
		low := rng.IntN(3)
		s.Rule, s.Low, s.High = cert.Between, strconv.Itoa(low), strconv.Itoa(low+rng.IntN(4))
	}
	return b
}

func TestATamperedBoundIsRefusedOrTrue(t *testing.T) {
	t.Parallel()
	refusals := map[string]int{}
	for seed := range uint64(60) {
		c, rng := timers(t, seed), rand.New(rand.NewPCG(seed, 10))
		o := decide(t, c.Design, c.Property, prove.Options{Engine: "rank"})
		if o.Certificate == nil {
			continue
		}
		checked, err := cert.Check(t.Context(), c.Design, o.Certificate, sat.New)
		if err != nil {
			t.Fatal(err)
		}
		for longest, tries := c.Longest(), 0; tries < 40; tries++ {
			next, err := checked.WithBound(t.Context(), tamper(rng, *checked.Certificate().Bound, checked.Proof()), sat.New)
			if failure, ok := errors.AsType[*cert.Failure](err); ok {
				refusals[failure.Obligation]++
			}
			if err != nil {
				continue
			}
			b := next.Certificate().Bound
			if most, _ := new(big.Int).SetString(b.Most, 10); isBelow(most, longest) {
				t.Fatalf("seed %d: %+v is accepted, with a wait of %d", seed, b, longest)
			}
			checked = next
		}
	}
	for _, name := range []string{"bound-reset", "bound-closure", "bound-visits", "bound-falls"} {
		if refusals[name] == 0 {
			t.Errorf("%s refused nothing: %v", name, refusals)
		}
	}
}

// The rounds of a bound are those of the claim's own fairness, whatever lemmas the proof takes as more.
func TestABoundCountsTheWaitsOfLemmas(t *testing.T) {
	t.Parallel()
	used := 0
	for seed := range uint64(40) {
		c, proof := randprop.Chained(seed, func(c randprop.Case, p spec.Property, chain cert.Chain) *cert.Certificate {
			o, err := prove.Property(t.Context(), c.Design, p, prove.Options{Engine: "rank", Chain: chain})
			if err != nil { // The lemma does not suit its user.
				return nil
			} else if o.Result.Faults != nil {
				t.Fatalf("seed %d: %q", seed, o.Result.Faults)
			}
			return o.Certificate
		})
		if proof == nil || c.Longest == nil {
			continue
		}
		longest := c.Longest()
		if most, _ := new(big.Int).SetString(proof.Bound.Most, 10); isBelow(most, longest) || !accepts(t, c.Design, proof) {
			t.Fatalf("seed %d: the bound %v is refused, or below a wait of %d", seed, most, longest)
		}
	}
	for seed := range uint64(24) {
		c, over := nestedTimers(t, seed)
		lemma, user, ends := c.Property, c.Property, "(!busy || "+over+")"
		lemma.Kind, lemma.When, lemma.Subject.Value = claim.Often, claim.Text{}, ends
		if seed%3 > 0 { // The second has a monitor that picks one attempt.
			lemma.Kind, lemma.Subject.Value = claim.Assert, "busy |-> s_eventually "+[]string{ends, "(" + ends + " ##1 1)"}[seed%3-1]
		}
		granted := decide(t, c.Design, lemma, prove.Options{}).Certificate
		if granted == nil {
			continue
		}
		var chain cert.Chain
		chain.AddUse(granted)
		user.Measure, user.Abstract, user.NoRefine = texts("b"), texts("busy"), true
		r := decide(t, c.Design, user, prove.Options{Engine: "rank", Chain: chain}).Result
		if r.Verdict != result.Proved || !strings.Contains(fmt.Sprint(r.Ranking), "met(") {
			continue
		}
		if used++; isBelow(boundOf(t, r), c.Longest()) {
			t.Fatalf("seed %d: the bound %s is below a wait of %d", seed, r.Bound.Most, c.Longest())
		}
	}
	if used < 8 {
		t.Errorf("only %d rankings with waits end in a lemma", used)
	}

	d := sketch.Design(t, "c:3 <= c + 1'd1; left:2 <= c == 7 ? left - 1'd1 : left")
	lemma, user := randprop.Stating("often", "c == 7"), randprop.Stating("often", "left == 0")
	var chain cert.Chain
	chain.AddUse(decide(t, d, lemma, prove.Options{}).Certificate)
	user.Measure, user.NoRefine = texts("left"), true
	proof := decide(t, d, user, prove.Options{Chain: chain}).Certificate
	if proof.Bound.Most != "24" {
		t.Errorf("three waits for the lemma have the bound %s", proof.Bound.Most)
	}
	if proof.Uses[0].Bound.Most = "6"; accepts(t, d, proof) {
		t.Error("a lemma's bound is not checked")
	}
	if proof.Uses[0].Bound = nil; accepts(t, d, proof) {
		t.Error("a bound rests on a lemma that has none")
	}
}

// An attempt waits from the step in which its antecedent ends.
func TestAssertionsWaitAsLongAsTheirResponses(t *testing.T) {
	t.Parallel()
	long := 0
	for seed := range uint64(16) {
		c := timers(t, seed)
		n, goes, idle := c.Design.Netlist, bit(c.Design, "go"), bit(c.Design, "busy").Not()
		acked := n.AddLatch("")
		n.Latch(acked).Next = bit(c.Design, "ack")
		for text, when := range map[string]netlist.Lit{
			"s_eventually !busy":                       netlist.True,
			"go |-> s_eventually !busy":                goes,
			"go |-> strong(##[0:$] !busy)":             goes,
			"ack ##1 go |-> s_eventually !busy":        n.And(acked, goes),
			"ack[*1:$] ##1 go |-> s_eventually !busy":  n.And(acked, goes),
			"ack |=> s_eventually !busy":               acked,
			"ack ##1 go |-> busy s_until !busy":        n.And(acked, goes),
			"go |-> (s_eventually !busy) and (1 or 1)": goes,
		} {
			longest := explicit.LongestWait(n, c.Question, when, idle)
			if longest == explicit.Endless || longest > 12 {
				continue
			}
			if when == acked && c.Question.Fair == nil {
				longest++
			}
			p := c.Property
			p.Kind, p.Subject, p.When, p.WorstCase = claim.Assert, claim.Text{Value: text}, claim.Text{}, true
			r := decide(t, c.Design, p, prove.Options{}).Result
			// With fairness the step before may end a round.
			if w := r.Wait; w == nil || !w.Longest || w.Length != longest && (when != acked || c.Question.Fair == nil || w.Length != longest+1) {
				t.Errorf("seed %d: %s has %+v, want %d", seed, text, w, longest)
			}
			long++
		}
	}
	if long < 24 {
		t.Errorf("only %d cases", long)
	}
}

// A frame has 10 bits of divisor + 1 steps. A client waits a step, and for three owners that take quantum + 2 each.
// The formulas are confirmed for small loads, by a trace.
func TestTheBoundsOfTheExamplesAreTight(t *testing.T) {
	t.Parallel()
	for _, e := range []struct {
		name, load  string
		claim       spec.Property
		times, plus int64
	}{
		{"uart_tx", "divisor", randprop.Stating("often", "!busy"), 10, 10},
		{"rr_arbiter", "quantum", randprop.Stating("when", "request[2]", "reaches", "settled"), 3, 7},
	} {
		for _, file := range []string{".aig", ".btor2"} {
			for _, p := range []spec.Property{e.claim, {Claim: claim.Of(claim.Builtin, "j0")}} {
				path := "../../designs/" + e.name + "/" + e.name + file
				worst, most := e.times*(1<<32-1)+e.plus, boundOf(t, check(t, path, p))
				if t.Logf("%s%s, %s: the bound is %v, and the worst case %d", e.name, file, p.Title(), most, worst); !most.IsInt64() || most.Int64() < worst || most.Int64() > 2*worst {
					t.Error("that is not within twice")
				}
				p.Within = "1" + strings.Repeat("0", 30)
				if r := check(t, path, p); boundOf(t, r).Cmp(most) > 0 {
					t.Errorf("%s: a limit has made the bound %s", path, r.Bound.Most)
				}
				p.Assume, p.Within, worst = texts(e.load+" <= 50"), "", e.times*50+e.plus
				if most = boundOf(t, check(t, path, p)); most.Int64() < worst || most.Int64() > 2*worst {
					t.Fatalf("%s: with small loads the bound is %v, and the worst case %d", path, most, worst)
				}
				p.Within = fmt.Sprint(worst - 1)
				if r := check(t, path, p); r.Verdict != result.Refuted || int64(r.Wait.Length) != worst {
					t.Errorf("%s: within %s it is %s, by %+v", path, p.Within, r.Verdict, r.Wait)
				}
			}
		}
	}
}

func TestWithinOfAHangIsRefutedByTheHang(t *testing.T) {
	p := randprop.Stating("often", "!busy")
	p.Within = "1000000000000"
	if r := check(t, "../../designs/uart_tx/uart_tx_broken.aig", p); r.Verdict != result.Refuted || r.Trace.Loop < 0 {
		t.Errorf("it is %s (%s)", r.Verdict, r.Reason)
	}
}

// The wait that refutes this limit is too long for a trace.
func TestWithinIsUndecidedWhereOnlyLivenessIsProved(t *testing.T) {
	p := randprop.Stating("often", "!busy")
	p.Within = "40000000000"
	d, err := design.Load("../../designs/uart_tx/uart_tx.aig", "")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var calls atomic.Int64
	o, err := prove.Property(ctx, d, p, prove.Options{Engine: "rank", Solver: watch.Before(sat.New, func() {
		if calls.Add(1) > 3000 {
			cancel()
		}
	})})
	if err != nil {
		t.Fatal(err)
	}
	if r := o.Result; r.Verdict != result.Undecided || o.Certificate != nil || r.Bound == nil || r.Bound.Most != "42949672960" {
		t.Errorf("it is %s (%s), with %+v", r.Verdict, r.Reason, r.Bound)
	}
}
