package expr

import "slices"

// Calls lists the uses of the given functions in text, which needs no scope. It stops
// at a fault, and leaves that for [Compile] to report.
func Calls(text string, functions ...string) (calls []Call) {
	defer catch(new(error))
	for p := (parser{source: source{text}}); p.next() < len(text); {
		b := p.peek()
		if !startsName(b) {
			p.pos++
		} else if name := p.path(); isNameStart(b) && slices.Contains(functions, name.Path) && p.accept("(") {
			calls = append(calls, *p.call(name))
		}
	}
	return calls
}
