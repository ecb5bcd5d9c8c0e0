package spec

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/source"
)

// field points at the value of a key.
type field interface {
	// read stores v. An error continues a sentence that begins with the key.
	read(v value) error
	// format returns the value in TOML for a file in folder, or "" if it is unset.
	format(folder string) string
	// merge adds more, which is the same key's field elsewhere.
	merge(more field)
}

// value is a TOML value in the file that r reads.
type value struct {
	*unstable.Node
	r *reader
}

// scalar is a field that holds one value.
type scalar[T comparable] struct {
	to     *T
	decode func(v value) (T, error)
	encode func(x T, folder string) string
}

func (s scalar[T]) isSet() bool {
	var zero T
	return *s.to != zero
}

func (s scalar[T]) read(v value) (err error) {
	*s.to, err = s.decode(v)
	return err
}

func (s scalar[T]) format(folder string) string {
	if !s.isSet() {
		return ""
	}
	return s.encode(*s.to, folder)
}

func (s scalar[T]) merge(more field) {
	if other := more.(scalar[T]); other.isSet() {
		*s.to = *other.to
	}
}

func stringField(to *string) field {
	return scalar[string]{to, value.string, func(s, _ string) string { return quote(s) }}
}

func textField(to *claim.Text) field {
	return scalar[claim.Text]{to, value.text, func(t claim.Text, _ string) string { return quote(t.Value) }}
}

// subjectField is the subject of c if that has the kind's key, and gives c the kind when it is read.
func subjectField(c *claim.Claim, kind claim.Kind) field {
	decode := func(v value) (claim.Text, error) {
		c.Kind = kind
		return v.text()
	}
	return scalar[claim.Text]{&c.Subject, decode, func(t claim.Text, _ string) string {
		if c.Kind.Key() != kind.Key() {
			return ""
		}
		return quote(t.Value)
	}}
}

func pathField(to *string) field {
	return scalar[string]{to, value.path, func(path, folder string) string { return quote(relative(path, folder)) }}
}

func countField(to *int) field {
	return scalar[int]{to, value.count, func(n int, _ string) string { return strconv.Itoa(n) }}
}

func flagField(to *bool) field {
	return scalar[bool]{to, value.flag, func(b bool, _ string) string { return strconv.FormatBool(b) }}
}

func durationField(to *time.Duration) field {
	return scalar[time.Duration]{to, value.duration, func(d time.Duration, _ string) string { return quote(d.String()) }}
}

func sizeField(to *Size) field {
	return scalar[Size]{to, value.size, func(s Size, _ string) string { return quote(s.String()) }}
}

func expectationField(to *Expectation) field {
	return scalar[Expectation]{to, value.expectation, func(e Expectation, _ string) string { return quote(string(e)) }}
}

func (v value) size() (Size, error) {
	size, ok := ParseSize(string(v.Data))
	if v.Kind != unstable.String || !ok {
		return 0, errors.New(`must be a size above 0 with its unit, such as "500M" or "4G"`)
	}
	return size, nil
}

func (v value) expectation() (Expectation, error) {
	if e := Expectation(v.Data); v.Kind == unstable.String && (e == Pass || e == Fail) {
		return e, nil
	}
	return "", errors.New(`must be "pass" or "fail"`)
}

func (v value) string() (string, error) {
	switch {
	case v.Kind != unstable.String:
		return "", errors.New("must be a string in quotes")
	case strings.TrimSpace(string(v.Data)) == "":
		return "", errors.New("must not be empty")
	}
	return string(v.Data), nil
}

func (v value) text() (claim.Text, error) {
	s, err := v.string()
	if err != nil {
		return claim.Text{}, err
	}
	return claim.Text{Value: s, Place: v.r.place(int(v.Raw.Offset))}, nil
}

// path takes both slashes as separators, so a file means the same on every system.
func (v value) path() (string, error) {
	path, err := v.string()
	if err != nil || path == source.Stdin {
		return path, err
	}
	return resolve(filepath.FromSlash(strings.ReplaceAll(path, `\`, "/")), filepath.Dir(v.r.file.Path)), nil
}

func (v value) count() (int, error) {
	n, err := strconv.ParseInt(string(v.Data), 0, 32)
	if v.Kind != unstable.Integer || err != nil || n < 1 {
		return 0, errors.New("must be a whole number from 1 to 2147483647, without quotes")
	}
	return int(n), nil
}

func (v value) flag() (bool, error) {
	if v.Kind != unstable.Bool {
		return false, errors.New("must be true or false, without quotes")
	}
	return string(v.Data) == "true", nil
}

func (v value) duration() (time.Duration, error) {
	d, err := time.ParseDuration(string(v.Data))
	if v.Kind != unstable.String || err != nil || d <= 0 {
		return 0, errors.New(`must be a time above 0 with its unit, such as "10s" or "2m30s"`)
	}
	return d, nil
}

// listField holds expressions. A single string is a list of one.
type listField struct{ to *[]claim.Text }

func (l listField) read(v value) error {
	if v.Kind == unstable.String {
		return l.add(v)
	}
	if v.Kind != unstable.Array {
		return errors.New("must be a string or a list of strings")
	}
	for items := v.Children(); items.Next(); {
		if err := l.add(value{items.Node(), v.r}); err != nil {
			return fmt.Errorf("item %d %w", len(*l.to), err)
		}
	}
	return nil
}

func (l listField) add(v value) error {
	t, err := v.text()
	*l.to = append(*l.to, t)
	return err
}

func (l listField) format(string) string {
	const longestLine = 80
	if len(*l.to) == 0 {
		return ""
	}
	items := make([]string, len(*l.to))
	for i, t := range *l.to {
		items[i] = quote(t.Value)
	}
	if line := strings.Join(items, ", "); len(line) <= longestLine {
		return "[" + line + "]"
	}
	return "[\n  " + strings.Join(items, ",\n  ") + ",\n]"
}

func (l listField) merge(more field) { *l.to = slices.Concat(*l.to, *more.(listField).to) }

// kindsField holds kinds of caveat, and is written as a listField is.
type kindsField struct{ to *[]caveat.Kind }

func (k kindsField) read(v value) error {
	var names []claim.Text
	if err := (listField{&names}).read(v); err != nil {
		return err
	}
	for _, name := range names {
		kind, err := caveat.Parse(name.Value)
		if err != nil {
			return fmt.Errorf("is wrong: %w", err)
		}
		*k.to = append(*k.to, kind)
	}
	return nil
}

func (k kindsField) format(folder string) string {
	var names []claim.Text
	for _, kind := range *k.to {
		names = append(names, claim.Text{Value: string(kind)})
	}
	return listField{&names}.format(folder)
}

func (k kindsField) merge(more field) { *k.to = caveat.Union(*k.to, *more.(kindsField).to) }
