package claim

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// Definition names an expression of a proof. It may read the definitions before it. A claim has
// none: what it takes from one is written out by [Inline].
type Definition struct {
	// Name is "$" and an identifier.
	Name  string
	Value Text
}

// maxInlined bounds the bytes of a text in which each definition may double the last.
const maxInlined = 1 << 20

// word matches a name in quotes, an escaped name, or a plain one without its indices.
var word = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`"(\\.|[^"\\])*"|\\\S+|[\w$.]+`) })

// Inline returns text with the value of each definition, in parentheses, in place of its name.
func Inline(text string, definitions []Definition) (string, error) {
	for _, d := range slices.Backward(definitions) {
		uses := strings.Count(text, d.Name)
		if uses == 0 {
			continue
		}
		if len(text)+uses*len(d.Value.Value) > maxInlined {
			return "", fmt.Errorf("with %s written out, the expression is longer than %d bytes", d.Name, maxInlined)
		}
		value := d.Value.Value
		if strings.Contains(value, `\`) {
			value += " " // an escaped name would take in the bracket
		}
		text = word().ReplaceAllStringFunc(text, func(name string) string {
			if name == d.Name {
				return "(" + value + ")"
			}
			return name
		})
	}
	return text, nil
}

// Needed returns those of the registers and definitions that texts read, however indirectly.
func Needed(texts []string, registers []Register, definitions []Definition) ([]Register, []Definition) {
	unread := map[string]string{}
	for _, r := range registers {
		unread[r.Name] = r.Next.Value
	}
	for _, d := range definitions {
		unread[d.Name] = d.Value.Value
	}
	texts = slices.Clip(texts)
	for i := 0; i < len(texts) && len(unread) > 0; i++ {
		for _, name := range word().FindAllString(texts[i], -1) {
			name = strings.Trim(name, `"\`)
			if value, found := unread[name]; found {
				texts = append(texts, value)
				delete(unread, name)
			}
		}
	}
	needless := func(name string) bool {
		_, found := unread[name]
		return found
	}
	return slices.DeleteFunc(slices.Clone(registers), func(r Register) bool { return needless(r.Name) }),
		slices.DeleteFunc(slices.Clone(definitions), func(d Definition) bool { return needless(d.Name) })
}
