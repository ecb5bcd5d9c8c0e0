package btor2

import (
	"fmt"
	"io"

	"github.com/headway-hw/headway/netlist"
)

// Model is a design that was read from BTOR2.
type Model struct {
	Netlist *netlist.Netlist

	inputs, states []variable // in the order of their lines
	// bad and justice count the properties that are lines of the file.
	bad, justice int
}

// variable is an input or a state of the file.
type variable struct {
	name             string
	sort             *sort
	bits             netlist.Vec
	hasInit, hasNext bool
}

// Error is a fault in a file, or a limit that the file exceeds.
type Error struct {
	File string
	Line int // counted from 1
	Err  error
}

// Error returns "FILE:LINE: cause".
func (e *Error) Error() string { return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err) }

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// Read reads a design. Each error is an [*Error] with name as its File.
func Read(r io.Reader, name string) (*Model, error) {
	f, err := parse(r, name, MaxArrayBits)
	if err != nil {
		return nil, err
	}
	if err := f.checkSize(); err != nil {
		return nil, err
	}
	return build(f, nil)
}
