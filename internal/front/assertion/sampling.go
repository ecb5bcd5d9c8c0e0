package assertion

// An assertion reads each variable as it was before its block ran. A probe at the end of the scope
// does so too. But one that reads a loop's variable must stand in place, where it sees what the
// block has assigned so far. This file refuses the cases in which that could differ.

import (
	"iter"
	"maps"
	"slices"

	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/internal/kernel/sva"
)

// namesIn yields the declared names of t in the scope s, and those of the subroutines and lets that it uses.
func (p *pass) namesIn(t tokens, s *scope) iter.Seq2[string, *symbol] {
	return func(yield func(string, *symbol) bool) {
		seen := map[*symbol]bool{}
		for todo := []phrase{{tokens: t, home: s}}; len(todo) > 0; todo = todo[1:] {
			for i, name := range todo[0].tokens {
				r := p.resolve(todo[0].tokens, i, todo[0].home)
				y := r.symbol
				if p.spend(0, name.Place); y == nil || seen[y] {
					continue
				} else if y.home.kind == statementScope { // its block knows it without the path
					name = todo[0].tokens[r.end-1]
				}
				if seen[y] = true; !yield(name.Text, y) {
					return
				}
				todo = append(todo, phrase{tokens: y.body, home: y.home})
			}
		}
	}
}

// assigned returns, for each name that the block of a scope assigns with =, the position after the last
// such statement. What a subroutine may assign for it counts as assigned at the very end.
func (p *pass) assigned(block *process, s *scope) map[string]int {
	if block == nil {
		return nil
	} else if block.withCalls != nil {
		return block.withCalls
	}
	block.withCalls = maps.Clone(block.blocking)
	for i := range block.body {
		y := p.resolve(block.body, i, s).symbol
		if y == nil || !y.subroutine {
			continue
		}
		actuals, _ := arguments(block.body, i+1)
		for _, callee := range p.namesIn(block.body[i:i+1], s) {
			for _, name := range callee.writes {
				block.withCalls[name] = len(p.unit)
			}
		}
		for _, name := range slices.Concat(actuals...) {
			if y.hasOutputs {
				block.withCalls[name.Text] = len(p.unit)
			}
		}
	}
	return block.withCalls
}

// isCaptured reports whether an assertion reads y as it is when the block reaches it, and keeps that value.
func (y *symbol) isCaptured(block *process) bool {
	return y.home.kind == statementScope && (y.automatic || block.isSubroutine())
}

// unsampled returns a name in t that its block assigns with =, and that has a sampled value. It may be empty.
func (p *pass) unsampled(t tokens, s *scope, block *process, after int) string {
	for name, y := range p.namesIn(t, s) {
		if y.role != loopVariable && y.role != constant && !y.isCaptured(block) && p.assigned(block, s)[name] > after {
			return name
		}
	}
	return ""
}

// checkInPlace refuses a condition whose value in its place is not its sampled value.
func (b *prober) checkInPlace(t tokens) {
	body := b.Property.Body
	isBoolean := body.Op == sva.Boolean
	isSimple := isBoolean || body.Op == sva.SEventually && body.X.Op == sva.Boolean
	for name, y := range b.namesIn(t, b.scope) {
		isVariable := y.home.kind == statementScope && y.role != loopVariable && y.role != constant && y.body == nil
		if isVariable && (!isSimple || !isBoolean && y.isCaptured(b.process)) {
			fail(b.Place, "%s is a variable of a block, which only a Boolean assertion may read; declare it in the module", name)
		}
	}
	after := 0
	if isSimple && !b.process.clocked() { // what comes before it has settled
		after = b.end
	}
	if name := b.unsampled(t, b.scope, b.process, after); name != "" {
		refuseUnsampled(b.Place, name)
	}
}

func refuseUnsampled(at verilog.Place, name string) {
	fail(at, "this block assigns %s with =, so its sampled value cannot be read beside a variable of the block; "+
		"use a generate loop, and variables of the module or automatic ones", name)
}

// checkConstCasts refuses const'(e) of a signal, which keeps its value for the whole attempt. Slang drops the cast.
func (b *prober) checkConstCasts() {
	for i := range b.text {
		if b.text[i].Text != "const" || at(b.text, i+2) != "(" {
			continue
		}
		for name, y := range b.namesIn(b.text[i+2:max(closing(b.text, i+2), i+2)], b.scope) {
			if y.role != constant && y.role != loopVariable {
				fail(b.Place, "const' of %s, which may change, is not supported; keep its value in a local variable", name)
			}
		}
	}
}
