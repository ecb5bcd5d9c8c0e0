package sva_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/internal/testkit/randsva"
)

func addSeeds(f *testing.F) {
	f.Helper()
	for _, form := range forms {
		f.Add(form[0])
	}
	for seed := range uint64(40) {
		f.Add(randsva.Property(rand.New(rand.NewPCG(seed, 0)), 3))
	}
}

// FuzzParse wants a fault with a place in the text, or a tree whose own text is read as the same.
func FuzzParse(f *testing.F) {
	addSeeds(f)
	f.Fuzz(func(t *testing.T, text string) {
		p, err := sva.Closed(text)
		if fault := (*sva.Error)(nil); err != nil {
			if !errors.As(err, &fault) || fault.Pos < 0 || fault.Pos > len(text) {
				t.Fatalf("%#v has no place in the text", err)
			}
			return
		}
		all := []sva.Expr{p.Clock}
		for _, l := range p.Locals {
			all = append(all, l.Type)
		}
		for e := range p.Exprs() {
			all = append(all, *e)
		}
		if slices.ContainsFunc(all, func(e sva.Expr) bool { return !isSensible(e) }) {
			return
		}
		again, err := sva.Closed(p.String())
		if err != nil && len(text) > sva.MaxNesting {
			return // The parentheses that it prints count towards the limit.
		}
		if err != nil || shape(again) != shape(p) {
			t.Fatalf("%s is read as %v, %v", p, again, err)
		}
	})
}

// isSensible reports whether e is an expression, an event or a type. The parser passes
// on any tokens, which a later stage refuses.
func isSensible(e sva.Expr) bool {
	_, err := expr.Parse(strings.NewReplacer("posedge ", "", " iff ", " && ").Replace(e.String()))
	return len(e) == 0 || err == nil && !slices.ContainsFunc(e, func(t sva.Token) bool { return t.Text == "initial" })
}

// shape spells the operators and the ranges of p.
func shape(p *sva.Property) (text string) {
	for n := range p.Body.All() {
		text += fmt.Sprintln(n.Op, n.X == nil, n.Y == nil, n.Low, n.High, len(n.Items))
	}
	return fmt.Sprint(text, p.Initial, len(p.Locals), len(p.Clock) > 0, len(p.Disable) > 0)
}

// FuzzCompile wants no panic from the leaves and the monitors.
func FuzzCompile(f *testing.F) {
	addSeeds(f)
	d := randsva.Circuit(rand.New(rand.NewPCG(0, 0)))
	f.Fuzz(func(t *testing.T, text string) {
		assumed := claim.Of(claim.Often, "a")
		assumed.Assume = []claim.Text{{Value: text}}
		for _, p := range []claim.Claim{claim.Of(claim.Assert, text), claim.Of(claim.Cover, text), assumed} {
			if g, err := goal.Compile(d, p); err == nil && g.Netlist.CheckResets() != nil {
				t.Fatal("the monitor has no first step")
			}
		}
	})
}
