package refute

import (
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/simplify"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/internal/testkit/sketch"
	"github.com/headway-hw/headway/sat"
)

// drifting returns the hang that so much work finds, or nil. The kernel must accept it.
func drifting(t *testing.T, d *design.Design, c spec.Property, work int64) *hang.Hang {
	t.Helper()
	p := engine.NewProblem(d, c, cert.Chain{}, sat.New, simplify.Default())
	if err := p.Compile(t.Context()); err != nil {
		t.Fatal(err)
	}
	search := NewDrifts(p, p.Plain().Clone())
	defer search.Close()
	if lasso := search.Until(t.Context(), work); lasso != nil {
		return confirmed(t, p.Plain(), lasso)
	}
	return nil
}

// Each design hangs with A for its "#", and with B has a goal that comes, if only after billions of steps.
func TestHangsThatNeverRepeat(t *testing.T) {
	const cycle = "; cycle:32 <= cycle + 1"
	for _, c := range []struct{ name, design, a, b, claim string }{
		{"a counter that is read", "rd; ack; r:32 <= rd ? cycle : r; done <= ack && r != 5 || #" + cycle, "0", "&cycle", ""},
		{"a comparison that never matters", "busy = 1 <= busy && cycle > 77777 || busy && cycle < #; done <= !busy" + cycle, "77778", "77777", ""},
		{"an LFSR", "s:32 = 1 <= {s[30:0], s[31] ^ s[21] ^ s[1] ^ s[0]}; done <= s == #", "0", "32'h80000000", ""},
		{"two counters in step", "other:32 <= other + #; done <= cycle[31] != other[31]" + cycle, "1", "(cycle != 99999)", ""},
		{"counters of two periods", "a:20 <= a == 999999 ? 0 : a + 1; b:24 <= a == 999999 ? b + 2 : b; done <= #", "b[0] || &a", "b[23]", ""},
		{"a counter within a set", "n:32 <= n == 100000000 ? 0 : n + 1; done <= n > #", "100000000", "99999999", ""},
		{"a counter that saturates", "n:32 = 1 <= # ? n : n + 1; done <= n == 0", "&n", "0", ""},
		{"time stamps in a queue", `push; pop; wr:2 <= wr + push; rd:2 <= rd + pop; m0:32 <= push && !wr[0] ? cycle : m0;
			m1:32 <= push && wr[0] ? cycle : m1; done <= wr - rd == 2 && (rd[0] ? m1 : m0) != 7 || #` + cycle, "0", "&cycle", "fair,push,fair,!push,fair,pop"},
		{"inputs that take turns", "a; b; done <= a && b && cycle != 9 || #" + cycle, "0", "&cycle", "fair,a,fair,b"},
		{"an input that follows a counter", "in:32; done <= in != cycle || #" + cycle, "0", "&in", ""},
		{"an input that avoids a counter", "in:32; done <= in == cycle || #" + cycle, "0", "&cycle", ""},
		{"an input that is stored first", "in:32; q:32 <= in; done <= q != cycle || #" + cycle, "0", "&q", ""},
		{"an input that an assumption ties", "in:32; ack; done <= ack || #" + cycle, "0", "&in", "assume,in == cycle"},
		{"fairness that waits for a counter", "ack; n:32 = 99999999 <= n == 0 ? 99999999 : n - 1; done <= ack || #", "0", "n == 0", "fair,n == 0"},
		{"fairness that never comes", "ack; n:32 = 99999998 <= n == 0 ? 99999998 : n - #; done <= ack", "1", "2", "fair,n == 1"},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := randprop.Stating(strings.Split(strings.TrimSuffix("reaches,done,"+c.claim, ","), ",")...)
			if h := drifting(t, sketch.Design(t, strings.ReplaceAll(c.design, "#", c.a)), p, 1<<27); h == nil || !h.Drifts {
				t.Errorf("got the hang %+v", h)
			}
			if h := drifting(t, sketch.Design(t, strings.ReplaceAll(c.design, "#", c.b)), p, 1<<23); h != nil {
				t.Errorf("the twin is refuted by %+v", h.Trace)
			}
		})
	}
}

func TestOpenLoopsAgreeWithExplicitSearch(t *testing.T) {
	failing, found := 0, 0
	for seed := range uint64(60) {
		c := randprop.New(seed, explicit.Wide(8))
		if !goal.IsLiveness(c.Design, c.Property.Claim) {
			continue
		}
		holds, h := c.Holds(c.Design.Netlist), drifting(t, c.Design, c.Property, 1<<21)
		if holds && h != nil {
			t.Fatalf("seed %d: a property that holds was refuted", seed)
		} else if !holds {
			failing++
		}
		if h != nil {
			found++
		}
	}
	if 2*found < failing || failing < 10 {
		t.Errorf("%d of %d hangs were found", found, failing)
	}
}
