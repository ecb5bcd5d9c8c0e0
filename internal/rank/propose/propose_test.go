package propose

import (
	"math/big"
	"path"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/sample"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
	"github.com/headway-hw/headway/wfo"
)

func numbers(values ...int64) (list []*big.Int) {
	for _, v := range values {
		list = append(list, big.NewInt(v))
	}
	return list
}

// withSource calls check with four registers: a flag, two pointers that are compared, and a
// state machine. Only wr moves: it counts up from 3, and stands at 11.
func withSource(t *testing.T, check func(Source)) {
	n := netlist.New()
	word := func(name string, width int) term.Term {
		bits := make(netlist.Vec, width)
		for i := range bits {
			bits[i] = n.AddLatch("")
		}
		return term.Vector(name, bits)
	}
	flag, wr, rd, state := word("flag", 1), word("wr", 4), word("rd", 4), word("state", 2)
	s := Source{Build: term.On(n), Registers: []structure.Register{
		{Term: flag},
		{Term: wr, Equals: numbers(0, 9), Bounds: numbers(1, 5, 15, 16), Peers: []int{2}, Aliases: []term.Term{term.Vector("wire", wr.Bits())}},
		{Term: rd},
		{Term: state, Equals: numbers(0, 1, 2)},
	}}
	for i, next := range n.Select(s.Build.Equal(wr, term.Int(11)).Lit(), wr.Bits(), n.Add(wr.Bits(), netlist.Uint(1, 4))) {
		n.Latch(wr.Bits()[i]).Init, n.Latch(wr.Bits()[i]).Next = netlist.Uint(3, 4)[i], next
	}
	inRange := s.Build.And(s.Build.AtLeast(wr, term.Int(3)), s.Build.AtMost(wr, term.Int(11)))
	steps := graph.NewSteps(&netlist.Goal{Netlist: n}, &graph.Meter{NewSolver: sat.New}, []term.Term{inRange})
	defer steps.Close()
	err := steps.Meter.Run(t.Context(), &graph.Budget{}, func() {
		pool := sample.NewPool(steps)
		g, _ := graph.Explore(steps, nil, 1)
		r := graph.Rank(steps, pool, g, nil)
		pool.Find(nil, steps.Measures(wr)[0].Rises())
		s.Stuck = pool.Survey(r, wfo.Unranked(r.Parts)[0])
		check(s)
	})
	if err != nil {
		t.Fatal(err)
	}
}

func spell(splits []*Split) string {
	var terms []term.Term
	for _, s := range splits {
		terms = append(terms, s.Term)
	}
	return strings.Join(term.Texts(terms), ", ")
}

// A new kind needs a row here too.
func TestEachKind(t *testing.T) {
	want := map[string]string{
		"registers": "wr, ~wr, rd, ~rd, state, ~state, flag, ~flag",
		"distances": "rd - wr, 9 - wr, wr - 9",
		"recodings": "$reverse(wr), ~$reverse(wr), $ungray(wr), ~$ungray(wr), $ungray(rd) - $ungray(wr), $ungray(rd) - wr, " +
			"$reverse(rd), ~$reverse(rd), $ungray(rd), ~$ungray(rd), $reverse(state), ~$reverse(state), $ungray(state), ~$ungray(state)",
		"aliases":     "wire, ~wire",
		"mismatches":  "wr != rd",
		"sums":        "wr + rd, ~(wr + rd)",
		"differences": "wr - rd",
		"singleBits": "wr[3], ~wr[3], wr[2], ~wr[2], wr[1], ~wr[1], wr[0], ~wr[0], " +
			"rd[3], ~rd[3], rd[2], ~rd[2], rd[1], ~rd[1], rd[0], ~rd[0], state[1], ~state[1], state[0], ~state[0]",
		"states":      "flag, wr, rd, state",
		"comparisons": "wr == 0, wr == 9, wr >= 10, wr == 0, wr >= 5, wr == 15, wr < rd, wr == rd, rd == 0",
		"endBits":     "wr[0], wr[3], rd[0], rd[3]",
		"thresholds":  "wr >= 4, wr >= 12, wr >= 3",
	}
	check := func(kind any, got string) {
		name := path.Ext(runtime.FuncForPC(reflect.ValueOf(kind).Pointer()).Name())[1:]
		if expected, listed := want[name]; !listed || got != expected {
			t.Errorf("%s proposes\n%s, want\n%s", name, got, expected)
		}
	}
	withSource(t, func(s Source) {
		for _, k := range measureKinds {
			check(k.propose, strings.Join(term.Texts(k.propose(s)), ", "))
		}
		for _, k := range splitKinds {
			check(k.propose, spell(k.propose(s)))
		}
	})
}

func TestSplitsComeNearestFirst(t *testing.T) {
	withSource(t, func(s Source) {
		splits := s.NewSplits(Common)
		if got := spell(splits[:3]) + " ... " + spell(splits[len(splits)-3:]); got != "flag, wr, wr == 0 ... rd, rd == 0, state" {
			t.Error(got)
		}
	})
}

func TestThresholdsAreNewAndDoNotCount(t *testing.T) {
	withSource(t, func(s Source) {
		s.Splits = s.NewSplits(Tailored)
		if again := s.NewSplits(Tailored); len(again) > 0 {
			t.Errorf("%s come twice", spell(again))
		}
		for _, row := range []struct {
			old         Split
			count, link int
		}{
			{Split{threshold: big.NewInt(5), Used: true}, 3, 1},
			{Split{threshold: big.NewInt(5)}, 3, 0},
			{Split{threshold: big.NewInt(100), Used: true, Chain: tuning.MaxChain}, 3, 0},
			{Split{threshold: big.NewInt(5), Used: true, Chain: tuning.MaxChain}, 0, 0},
		} {
			row.old.Term, row.old.Register = term.Int(1), 1
			s.Splits = []*Split{&row.old}
			if next := s.NewSplits(Tailored); len(next) != row.count || row.count > 0 && next[0].Chain != row.link {
				t.Errorf("after %+v come %s; want %d, the first as link %d of a chain", row.old, spell(next), row.count, row.link)
			}
		}
	})
}
