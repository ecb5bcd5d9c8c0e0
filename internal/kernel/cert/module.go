package cert

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/netlist"
)

// The functions that a module defines. Each takes a property and an instance.
const (
	RankFunction   = "rank"
	InsideFunction = "inside"
)

// maxInstances bounds the work that nested modules can ask for.
const maxInstances = 1 << 16

// Module defines rank(Name, instance) and inside(Name, instance). It claims nothing:
// they are functions of a step like any other expression, and no claim can use them.
type Module struct {
	Name string
	// Signals gives the width of each signal that an instance must have.
	Signals   map[string]int
	Invariant []string
	Ranking   []Rank
}

// ModuleOf returns the ranking of c, a certificate for d, as a module called name.
func ModuleOf(d *design.Design, c *Certificate, name string) (Module, error) {
	g, err := goal.Compile(d, c.Claimed())
	if err != nil {
		return Module{}, err
	}
	c.Define(g)
	registers, definitions := c.Ghosts()
	if err := g.AddRegisters(registers, definitions...); err != nil {
		return Module{}, err
	}
	// A module has no definitions, so they are written out.
	inline := func(text string) string {
		text, tooLong := claim.Inline(text, definitions)
		err = cmp.Or(err, tooLong)
		return text
	}
	var plain Certificate
	for _, text := range c.Invariant {
		plain.Invariant = append(plain.Invariant, inline(text))
	}
	for _, r := range c.Ranking {
		own := Rank{Node{}, slices.Clone(r.Descriptor)}
		for term, value := range r.Node {
			own.Node[inline(term)] = value
		}
		for i := 1; i < len(r.Descriptor)-1; i += 2 {
			own.Descriptor[i].Name = inline(r.Descriptor[i].Name)
		}
		plain.Ranking = append(plain.Ranking, own)
	}
	if err != nil {
		return Module{}, err
	}
	signals, err := g.Reads(plain.Expressions())
	return Module{name, signals, plain.Invariant, plain.Ranking}, err
}

// Define lets the expressions that g compiles from now on use the chain's modules.
func (c Chain) Define(g *goal.Goal) {
	g.Define(func(g *goal.Goal) goal.Functions {
		l := &library{goal: g, instances: map[[2]string]instance{}}
		return l.functions(c.Modules, "")
	})
}

// library builds each instance of a module once.
type library struct {
	goal      *goal.Goal
	instances map[[2]string]instance
}

type instance struct {
	rank   netlist.Vec
	inside netlist.Lit
}

// functions serves the expressions of the instance whose names begin with prefix.
func (l *library) functions(modules []Module, prefix string) goal.Functions {
	return func(function string, args []string) (netlist.Vec, error) {
		if function != RankFunction && function != InsideFunction {
			return nil, fmt.Errorf("there is no function %s", function)
		}
		if len(args) != 2 || args[1] == "" {
			return nil, fmt.Errorf("%s takes a property and an instance, such as %[1]s(ends, core[0])", function)
		}
		i := slices.IndexFunc(modules, func(m Module) bool { return m.Name == args[0] })
		if i < 0 {
			return nil, fmt.Errorf("there is no ranking of a property %q", args[0])
		}
		key := [2]string{args[0], prefix + args[1]}
		built, ok := l.instances[key]
		if !ok {
			var err error
			// A module sees only those before it, so none is defined by itself.
			if built, err = l.build(modules[i], key[1], modules[:i]); err != nil {
				return nil, fmt.Errorf("%s(%s, %s): %w", function, args[0], args[1], err)
			}
			l.instances[key] = built
		}
		if function == InsideFunction {
			return netlist.Vec{built.inside}, nil
		}
		return built.rank, nil
	}
}

func (l *library) build(m Module, name string, earlier []Module) (instance, error) {
	if len(l.instances) >= maxInstances {
		return instance{}, fmt.Errorf("there are more than %d instances", maxInstances)
	}
	scope, err := l.goal.Instance(name, m.Signals, l.functions(earlier, name+"."))
	if err != nil {
		return instance{}, err
	}
	n := l.goal.Netlist
	b := binder{n: n, compile: func(text, _ string) (netlist.Vec, error) { return expr.Compile(text, scope) }}
	invariant, top, err := b.bind(m.Invariant, m.Ranking)
	if err != nil {
		return instance{}, err
	}
	inside := netlist.False
	for _, c := range top {
		inside = n.Or(inside, c.Inside)
	}
	for _, clause := range invariant {
		inside = n.And(inside, clause.Lit)
	}
	if len(top) == 0 {
		return instance{netlist.Vec{netlist.False}, inside}, nil
	}
	return instance{pack(n, top), inside}, nil
}

// pack returns the rank among siblings as one word: the highest number whose component
// holds the step, above that component's measure, above the rank among its parts.
// Outside all components it is 0.
func pack(n *netlist.Netlist, siblings []*Component) netlist.Vec {
	if len(siblings) == 0 {
		return nil
	}
	number := make(netlist.Vec, bits.Len(uint(siblings[len(siblings)-1].Number)))
	var rest netlist.Vec
	for _, c := range siblings {
		own := slices.Concat(pack(n, c.Parts), c.Measure)
		width := max(len(own), len(rest))
		rest = n.Select(c.Inside, own.Extend(width, netlist.False), rest.Extend(width, netlist.False))
		number = n.Select(c.Inside, netlist.Uint(uint64(c.Number), len(number)), number)
	}
	return slices.Concat(rest, number)
}
