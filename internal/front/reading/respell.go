// Package reading compares the two readings of an expression: Headway's own, and that of
// IEEE 1800. It finds where they can differ, and respells a text so that they cannot.
//
// It serves a caveat and its advice. No verdict relies on it.
package reading

import (
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/netlist"
)

// The bounds of respelling, in bytes: nobody reads a longer suggestion.
const (
	longestOriginal = 1000
	longestSpelling = 8000
)

// Spellings are conditions that both readings take alike. One that was not found is empty.
type Spellings struct {
	// Own is true just when the original is by [expr.Tree.Elaborate].
	Own string
	// IEEE is true just when the original is by [expr.Tree.ElaborateIEEE]: an x is false, as
	// in an assertion. If Partial, it may have any value where the original is x.
	IEEE    string
	Partial bool
}

// Compare builds both readings of t as a condition. It returns its own, and the
// literals for "IEEE 1800 gives another value" and "that value is x".
func Compare(t *expr.Tree, scope expr.Scope) (own, differs, unknown netlist.Lit, err error) {
	a, err := t.Elaborate(scope)
	if err != nil {
		return 0, 0, 0, err
	}
	b, err := t.ElaborateIEEE(scope)
	n := scope.Netlist()
	own, _ = a.Truth(n)
	if err != nil {
		return own, netlist.True, netlist.False, nil //nolint:nilerr // to have no value is to differ
	}
	holds, unknown := b.Truth(n)
	return own, n.Or(unknown, n.Xor(own, holds)), unknown, nil
}

// Respell writes each reading of the condition text so that it has no other. It states
// every width and guards every x, then takes back each edit that is not needed. The
// function never reports whether it can show that a literal is always false; no spelling
// is returned that it has not confirmed.
func Respell(text string, scope expr.Scope, never func(netlist.Lit) bool) (s Spellings) {
	t, err := expr.Parse(text + " ") // the blank ends an escaped name
	if err != nil || len(text) > longestOriginal {
		return s
	}
	n := scope.Netlist()
	attempt := func(ieee, partial bool) string {
		v, notes, err := t.Annotate(scope, ieee)
		if err != nil {
			return ""
		}
		want, unknown := v.Truth(n)
		if !partial {
			unknown = netlist.False
		}
		sp := speller{Tree: t, Notes: notes, ieee: ieee, strict: ieee && !partial, dropped: map[edit]bool{}}
		return sp.shortest(func(text string) bool {
			t, err := expr.Parse(text)
			if err != nil {
				return false
			}
			own, differs, _, err := Compare(t, scope)
			return err == nil && never(n.Or(differs, n.And(unknown.Not(), n.Xor(own, want))))
		})
	}
	if s.Own, s.IEEE = attempt(false, false), attempt(true, false); s.IEEE == "" {
		s.IEEE = attempt(true, true)
		s.Partial = s.IEEE != ""
	}
	return s
}
