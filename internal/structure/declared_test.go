package structure_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/netlist"
)

// Whatever a register's declaration, and whichever of its bits matter, each name is
// unsigned and means its bits.
func TestNamesFollowDeclaredShapes(t *testing.T) {
	for seed := range uint64(500) {
		rng, b := rand.New(rand.NewPCG(seed, 0)), newBuilder()
		shape, width := design.Shape{Signed: rng.IntN(2) == 0}, 1
		for range rng.IntN(4) {
			left := rng.IntN(5) - 2
			r := design.Range{Left: left, Right: left + rng.IntN(5) - 2}
			shape.Packed, width = append(shape.Packed, r), width*r.Size()
		}
		name := "u.r"
		if rng.IntN(2) == 0 {
			name, shape.Unpacked = "u.r[-1]", []design.Range{{Left: -1, Right: -1}}
		}
		word := b.register(name, width)
		b.name(name+"[0]", b.AddInput("")) // an escaped name that looks like a select
		if rng.IntN(2) == 0 {
			word = append(slices.DeleteFunc(slices.Clone(word), func(netlist.Lit) bool { return rng.IntN(3) == 0 }), word[0])
		}
		b.name("goal", b.And(b.AddInput(""), b.All(word...)))
		d := &design.Design{Netlist: b.Netlist, Source: design.Source{Top: "top", Shapes: map[string]design.Shape{"u.r": shape}}}
		g, err := goal.Compile(d, claim.Claim{Kind: claim.Often, Subject: claim.Text{Value: "goal"}, Released: seed%4 == 0})
		if err != nil {
			t.Fatal(err)
		}
		for _, r := range structure.Find(t.Context(), g) {
			terms := append(slices.Clone(r.Aliases), r.Term)
			for i := range r.Width() {
				terms = append(terms, r.Bit(i))
			}
			for _, term := range terms {
				if v, err := g.Value(claim.Text{Value: term.Text()}); err != nil || v.Signed || !slices.Equal(v.Bits, term.Bits()) {
					t.Fatalf("seed %d: %s of %+v is %+v, want %v (%v)", seed, term.Text(), shape, v, term.Bits(), err)
				}
			}
		}
	}
}
