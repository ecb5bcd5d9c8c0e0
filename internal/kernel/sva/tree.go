package sva

import (
	"fmt"
	"iter"
	"strings"
)

// Property is what an assertion, an assumption or a cover states.
type Property struct {
	// Initial says that there is one attempt, at the first tick. Otherwise each tick begins one.
	Initial bool
	// Locals are its local variables.
	Locals []*Local
	// Clock is the event, such as "posedge clk", and Disable the condition of disable iff.
	// Either may be empty.
	Clock, Disable Expr
	Body           *Node
}

// Local is a local variable. An initial value has become an assignment in the tree.
type Local struct {
	// Name is that of the source, then "$" and a number that makes it unique.
	Name string
	Type Expr
}

// Assignment is a match item. One such as v += 2 has become v = (v) + (2).
type Assignment struct {
	To    *Local
	Value Expr
}

// Op is an operator, as it is spelt.
type Op string

// The operators of sequences, and the fields of a [Node] that each has.
const (
	Boolean        Op = ""            // Expr
	Delay          Op = "##"          // X, which may be nil; the range; Y
	Repeat         Op = "[*"          // X, the range
	Goto           Op = "[->"         // Expr, the range
	Nonconsecutive Op = "[="          // Expr, the range
	Throughout     Op = "throughout"  // Expr, X
	Within         Op = "within"      // X, Y
	Intersect      Op = "intersect"   // X, Y
	Both           Op = "and"         // X, Y; of properties unless both are sequences
	Either         Op = "or"          // the same
	FirstMatch     Op = "first_match" // X
	Assign         Op = ","           // X, Items
)

// The operators of properties.
const (
	Strong         Op = "strong"  // X
	Weak           Op = "weak"    // X
	Not            Op = "not"     // X
	If             Op = "if"      // Expr, X; Y, which may be nil
	Implies        Op = "implies" // X, Y, as have those down to SUntilWith
	Iff            Op = "iff"
	Overlapping    Op = "|->"
	Nonoverlapping Op = "|=>"
	FollowedBy     Op = "#-#"
	FollowedNext   Op = "#=#"
	Until          Op = "until"
	SUntil         Op = "s_until"
	UntilWith      Op = "until_with"
	SUntilWith     Op = "s_until_with"
	Nexttime       Op = "nexttime" // the range and X, as have those down to SEventually
	SNexttime      Op = "s_nexttime"
	Always         Op = "always"
	SAlways        Op = "s_always"
	Eventually     Op = "eventually"
	SEventually    Op = "s_eventually"
	AcceptOn       Op = "accept_on" // Expr and X, as have the rest
	RejectOn       Op = "reject_on"
	SyncAcceptOn   Op = "sync_accept_on"
	SyncRejectOn   Op = "sync_reject_on"

	disable Op = "disable" // which only the parser sees
)

// Unbounded is the High of a range that ends in $.
const Unbounded = -1

// Node is an operator and its operands.
type Node struct {
	Op Op
	// Pos is the offset of the operator, or of a Boolean's first token.
	Pos  int
	X, Y *Node
	Expr Expr
	// Min and Max are the range, also where the text leaves it out. Max is "$", or empty if it
	// is Min. [Closed] gives their values to Low and High.
	Min, Max  Expr
	Low, High int
	Items     []Assignment
}

// IsSequence reports whether n is a sequence, and not only a property.
func (n *Node) IsSequence() bool {
	switch n.Op {
	case Both, Either:
		return n.Y.IsSequence() && n.X.IsSequence()
	case Boolean, Delay, Repeat, Goto, Nonconsecutive, Throughout, Within, Intersect, FirstMatch, Assign:
		return true
	default:
		return false
	}
}

// All yields n and the nodes below it, each before its operands.
func (n *Node) All() iter.Seq[*Node] { return func(yield func(*Node) bool) { n.walk(yield) } }

func (n *Node) walk(yield func(*Node) bool) bool {
	return n == nil || yield(n) && n.X.walk(yield) && n.Y.walk(yield)
}

// Role says what an expression is for.
type Role int

// The roles.
const (
	// Condition is true if it is neither 0 nor x.
	Condition Role = iota
	// Bound is a constant.
	Bound
	// Value is assigned to a local variable.
	Value
)

// Exprs yields each expression of the body and the disable condition, to read or to replace.
// It leaves out the clock, the types of local variables, and a bound that is "$".
func (p *Property) Exprs() iter.Seq2[*Expr, Role] {
	return func(yield func(*Expr, Role) bool) {
		give := func(e *Expr, role Role) bool { return len(*e) == 0 || role == Bound && e.Is("$") || yield(e, role) }
		if !give(&p.Disable, Condition) {
			return
		}
		for n := range p.Body.All() {
			if !give(&n.Expr, Condition) || !give(&n.Min, Bound) || !give(&n.Max, Bound) {
				return
			}
			for i := range n.Items {
				if !give(&n.Items[i].Value, Value) {
					return
				}
			}
		}
	}
}

// Enable confines p to the attempts that begin with the condition, as for a statement under an
// if. A cover is not met by the others, and an assertion or an assumption is not broken by them.
func (p *Property) Enable(condition Expr, cover bool) {
	p.Body = &Node{Op: Overlapping, Pos: p.Body.Pos, X: &Node{Pos: p.Body.Pos, Expr: condition}, Y: p.Body}
	if cover {
		p.Body.Op = FollowedBy
	}
}

// String returns the text that [Closed] reads as p.
func (p *Property) String() string {
	var text strings.Builder
	if p.Initial {
		text.WriteString("initial ")
	}
	for _, l := range p.Locals {
		fmt.Fprintf(&text, "%s %s; ", l.Type, l.Name)
	}
	if len(p.Clock) > 0 {
		fmt.Fprintf(&text, "@(%s) ", p.Clock)
	}
	if len(p.Disable) > 0 {
		fmt.Fprintf(&text, "disable iff (%s) ", p.Disable)
	}
	return text.String() + p.Body.String()
}

// String spells n, with parentheses around each operand that has an operator.
func (n *Node) String() string {
	switch n.Op {
	case Boolean:
		return n.Expr.String()
	case Delay:
		delay := "##[" + n.span() + "] "
		if len(n.Max) == 0 {
			delay = "##" + bound(n.Min) + " "
		}
		if n.X == nil {
			return delay + n.Y.operand()
		} else if n.X.Op == Delay && n.X.X != nil {
			return n.X.String() + " " + delay + n.Y.operand()
		}
		return n.X.operand() + " " + delay + n.Y.operand()
	case Repeat:
		return n.X.operand() + " [*" + n.span() + "]"
	case Goto, Nonconsecutive:
		return n.Expr.String() + " " + string(n.Op) + n.span() + "]"
	case Throughout:
		return n.Expr.String() + " throughout " + n.X.operand()
	case FirstMatch, Strong, Weak:
		return fmt.Sprintf("%s(%s)", n.Op, n.X)
	case Assign:
		text := "(" + n.X.String()
		for _, item := range n.Items {
			text += ", " + item.To.Name + " = " + item.Value.String()
		}
		return text + ")"
	case If, AcceptOn, RejectOn, SyncAcceptOn, SyncRejectOn:
		text := fmt.Sprintf("%s (%s) %s", n.Op, n.Expr, n.X.operand())
		if n.Y != nil {
			text += " else " + n.Y.operand()
		}
		return text
	default:
		if n.Y != nil {
			return n.X.operand() + " " + string(n.Op) + " " + n.Y.operand()
		} else if len(n.Min) == 0 || n.Min.Is("0") && n.Max.Is("$") {
			return string(n.Op) + " " + n.X.operand()
		}
		return string(n.Op) + " [" + n.span() + "] " + n.X.operand()
	}
}

func (n *Node) operand() string {
	switch n.Op {
	case Boolean, Assign, FirstMatch, Strong, Weak:
		return n.String()
	default:
		return "(" + n.String() + ")"
	}
}

func (n *Node) span() string {
	if len(n.Max) == 0 {
		return bound(n.Min)
	}
	return bound(n.Min) + ":" + bound(n.Max)
}

func bound(e Expr) string {
	if e = e.Bare(); len(e) == 1 {
		return e.String()
	}
	return "(" + e.String() + ")"
}
