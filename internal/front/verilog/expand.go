package verilog

import (
	"slices"
	"strconv"
	"strings"
)

// useCost is what a use, and each part of its macro, counts against [MaxExpansion] beyond
// its text. So macros that yield nothing are bounded too.
const useCost = 4

var stringEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)

func (p *preprocessor) isDefined(name string) bool {
	return p.macros[name] != nil || name == "__FILE__" || name == "__LINE__"
}

// usedName returns the name after the backtick that comes next, if one does. A pasted
// name that means nothing ends at the last seam that makes it a macro.
func (p *preprocessor) usedName() string {
	if byteAt(p.rest, 0) != '`' {
		return ""
	}
	name := p.rest[1 : 1+nameLen(p.rest[1:])]
	if len(p.seams) == 0 || p.isDefined(name) || directives[name] {
		return name
	}
	for n := len(name) - 1; n > 0; n-- {
		if _, seam := slices.BinarySearch(p.seams, len(p.rest)-1-n); seam && p.isDefined(name[:n]) {
			return name[:n]
		}
	}
	return name
}

// expand opens the macro whose name has just been read.
func (p *preprocessor) expand(name string) error {
	f := &frame{at: p.at, path: p.path, macro: name}
	switch name {
	case "__FILE__":
		f.rest = `"` + stringEscapes.Replace(p.at.File) + `"`
		return p.push(f)
	case "__LINE__":
		f.rest = strconv.Itoa(p.at.Line)
		return p.push(f)
	}
	m := p.macros[name]
	actuals, err := p.actuals(name, m)
	if err != nil {
		return err
	}
	size := 0
	for _, part := range m.parts {
		if size += len(part.text); part.then >= 0 {
			size += len(actuals[part.then])
		}
	}
	if p.expanded += size + useCost*(1+len(m.parts)); p.expanded > MaxExpansion {
		return errorAt(f.at, "macros expand to more than %d MiB, which is the limit", MaxExpansion>>20)
	}
	f.rest, f.seams = m.fill(actuals, size)
	return p.push(f)
}

// fill returns the macro's text, of the given size, and its seams in ascending order.
func (m *macro) fill(actuals []string, size int) (string, []int) {
	if len(m.parts) == 1 {
		return m.parts[0].text, nil
	}
	var text strings.Builder
	var seams []int
	text.Grow(size)
	for _, part := range m.parts {
		text.WriteString(part.text)
		if part.then >= 0 {
			text.WriteString(actuals[part.then])
		} else if part.then == thenSeam {
			seams = append(seams, size-text.Len())
		}
	}
	slices.Reverse(seams)
	return text.String(), seams
}

// actuals reads the arguments of a use, and gives one for each formal.
func (p *preprocessor) actuals(name string, m *macro) ([]string, error) {
	if !m.takesList {
		return nil, nil
	}
	at := p.at
	// The list may follow the macro that ended with this one's name.
	for p.take(blankLen(p.rest)); p.rest == "" && p.macro != ""; p.take(blankLen(p.rest)) {
		if err := p.pop(); err != nil {
			return nil, err
		}
	}
	if byteAt(p.rest, 0) != '(' {
		return nil, errorAt(at, "the macro `%s needs its arguments, in parentheses", name)
	}
	actuals, n, err := splitList(p.rest)
	if err != nil {
		return nil, errorAt(at, "`%s: %v", name, err)
	}
	p.take(n)
	if len(actuals) > len(m.formals) && (len(actuals) > 1 || actuals[0] != "") {
		return nil, errorAt(at, "the macro `%s is given %d arguments, and takes %d", name, len(actuals), len(m.formals))
	}
	for i, f := range m.formals {
		switch {
		case i < len(actuals) && actuals[i] == "":
			actuals[i] = f.fallback
		case i < len(actuals):
		case f.hasDefault:
			actuals = append(actuals, f.fallback)
		default:
			return nil, errorAt(at, "the macro `%s needs its argument %s, which has no default", name, f.name)
		}
	}
	p.expanded += len(m.formals)
	return actuals, nil
}
