package aiger_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/headway-hw/headway/aiger"
	"github.com/headway-hw/headway/netlist"
)

// Circuits to put names on.
const (
	// An input 2, latches 4, 6 and 8 that start at 0, and outputs 4, 10 and 1.
	zeroed = "aag 5 1 3 3 1\n2\n4 2\n6 4\n8 6\n4\n10\n1\n10 6 4\n"
	// A latch 2 that starts at 1, which -zinit never writes.
	preset = "aag 1 0 1 0 0\n2 2 1\n"
	// An uninitialised register under -zinit: 13 is "6 ? 4 : 2".
	selected = "aag 6 1 2 0 3\n2\n4 13\n6 1\n8 7 2\n10 6 4\n12 11 9\n"
)

// words lists each word as name@offset[literals], with "?" for a missing bit.
func words(n *netlist.Netlist) string {
	var all []string
	for _, w := range n.Words() {
		name := w.Name
		if w.Offset != 0 {
			name += fmt.Sprint("@", w.Offset)
		}
		all = append(all, name+"="+strings.ReplaceAll(fmt.Sprint(w.Bits), fmt.Sprint(netlist.Missing), "?"))
	}
	return strings.Join(all, " ")
}

func TestSymbols(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"bits in any order", zeroed + "l0 q[2]\nl1 q[0]\nl2 q[1]\n", "q=[6 8 4]"},
		{"aliases and hierarchy", zeroed + "l0 q[0] g[1].u.r[0]\nl1 q[1] g[1].u.r[1]\n", "q=[4 6] g[1].u.r=[4 6]"},
		{"merged bits", zeroed + "l0 dup[0] dup[1]\n", "dup=[4 4]"},
		{"memory", zeroed + "l0 m[4][0]\nl1 m[4][1]\nl2 m[5][0]\n", "m[4]=[4 6] m[5]=[8]"},
		{"missing bits", zeroed + "l0 c[1]\nl1 c[3]\n", "c=[? 4 ? 6]"},
		{"outputs fill in", zeroed + "l0 c[0]\no0 c[0]\no1 c[1]\no2 c[2]\n", "c=[4 10 1]"},
		{"escaped names", zeroed + "l0 a+b s;c\nl1 \\1st\nl2 x[01]\n", `a+b=[4] s;c=[4] \1st=[6] x[01]=[8]`},
		{"colliding bits", zeroed + "l0 v[0]\nl1 v[1]\nl2 v[1]\n", "v=[4 6] v=[4 8]"},
		{"scalar and vector", zeroed + "l0 v\nl1 v[0]\n", "v=[4] v=[6]"},
		{"phrase", zeroed + "l0 state = idle\n", "state = idle=[4]"},
		{"negative index", zeroed + "l0 v[-1]\nl1 v[0]\n", "v@-1=[4 6]"},
		{"huge index", zeroed + "l0 v[2000000000]\n", "v[2000000000]=[4]"},
		{"inverted", zeroed + "l0 !loc[0] !u.loc[0]\nl1 loc[1]\n", "loc=[5 6] u.loc=[5]"},
		{"! on one alias", zeroed + "l0 !bang q\n", "!bang=[4] q=[4]"},
		{"! on an output too", zeroed + "l0 !bang\no0 !bang\n", "!bang=[4]"},
		{"! without -zinit", preset + "l0 !bang\n", "!bang=[2]"},
		{"uninitialised", selected + "i0 init:a init:b\nl0 a b\n", "a=[13] b=[13]"},
		{"init: without -zinit", zeroed + "i0 init:x\nl0 x\n", "init:x=[2] x=[4]"},
		{"selector rewritten", "aag 3 1 2 0 0\n2\n4 4\n6 1\ni0 init:a\nl0 a\n", "a=[13]"},
	} {
		if got := words(read(t, c.text)); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func readMapped(text, mapText string) (*netlist.Netlist, error) {
	return aiger.ReadMapped(strings.NewReader(text), "f", strings.NewReader(mapText), "m")
}

func TestMaps(t *testing.T) {
	for _, c := range []struct{ name, text, mapText, want string }{
		{"each kind", zeroed, "input 0 0 in\nlatch 0 0 q\ninvlatch 1 1 q\noutput 1 0 out\n", "in=[2] q=[4 7] out=[10]"},
		{"wires", zeroed, "wire 11 0 w\nwire 2 1 w\nwire 10 0 $auto$1\n", "w=[11 2]"},
		{"the file's own literals", "aag 9 1 0 0 0\n18\n", "wire 19 0 w\n", "w=[3]"},
		{"offset of an input", zeroed, "input 0 4 in\n", "in@4=[2]"},
		{"offset from symbols", zeroed + "l0 r[0]\nl1 r[1]\n", "latch 0 4 r\nlatch 1 5 r\n", "r@4=[4 6]"},
		{"offset or lost bits", zeroed, "latch 0 2 r\n", "r=[? ? 4]"},
		{"negative offset", zeroed, "latch 0 -1 r\nlatch 1 0 r\n", "r@-1=[4 6]"},
		{"constant output bit", zeroed + "o1 y[0]\no2 y[1]\n", "output 1 0 y\n", "y=[10 1]"},
		{"outputs on one net", "aag 1 1 0 2 0\n2\n2\n2\no0 a\no1 b\n", "output 1 0 a\noutput 1 0 b\n", "a=[2] b=[2]"},
		{"uninitialised", selected, "init 0 0 u\nlatch 0 0 u\nwire 13 0 u\nninitff 1\n", "u=[13]"},
	} {
		n, err := readMapped(c.text, c.mapText)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if got := words(n); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestBadMaps(t *testing.T) {
	for _, c := range []struct{ text, mapText, want string }{
		{zeroed, "{\n", "m:1: this is JSON"},
		{zeroed, "input 0 0 a\nflop 0 0 b\n", "m:2: expected a line of a Yosys map"},
		{zeroed, "input 0 x a\n", "m:1: expected a bit index"},
		{zeroed, "input 0 0\n", "m:1: expected a name"},
		{zeroed, "input 0 0 ", "m:1: the file is cut short"},
		{zeroed, "input 1 0 a\n", "m:1: there is no input 1: the map does not fit f"},
		{zeroed, "latch 3 0 a\n", "m:1: there is no latch 3"},
		{zeroed, "output 3 0 a\n", "m:1: there is no output 3"},
		{zeroed, "wire 12 0 a\n", "m:1: there is no literal 12"},
		{zeroed, "ninitff 0\n", "m:1: latch 0 does not mark the first step"},
		{zeroed, "latch 0 0 a\nwire 6 0 a\n", "m:2: two lines disagree"},
		{zeroed, "init 0 0 a\nlatch 0 0 a\n", "m:1: input 0 does not give bit 0 of a"},
		{preset, "invlatch 0 0 a\n", "m:1: the line is from -zinit"},
		{zeroed + "l0 a\n", "latch 0 0 b\n", `m:1: b has the symbol "a"`},
		{zeroed + "l0 !a\n", "latch 0 0 a\n", `m:1: a has the symbol "!a"`},
		{zeroed + "o0 busy\no1 done\n", "output 0 0 done\n", `m:1: done has the symbol "busy"`},
	} {
		_, err := readMapped(c.text, c.mapText)
		checkFault(t, err, c.want)
	}
}
