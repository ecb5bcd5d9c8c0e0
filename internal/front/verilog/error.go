package verilog

import "fmt"

// Error is a fault in a source. Its line is 0 if the fault is in an option.
type Error struct {
	Place
	Message string
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.File + ": " + e.Message
	}
	return e.String() + ": " + e.Message
}

func errorAt(at Place, format string, args ...any) error {
	return &Error{at, fmt.Sprintf(format, args...)}
}
