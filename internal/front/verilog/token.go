package verilog

import "strconv"

// Place is a line of one of the user's files. For a token from a macro, it is the line
// on which the outermost macro is used.
type Place struct {
	File string
	Line int
}

func (p Place) String() string { return p.File + ":" + strconv.Itoa(p.Line) }

// Kind is the class of a token.
type Kind uint8

// The kinds.
const (
	// Name is an identifier or a keyword. An escaped identifier keeps its backslash, and
	// loses the space that ends it; one that needs no escape, and is no keyword, loses both.
	Name Kind = iota + 1
	// System is a name that begins with a dollar sign, or that sign alone.
	System
	// Number is a whole literal, with no spaces in it: 8'hff, '1, 1.5e3, 10ns.
	Number
	// String has its quotes.
	String
	// Operator is the longest operator or mark that fits, such as |->, ##, '{ or ::.
	// The brackets of an attribute, (* and *), are operators; those of @(*) are not.
	Operator
	// Directive is a directive that the compiler must see, with its arguments, such as
	// "`default_nettype none".
	Directive
)

// Token is a word of the source after preprocessing.
type Token struct {
	Kind Kind
	Text string
	Place
	// Spaced says that white space or a comment came before it.
	Spaced bool
}

// Unit is a compilation unit: all files, preprocessed in order.
type Unit struct {
	Tokens []Token
	// Hidden has the tokens of each stretch between translate_off and translate_on, which
	// are not in Tokens.
	Hidden [][]Token
	// Tested has an entry for each macro that an `ifdef or its like has asked for. The preprocessor
	// leaves it empty, for the places of the checks that would be read without that macro.
	Tested map[string][]Place
}
