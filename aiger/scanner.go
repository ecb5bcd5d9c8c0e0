package aiger

import (
	"bytes"
	"fmt"
	"io"
	"math"
)

const maxFileSize = 256 << 20

// scanner is a cursor over a whole file. It keeps the first fault, so a caller
// may read a whole line before it looks at err.
type scanner struct {
	name string
	data []byte
	pos  int
	// textEnd is the offset from which faults are located by byte, not by line.
	textEnd int
	err     error
}

func newScanner(r io.Reader, name string) (*scanner, error) {
	data, err := readAll(r)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	s := &scanner{name: name, data: data, textEnd: maxFileSize}
	if len(data) > maxFileSize {
		s.failAt(maxFileSize, "the file is larger than the limit of %d MiB", maxFileSize>>20)
	}
	return s, s.err
}

// readAll spares a buffer the copy: nothing that is read refers to the data.
func readAll(r io.Reader) ([]byte, error) {
	if buffer, ok := r.(*bytes.Buffer); ok {
		return buffer.Next(maxFileSize + 1), nil
	}
	return io.ReadAll(io.LimitReader(r, maxFileSize+1))
}

func (s *scanner) ok() bool { return s.err == nil }

func (s *scanner) atEnd() bool { return s.pos == len(s.data) }

func (s *scanner) failAt(offset int, format string, args ...any) {
	if s.err != nil {
		return
	}
	e := &Error{File: s.name, Offset: offset, Cause: fmt.Sprintf(format, args...)}
	if offset < s.textEnd {
		e.Line = 1 + bytes.Count(s.data[:offset], []byte("\n"))
	}
	s.err = e
}

// expected reports that what should stand at the cursor.
func (s *scanner) expected(what string) {
	switch {
	case !s.ok():
	case s.atEnd():
		s.failAt(s.pos, "the file is cut short: expected %s", what)
	case s.data[s.pos] == '\n':
		s.failAt(s.pos, "expected %s, found the end of the line", what)
	default:
		found, _, _ := bytes.Cut(s.data[s.pos:min(s.pos+20, len(s.data))], []byte("\n"))
		s.failAt(s.pos, "expected %s, found %q", what, bytes.TrimRightFunc(found, isBlank))
	}
}

func isBlank(c rune) bool { return c == ' ' || c == '\t' || c == '\r' }

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func (s *scanner) skipBlanks() {
	for !s.atEnd() && isBlank(rune(s.data[s.pos])) {
		s.pos++
	}
}

func (s *scanner) skipBlankLines() {
	for s.skipBlanks(); !s.atEnd() && s.data[s.pos] == '\n'; s.skipBlanks() {
		s.pos++
	}
}

// more skips blanks and reports whether the line goes on.
func (s *scanner) more() bool {
	s.skipBlanks()
	return s.ok() && !s.atEnd() && s.data[s.pos] != '\n'
}

// endLine moves past the end of the line, which must hold no more. The last line
// needs no line break.
func (s *scanner) endLine() {
	if s.more() {
		s.expected("the end of the line")
	} else if !s.atEnd() {
		s.pos++
	}
}

// number reads a decimal number from the current line.
func (s *scanner) number(what string) uint32 {
	s.skipBlanks()
	start, value := s.pos, uint64(0)
	for ; !s.atEnd() && isDigit(s.data[s.pos]); s.pos++ {
		if value = 10*value + uint64(s.data[s.pos]-'0'); value > math.MaxUint32 {
			s.failAt(start, "%s does not fit in 32 bits", what)
			return 0
		}
	}
	if s.pos == start {
		s.expected(what)
	}
	return uint32(value)
}

// field reads up to the next blank or the end of the line.
func (s *scanner) field() []byte {
	s.skipBlanks()
	start := s.pos
	for !s.atEnd() && s.data[s.pos] != '\n' && !isBlank(rune(s.data[s.pos])) {
		s.pos++
	}
	return s.data[start:s.pos]
}

// rest reads the rest of the line, without the blanks around it.
func (s *scanner) rest() []byte {
	line, _, _ := bytes.Cut(s.data[s.pos:], []byte("\n"))
	s.pos += len(line)
	s.endLine()
	return bytes.TrimFunc(line, isBlank)
}
