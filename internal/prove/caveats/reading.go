package caveats

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/front/reading"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// readingConflicts bounds each query about the readings of an expression.
const readingConflicts = 5000

// role is what a condition does in a property.
type role int

const (
	// roleClaim counts in every step, and roleAfterReset only outside the reset.
	roleClaim role = iota
	roleAfterReset
	roleRelation
	roleFair
	roleAssume
	roleReset
)

// stated is a condition of a claim or an assumption.
type stated struct {
	claim.Text
	role role
}

func statedIn(p spec.Property) []stated {
	afterReset := roleAfterReset
	if p.Released {
		afterReset = roleClaim
	}
	list := []stated{{p.When, afterReset}}
	switch p.Kind {
	case claim.Builtin, claim.Assert, claim.Cover: // SVA has one reading
	case claim.Reaches:
		list = append(list, stated{p.Subject, roleClaim})
	case claim.WellFounded:
		list = append(list, stated{p.Subject, roleRelation})
	default:
		list = append(list, stated{p.Subject, afterReset})
	}
	list = append(list, stated{p.Reset, roleReset})
	for _, text := range p.Assume {
		if !goal.IsTemporal(p.Claim, text) {
			list = append(list, stated{text, roleAssume})
		}
	}
	for _, text := range p.Fair {
		list = append(list, stated{text, roleFair})
	}
	return slices.DeleteFunc(list, func(s stated) bool { return s.Value == "" })
}

// suspect is a condition whose two readings differ for some values of its signals, or
// were not shown to agree.
type suspect struct {
	stated
	tree *expr.Tree
	// mayBeX says that IEEE 1800 can give it x.
	mayBeX bool
}

// misreadings returns a caveat for each condition of p's claim and assumptions that its
// writer may have meant otherwise. A property that does not compile has none. Once ctx has
// ended, only equal gates show two readings to agree.
func misreadings(ctx context.Context, d *design.Design, p spec.Property, solver sat.Factory) (caveats []caveat.Caveat) {
	add := func(kind caveat.Kind, s stated, message string) {
		if c := (caveat.Caveat{Kind: kind, Message: message, Source: lineOf(s.Place)}); !slices.Contains(caveats, c) {
			caveats = append(caveats, c)
		}
	}
	var suspects []suspect
	for _, s := range statedIn(p) {
		tree, err := expr.Parse(s.Value)
		if err != nil {
			return nil
		}
		scope, positions := reading.LooseScope(d, p.Claim, s.role == roleRelation)
		_, differs, unknown, err := reading.Compare(tree, scope)
		if err != nil {
			return nil
		}
		for _, name := range positions() {
			add(caveat.Position, s, positionMessage(d, name))
		}
		if !never(ctx, scope.Netlist(), differs, solver) {
			suspects = append(suspects, suspect{s, tree, !never(ctx, scope.Netlist(), unknown, solver)})
		}
	}
	for i, s := range suspects {
		if agree, settled := readingsAgree(ctx, d, p, suspects, i, solver); !agree {
			scope, _ := reading.LooseScope(d, p.Claim, s.role == roleRelation)
			spellings := reading.Respell(oneLine(s.Value), scope, func(l netlist.Lit) bool { return never(ctx, scope.Netlist(), l, solver) })
			add(caveat.Reading, s.stated, s.message(settled, spellings))
		}
	}
	return caveats
}

// never reports whether a short query shows l false for all inputs and latches.
func never(ctx context.Context, n *netlist.Netlist, l netlist.Lit, solver sat.Factory) bool {
	if l <= netlist.True {
		return l == netlist.False
	}
	s := solver()
	defer s.Close()
	e := bmc.NewEncoder(n, s)
	return e.Solver.Solve(ctx, readingConflicts, e.Lit(l)) == sat.Unsat
}

func (s suspect) message(settled bool, to reading.Spellings) string {
	const longest = 200
	text := []rune(strings.Map(visible, oneLine(s.Value)))
	if len(text) > longest {
		text = append(text[:longest], []rune("...")...)
	}
	message := fmt.Sprintf("Verilog gives `%s` another value in a reachable step", string(text))
	if !settled {
		message = fmt.Sprintf("Verilog gives `%s` another value in a step that may be reachable", string(text))
	}
	verilog := "Verilog's"
	if s.mayBeX {
		message += " (a select out of range or a division by zero is x there)"
		if verilog += ", with x as false"; to.Partial {
			verilog = "Verilog's wherever that is not x"
		}
	}
	var ways []string
	if to.Own != "" {
		ways = append(ways, "`"+to.Own+"` for the meaning that was checked")
	}
	if to.IEEE != "" {
		ways = append(ways, "`"+to.IEEE+"` for "+verilog)
	}
	if ways == nil {
		return message + "; give each number a size, each sum its own braces, and each variable select a guard"
	}
	return message + "; write " + strings.Map(visible, strings.Join(ways, ", or "))
}

func positionMessage(d *design.Design, name string) string {
	n, bit := d.Netlist, d.Signals(name)[0].Bits[0]
	index, _ := strconv.Atoi(name[1:])
	var list, called string
	switch name[0] {
	case 'l':
		list, called = "latch", n.Latch(bit).Name
	case 'i':
		list, called = "input", n.Inputs[n.Position(bit.Var())].Name
	default:
		list, called = "output", n.Outputs[index].Name
	}
	if called != "" {
		called = " (" + strings.TrimSpace(expr.Quote(called)) + ")"
	}
	return fmt.Sprintf("the design has no signal `%s`, so that was taken as %s %d%s; write `$%[1]s` if the position is meant", name, list, index, called)
}

var (
	lineBreak = regexp.MustCompile(`\s*[\t\n\r\f\v]\s*`)
	filePlace = regexp.MustCompile(`^(.+:\d+):\d+$`)
)

func oneLine(text string) string { return strings.TrimSpace(lineBreak.ReplaceAllString(text, " ")) }

func visible(r rune) rune {
	if unicode.IsPrint(r) {
		return r
	}
	return unicode.ReplacementChar
}

// lineOf returns "file:line" for the place of a text in a file, and "" for a flag's.
func lineOf(place string) string {
	if match := filePlace.FindStringSubmatch(place); match != nil {
		return match[1]
	}
	return ""
}
