package spec

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/headway-hw/headway/internal/front/option"
)

// Write writes f as the content of a file at f.Path: paths are relative to that,
// with forward slashes. A property without a Design has the file's.
//
// Nothing is written unless [Read] would accept it.
func Write(w io.Writer, f *File) error {
	var text strings.Builder
	folder, format := filepath.Dir(f.Path), Format
	writeKeys := func(keys option.Table) {
		for _, k := range keys {
			if v := formatValue(k.Value); v != "" {
				fmt.Fprintf(&text, "%s = %s\n", keyOfRow(k), v)
			}
		}
	}
	writeKeys(f.keys(&format))
	for _, p := range f.Properties {
		if p.Design == f.Design && p.Map == f.Map {
			p.Design, p.Map = "", ""
		}
		fmt.Fprintf(&text, "\n[[%s]]\n", propertyKey)
		writeKeys(p.keys(folder))
	}
	if _, err := parse(f.Path, []byte(text.String())); err != nil {
		return fmt.Errorf("the spec file would not be valid: %w", err)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// quote returns s as a TOML string: a literal one where that spares escapes.
// Bytes that are not UTF-8 stay as they are, for the parser to refuse.
func quote(s string) string {
	if strings.ContainsAny(s, `\"`) && !strings.Contains(s, "'") && !strings.ContainsFunc(s, unicode.IsControl) {
		return "'" + s + "'"
	}
	out := []byte{'"'}
	for _, b := range []byte(s) {
		switch {
		case b == '\\' || b == '"':
			out = append(out, '\\', b)
		case b < utf8.RuneSelf && unicode.IsControl(rune(b)):
			out = fmt.Appendf(out, `\u%04X`, b)
		default:
			out = append(out, b)
		}
	}
	return string(append(out, '"'))
}
