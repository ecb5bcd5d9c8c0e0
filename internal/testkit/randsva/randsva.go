// Package randsva draws small circuits, and properties in SVA about them.
package randsva

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/netlist"
)

// Inputs counts those of a circuit.
const Inputs = 2

// Circuit returns a design with the inputs a and b, the latch c, and a gate d that may read a hidden latch too.
func Circuit(r *rand.Rand) *design.Design {
	n := netlist.New()
	lits := netlist.Vec{n.AddInput("a"), n.AddInput("b"), n.AddLatch("c"), n.AddLatch("")}
	pick := func() netlist.Lit { return lits[r.IntN(len(lits))].NotIf(r.IntN(2) == 0) }
	gate := func() netlist.Lit { return n.Mux(pick(), pick(), pick()) }
	for i := range n.Latches {
		n.Latches[i].Next, n.Latches[i].Init = gate(), netlist.Lit(r.IntN(2))
	}
	for i, l := range append(lits[:3:3], gate()) {
		n.AddWord(netlist.Word{Name: "abcd"[i : i+1], Bits: netlist.Vec{l}})
	}
	return &design.Design{Path: "random", InMemory: true, Netlist: n}
}

// Property returns a closed text with about size operators. It may break a rule of IEEE 1800, such
// as that a sequence must be able to match.
func Property(r *rand.Rand, size int) string {
	d := drawer{r, r.IntN(5) == 0}
	text := d.maybe(5, "initial ")
	if d.local {
		text += d.of("bit v = a; ", "bit v = a; ", "bit v; ", "logic [1:0] v = 0; ")
	}
	return text + d.maybe(5, "@($global_clock iff "+d.signal()+") ") + d.maybe(5, "disable iff ("+d.signal()+") ") + d.property(size)
}

type drawer struct {
	*rand.Rand
	local bool
}

func (d drawer) of(texts ...string) string { return texts[d.IntN(len(texts))] }

func (d drawer) maybe(oneIn int, text string) string {
	if d.IntN(oneIn) > 0 {
		return ""
	}
	return text
}

func (d drawer) signal() string { return d.maybe(3, "!") + d.of("a", "b", "a", "b", "c", "d") }

func (d drawer) boolean() string {
	if d.local && d.IntN(3) == 0 {
		return d.of("v == a", "v != b", "v", "v[0] != c")
	}
	s := d.signal
	return d.of(s(), s(), s(), s(), s(), s(), s(), s(), s()+" || "+s(), s()+" && "+s(), d.of("1", "1", "0"), d.of("$rose(a)", "$past(b)", "$stable(c)"))
}

func (d drawer) span(unbounded bool) string {
	low := d.IntN(3) + d.IntN(2)*d.IntN(2)
	if unbounded && d.IntN(3) == 0 {
		return fmt.Sprintf("%d:$", low)
	}
	return fmt.Sprintf("%d:%d", low, low+d.IntN(2)*d.IntN(5))
}

// fill puts operands in place of the capital letters of form.
func (d drawer) fill(form string, size int) string {
	left := d.IntN(size)
	sizes := []int{left, size - 1 - left}
	if strings.Count(form, "S")+strings.Count(form, "P") == 1 {
		sizes[0] = size - 1
	}
	var text strings.Builder
	for _, letter := range form {
		switch letter {
		case 'S', 'P':
			operand := d.sequence
			if letter == 'P' {
				operand = d.property
			}
			text.WriteString("(" + operand(sizes[0]) + ")")
			sizes = sizes[1:]
		case 'B':
			text.WriteString(d.boolean())
		case 'C':
			text.WriteString(d.signal())
		case 'U', 'R':
			text.WriteString(d.span(letter == 'U'))
		case 'N':
			fmt.Fprint(&text, d.IntN(4))
		default:
			text.WriteRune(letter)
		}
	}
	return text.String()
}

func (d drawer) sequence(size int) string {
	switch {
	case d.local && d.IntN(4) == 0:
		return "(" + d.sequence(size) + ", " + d.of("v = a", "v = b", "v++", "v ^= c") + ")"
	case size == 0:
		return d.boolean()
	}
	return d.fill(d.of("S ##N S", "S ##1 S", "S ##[U] S", "S ##[U] S", "##[U] S", "S[*U]", "S[*U]", "S ##1 B[->U]", "B[=U] ##N S", "S or S",
		"S and S", "S intersect S", "S within S", "B throughout S", "first_match(S)", "first_match(S) ##N S"), size)
}

func (d drawer) property(size int) string {
	if size == 0 || d.IntN(8) == 0 {
		return d.sequence(size)
	}
	return d.fill(d.of("S |-> P", "S |=> P", "B |-> P", "B |=> P", "S #-# P", "S #=# P", "strong(S)", "strong(S)", "weak(S)", "not P", "not P",
		"P and P", "P or P", "P implies P", "P iff P", "if (B) P", "if (B) P else P", "P until P", "P s_until P", "P until_with P",
		"P s_until_with P", "nexttime [N] P", "s_nexttime [N] P", "always P", "always [U] P", "s_always [R] P", "eventually [R] P",
		"s_eventually P", "s_eventually P", "s_eventually [U] P", d.of("accept_on", "reject_on")+" (C) P", d.of("sync_accept_on", "sync_reject_on")+" (C) P"), size)
}

// Case returns a circuit and an assertion about it that compiles, perhaps with an assumption.
func Case(seed uint64) (*design.Design, claim.Claim) {
	for r := rand.New(rand.NewPCG(seed, 0)); ; {
		d, p := Circuit(r), claim.Of(claim.Assert, Property(r, 1+r.IntN(3)))
		if r.IntN(2) == 0 {
			p.Assume = []claim.Text{{Value: Property(r, 1+r.IntN(3))}}
		}
		if _, err := goal.Compile(d, p); err == nil {
			return d, p
		}
	}
}
