package filelist

import (
	"errors"
	"fmt"
	"os"
	"strings"
)

// Expand replaces the environment variables in a path, and a "~" for the home folder at its
// start. "$$" is a dollar sign.
func Expand(path string) (string, error) {
	var out strings.Builder
	for at := 0; at < len(path); {
		value, size, err := expanded(path[at:], at == 0)
		if err != nil {
			return "", err
		}
		out.WriteString(value)
		at += size
	}
	return out.String(), nil
}

// Literal returns the text that [Expand] turns into path.
func Literal(path string) string {
	if strings.HasPrefix(path, "~") {
		path = "./" + path
	}
	return strings.ReplaceAll(path, "$", "$$")
}

// expanded returns the value of the variable with which text begins, or else its first byte,
// and the size of that in text. First says that text begins a word.
func expanded(text string, first bool) (value string, size int, err error) {
	switch text[0] {
	case '$':
		return dollar(text)
	case '%': // This is an operator too, so only a name that is set counts.
		if name := nameAt(text[1:]); name != "" && strings.HasPrefix(text[1+len(name):], "%") {
			if value, set := os.LookupEnv(name); set {
				return value, len(name) + 2, nil
			}
		}
	case '~':
		if first && strings.HasPrefix(text, "~/") {
			home, err := os.UserHomeDir()
			return home, 1, err
		}
	}
	return text[:1], 1, nil
}

func dollar(text string) (value string, size int, err error) {
	if strings.HasPrefix(text, "$$") {
		return "$", 2, nil
	}
	for _, brackets := range [][2]string{{"${", "}"}, {"$(", ")"}, {"$env(", ")"}, {"$::env(", ")"}} {
		if rest, found := strings.CutPrefix(text, brackets[0]); found {
			inner, closed := upTo(rest, brackets[0][len(brackets[0])-1], brackets[1][0])
			if !closed {
				return "", 0, fmt.Errorf("%s has no %s", brackets[0], brackets[1])
			}
			value, err = lookUp(inner)
			return value, len(brackets[0]) + len(inner) + 1, err
		}
	}
	name := nameAt(text[1:])
	if name == "" {
		return "$", 1, nil
	}
	value, err = lookUp(name)
	return value, 1 + len(name), err
}

// upTo returns the text before the bracket that closes one which is open, on the same line.
func upTo(text string, opening, closing byte) (inner string, closed bool) {
	const longest = 4096
	for i, depth := 0, 1; i < min(len(text), longest) && text[i] != '\n'; i++ {
		switch text[i] {
		case opening:
			depth++
		case closing:
			if depth--; depth == 0 {
				return text[:i], true
			}
		}
	}
	return "", false
}

// lookUp takes NAME, or NAME:-DEFAULT as a shell does.
func lookUp(text string) (string, error) {
	name, fallback, hasFallback := strings.Cut(text, ":-")
	if name == "" || nameAt(name) != name {
		return "", fmt.Errorf("%.60q is not the name of an environment variable", name)
	}
	switch value, set := os.LookupEnv(name); {
	case hasFallback && value == "":
		return Expand(fallback)
	case !set:
		return "", errors.New("the environment variable " + name + " is not set; for a dollar sign, write $$")
	default:
		return value, nil
	}
}

// nameAt returns the name of a variable with which text begins, if any.
func nameAt(text string) string {
	for i := range len(text) {
		if c := text[i]; c != '_' && (c|0x20 < 'a' || c|0x20 > 'z') && (i == 0 || c < '0' || c > '9') {
			return text[:i]
		}
	}
	return text
}
