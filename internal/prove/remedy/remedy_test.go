package remedy_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/internal/testkit/sketch"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// diners each take the fork on their left when they are hungry, and then that on their right.
func diners(count int) string {
	var lines []string
	for i := range count {
		lines = append(lines, fmt.Sprintf("hungry%[1]d; p%[1]d.state:2 <= p%[1]d.state == 0 ? hungry%[1]d && p%[2]d.state != 2 : "+
			"p%[1]d.state == 1 ? (p%[3]d.state == 0 ? 2 : 1) : 0", i, (i+count-1)%count, (i+1)%count))
	}
	return strings.Join(lines, ";")
}

func pipeline(stages int) string {
	text := "go; s0 <= go"
	for i := range stages {
		text += fmt.Sprintf("; s%d <= s%d", i+1, i)
	}
	return text
}

func TestTheCauseAndTheSuggestion(t *testing.T) {
	const served = "req; ack; busy <= busy ? !ack : req"
	for _, c := range []struct {
		name, design, claim string
		fate                result.Fate
		flags               string
		says                []string
	}{
		{"a stall", served + "; noise; other:8 <= other + noise", "often,!busy", result.Starved, "--fair ack",
			[]string{"`busy` stays 1 from step", "because the input `ack` stays 0", "it is proved, and not vacuously"}},
		{"a stall beside a counter", "rd; ack; req; cycle:32 <= cycle + 1; r:32 <= rd ? cycle : r; busy <= busy ? !ack : req && r != 7", "often,!busy",
			result.Starved, "--fair ack", []string{"Later rounds"}},
		{"an input that must fall", "stall; n:4 <= n + !stall", "often,n == 9", result.Starved, "--fair '!stall'", nil},
		{"two inputs in turn", "a; b; half <= half ? !b : a; done <= half && b", "often,done", result.Starved, "--fair a --fair b", nil},
		{"two inputs at once", "a; b; armed <= 1; done <= armed && a && b", "often,done", result.Starved, "--fair 'a && b'", nil},
		{"a key", "in:16; open <= in == 165", "often,open", result.Starved, "--fair 'in == 165'", nil},
		{"a long way", pipeline(20), "often,s20", result.Starved, "--fair go", []string{"by way of", "the input `go` stays 0"}},
		{"a circle", diners(4), "when,p0.state == 1,reaches,p0.state == 2,assume,hungry0 == hungry1 && hungry1 == hungry2 && hungry2 == hungry3", result.Dead, "",
			[]string{"circle: `p0.state` -> `p1.state` -> `p2.state` -> `p3.state` -> `p0.state`", "Dead: "}},
		{"an idle input is not to blame", "ack; oops; stuck <= stuck || oops; done <= ack && !stuck", "often,done,fair,ack", result.Dead, "",
			[]string{"because `stuck` stays 1", "holds itself"}},
		{"a reset that is held", "rst_n; n:3 <= rst_n ? n + 1 : 0", "often,n == 5", result.Starved, "--reset '!rst_n'", []string{"The reset `!rst_n` is on in step"}},
		{"a reset that drops a request", "rst; req; a <= !rst && req; ack <= !rst && a", "when,req && !rst,reaches,ack,fair,!rst", result.Starved, "--reset rst", nil},
		{"a reset that never comes", "rst; lock = any <= lock && !rst; t <= !rst && !lock && !t", "often,t || rst", result.Dead, "--reset rst",
			[]string{"a first value that no reset has set", "is never on", "short of the reset `rst`"}},
		{"a register that the reset forgets", "rst; go; lock = any <= lock && !t; t <= !rst && !lock && !t", "often,t,reset,rst", result.Dead, "",
			[]string{"`lock` stays 1, a first value that no reset has set"}},
		{"an assumption that would leave no run", served, "often,!busy,assume,!ack", result.Dead, "", []string{"no inputs within the assumptions end"}},
		{"a client that gives up", "req:2; grant:2 <= {req[1] && !req[0], req[0]}", "when,req[1],reaches,grant[1] || !req[1]", result.Starved, "--fair '!req[1]'",
			[]string{"`!req[1]` withdraws the claim's own condition"}},
		{"a client that must not give up", "req:2; grant:2 <= {req[1] && !req[0], req[0]}; owed <= req[1] && !grant[1]",
			"when,req[1],reaches,grant[1] || !req[1],assume,req[1] || !owed", result.Starved, "--fair '!req[0]'", nil},
		{"a constant", "go; key:2 = any <= key; done <= go || key == 1", "often,done", result.Starved, "--fair go", []string{"the constant `key"}},
		{"a token that is lost", "drop; ring:3 = 1 <= drop ? 0 : {ring[1:0], ring[2]}", "often,ring[0]", result.Dead, "", []string{"`ring` holds itself so"}},
		{"an assumption that would leave no request", "req; ack; asked <= asked || req", "when,req,reaches,ack,assume,!(ack && (asked || req))", result.Dead, "", nil},
		{"an escape that leaves no run", "req; ack; asked <= asked || req; ended <= asked && ack", "when,req,reaches,ack && asked,assume,!ended", result.Starved, "", nil},
		{"a wait that is too long to try", "go; n:40 <= n + go", "often,&n", result.Starved, "--fair go", []string{"only on inputs that break"}},
		{"a dead hang behind a stall", "go; kill; st:2 <= st == 0 ? go : st == 1 ? (kill && n == 7 ? 2 : 0) : st; n:3 <= n + go", "often,st == 1", result.Starved, "",
			[]string{"with `--fair go`, which restricts the environment, another hang remains, and that one is dead"}},
		{"one bit of a vector", "req:2; grant:2 <= {req[1] && !req[0], req[0]}", "often,grant[1],assume,req[1]", result.Starved, "--fair '!req[0]'",
			[]string{"`grant[1]` stays 0, because the input `req[0]` stays 1"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			r, text := explained(t, sketch.Design(t, c.design), randprop.Stating(strings.Split(c.claim, ",")...))
			flags := ""
			if s := r.Trace.Cause.Suggestion; s != nil && s.Verdict == result.Proved {
				flags = s.Flags
			} else if s != nil {
				flags = "undecided"
			}
			if r.Trace.Cause.Fate != c.fate || flags != c.flags || slices.ContainsFunc(c.says, func(s string) bool { return !strings.Contains(text, s) }) {
				t.Errorf("want %s, %q and %q in: %s", c.fate, c.flags, c.says, text)
			}
		})
	}
}

// from returns the circuit that starts where the loop of o does.
func from(t *testing.T, o *prove.Outcome) *netlist.Netlist {
	t.Helper()
	n := o.Hang.Goal.Design.Netlist.Clone()
	err := o.Hang.Replay(func(step int, design, _ *netlist.Sim) error {
		for i := 0; step == o.Hang.Trace.Loop && i < len(n.Latches); i++ {
			n.Latches[i].Init = netlist.False.NotIf(design.Bit(n.Latches[i].Lit))
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func TestFatesAndSuggestionsAgreeWithExplicitSearch(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(150) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n := explicit.Random(rng)
		for i, input := range n.Inputs {
			n.AddWord(netlist.Word{Name: fmt.Sprint("in", i), Bits: netlist.Vec{input.Lit}})
		}
		good := netlist.Lit(2*n.NumVars() - 1 - rng.IntN(min(8, 2*n.NumVars())))
		n.AddWord(netlist.Word{Name: "good", Bits: netlist.Vec{good}})
		d, p := &design.Design{Path: "random", Netlist: n}, randprop.Stating("often", "good")
		if explicit.Often(n, explicit.Question{}, good) {
			continue
		}
		o, err := prove.Property(t.Context(), d, p, prove.Options{Engine: "bmc"})
		if err != nil || o.Hang == nil {
			t.Fatal(seed, err)
		}
		r := o.Explain(t.Context(), prove.Options{})
		c := r.Trace.Cause
		if dead := explicit.Always(from(t, o), explicit.Question{}, good.Not()); dead != (c.Fate == result.Dead) || c.Fate == result.Unknown || r.Faults != nil {
			t.Errorf("seed %d: %s, with the faults %q", seed, c.Fate, r.Faults)
		}
		if seen[string(c.Fate)]++; c.Suggestion == nil {
			continue
		}
		seen["suggested"]++
		var q explicit.Question
		for _, text := range c.Suggestion.Fair {
			q.Fair = append(q.Fair, sketch.Condition(t, n, text))
		}
		if !explicit.Often(n, q, good) || !explicit.HasFairRun(n, q) {
			t.Errorf("seed %d: %+v fails, or leaves no run", seed, c.Suggestion)
		}
	}
	if min(seen["dead"], seen["starved"], seen["suggested"]) < 5 {
		t.Errorf("there were too few: %v", seen)
	}
}

func TestAHangWithoutNamesCostsNoSearch(t *testing.T) {
	n := netlist.New()
	ack, busy := n.AddInput(""), n.AddLatch("")
	n.Latch(busy).Next, n.Justice = ack.Not(), []netlist.Justice{{Lits: []netlist.Lit{busy}}}
	d := &design.Design{Path: "nameless", Netlist: n}
	o, err := prove.Property(t.Context(), d, prove.Builtins(d)[0], prove.Options{})
	if err != nil || o.Hang == nil {
		t.Fatal(err)
	}
	if r := o.Explain(t.Context(), prove.Options{Solver: func() sat.Solver { panic("a search") }}); r.Faults != nil || r.Trace.Cause != nil {
		t.Errorf("the cause is %+v, with the faults %q", r.Trace.Cause, r.Faults)
	}
}

func TestExplainingCannotCostTheVerdict(t *testing.T) {
	d, p := sketch.Design(t, "req; ack; busy <= busy ? !ack : req"), randprop.Stating("often", "!busy")
	p.Timeout = time.Minute
	o, err := prove.Property(t.Context(), d, p, prove.Options{})
	if err != nil {
		t.Fatal(err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	late := *o
	late.Result.Seconds = 51 // which leaves too little to spare
	broken := func() sat.Solver { panic("no solver") }
	for name, r := range map[string]result.Property{
		"off": o.Explain(t.Context(), prove.Options{Explain: "off"}), "an interrupt": o.Explain(ended, prove.Options{}),
		"a time-out": late.Explain(t.Context(), prove.Options{}), "a panic": o.Explain(t.Context(), prove.Options{Solver: broken}),
	} {
		if (name == "a panic") != (r.Faults != nil) {
			t.Errorf("%s: the faults are %q", name, r.Faults)
		}
		r.Seconds, r.Faults = o.Result.Seconds, nil
		if diff := cmp.Diff(o.Result, r); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
	if c := o.Explain(t.Context(), prove.Options{Explain: "cause"}).Trace.Cause; len(c.Links) != 2 || c.Fate != result.Unknown || c.Suggestion != nil {
		t.Errorf("the cause alone is %+v", c)
	}
}
