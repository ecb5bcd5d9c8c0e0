package source

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"unicode/utf16"
	"unicode/utf8"
)

const byteOrderMark = "\uFEFF"

// Text returns data as UTF-8 with no byte-order mark and with LF line ends. It
// reads UTF-16 in either byte order, which needs no mark if the first character
// is ASCII. It never changes data, and may return a part of it.
//
// Binary AIGER is returned as it is, or refused if it was saved as text.
func Text(data []byte) ([]byte, error) {
	text, err := toUTF8(data)
	if err != nil {
		return nil, err
	}
	text = bytes.TrimPrefix(text, []byte(byteOrderMark))
	if !isBinaryAIGER(text) {
		return unixLines(text), nil
	}
	// A program that adds a mark has also recoded the gates, unless they are
	// still no UTF-8.
	if !isBinaryAIGER(data) && utf8.Valid(text) {
		return nil, errors.New("binary AIGER damaged by being saved as Unicode text; copy the file again as binary")
	}
	return text, nil
}

// NotUTF8 is the cause to give for the byte that [InvalidByte] finds.
const NotUTF8 = "this byte is not UTF-8; the file may be in an old code page, so save it as UTF-8"

// InvalidByte returns the offset of the first byte of text that is no UTF-8, or -1.
func InvalidByte(text []byte) int {
	for at := 0; at < len(text); {
		r, size := utf8.DecodeRune(text[at:])
		if r == utf8.RuneError && size == 1 {
			return at
		}
		at += size
	}
	return -1
}

func isBinaryAIGER(data []byte) bool {
	rest, ok := bytes.CutPrefix(bytes.TrimLeft(data, " \t\r\n"), []byte("aig"))
	return ok && len(rest) > 0 && (rest[0] == ' ' || rest[0] == '\t')
}

func toUTF8(data []byte) ([]byte, error) {
	if len(data) < 2 {
		return data, nil
	}
	begins := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	isASCII := func(b byte) bool { return '\t' <= b && b < utf8.RuneSelf }
	switch {
	case begins("\xff\xfe\x00\x00"), begins("\x00\x00\xfe\xff"):
		return nil, errors.New("the text is in UTF-32; save it as UTF-8")
	case begins("\xff\xfe"), isASCII(data[0]) && data[1] == 0:
		return fromUTF16(data, binary.LittleEndian)
	case begins("\xfe\xff"), data[0] == 0 && isASCII(data[1]):
		return fromUTF16(data, binary.BigEndian)
	}
	return data, nil
}

func fromUTF16(data []byte, order binary.ByteOrder) ([]byte, error) {
	if len(data)%2 != 0 {
		return nil, errors.New("the UTF-16 text is damaged or cut short: it has an odd number of bytes")
	}
	text := make([]byte, 0, len(data)/2)
	for i := 0; i < len(data); i += 2 {
		r := rune(order.Uint16(data[i:]))
		if utf16.IsSurrogate(r) {
			var low rune
			if i+2 < len(data) {
				low = rune(order.Uint16(data[i+2:]))
			}
			if r = utf16.DecodeRune(r, low); r == utf8.RuneError {
				return nil, fmt.Errorf("byte %d: the UTF-16 text is damaged: half of a surrogate pair", i)
			}
			i += 2
		}
		text = utf8.AppendRune(text, r)
	}
	return text, nil
}

// unixLines turns CRLF into LF, and CR too if the text has no other line ends.
func unixLines(text []byte) []byte {
	cr, lf := []byte("\r"), []byte("\n")
	switch {
	case !bytes.Contains(text, cr):
		return text
	case !bytes.Contains(text, lf):
		return bytes.ReplaceAll(text, cr, lf)
	}
	return bytes.ReplaceAll(text, []byte("\r\n"), lf)
}
