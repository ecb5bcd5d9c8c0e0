package store

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/output/result"
)

// stored was written by the first release of format 1. It is never made again.
const stored = "testdata/format1.json"

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func put(t testing.TB, path, text string) string {
	t.Helper()
	check(t, os.MkdirAll(filepath.Dir(path), 0o777))
	check(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

func read(t *testing.T, path string) *result.Run {
	t.Helper()
	run, err := Read(path)
	check(t, err)
	return run
}

// tree returns the content of each file below folder.
func tree(t *testing.T, folder string) map[string]string {
	t.Helper()
	files, system := map[string]string{}, os.DirFS(folder)
	check(t, fs.WalkDir(system, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := fs.ReadFile(system, name)
		files[name] = string(text)
		return err
	}))
	return files
}

func TestFormat1StaysReadable(t *testing.T) {
	run := read(t, stored)
	var again bytes.Buffer
	check(t, WriteJSON(&again, *run, All(run.Designs)))
	original, err := os.ReadFile(stored)
	check(t, err)
	var want, got map[string]any
	check(t, errors.Join(json.Unmarshal(original, &want), json.Unmarshal(again.Bytes(), &got)))
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestStreamedJSONIsThatOfTheWholeRun(t *testing.T) {
	designs := read(t, stored).Designs
	for n := range len(designs) + 1 {
		run := result.Run{Format: 1, Shard: &result.Shard{Index: 1, Count: 2, Plan: "]"}, MissingShards: []int{2}, Designs: designs[:n]}
		var want, got bytes.Buffer
		encoder := json.NewEncoder(&want)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", "  ")
		check(t, errors.Join(encoder.Encode(run), WriteJSON(&got, run, All(run.Designs))))
		if diff := cmp.Diff(want.String(), got.String()); diff != "" {
			t.Fatal(diff)
		}
	}
}

func TestAFailingSequenceLeavesTheEarlierFiles(t *testing.T) {
	out, designs, broken := t.TempDir(), read(t, stored).Designs, errors.New("broken")
	check(t, Finish(out, result.Run{}, All(designs)))
	before := tree(t, out)
	err := Finish(out, result.Run{}, func(yield func(*result.Design, error) bool) {
		_ = yield(&designs[0], nil) && yield(nil, broken)
	})
	if diff := cmp.Diff(before, tree(t, out)); diff != "" || len(before) != 3 || !errors.Is(err, broken) {
		t.Errorf("%v, %d files\n%s", err, len(before), diff)
	}
}

func TestJUnit(t *testing.T) {
	const odd = "<script>a\"b&]]>\x00\x1b\n\xff\uffffé"
	const shown = `<script>a"b&]]>\x00\x1b\n\xff\uffffé`
	out := t.TempDir()
	check(t, Finish(out, result.Run{MissingShards: []int{3}, Interrupted: true}, All([]result.Design{
		{Path: "unread", Error: odd},
		{Path: odd, Properties: []result.Property{
			{Name: odd, Verdict: result.Proved, Seconds: 1e-9},
			{Name: "hangs", Verdict: result.Refuted, Claim: odd},
			{Name: "hard", Verdict: result.Undecided, Reason: odd},
			{Name: "known", Verdict: result.Refuted, ExpectedToFail: true},
			{Name: "mended", Verdict: result.Proved, ExpectedToFail: true},
			{Name: "known, hard", Verdict: result.Undecided, ExpectedToFail: true},
		}},
	})))
	var file struct {
		Attributes []xml.Attr `xml:",any,attr"`
		Cases      []struct {
			Name     string                       `xml:"name,attr"`
			Class    string                       `xml:"classname,attr"`
			Children []struct{ XMLName xml.Name } `xml:",any"`
		} `xml:"testsuite>testcase"`
	}
	check(t, xml.Unmarshal([]byte(tree(t, out)[JUnitFile]), &file))
	var got []string
	for _, a := range file.Attributes {
		got = append(got, a.Name.Local+"="+a.Value)
	}
	for _, c := range file.Cases {
		line := c.Class + "/" + c.Name
		for _, child := range c.Children {
			line += ": " + child.XMLName.Local
		}
		got = append(got, line)
	}
	want := []string{"name=headway", "tests=9", "failures=2", "errors=5", "time=0.000",
		"headway/shard 3: error", "headway/run: error", "unread/read: error", shown + "/" + shown,
		shown + "/hangs: failure", shown + "/hard: error", shown + "/known: skipped", shown + "/mended: failure", shown + "/known, hard: error"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestReadSaysWhatIsWrong(t *testing.T) {
	property := func(fields string) string {
		return `{"format":1,"designs":[{"path":"a","properties":[{"name":"p","verdict":"proved",` + fields + `}]}]}`
	}
	cases := map[string]string{
		`<html>`:                                         "not a results file",
		`[1]`:                                            "not a results file",
		`{"format":1,"nodes":[]}`:                        "not a results file",
		`{"format":1,"designs":null}`:                    "not a results file",
		`{"designs":[]}`:                                 "not a results file",
		`{"format":1,"designs":[]}{}`:                    "more follows",
		`{"format":2,"designs":{}}`:                      "format 2 is newer",
		`{"designs":[7],"format":2}`:                     "format 2 is newer",
		`{"format":1,"designs":[null]}`:                  "design 1: it lacks",
		property(`"verdict":"fine"`):                     `unknown verdict "fine"`,
		property(`"graph":[[0,1]]`):                      "leaves the ranking",
		property(`"states":[{"vcd":"/a"}]`):              "does not lead into",
		property(`"trace":{"shown":[0],"signals":[{}]}`): "0 values for 1 steps",
		`{"format":1,"shard":{"index":3,"count":2},"designs":[]}`: "no shard 3/2",
	}
	for _, path := range []string{"../a", "a/../../b", "/a", `a\..\b`, "c:a", "javascript:a", "."} {
		cases[property(fmt.Sprintf(`"certificate":%q`, path))] = "does not lead into"
	}
	whole := property(`"seconds":0.5`)
	for n := range len(whole) {
		cases[whole[:n]] = "cut short"
	}
	folder := t.TempDir()
	for text, want := range cases {
		file := put(t, filepath.Join(folder, ResultsFile), text)
		if _, err := Read(folder); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), file+": ") {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestReadTakesNewFieldsInAnyOrder(t *testing.T) {
	got := read(t, put(t, filepath.Join(t.TempDir(), "r.json"), `{"designs":[{"new":1,"path":"a","properties":[]}],"format":1,"interrupted":true,"new":{}}`))
	want := &result.Run{Format: 1, Interrupted: true, Designs: []result.Design{{Path: "a", Properties: []result.Property{}}}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

// All returns designs as a sequence for [Finish] and [WriteJSON].
func All(designs []result.Design) iter.Seq2[*result.Design, error] {
	return func(yield func(*result.Design, error) bool) {
		for i := range designs {
			if !yield(&designs[i], nil) {
				return
			}
		}
	}
}

func TestAByteOrderMarkIsNamed(t *testing.T) {
	for _, text := range []string{"\uFEFF{}", "\xff\xfe{\x00}\x00"} {
		if _, err := Read(put(t, filepath.Join(t.TempDir(), "r.json"), text)); err == nil || !strings.Contains(err.Error(), "byte-order mark") {
			t.Errorf("%q: got %v", text, err)
		}
	}
}
