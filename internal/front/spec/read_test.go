package spec

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/pelletier/go-toml/v2"

	"github.com/headway-hw/headway/internal/kernel/claim"
)

const sample = `format = 1
design = 'rtl\top.aig'
map = "top.map"
assume = "!flush"
timeout = "10s"

[[property]]
name = "répond" # columns count characters
when = "req"
reaches = "ack"
measure = ["é", "b"]
max_nodes = 1_000

[[property]]
design = "other.btor2"
builtin = "j0"
no_refine = true
`

func TestReadKeepsValuesAndPlaces(t *testing.T) {
	got, err := parse("d/s", []byte(sample))
	if err != nil {
		t.Fatal(err)
	}
	top, names := filepath.Join("d", "rtl", "top.aig"), filepath.Join("d", "top.map")
	want := &File{
		Path: "d/s", Design: top, Map: names,
		Settings: Settings{Assumptions: claim.Assumptions{Assume: []claim.Text{at("!flush", "d/s:4:10")}}, Options: Options{Timeout: 10 * time.Second}},
		Properties: []Property{
			{
				Claim:  claim.Claim{Name: "répond", Kind: claim.Responds, When: at("req", "d/s:9:8"), Subject: at("ack", "d/s:10:11")},
				Design: top, Map: names,
				Options: Options{Measure: []claim.Text{at("é", "d/s:11:12"), at("b", "d/s:11:17")}, MaxNodes: 1000},
			},
			{Design: filepath.Join("d", "other.btor2"), Claim: claim.Claim{Kind: claim.Builtin, Subject: at("j0", "d/s:16:11")}, Options: Options{NoRefine: true}},
		},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestFaultsHavePlaceAndCause(t *testing.T) {
	const top, property = "design = 'a'\n", "design = 'a'\n[[property]]\n"
	for _, c := range []struct{ text, want string }{
		{"", "s:1:1: no design is named"},
		{property + "  reachs = 'x'", `s:3:3: unknown key "reachs"; did you mean reaches?`},
		{top + "max-nodes = 3", `s:2:1: unknown key "max-nodes"; did you mean max_nodes?`},
		{top + "zzzzzz = 3", `s:2:1: unknown key "zzzzzz"; the keys here are format, design,`},
		{top + "reaches = 'x'", `s:2:1: unknown key "reaches" at the top of the file`},
		{property + "format = 1", `s:3:1: unknown key "format" in a property`},
		{top + "[properties]\nx = 1", `s:2:2: unknown table "properties"`},
		{top + "[property]\noften = 'x'", "s:2:2: a property needs double brackets"},
		{top + "# caf\xe9", "s:2:6: this byte is not UTF-8"},
		{top + top, "s:2:1: design is given twice; the first is on line 1"},
		{top + "format = 2\nnew = 1", "s:2:1: format 2 is newer"},
		{top + "timeout = 10", "s:2:1: timeout must be a time"},
		{top + "max_nodes = 0", "s:2:1: max_nodes must be a whole number"},
		{top + "no_refine = 'true'", "s:2:1: no_refine must be true or false"},
		{top + "fair = ['a', 1]", "s:2:1: fair item 2 must be a string"},
		{top + "reset = ' '", "s:2:1: reset must not be empty"},
		{top + "reset = rst", "s:2:9: not valid TOML"},
		{top + "property = [{often = 'x'}, {name = 'n'}]", "s:2:28: the property claims nothing"},
		{property + "often = 'x'\nalways = 'y'", "s:2:3: the property has often and always"},
		{property + "when = 'x'\noften = 'y'", "s:3:1: when needs reaches"},
		{"[[property]]\noften = 'x'", "s:1:3: the property has no design"},
		{"map = 'm'\n[[property]]\ndesign = 'a'\noften = 'x'", "s:1:1: map needs a design"},
		{property + "often = 'x'\n[[property]]\noften = 'x'", `s:4:3: the property on line 2 is also called "often x"`},
		{"no_refine = true\n" + property + "often = 'x'\nno_refine = false", "s:5:1: a property cannot undo no_refine"},
	} {
		_, err := parse("s", []byte(c.text))
		if err == nil || !strings.HasPrefix(err.Error(), c.want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%q: got %v, want only %s", c.text, err, c.want)
		}
	}
}

func TestFaultsAreGatheredUpToALimit(t *testing.T) {
	_, err := parse("s", []byte(strings.Repeat("desing = 'a'\n", 100)))
	if err == nil {
		t.Fatal("no error")
	}
	lines := strings.Split(err.Error(), "\n")
	if len(lines) != maxFaults+1 || !strings.HasPrefix(lines[1], "s:2:1:") || !strings.Contains(lines[maxFaults], "too many") {
		t.Error(err)
	}
}

// The reader walks the syntax itself, so the library's decoder is the judge of
// what is TOML.
func TestAcceptsOnlyTOML(t *testing.T) {
	for at := range len(sample) {
		for _, put := range []string{"", "0", "_", "-", `"`, "'", "[", "]", "{", "=", ".", "\\", "\n", "\x00", "\xff"} {
			for _, text := range []string{sample[:at] + put, sample[:at] + put + sample[at:], sample[:at] + put + sample[at+1:]} {
				if _, err := parse("s", []byte(text)); err != nil {
					if !strings.HasPrefix(err.Error(), "s:") {
						t.Fatalf("%q: the error has no place: %v", text, err)
					}
				} else if err := toml.Unmarshal([]byte(text), new(map[string]any)); err != nil {
					t.Fatalf("accepted %q: %v", text, err)
				}
			}
		}
	}
}

func TestWithAppendsListsAndReplacesTheRest(t *testing.T) {
	a, b := claim.Text{Value: "a"}, claim.Text{Value: "b"}
	base := Settings{Assumptions: claim.Assumptions{Fair: append(make([]claim.Text, 0, 4), a), Reset: a}, Options: Options{MaxNodes: 5}}
	got := base.With(Settings{Assumptions: claim.Assumptions{Fair: []claim.Text{b}, Reset: b}, Options: Options{NoRefine: true}})
	base.With(Settings{Assumptions: claim.Assumptions{Fair: []claim.Text{a}}}) // must not write into got
	if diff := cmp.Diff(Settings{Assumptions: claim.Assumptions{Fair: []claim.Text{a, b}, Reset: b}, Options: Options{MaxNodes: 5, NoRefine: true}}, got); diff != "" {
		t.Error(diff)
	}
}

func TestParentOfALinkedFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.MkdirAll("project/specs", 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(filepath.Join("project", "specs"), "link"); err != nil {
		t.Skip(err)
	}
	if err := os.WriteFile("link/s", []byte("\uFEFFdesign = '../top.aig'\r\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	f, err := Read("link/s")
	if err != nil || f.Design != filepath.Join("project", "top.aig") {
		t.Fatalf("got %+v, %v", f, err)
	}
	if got := relative("top.aig", "link"); got != "../../top.aig" {
		t.Errorf("the way back is %s", got)
	}
}

func at(value, place string) claim.Text { return claim.Text{Value: value, Place: place} }
