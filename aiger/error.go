package aiger

import "fmt"

// Error is a fault in an AIGER file or a map file.
type Error struct {
	File string
	// Line counts from 1. It is 0 in and after the gates of a binary file,
	// where lines mean nothing.
	Line int
	// Offset is the number of bytes before the fault.
	Offset int
	Cause  string
}

// Error returns "file:line: cause" or "file: byte offset: cause".
func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: byte %d: %s", e.File, e.Offset, e.Cause)
	}
	return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Cause)
}
