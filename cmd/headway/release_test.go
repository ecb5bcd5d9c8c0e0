package main

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/internal/output/result"
)

var record = flag.Bool("record", false, "write surface.txt from this tree, which must be a release")

// releaseFolder holds files that the release wrote, and in its README how.
const releaseFolder = "testdata/release"

// surface lists facts that users' scripts rely on, each as a line.
type surface []string

func (s *surface) add(format string, args ...any) { *s = append(*s, fmt.Sprintf(format, args...)) }

// lacks returns the lines of promised that s does not have.
func (s surface) lacks(promised []string) []string {
	return slices.DeleteFunc(slices.Clone(promised), func(line string) bool { return slices.Contains(s, line) })
}

func (s *surface) addFlags(app *cli.App) {
	for _, command := range app.Commands {
		for _, name := range command.Names() {
			s.add("command %s", name)
		}
		for _, f := range command.VisibleFlags() {
			kind := "takes a value"
			if list, ok := f.(cli.DocGenerationSliceFlag); ok && list.IsSliceFlag() {
				kind = "takes a value, and repeats"
			} else if !f.(cli.DocGenerationFlag).TakesValue() {
				kind = "is a switch"
			}
			for _, name := range f.Names() {
				s.add("flag %s of %s %s", name, command.Name, kind)
			}
		}
	}
}

// addType lists the JSON fields of typ, and which are always there.
func (s *surface) addType(place string, typ reflect.Type) {
	switch kind := typ.Kind(); {
	case typ.Implements(reflect.TypeFor[json.Marshaler]()):
		s.add("field %s", place)
	case kind == reflect.Pointer:
		s.addType(place, typ.Elem())
	case kind == reflect.Slice, kind == reflect.Array:
		s.addType(place+"[]", typ.Elem())
	case kind == reflect.Map:
		s.addType(place+".*", typ.Elem())
	case kind == reflect.Struct:
		for field := range typ.Fields() {
			name, option, _ := strings.Cut(field.Tag.Get("json"), ",")
			if s.addType(place+"."+name, field.Type); option == "" {
				s.add("field %s.%s is always there", place, name)
			}
		}
	default:
		s.add("field %s is %s", place, kind)
	}
}

// Of these fields the value is promised too. Those in searched depend on the engine that wins.
var (
	settled  = []string{"format", "verdict", "kind", "path", "name", "id", "width", "was", "reused", "expected_to_fail", "missing_shards", "obligation"}
	searched = []string{"ranking", "graph", "terms", "measures", "invariant", "invariant_size", "trace", "states", "cycle", "loop_closes_on"}
)

// addValue lists the fields of decoded JSON, with their types.
func (s *surface) addValue(place, key string, value any) {
	switch v := value.(type) {
	case map[string]any:
		for key, inner := range v {
			if !slices.Contains(searched, key) {
				s.addValue(place+"."+key, key, inner)
			}
		}
	case []any:
		for i, inner := range v {
			if _, isObject := inner.(map[string]any); !isObject {
				i = 0
			}
			s.addValue(fmt.Sprintf("%s[%d]", place, i), key, inner)
		}
	default:
		if slices.Contains(settled, key) {
			s.add("%s = %s", place, filepath.ToSlash(fmt.Sprint(v)))
		} else {
			s.add("%s is %T", place, v)
		}
	}
}

// addRuns runs each line of commands, a label and arguments, in the working folder.
func (s *surface) addRuns(t *testing.T, commands string) {
	for line := range strings.Lines(commands) {
		words := strings.Fields(line)
		var stdout bytes.Buffer
		s.add("%s status %d", words[0], run(append([]string{"headway"}, words[1:]...), &stdout, io.Discard))
		if slices.Contains(words, "--json") {
			var value any
			if err := json.Unmarshal(stdout.Bytes(), &value); err != nil {
				t.Errorf("%s %v", words[0], err)
			}
			s.addValue(words[0]+" ", "", value)
		}
	}
}

func TestAllThatTheReleaseOfferedStays(t *testing.T) {
	stored, err := filepath.Abs(filepath.Join(releaseFolder, "surface.txt"))
	if err != nil {
		t.Fatal(err)
	}
	work := t.TempDir()
	if err := os.CopyFS(work, os.DirFS(releaseFolder)); err != nil {
		t.Fatal(err)
	}
	t.Chdir(work)
	var today surface
	today.addFlags(newApp(io.Discard, io.Discard))
	today.addType("", reflect.TypeFor[result.Run]())
	today.addRuns(t, contentOf(t, "commands.txt"))
	if slices.Sort(today); *record {
		if err := os.WriteFile(stored, []byte(strings.Join(slices.Compact(today), "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, line := range today.lacks(strings.Split(strings.TrimSpace(contentOf(t, stored)), "\n")) {
		t.Errorf("no longer true: %s", line)
	}
}

func TestTheGuardSeesALossAndAllowsAGain(t *testing.T) {
	type before struct {
		Kept    int    `json:"kept"`
		Renamed string `json:"old,omitempty"`
		Retyped int    `json:"retyped,omitempty"`
	}
	type after struct {
		Kept    int    `json:"kept"`
		Renamed string `json:"new,omitempty"`
		Retyped string `json:"retyped,omitempty"`
	}
	var promised, today surface
	promised.addType("", reflect.TypeFor[before]())
	today.addType("", reflect.TypeFor[after]())
	app := newApp(io.Discard, io.Discard)
	promised.addFlags(app)
	app.Command("report").Flags[0] = &cli.BoolFlag{Name: "out"}
	today.addFlags(app)
	want := []string{"field .old is string", "field .retyped is int", "flag out of report takes a value"}
	if got := today.lacks(promised); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
