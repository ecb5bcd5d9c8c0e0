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

// path is a name as typed. The indices at its end may turn out to be selects.
type path struct {
	start int    // in the text
	name  string // without quotes and escapes
	// indices counts the indices at the end of name. They are also the last
	// bytes read.
	indices int
}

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
		i, _ = skipIndices(name, span(name, i, isNamePart))
		if byteAt(name, i) != '.' || !isNamePart(byteAt(name, i+1)) {
			return i == len(name)
		}
	}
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

// path reads a quoted name, or plain and escaped components joined by dots.
func (c *compiler) path() path {
	p := path{start: c.pos}
	if c.peek() == '"' {
		p.name = c.quoted()
		return p
	}
	escaped := false
	for {
		if c.text[c.pos] == '\\' {
			c.skipEscaped()
			escaped, p.indices = true, 0
		} else {
			c.pos, p.indices = skipIndices(c.text, span(c.text, c.pos, isNamePart))
		}
		after := byteAt(c.text, c.pos+1)
		if byteAt(c.text, c.pos) != '.' || !isNamePart(after) && after != '\\' {
			break
		}
		c.pos++
	}
	if p.name = c.text[p.start:c.pos]; escaped {
		p.name = unescape(p.name)
	}
	return p
}

// skipEscaped passes over an escaped identifier and the blank that ends it.
func (c *compiler) skipEscaped() {
	end := span(c.text, c.pos, isNotBlank)
	if end == c.pos+1 {
		c.fail(c.pos, "expected a name after the backslash")
	}
	c.pos = min(end+1, len(c.text))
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

// resolve returns the signal with the longest name that p starts with, and
// gives the indices after that name back to be read as selects.
func (c *compiler) resolve(p path) Symbol {
	name := p.name
	for left := p.indices; ; left-- {
		if symbol, ok := c.lookup(p.start, name); ok {
			return symbol
		}
		if left == 0 {
			break
		}
		cut := strings.LastIndexByte(name, '[')
		c.pos -= len(name) - cut
		name = name[:cut]
	}
	if c.text[p.start] == '\\' {
		// Yosys keeps the backslash before a digit, a dollar or a backslash.
		if symbol, ok := c.lookup(p.start, `\`+name); ok {
			return symbol
		}
	}
	symbol, ok := c.memory(p.start, name)
	if !ok {
		c.failUnknown(p, name)
	}
	return symbol
}

func (c *compiler) lookup(pos int, name string) (Symbol, bool) {
	found := c.scope.Resolve(name)
	switch {
	case len(found) == 0:
		return Symbol{}, false
	case len(found) > 1:
		c.fail(pos, "the name %q is ambiguous: %d different signals have it; "+
			"name a latch, input or output by its position instead, such as l12, i3 or o0", clip(name), len(found))
	case found[0].Width < 1:
		c.fail(pos, "the signal %q has no bits", clip(name))
	}
	return found[0], true
}
