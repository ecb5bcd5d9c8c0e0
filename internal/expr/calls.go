package expr

import "slices"

// Call is a use of a function that is not built in, with its arguments as
// [Scope.Call] gets them.
type Call struct {
	Function string
	Args     []string
}

// Calls lists the uses of the given functions in text, which needs no scope. It stops
// at a fault, and leaves that for [Compile] to report.
func Calls(text string, functions ...string) (calls []Call) {
	defer func() {
		switch r := recover().(type) {
		case nil, *Error:
		default:
			panic(r)
		}
	}()
	for c := (compiler{text: text}); c.next() < len(text); {
		b := c.peek()
		if !isNameStart(b) && b != '\\' && b != '"' {
			c.pos++
		} else if p := c.path(); isNameStart(b) && slices.Contains(functions, p.name) && c.accept("(") {
			calls = append(calls, Call{p.name, c.rawArguments()})
		}
	}
	return calls
}
