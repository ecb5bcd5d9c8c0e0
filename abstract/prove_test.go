package abstract_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"testing"

	"github.com/headway-hw/headway/abstract"
	"github.com/headway-hw/headway/internal/testkit/watch"
	"github.com/headway-hw/headway/netlist"
)

// timer returns a count of 8 bits that starts at 200 and falls to 0, where it is reloaded
// and flips a flag. If it stalls, an input can hold it at 100. The goal is that the flag is
// set again and again, or else that the count stays below a bound.
func timer(stalls bool, bound uint64) (*netlist.Goal, abstract.Options) {
	n := netlist.New()
	count := abstract.Register{Term: abstract.Term{Name: "count"}, Equals: []*big.Int{big.NewInt(0)}, Bounds: []*big.Int{big.NewInt(201)}}
	for i := range 8 {
		count.Bits, count.BitNames = append(count.Bits, n.AddLatch("")), append(count.BitNames, fmt.Sprintf("count[%d]", i))
	}
	flag, zero, start := n.AddLatch(""), n.Any(count.Bits...).Not(), netlist.Uint(200, 8)
	next := n.Select(zero, start, n.Sub(count.Bits, netlist.Uint(1, 8)))
	if stalls {
		next = n.Select(n.And(n.AddInput(""), n.Equal(count.Bits, netlist.Uint(100, 8))), count.Bits, next)
	}
	for i, l := range count.Bits {
		n.Latch(l).Init, n.Latch(l).Next = start[i], next[i]
	}
	n.Latch(flag).Next = n.Xor(flag, zero)
	g := &netlist.Goal{Netlist: n, Good: flag}
	if bound > 0 {
		g.Good, g.Bad = netlist.True, n.Less(count.Bits, netlist.Uint(bound, 8)).Not()
	}
	return g, abstract.Options{
		Refine:    true,
		Registers: []abstract.Register{{Term: abstract.Term{Name: "flag", Bits: netlist.Vec{flag}}, BitNames: []string{"flag"}}, count},
		// The first guess is false and would prove every goal. The second is true.
		Guesses: []abstract.Term{
			{Name: "count > 150", Bits: netlist.Vec{n.Less(netlist.Uint(150, 8), count.Bits)}},
			{Name: "count < 250", Bits: netlist.Vec{n.Less(count.Bits, netlist.Uint(250, 8))}},
		},
	}
}

func TestNoProofComesFromAQueryThatWasCutShort(t *testing.T) {
	late := errors.New("too late")
	for _, row := range []struct {
		stalls bool
		bound  uint64
		holds  bool
	}{{false, 0, true}, {true, 0, false}, {false, 201, true}, {false, 200, false}} {
		check := func(how string, at int, cause error, r *abstract.Result, err error) (proved bool) {
			proved = r != nil && r.Proved()
			if proved && (err != nil || !row.holds) || !proved && !errors.Is(err, cause) && (err != nil || row.holds) {
				t.Fatalf("%+v, %s at query %d: proved is %v, with the error %v", row, how, at, proved, err)
			}
			for i := 0; r != nil && err != nil && i < len(r.Cycle); i++ {
				if r.Cycle[i].Measures != nil {
					t.Fatalf("%+v, %s at query %d: the cycle has labels", row, how, at)
				}
			}
			for i := 0; r != nil && i < len(r.Invariant); i++ {
				if r.Invariant[i].Name == "count > 150" {
					t.Fatalf("%+v, %s at query %d: the false guess is kept", row, how, at)
				}
			}
			return proved
		}
		proved := false
		for at, left := 1, 0; left <= 0 && at <= 250; at++ {
			g, o := timer(row.stalls, row.bound)
			o.MaxQueries = at
			r, err := abstract.Prove(t.Context(), g, o)
			check("out of budget", at, abstract.ErrBudget, r, err)

			ctx, cancel := context.WithCancelCause(t.Context())
			g, o = timer(row.stalls, row.bound)
			left, o.Solver = at, watch.Cut(&left, func() { cancel(late) })
			r, err = abstract.Prove(ctx, g, o)
			cancel(nil)
			proved = check("cancelled", at, late, r, err)
		}
		if proved != row.holds {
			t.Errorf("%+v: in the end proved is %v", row, proved)
		}
	}
}

func TestLimitErrorNamesTheTerm(t *testing.T) {
	g, o := timer(false, 0)
	r, err := abstract.Prove(t.Context(), g, abstract.Options{Terms: []abstract.Term{o.Registers[0].Term, o.Registers[1].Term}, MaxNodes: 5})
	const want = "the abstraction has more than 5 nodes; the term with most values is count (6 so far)"
	if limit := new(abstract.LimitError); r != nil || !errors.As(err, &limit) || *limit != (abstract.LimitError{MaxNodes: 5, Term: "count", Values: 6}) || err.Error() != want {
		t.Errorf("%v, %v", r, err)
	}
}

func TestAHangIsToldAndExplained(t *testing.T) {
	g, o := timer(true, 0)
	told := 0
	o.Stuck = func(nodes []abstract.Node) { told += len(nodes) }
	r, err := abstract.Prove(t.Context(), g, o)
	if err != nil || told == 0 || len(r.Cycle) != 1 || len(r.Cycle[0].Measures) != len(r.Measures) {
		t.Fatalf("%+v, %v, after %d stuck nodes", r, err, told)
	}
}

// Only the lowest bit of a guess is proved, so only that may be assumed.
func TestAWideGuessAssumesNoMoreThanIsProved(t *testing.T) {
	g, _ := timer(true, 0)
	r, err := abstract.Prove(t.Context(), g, abstract.Options{Guesses: []abstract.Term{{Name: "1", Bits: netlist.Uint(1, 2)}}})
	if err != nil || r.Proved() || len(r.Invariant) != 1 {
		t.Errorf("%+v, %v", r, err)
	}
}
