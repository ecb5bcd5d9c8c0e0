package cert

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/netlist"
)

// Proof is a certificate bound to a design: all of it as gates of one netlist.
// It is well formed, but not yet known to be true.
type Proof struct {
	Goal      *goal.Goal
	Invariant []netlist.Signal
	// Top lists the outermost components, lowest number first.
	Top []*Component
	// Uses are the proofs of the goal's lemmas, and of theirs.
	Uses []*Proof

	// sums has those of the equations in Invariant, by their index.
	sums   map[int]sum
	prefix string // of the names of its obligations
	bound  *bounding
}

// Component is the set of nodes whose descriptors agree up to one number.
type Component struct {
	// Prefix is what the descriptors share, up to and including Number.
	Prefix Descriptor
	Number int
	// Inside holds in the steps that lie in one of the nodes.
	Inside netlist.Lit
	// Follower is the entry after Number. It names Measure if there are Parts.
	Follower Entry
	Measure  netlist.Vec
	Parts    []*Component
	// Fair indexes the goal's signal that ends the descriptors, or is -1.
	Fair int
}

// Bind compiles c against d. It fails if c is malformed or names what d lacks.
func Bind(d *design.Design, c *Certificate) (*Proof, error) { return bind(context.Background(), d, c) }

func bind(ctx context.Context, d *design.Design, c *Certificate) (*Proof, error) {
	uses, err := c.bindUses(ctx, d, c.Format)
	if err != nil {
		return nil, err
	}
	p, err := bindOne(ctx, d, c, c.Chain, uses, c.Format)
	if err != nil {
		return nil, err
	}
	p.Uses = uses
	return p, nil
}

// bindOne binds the claim and the ranking of c, with the modules of chain and the claims of uses.
func bindOne(ctx context.Context, d *design.Design, c *Certificate, chain Chain, uses []*Proof, format int) (*Proof, error) {
	g, err := goal.CompileContext(ctx, d, c.claimedIn(format))
	if err != nil {
		return nil, err
	}
	var used []*goal.Goal
	for _, u := range uses {
		used = append(used, u.Goal)
	}
	if err := grant(ctx, g, used, c.Lemmas); err != nil {
		return nil, err
	}
	chain.Define(g)
	// These come after the claim and its lemmas are compiled, which so cannot read them.
	registers, definitions := c.Ghosts()
	if err := g.AddRegisters(registers, definitions...); err != nil {
		return nil, err
	}
	b := binder{n: g.Netlist, goal: g, compile: func(text, part string) (netlist.Vec, error) {
		return g.Expression(claim.Text{Value: text, Place: "the certificate's " + part})
	}}
	p := &Proof{Goal: g}
	if p.Invariant, p.Top, err = b.bind(c.Invariant, c.Ranking); err != nil {
		return nil, err
	}
	p.findSums()
	if c.Bound != nil {
		err = p.bindBound(ctx, c, chain, uses)
	}
	return p, err
}

// binder turns an invariant and a ranking into gates.
type binder struct {
	n *netlist.Netlist
	// goal is nil for a module, whose fairness signals play no part.
	goal    *goal.Goal
	compile func(text, part string) (netlist.Vec, error)
	terms   map[string]netlist.Vec
}

func (b *binder) bind(clauses []string, ranks []Rank) (invariant []netlist.Signal, top []*Component, err error) {
	b.terms = map[string]netlist.Vec{}
	for i, text := range clauses {
		bits, err := b.compile(text, fmt.Sprintf("invariant %d", i+1))
		if err != nil {
			return nil, nil, err
		}
		invariant = append(invariant, netlist.Signal{Name: text, Lit: b.n.Any(bits...)})
	}
	for i, r := range ranks {
		if err := checkShape(r.Descriptor); err != nil {
			return nil, nil, fmt.Errorf("the descriptor %v of node %d %w", r.Descriptor, i+1, err)
		}
	}
	top, err = b.components(ranks, 0)
	return invariant, top, err
}

func checkShape(d Descriptor) error {
	if len(d) == 0 || len(d)%2 == 1 {
		return fmt.Errorf("has %d entries; it needs pairs of a number and what follows it", len(d))
	}
	for i, e := range d {
		switch last := i == len(d)-1; {
		case i%2 == 0 && (e.Name != "" || e.Number < 1):
			return fmt.Errorf("needs a positive number as entry %d", i+1)
		case i%2 == 1 && e.Name == "" && (!last || e.Number != 0):
			return fmt.Errorf("needs a name as entry %d", i+1)
		}
	}
	return nil
}

// components groups ranks, which agree before the entry at, by that entry.
func (b *binder) components(ranks []Rank, at int) ([]*Component, error) {
	byNumber := map[int][]Rank{}
	for _, r := range ranks {
		byNumber[r.Descriptor[at].Number] = append(byNumber[r.Descriptor[at].Number], r)
	}
	var list []*Component
	for _, number := range slices.Sorted(maps.Keys(byNumber)) {
		c, err := b.component(byNumber[number], at)
		if err != nil {
			return nil, err
		}
		list = append(list, c)
	}
	return list, nil
}

func (b *binder) component(ranks []Rank, at int) (c *Component, err error) {
	n, first := b.n, ranks[0].Descriptor
	c = &Component{Prefix: first[:at+1], Number: first[at].Number, Follower: first[at+1], Fair: -1}
	ends := len(first) == at+2
	for _, r := range ranks {
		if r.Descriptor[at+1] != c.Follower || ends != (len(r.Descriptor) == at+2) {
			return nil, fmt.Errorf("the descriptors %v and %v cannot be compared", first, r.Descriptor)
		}
	}
	if !ends {
		if c.Measure, err = b.term(c.Follower.Name); err != nil {
			return nil, err
		}
		c.Parts, err = b.components(ranks, at+2)
		for _, part := range c.Parts {
			c.Inside = n.Or(c.Inside, part.Inside)
		}
		return c, err
	}
	if name := c.Follower.Name; name != "" && b.goal != nil {
		c.Fair = slices.IndexFunc(b.goal.Fair, func(f netlist.Signal) bool { return f.Name == name })
		if c.Fair < 0 {
			return nil, fmt.Errorf("the descriptor %v ends in %q, which is no fairness or justice signal of the claim", first, name)
		}
	}
	for _, r := range ranks {
		inside, err := b.node(r.Node)
		if err != nil {
			return nil, err
		}
		c.Inside = n.Or(c.Inside, inside)
	}
	return c, nil
}

func (b *binder) node(node Node) (netlist.Lit, error) {
	n, inside := b.n, netlist.True
	for _, text := range slices.Sorted(maps.Keys(node)) {
		bits, err := b.term(text)
		if err != nil {
			return 0, err
		}
		value, ok := goal.Decimal(node[text], len(bits))
		if !ok {
			return 0, fmt.Errorf("%.40q is no value of the %d-bit term %s", node[text], len(bits), text)
		}
		inside = n.And(inside, n.Equal(bits, value))
	}
	return inside, nil
}

func (b *binder) term(text string) (bits netlist.Vec, err error) {
	if bits = b.terms[text]; bits == nil {
		bits, err = b.compile(text, "ranking")
		b.terms[text] = bits
	}
	return bits, err
}
