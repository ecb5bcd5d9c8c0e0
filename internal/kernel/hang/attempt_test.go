package hang

import (
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/sva/attempt"
	"github.com/headway-hw/headway/netlist"
)

// read gives the direct reading alone steps such as "a . bc" of a design that has these three
// inputs. So it stands in for a monitor that has let a wrong trace through.
func read(t *testing.T, p claim.Claim, steps string, loop int) (*Hang, error) {
	t.Helper()
	n := netlist.New()
	for _, name := range []string{"a", "b", "c"} {
		n.AddWord(netlist.Word{Name: name, Bits: netlist.Vec{n.AddInput(name)}})
	}
	g, err := goal.Compile(&design.Design{Path: "inputs", Netlist: n}, p)
	if err != nil {
		t.Fatal(err)
	}
	trace := &netlist.Trace{Loop: loop}
	for step := range strings.FieldsSeq(steps) {
		row := []bool{strings.Contains(step, "a"), strings.Contains(step, "b"), strings.Contains(step, "c")}
		trace.Inputs = append(trace.Inputs, append(row, make([]bool, len(g.Choices))...))
	}
	h, err := unconfirmed(g, trace)
	if err != nil {
		t.Fatal(err)
	}
	return h, h.checkAttempts(t.Context())
}

func TestTheDirectReadingNamesTheAttempt(t *testing.T) {
	for _, row := range []struct {
		property, steps string
		loop            int
		want            attempt.Attempt
	}{
		{"a |-> s_eventually b", "a b a a .", 4, attempt.Attempt{Start: 2, Part: "s_eventually b", Since: 2, Waits: "b", Endless: true}},
		{"a |=> b ##1 c", ". a b .", -1, attempt.Attempt{Start: 1, Part: "b ##1 c", Since: 2, Waits: "c"}},
		{"a |-> b s_until c", "ab b", 1, attempt.Attempt{Part: "b s_until c", Waits: "c", Endless: true}},
		{"a |-> b s_until c", "ab .", 1, attempt.Attempt{Part: "b s_until c", Waits: "b"}},
		{"initial always (a |-> strong(b[->2]))", ". a b .", 3, attempt.Attempt{Part: "strong(b [->2])", Since: 1, Waits: "b", Endless: true}},
		{"a |-> ##[1:100000] b", "a .", 1, attempt.Attempt{Part: "##[1:100000] b", Waits: "b"}},
	} {
		if h, err := read(t, claim.Of(claim.Assert, row.property), row.steps, row.loop); err != nil || *h.Attempt != row.want {
			t.Errorf("%s on %q: %+v, %v; want %+v", row.property, row.steps, h.Attempt, err, row.want)
		}
	}
}

func TestTheDirectReadingRefusesWhatIsNoRefutation(t *testing.T) {
	p := claim.Of(claim.Assert, "a |-> s_eventually b")
	refused := func(steps string, loop int, want string) {
		t.Helper()
		if _, err := read(t, p, steps, loop); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v; want %q", steps, err, want)
		}
	}
	refused("a . b", 1, "no attempt")
	refused("a .", netlist.NoLoop, "no attempt")
	p.Reset.Value = "c"
	refused("ac .", 1, "no attempt")
	p.Assume = []claim.Text{{Value: "a |=> s_eventually a"}}
	refused("c a a .", 3, "step 2 breaks the assumption a |=> s_eventually a")
}
