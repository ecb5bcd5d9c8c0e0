package main

import (
	"encoding/json"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/netlist"
)

func TestSignalsShowDeclaredShapes(t *testing.T) {
	n := netlist.New()
	for name, bits := range map[string]netlist.Vec{
		"credit": netlist.Uint(14, 4), "lane": netlist.Uint(9, 4), "up": {netlist.Missing, netlist.True, netlist.True},
		"mem[-1]": netlist.Uint(1, 2), "mem[0]": netlist.Uint(2, 2),
	} {
		n.AddWord(netlist.Word{Name: name, Bits: bits})
	}
	l := listSignals(&design.Design{Path: "top.sv", Netlist: n, Source: design.Source{Top: "top", Shapes: map[string]design.Shape{
		"credit": {Packed: []design.Range{{Left: 3}}, Signed: true},
		"lane":   {Packed: []design.Range{{Left: 1}, {Left: 1}}},
		"up":     {Packed: []design.Range{{Right: 2}}},
		"mem":    {Unpacked: []design.Range{{Left: -1}}, Packed: []design.Range{{Left: 5, Right: 4}}},
	}}}, regexp.MustCompile(""))
	var text strings.Builder
	if err := l.writeText(&text); err != nil {
		t.Fatal(err)
	}
	const want = `top.sv: 0 inputs, 0 latches, 0 gates

NAME     WIDTH  KIND      RESET
credit   4      constant  -2  (signed)
lane     4      constant  9  (bits [1:0][1:0])
mem[-1]  2      constant  1  (bits [5:4])
mem[0]   2      constant  2  (bits [5:4])
up       3      constant  3'b11?  (bits [0:2]; missing bits 2)

ARRAY  WORDS
mem    [-1:0]
`
	if diff := cmp.Diff(want, text.String()); diff != "" {
		t.Error(diff)
	}
	data, err := json.Marshal(l)
	for _, part := range []string{`"packed":[{"left":3,"right":0}],"signed":true`, `"arrays":[{"name":"mem","unpacked":[{"left":-1,"right":0}]`} {
		if err != nil || !strings.Contains(string(data), part) {
			t.Errorf("%s lacks %s (%v)", data, part, err)
		}
	}
}
