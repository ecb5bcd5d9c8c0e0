package goal

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/netlist"
)

// builtin is a property of a design's file.
type builtin struct {
	id, name string
	bad      bool
	index    int
}

func (b builtin) label() string {
	if b.name == "" {
		return b.id
	}
	return fmt.Sprintf("%s (%s)", b.id, b.name)
}

func justiceAt(n *netlist.Netlist, i int) builtin {
	return builtin{"j" + strconv.Itoa(i), n.Justice[i].Name, false, i}
}

func badAt(n *netlist.Netlist, i int) builtin {
	return builtin{"b" + strconv.Itoa(i), n.Bad[i].Name, true, i}
}

func builtins(n *netlist.Netlist) []builtin {
	var all []builtin
	for i := range n.Justice {
		all = append(all, justiceAt(n, i))
	}
	for i := range n.Bad {
		all = append(all, badAt(n, i))
	}
	return all
}

// Builtins returns the ids of the file's own properties: j0, j1, ..., b0, ...
func Builtins(n *netlist.Netlist) []string {
	var ids []string
	for _, b := range builtins(n) {
		ids = append(ids, b.id)
	}
	return ids
}

// findBuiltin finds a property by its id, or else by its name in the file, or else by its alias.
func findBuiltin(d *design.Design, wanted string) (builtin, error) {
	n := d.Netlist
	if i, err := strconv.Atoi(wanted[min(1, len(wanted)):]); err == nil && i >= 0 {
		if i < len(n.Justice) && justiceAt(n, i).id == wanted {
			return justiceAt(n, i), nil
		}
		if i < len(n.Bad) && badAt(n, i).id == wanted {
			return badAt(n, i), nil
		}
	}
	var named, aliased []builtin
	var labels []string
	for _, b := range builtins(n) {
		if b.name == wanted {
			named = append(named, b)
		} else if b.statement(d).Alias == wanted {
			aliased = append(aliased, b)
		}
		labels = append(labels, b.label())
	}
	if named == nil {
		named = aliased
	}
	const shown = 12
	switch {
	case len(named) == 1:
		return named[0], nil
	case len(named) > 1:
		return builtin{}, fmt.Errorf("%d properties are called %q; choose one by position, such as %s", len(named), wanted, named[0].id)
	case len(labels) == 0:
		return builtin{}, fmt.Errorf("there is no property %q: the file has none of its own", wanted)
	case len(labels) > shown:
		labels = append(labels[:shown], "...")
	}
	return builtin{}, fmt.Errorf("there is no property %q; the file has %s", wanted, strings.Join(labels, ", "))
}

// builtinOf returns the property of the file that p is, if it is one.
func builtinOf(d *design.Design, p claim.Claim) (b builtin, ok bool) {
	if p.Kind != claim.Builtin {
		return b, false
	}
	b, err := findBuiltin(d, p.Subject.Value)
	return b, err == nil
}

// IsLiveness reports whether p is about runs, and not about reachable steps.
func IsLiveness(d *design.Design, p claim.Claim) bool {
	if p.Limit != "" {
		return false
	}
	if p.Kind == claim.Assert || p.Kind == claim.Cover {
		tree := PropertyOf(d, p)
		return tree != nil && !isSafety(d, tree, DirectiveOf(d, p))
	}
	b, _ := builtinOf(d, p)
	return !b.bad && p.Kind != claim.Always && p.Kind != claim.WellFounded
}

// IDOf returns "j0", "b1" or the like if p is a property of the file, and else "".
func IDOf(d *design.Design, p claim.Claim) string {
	b, _ := builtinOf(d, p)
	return b.id
}

// LabelOf returns the name that the design gives p, or "".
func LabelOf(d *design.Design, p claim.Claim) string {
	b, _ := builtinOf(d, p)
	return b.name
}

// StatementOf returns the assertion of the source that p is. If there is none, the result
// has no text and is made in every step.
func StatementOf(d *design.Design, p claim.Claim) design.Statement {
	if b, ok := builtinOf(d, p); ok {
		return b.statement(d)
	}
	return statementAt(nil, 0)
}

func (b builtin) statement(d *design.Design) design.Statement {
	if b.bad {
		return statementAt(d.Source.Bad, b.index)
	}
	return statementAt(d.Source.Justice, b.index)
}

func statementAt(list []design.Statement, i int) design.Statement {
	if i < len(list) {
		return list[i]
	}
	return design.Statement{Trigger: netlist.True}
}

func (g *Goal) builtin(name string) error {
	n := g.Design.Netlist
	b, err := findBuiltin(g.Design, name)
	if err != nil {
		return fmt.Errorf("%s: %w", g.Design.Path, err)
	}
	if b.statement(g.Design).SVA != nil { // The netlist only keeps its place.
		return nil
	}
	g.Builtin = b.id
	if b.bad {
		g.Good, g.Bad = netlist.True, g.Cone.Import(n.Bad[b.index].Lit)
		return nil
	}
	lits := n.Justice[b.index].Lits
	g.Justice = len(lits)
	imported := make(netlist.Vec, len(lits))
	for i, l := range lits {
		imported[i] = g.Cone.Import(l)
	}
	g.addFairSet(b.id, imported)
	return nil
}

// addFairSet adds signals under one name, with an index each if there are several.
func (g *Goal) addFairSet(name string, signals netlist.Vec) {
	for i, l := range signals {
		if len(signals) > 1 {
			g.addFair(fmt.Sprintf("%s[%d]", name, i), l)
		} else {
			g.addFair(name, l)
		}
	}
}
