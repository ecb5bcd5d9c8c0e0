package structure

import (
	"cmp"
	"context"
	"slices"

	"github.com/headway-hw/headway/internal/term"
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
func recoverWords(ctx context.Context, c *circuit, registers []Register) []Register {
	g := &grouping{circuit: c, loose: make([]bool, len(c.Latches))}
	for _, r := range registers {
		if r.Width() > 1 && !r.Monitor {
			g.words = append(g.words, r.Bits())
		}
	}
	known := len(g.words)
	var loose []netlist.Lit
	single := make([]*Register, len(c.Latches))
	for i, r := range registers {
		if v := r.Bits()[0].Var(); r.Width() == 1 && (r.Nameless || known == 0) && !r.Monitor {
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
	return join(c, registers, g.words[known:])
}

// join returns registers with words in place of the single latches that they are made of.
func join(c *circuit, registers []Register, words []netlist.Vec) []Register {
	single := make([]*Register, len(c.Latches))
	for i, r := range registers {
		if r.Width() == 1 {
			single[c.Position(r.Lit().Var())] = &registers[i]
		}
	}
	joined := make([]Register, 0, len(registers))
	for _, word := range words {
		var parts []term.Term
		nameless := true
		for _, l := range slices.Backward(word) {
			r := single[c.Position(l.Var())]
			part := r.Term
			if l != r.Lit() {
				part = part.Invert()
			}
			parts, nameless, single[c.Position(l.Var())] = append(parts, part), nameless && r.Nameless, nil
		}
		joined = append(joined, Register{Term: term.Concat(parts...), Nameless: nameless, Recovered: true})
	}
	for _, r := range registers {
		if r.Width() > 1 || single[c.Position(r.Lit().Var())] != nil {
			joined = append(joined, r)
		}
	}
	return joined
}
