package expr

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxNameIndices bounds the indices at the end of a plain name, and with that
// the look-ups for one name. Further ones are selects.
const maxNameIndices = 8

// Quote returns name as it can be typed inside a larger expression: plain where
// possible, else as an escaped identifier with its closing blank, else, if it
// holds blanks or unprintable characters, in double quotes.
func Quote(name string) string {
	if isPlain(name) {
		return name
	}
	awkward := func(r rune) bool { return r == ' ' || r == utf8.RuneError || !unicode.IsPrint(r) }
	if name == "" || strings.ContainsFunc(name, awkward) {
		return strconv.Quote(name)
	}
	return `\` + name + " "
}

func isPlain(name string) bool {
	if !isNameStart(byteAt(name, 0)) {
		return false
	}
	for i := 0; ; i++ {
		i, _ = skipIndices(name, skipComponent(name, i))
		if byteAt(name, i) != '.' || !isNamePart(byteAt(name, i+1)) {
			return i == len(name)
		}
	}
}

// skipComponent passes over a plain name at text[i:], which may be one in a package: p::name.
func skipComponent(text string, i int) int {
	if i = span(text, i, isNamePart); strings.HasPrefix(text[i:], "::") && isNameStart(byteAt(text, i+2)) {
		return span(text, i+2, isNamePart)
	}
	return i
}

// skipIndices passes over indices such as [3][-1] at text[i:].
func skipIndices(text string, i int) (end, count int) {
	for ; count < maxNameIndices && byteAt(text, i) == '['; count++ {
		first := i + 1
		if byteAt(text, first) == '-' {
			first++
		}
		last := span(text, first, isDigit)
		if last == first || byteAt(text, last) != ']' {
			break
		}
		i = last + 1
	}
	return i, count
}

func startsName(b byte) bool { return isNameStart(b) || b == '\\' || b == '"' }

// path reads a quoted name, or plain and escaped components joined by dots. It passes
// over the indices at the end.
func (p *parser) path() *Name {
	n := &Name{Span: Span{Start: p.pos}}
	if p.peek() == '"' {
		n.Path = p.quoted()
		n.End = p.pos
		return n
	}
	escaped := false
	for {
		if p.text[p.pos] == '\\' {
			p.skipEscaped()
			escaped, n.End, n.Indices = true, p.pos, 0
		} else {
			n.End = skipComponent(p.text, p.pos)
			p.pos, n.Indices = skipIndices(p.text, n.End)
		}
		after := byteAt(p.text, p.pos+1)
		if byteAt(p.text, p.pos) != '.' || !isNamePart(after) && after != '\\' {
			break
		}
		p.pos++
	}
	if n.Path = p.text[n.Start:p.pos]; escaped {
		n.Path = unescape(n.Path)
	}
	return n
}

// skipEscaped passes over an escaped identifier and the blank that ends it.
func (p *parser) skipEscaped() {
	end := span(p.text, p.pos, isNotBlank)
	if end == p.pos+1 {
		p.fail(p.pos, "expected a name after the backslash")
	}
	p.pos = min(end+1, len(p.text))
}

// unescape drops the backslash and the blank around each escaped component.
func unescape(typed string) string {
	var name strings.Builder
	for {
		plain, rest, found := strings.Cut(typed, `\`)
		name.WriteString(plain)
		if !found {
			return name.String()
		}
		end := span(rest, 0, isNotBlank)
		name.WriteString(rest[:end])
		typed = rest[min(end+1, len(rest)):]
	}
}
