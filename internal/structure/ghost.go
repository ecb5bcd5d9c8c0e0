package structure

import (
	"slices"

	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// Ghost is a register that a proof adds to the design. It starts at 0, and its text is its name.
type Ghost struct {
	term.Term
	Next term.Term
}

// AddGhost adds a ghost to g, with a name like the given one. Next gets the new register, and
// returns its next value, which is cut to the width.
func AddGhost(g *goal.Goal, name string, width int, next func(term.Term) term.Term) (Ghost, error) {
	name = g.FreshName(name)
	latches, err := g.AddMonitor(name, width)
	if err != nil {
		return Ghost{}, err
	}
	ghost := Ghost{Term: term.Vector(name, latches)}
	ghost.Next = next(ghost.Term)
	for i, l := range ghost.Next.Bits().Extend(width, netlist.False) {
		g.Netlist.Latch(latches[i]).Next = l
	}
	return ghost, nil
}

// Needed returns those of ghosts that terms read, or that those read in turn. No ghost may
// read a later one.
func Needed(n *netlist.Netlist, ghosts []Ghost, terms []term.Term) (needed []Ghost) {
	read := map[netlist.Var]bool{}
	note := func(t term.Term) {
		for range term.Sources(n, t.Bits(), read) {
		}
	}
	for _, t := range terms {
		note(t)
	}
	for _, ghost := range slices.Backward(ghosts) {
		if slices.ContainsFunc(ghost.Bits(), func(l netlist.Lit) bool { return read[l.Var()] }) {
			note(ghost.Next)
			needed = append(needed, ghost)
		}
	}
	slices.Reverse(needed)
	return needed
}
