package spec

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/headway-hw/headway/internal/front/option"
	"github.com/headway-hw/headway/internal/kernel/claim"
)

// readValue stores node in v. A single string is a list of one. An error continues a sentence
// that begins with the key.
func (r *reader) readValue(v option.Value, node *unstable.Node) error {
	if v.Form != option.List && v.Form != option.Words || node.Kind == unstable.String {
		return r.readItem(v, node)
	}
	if node.Kind != unstable.Array {
		return errors.New("must be a string or a list of strings")
	}
	for i, items := 1, node.Children(); items.Next(); i++ {
		if err := r.readItem(v, items.Node()); err != nil {
			return fmt.Errorf("item %d %w", i, err)
		}
	}
	return nil
}

// longestNumber bounds the digits that are parsed, which takes quadratic time.
const longestNumber = 1 << 12

func (r *reader) readItem(v option.Value, node *unstable.Node) error {
	text, kind, want := claim.Text{Value: string(node.Data)}, unstable.String, cmp.Or(v.Want, "a string in quotes")
	switch v.Form {
	case option.Switch:
		kind, want = unstable.Bool, want+", without quotes"
	case option.Number:
		kind, want = unstable.Integer, want+", without quotes"
		if len(text.Value) > longestNumber {
			break
		}
		if n, ok := new(big.Int).SetString(text.Value, 0); ok {
			text.Value = n.String()
		}
	default:
		if node.Kind == kind {
			text.Place = r.place(int(node.Raw.Offset))
		}
	}
	if node.Kind != kind {
		return errors.New("must be " + want)
	}
	if v.Want == "" && strings.TrimSpace(text.Value) == "" {
		return option.ErrEmpty
	}
	err := v.Add(text)
	if errors.Is(err, option.ErrUnwanted) {
		return errors.New("must be " + want)
	} else if err != nil {
		return fmt.Errorf("is wrong: %w", err)
	}
	return nil
}

// formatValue returns v in TOML, or "" if it is not set.
func formatValue(v option.Value) string {
	const longestLine = 80
	texts := v.Texts()
	if len(texts) == 0 || v.Form == option.Switch || v.Form == option.Number {
		return strings.Join(texts, "")
	}
	for i, text := range texts {
		texts[i] = quote(text)
	}
	switch line := strings.Join(texts, ", "); {
	case v.Form != option.List && v.Form != option.Words:
		return line
	case len(line) <= longestLine:
		return "[" + line + "]"
	}
	return "[\n  " + strings.Join(texts, ",\n  ") + ",\n]"
}
