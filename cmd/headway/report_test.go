package main

import (
	"bytes"
	"encoding/json"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/testscript"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/headway-hw/headway/internal/output/result"
)

const resultsSchemaFile = "../../docs/results.schema.json"

func resultsSchema(t *testing.T) *jsonschema.Schema {
	t.Helper()
	schema, err := jsonschema.NewCompiler().Compile(resultsSchemaFile)
	if err != nil {
		t.Fatal(err)
	}
	return schema
}

func validateResults(t *testing.T, schema *jsonschema.Schema, text []byte) error {
	t.Helper()
	value, err := jsonschema.UnmarshalJSON(bytes.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return schema.Validate(value)
}

func TestSchemaFitsRealResults(t *testing.T) {
	const bakery, broken = "../../designs/bakery/bakery.aig", "../../designs/bakery/bakery_broken.aig"
	schema, shard := resultsSchema(t), t.TempDir()
	for _, c := range []struct {
		field string // shows that the run gives the kind of result that it is here for
		args  []string
	}{
		{"ranking", []string{"check", bakery, "--reaches", "done"}},
		{"trace", []string{"check", broken, "--reaches", "done"}},
		{"cycle", []string{"check", bakery, "--reaches", "done", "--abstract", "loc", "--measure", "runs", "--no-refine"}},
		{"reason", []string{"check", bakery, "--reaches", "done", "--timeout", "1ns"}},
		{"certificate", []string{"check", bakery, "--always", "loc < 20"}},
		{"violated", []string{"check", bakery, "--always", "!done"}},
		{"vacuous", []string{"check", bakery, "--reaches", "done", "--assume", "done && !done"}},
		{"certificate", []string{"check", bakery, "--well-founded", "a.pos < b.pos"}},
		{"states", []string{"check", bakery, "--well-founded", "a.pos != b.pos"}},
		{"error", []string{"check", "absent.aig"}},
		{"shard", []string{"check", bakery, broken, "--reaches", "done", "--shard", "1/2", "--out", shard}},
		{"missing_shards", []string{"report", shard}},
	} {
		out := shard
		if !slices.Contains(c.args, "--out") {
			out = t.TempDir()
			c.args = append(c.args, "--out", out)
		}
		var stdout, stderr bytes.Buffer
		_ = run(slices.Concat([]string{"headway"}, c.args, []string{"--json"}), &stdout, &stderr) // scripts test the status
		file, err := os.ReadFile(filepath.Join(out, "results.json"))
		if err != nil || !bytes.Contains(file, []byte(`"`+c.field+`":`)) || !bytes.Equal(file, stdout.Bytes()) {
			t.Errorf("%q: %v; want %s, in the file as in --json\n%s%s", c.args, err, c.field, &stderr, file)
		} else if err := validateResults(t, schema, file); err != nil {
			t.Errorf("%q: %v", c.args, err)
		}
	}
}

func TestSchemaTakesFormat1AndRefusesDamage(t *testing.T) {
	schema := resultsSchema(t)
	stored, err := os.ReadFile("../../internal/output/store/testdata/format1.json")
	if err == nil {
		err = validateResults(t, schema, stored)
	}
	if err != nil {
		t.Fatal(err)
	}
	for from, to := range map[string]string{
		`"format": 1`: `"format": 2`, `"proved"`: `"fine"`, `"name"`: `"title"`, `"reason"`: `"why"`, `"vcd": "`: `"vcd": "../`,
	} {
		if validateResults(t, schema, bytes.Replace(stored, []byte(from), []byte(to), 1)) == nil {
			t.Errorf("the schema takes %s for %s", to, from)
		}
	}
}

// TestSchemaFollowsTheTypes fails when a field is added to one and not the other.
func TestSchemaFollowsTheTypes(t *testing.T) {
	matchSchema(t, "run", resultsSchema(t), reflect.TypeFor[result.Run]())
}

func matchSchema(t *testing.T, place string, s *jsonschema.Schema, typ reflect.Type) {
	if typ.Kind() == reflect.Pointer {
		typ = typ.Elem()
	}
	if s == nil {
		t.Errorf("%s lacks %s", resultsSchemaFile, place)
		return
	}
	if s.Ref != nil {
		s = s.Ref
	}
	if s.Enum != nil || s.Const != nil || typ.Implements(reflect.TypeFor[json.Marshaler]()) {
		return
	}
	want := map[reflect.Kind]string{reflect.Struct: "object", reflect.Map: "object", reflect.Slice: "array", reflect.Array: "array",
		reflect.String: "string", reflect.Int: "integer", reflect.Int64: "integer", reflect.Float64: "number", reflect.Bool: "boolean"}[typ.Kind()]
	if s.Types == nil || !slices.Equal(s.Types.ToStrings(), []string{want}) {
		t.Errorf("%s has the type %v, want %s", place, s.Types, want)
	}
	switch typ.Kind() {
	case reflect.Slice, reflect.Array:
		matchSchema(t, place+"[]", s.Items2020, typ.Elem())
	case reflect.Map:
		values, _ := s.AdditionalProperties.(*jsonschema.Schema)
		matchSchema(t, place+".*", values, typ.Elem())
	case reflect.Struct:
		var required []string
		left := maps.Clone(s.Properties)
		for field := range typ.Fields() {
			name, option, _ := strings.Cut(field.Tag.Get("json"), ",")
			if name == "-" {
				continue
			}
			if option == "" {
				required = append(required, name)
			}
			matchSchema(t, place+"."+name, left[name], field.Type)
			delete(left, name)
		}
		if diff := cmp.Diff(required, s.Required); diff != "" || len(left) > 0 {
			t.Errorf("%s has fields that Go lacks, %v, or requires others:\n%s", place, slices.Sorted(maps.Keys(left)), diff)
		}
	}
}

// timing matches a duration in JSON, JUnit or a page.
var timing = regexp.MustCompile(`"seconds": [^,]+|time="[^"]*"|data-(seconds|sort|value)="[^"]*"|(< ?|&lt; ?)?\b[0-9.]+\s?(µs|ms|s)\b`)

// sameResults compares all that is not hidden in two result folders, but for durations.
func sameResults(ts *testscript.TestScript, args []string) {
	var files [2]map[string]string
	for i := range files {
		files[i] = map[string]string{}
		ts.Check(fs.WalkDir(os.DirFS(ts.MkAbs(args[i])), ".", func(name string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() && !strings.Contains("/"+name, "/.") {
				files[i][name] = timing.ReplaceAllString(ts.ReadFile(filepath.Join(args[i], name)), "TIME")
			}
			return err
		}))
	}
	if diff := cmp.Diff(files[0], files[1]); diff != "" {
		ts.Fatalf("%s", diff)
	}
}
