package option

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/headway-hw/headway/internal/kernel/claim"
)

// Form is how a value is written.
type Form uint8

// The forms.
const (
	// String is one text. Of a flag that is repeated, the last counts.
	String Form = iota
	// Number is like String, and has no quotes in a spec file.
	Number
	// Switch is a flag without a value, or true or false in a spec file.
	Switch
	// Formula is one expression. Its flag must not be repeated, for all were surely meant.
	Formula
	// List has an item for each use of its flag.
	List
	// Words is a List whose flag also takes several items between commas.
	Words
)

// Value reads and writes a variable, whose zero value means that it is not set.
type Value struct {
	Form Form
	// Want, if the value is more than a text, says what it must be.
	Want string
	// Choices lists all that it can be, if those are few.
	Choices []string
	// Add sets the variable, or appends to a list.
	Add func(claim.Text) error
	// Texts returns what Add would make the variable of.
	Texts func() []string
	// Unset gives the variable its zero value.
	Unset func()

	target any
	merge  func(target any)
}

// The errors of Add, beside those that explain themselves.
var (
	ErrEmpty = errors.New("must not be empty")
	// ErrUnwanted says that a text is not what [Value.Want] says.
	ErrUnwanted = errors.New("is not what is wanted")
)

// Scalar returns the value of a variable that holds one thing.
func Scalar[T comparable](to *T, form Form, parse func(claim.Text) (T, error), format func(T) string) Value {
	var unset T
	return Value{
		Form: form, target: to, Unset: func() { *to = unset },
		Add: func(text claim.Text) (err error) {
			*to, err = parse(text)
			return err
		},
		Texts: func() []string {
			if *to == unset {
				return nil
			}
			return []string{format(*to)}
		},
		merge: func(more any) {
			if other := *more.(*T); other != unset {
				*to = other
			}
		},
	}
}

// Items returns the value of a List, or of Words, which holds no item twice.
func Items[T comparable](to *[]T, form Form, parse func(claim.Text) (T, error), format func(T) string) Value {
	add := func(items ...T) {
		for _, item := range items {
			if form != Words || !slices.Contains(*to, item) {
				*to = append(*to, item)
			}
		}
	}
	return Value{
		Form: form, target: to, Unset: func() { *to = nil },
		Add: func(text claim.Text) error {
			item, err := parse(text)
			add(item)
			return err
		},
		Texts: func() (texts []string) {
			for _, item := range *to {
				texts = append(texts, format(item))
			}
			return texts
		},
		merge: func(more any) {
			*to = slices.Clone(*to)
			add(*more.(*[]T)...)
		},
	}
}

// Checked returns the value of a variable that only some texts can set. Want describes them.
func Checked[T comparable](to *T, form Form, want string, parse func(string) (T, bool), format func(T) string) Value {
	v := Scalar(to, form, func(text claim.Text) (T, error) {
		x, ok := parse(text.Value)
		if !ok {
			return x, ErrUnwanted
		}
		return x, nil
	}, format)
	v.Want = want
	return v
}

// Bool returns the value of a switch.
func Bool(to *bool) Value {
	return Checked(to, Switch, "true or false", func(text string) (bool, bool) { return text == "true", true }, strconv.FormatBool)
}

// Count returns the value of a number above 0.
func Count(to *int) Value {
	return Checked(to, Number, "a whole number from 1 to 2147483647", func(text string) (int, bool) {
		n, err := strconv.ParseInt(text, 10, 32)
		return int(n), err == nil && n > 0
	}, strconv.Itoa)
}

// Duration returns the value of a time above 0.
func Duration(to *time.Duration) Value {
	return Checked(to, String, `a time above 0 with its unit, such as "10s" or "2m30s"`, func(text string) (time.Duration, bool) {
		d, err := time.ParseDuration(text)
		return d, err == nil && d > 0
	}, time.Duration.String)
}

// Choice returns the value of one of some names. The first leaves the variable unset.
func Choice(to *string, names []string) Value {
	v := Checked(to, String, "one of "+strings.Join(names, ", "), func(text string) (string, bool) {
		if text == names[0] {
			return "", true
		}
		return text, slices.Contains(names, text)
	}, itself)
	v.Choices = names
	return v
}

// Name returns the value of a name or a path.
func Name(to *string) Value {
	return Scalar(to, String, func(text claim.Text) (string, error) {
		if text.Value == "" {
			return "", ErrEmpty
		}
		return text.Value, nil
	}, itself)
}

// Strings returns the value of a list of any texts.
func Strings(to *[]string) Value {
	return Items(to, List, func(text claim.Text) (string, error) { return text.Value, nil }, itself)
}

// Expression returns the value of one expression.
func Expression(to *claim.Text) Value { return Scalar(to, Formula, expression, valueOf) }

// Expressions returns the value of a list of them.
func Expressions(to *[]claim.Text) Value { return Items(to, List, expression, valueOf) }

func expression(text claim.Text) (claim.Text, error) {
	if strings.TrimSpace(text.Value) == "" {
		return text, ErrEmpty
	}
	return text, nil
}

func itself(text string) string      { return text }
func valueOf(text claim.Text) string { return text.Value }
