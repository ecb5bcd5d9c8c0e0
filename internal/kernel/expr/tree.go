package expr

import (
	"math/big"
	"slices"
)

// Tree is a parsed expression. Elaboration does not change it.
type Tree struct {
	Text string
	Root Node
}

// Node is a pointer to one of the types below that hold a [Span].
//
// A chain of operators is as deep as it is long: walk it with [Binary.Chain] or
// [Conditional.Chain], and not by recursion.
type Node interface{ Place() Span }

// Span is a stretch of the text, in bytes.
type Span struct{ Start, End int }

// Place returns s.
func (s Span) Place() Span { return s }

// Name is a signal or an array.
type Name struct {
	Span
	// Path has no quotes or escapes. Only a scope can tell whether m[1] is a name or a
	// select, so Path ends with that many Indices, which are also the first selects of
	// the [Selection] around the name. The span leaves them out.
	Path    string
	Indices int
}

// Number is a literal.
type Number struct {
	Span
	// Value may be shared, and must not be changed.
	Value *big.Int
	// Size is 0 if none is stated.
	Size int
	// Based says that it has an apostrophe, and Signed that an s follows.
	Based, Signed bool
}

// Unary is Op X.
type Unary struct {
	Span
	Op string
	X  Node
}

// Binary is X Op Y, with Op at the byte At.
type Binary struct {
	Span
	At   int
	Op   string
	X, Y Node
	prec precedence
	// length counts the operators of its chain.
	length int32
}

// Conditional is If ? Then : Else, with the question mark at the byte At.
type Conditional struct {
	Span
	At             int
	If, Then, Else Node
}

// Group is (X).
type Group struct {
	Span
	X Node
}

// Concatenation is {Parts}, or {Count{Parts}} unless Count is nil.
type Concatenation struct {
	Span
	Count Node
	Parts []Node
}

// Builtin is a use of a function of the language. The argument of $latch is a [Name],
// or a [Selection] from one.
type Builtin struct {
	Span
	Function string
	X        Node
}

// Call is a use of a function that is not built in, with its arguments as
// [Scope.Call] gets them.
type Call struct {
	Span
	Function string
	Args     []string
}

// Selection is X and the selects that follow it.
type Selection struct {
	Span
	X       Node
	Selects []Select
}

// Select is [Index], or [Index Op Second] where Op is ":", "+:" or "-:", or .Member where
// Op is ".". It ends before the byte End.
type Select struct {
	Op, Member    string
	Index, Second Node
	End           int
}

// Chain returns the leftmost operand under b, and the operators that apply to it in
// turn. It uses room, which must be empty, if that is large enough.
func (b *Binary) Chain(room []*Binary) (first Node, links []*Binary) {
	links = slices.Grow(room, int(b.length))[:b.length]
	for i := range slices.Backward(links) {
		first, links[i] = b.X, b
		b, _ = first.(*Binary)
	}
	return first, links
}

// Chain returns the arms of a ? x : b ? y : z from the left, and z.
func (c *Conditional) Chain() (arms []*Conditional, last Node) {
	for ok := true; ok; c, ok = c.Else.(*Conditional) {
		arms, last = append(arms, c), c.Else
	}
	return arms, last
}
