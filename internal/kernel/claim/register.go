package claim

import (
	"fmt"
	"regexp"
)

// Register is state of a claim's own. It has a value in the first step and a next value in every
// step, whatever the design does, so it watches the design and rules out none of its runs.
type Register struct {
	// Name is "$" and an identifier.
	Name  string
	Width int
	Init  Init
	// Next is cut or widened to Width. It may read the design and every register of the claim.
	Next Text
}

// Init is a register's first value: a number in decimal, or [Any].
type Init string

const (
	// Zero is the usual first value.
	Zero Init = "0"
	// Any makes the claim one about every first value. A register that then holds its value
	// stands for "any word" or "any client".
	Any Init = "any"
)

// String defines r in words.
func (r Register) String() string {
	first := string(r.Init)
	if r.Init == Any {
		first = "any value"
	}
	return fmt.Sprintf("the %d-bit register %s starts at %s and then takes %s", r.Width, r.Name, first, r.Next.Value)
}

// same reports whether r and other are one register, wherever they were written.
func (r Register) same(other Register) bool {
	r.Next.Place = other.Next.Place
	return r == other
}

var registerName = regexp.MustCompile(`^\$[A-Za-z_]\w*$`)
