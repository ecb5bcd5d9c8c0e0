package spec

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/hashicorp/go-multierror"

	"github.com/headway-hw/headway/internal/front/option"
)

// maxFaults bounds the faults that are reported for one file.
const maxFaults = 20

type fault struct {
	offset int
	cause  string
}

func (r *reader) fail(offset int, format string, args ...any) {
	// The members of a family have the same faults.
	if f := (fault{offset, fmt.Sprintf(format, args...)}); len(r.faults) <= maxFaults && !slices.Contains(r.faults, f) {
		r.faults = append(r.faults, f)
	}
}

// report returns the faults in the file's order, one a line, or nil.
func (r *reader) report() error {
	slices.SortStableFunc(r.faults, func(a, b fault) int { return a.offset - b.offset })
	all := &multierror.Error{ErrorFormat: oneEachLine}
	for i, f := range r.faults {
		if i == maxFaults {
			f.cause = "too many faults; the rest are not shown"
		}
		all = multierror.Append(all, fmt.Errorf("%s: %s", r.place(f.offset), f.cause))
	}
	return all.ErrorOrNil()
}

func oneEachLine(errs []error) string {
	lines := make([]string, len(errs))
	for i, err := range errs {
		lines[i] = err.Error()
	}
	return strings.Join(lines, "\n")
}

// hint continues the message about name, a key that t does not have.
func (r *reader) hint(t *table, name string) string {
	const longest = 40
	switch {
	case len(name) > longest || len(r.faults) > maxFaults:
		return ""
	case find(r.top.keys, name) != nil:
		return " in a property; it belongs before the first [[property]]"
	case name == familyKey || find(new(Property).keys(""), name) != nil:
		return " at the top of the file; it belongs under a line [[property]]"
	}
	names := make([]string, len(t.keys))
	for i, k := range t.keys {
		names[i] = keyOfRow(k)
	}
	if row := t.keys.Find(strings.ReplaceAll(name, "_", "-")); row != nil {
		return "; did you mean " + keyOfRow(*row) + "?"
	}
	if hint := option.Nearest(strings.ToLower(name), "", names); hint != "" {
		return hint
	}
	return "; the keys here are " + strings.Join(names, ", ")
}

// locator turns offsets into lines and columns. It moves on from the offset last
// asked for, so that all places of a file, in order, take linear time.
type locator struct {
	name string
	data []byte

	offset, lines, columns int // the last two count what lies before offset
}

func (l *locator) seek(offset int) {
	if offset < l.offset {
		l.offset, l.lines, l.columns = 0, 0, 0
	}
	for _, b := range l.data[l.offset:offset] {
		if b == '\n' {
			l.lines, l.columns = l.lines+1, 0
		} else if utf8.RuneStart(b) {
			l.columns++
		}
	}
	l.offset = offset
}

// place returns "file:line:column". Columns count characters from 1.
func (l *locator) place(offset int) string {
	l.seek(offset)
	return fmt.Sprintf("%s:%d:%d", l.name, l.lines+1, l.columns+1)
}

// line returns the line of offset, for use in a fault. It spares the search once
// no more faults are kept.
func (r *reader) line(offset int) int {
	if len(r.faults) > maxFaults {
		return 0
	}
	r.seek(offset)
	return r.lines + 1
}
