package structure

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/headway-hw/headway/abstract"
	"github.com/headway-hw/headway/netlist"
)

// nearby is the span of distances that the search for counters treats alike.
const nearby = 3

// grouping is the words of a circuit while more are being found.
type grouping struct {
	*circuit
	words []netlist.Vec
	// loose marks, by position, the latches that may still join a word.
	loose []bool
}

func (g *grouping) isLoose(v netlist.Var) bool { return g.loose[g.Position(v)] }

// claim makes a word of latches that are all loose.
func (g *grouping) claim(word netlist.Vec) {
	for _, l := range word {
		g.loose[g.Position(l.Var())] = false
	}
	g.words = append(g.words, word)
}

// recoverWords joins registers of one bit into the words that they behave as. The
// registers must be sorted by distance.
//
// A name of one bit means a flag, unless the design names no wider word at all.
func recoverWords(ctx context.Context, c *circuit, registers []abstract.Register, monitors []netlist.Word) []abstract.Register {
	g := &grouping{circuit: c, loose: make([]bool, len(c.Latches))}
	isMonitor := func(r abstract.Register) bool {
		return slices.ContainsFunc(monitors, func(m netlist.Word) bool { return m.Name == r.Name })
	}
	for _, r := range registers {
		if len(r.Bits) > 1 && !isMonitor(r) {
			g.words = append(g.words, r.Bits)
		}
	}
	known := len(g.words)
	var loose []netlist.Lit
	single := make([]*abstract.Register, len(c.Latches))
	for i, r := range registers {
		nameless := strings.HasPrefix(r.Name, "$l") && !strings.HasPrefix(r.Name, "$latch(")
		if v := r.Bits[0].Var(); len(r.Bits) == 1 && (nameless || known == 0) && !isMonitor(r) {
			loose = append(loose, v.Lit())
			g.loose[c.Position(v)], single[c.Position(v)] = true, &registers[i]
		}
	}
	if len(loose) < 2 {
		return registers
	}
	// The lowest bits of counters change most often, and are the best starts.
	p := newProbe(c)
	activity := p.activity()
	slices.SortStableFunc(loose, func(a, b netlist.Lit) int {
		i, j := c.Position(a.Var()), c.Position(b.Var())
		return cmp.Or(single[i].Distance/nearby-single[j].Distance/nearby, activity[j]-activity[i])
	})
	for _, word := range counters(ctx, p, loose, g.isLoose) {
		g.claim(word)
	}
	if ctx.Err() == nil {
		g.findShapes()
	}
	joined := make([]abstract.Register, 0, len(registers))
	for _, word := range g.words[known:] {
		names := make([]string, len(word))
		for i, l := range word {
			r := single[c.Position(l.Var())]
			if names[i] = r.Name; l != r.Bits[0] {
				names[i] = "~" + r.Name
			}
		}
		joined = append(joined, abstract.Register{Term: abstract.Term{Name: concatenation(names), Bits: word}, BitNames: names})
	}
	for _, r := range registers {
		if v := r.Bits[0].Var(); single[c.Position(v)] == nil || g.isLoose(v) {
			joined = append(joined, r)
		}
	}
	return joined
}
