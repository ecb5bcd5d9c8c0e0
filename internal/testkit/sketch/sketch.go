// Package sketch makes small named designs of a few lines of text, for tests that run without Yosys.
package sketch

import (
	"errors"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/netlist"
)

var statement = regexp.MustCompile(`(?s)^([\w.]+)(?::(\d+))?(?: = (\d+|any))?(?: <= (.*))?$`)

// Design returns the design of statements between semicolons. "name" and "name:8" are inputs, and
// "name:8 <= next" is a register. That starts at 0, unless it is written "name:8 = 3 <= next" or with "= any".
func Design(t testing.TB, text string) *design.Design {
	t.Helper()
	s, nexts := scope{netlist.New()}, [][2]string{}
	for line := range strings.SplitSeq(text, ";") {
		m := statement.FindStringSubmatch(strings.TrimSpace(line))
		if m == nil {
			t.Fatalf("%q is no statement", line)
		}
		width, _ := strconv.Atoi(m[2])
		first, _ := strconv.ParseUint(m[3], 10, 64)
		bits := netlist.Uint(first, max(width, 1))
		for i, init := range bits {
			if m[4] == "" {
				bits[i] = s.n.AddInput(m[1])
				continue
			}
			if bits[i] = s.n.AddLatch(m[1]); m[3] == "any" {
				init = bits[i]
			}
			s.n.Latch(bits[i]).Init = init
		}
		if s.n.AddWord(netlist.Word{Name: m[1], Bits: bits}); m[4] != "" {
			nexts = append(nexts, [2]string{m[1], m[4]})
		}
	}
	for _, register := range nexts {
		next, err := expr.Compile(register[1], s)
		if err != nil {
			t.Fatalf("%s: %v", register[0], err)
		}
		bits := s.n.Lookup(register[0])[0].Bits
		for i, l := range next.Extend(len(bits), netlist.False) {
			s.n.Latch(bits[i]).Next = l
		}
	}
	return &design.Design{Path: "sketch", Netlist: s.n}
}

// Condition adds to n the gates of a condition on its words.
func Condition(t testing.TB, n *netlist.Netlist, text string) netlist.Lit {
	t.Helper()
	l, err := expr.Condition(text, scope{n})
	if err != nil {
		t.Fatal(err)
	}
	return l
}

type scope struct{ n *netlist.Netlist }

func (s scope) Netlist() *netlist.Netlist { return s.n }

func (s scope) Resolve(name string) (symbols []expr.Symbol) {
	for _, w := range s.n.Lookup(name) {
		symbols = append(symbols, expr.Symbol{Width: len(w.Bits), Bit: func(i int) netlist.Lit { return w.Bits[i] }})
	}
	return symbols
}

func (scope) Names() iter.Seq[string] { return slices.Values([]string(nil)) }

func (scope) Call(string, []string) (netlist.Vec, error) {
	return nil, errors.New("a sketch has no functions")
}
