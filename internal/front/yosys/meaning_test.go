package yosys

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/testtool"
)

// TestMeaning runs the sources in testdata. A line of one that begins with "//:" has the right
// outcome, and then settings with " ; " between them:
//
//	//: proved  when=req ; reaches=ack ; ratio=a:b=1:2
//	//: refused 3: the start of the message
//
// A row that begins with "slang:" or "verilog:" is for that front end alone.
// A source with an array is tried with its memories as ports too.
// Without a claim, it is about the source's first property. A last setting caveats= lists all their kinds.
func TestMeaning(t *testing.T) {
	eachFrontend(t, meaning)
}

// eachFrontend runs test with each front end, and a Yosys that has it.
func eachFrontend(t *testing.T, test func(*testing.T, Request)) {
	t.Run(string(Classic), func(t *testing.T) {
		testtool.Need(t, "yosys")
		test(t, Request{Frontend: Classic, Program: os.Getenv("YOSYS")})
	})
	t.Run(string(Slang), func(t *testing.T) { test(t, Request{Frontend: Slang, Program: testtool.Slang(t)}) })
}

func meaning(t *testing.T, r Request) {
	archives, err := filepath.Glob("testdata/*.txtar")
	if err != nil || len(archives) == 0 {
		t.Fatal("there are no sources:", err)
	}
	for _, path := range archives {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range archive.Files {
			t.Run(file.Name, func(t *testing.T) {
				t.Parallel()
				source := filepath.Join(t.TempDir(), "top.sv")
				if err := os.WriteFile(source, file.Data, 0o600); err != nil {
					t.Fatal(err)
				}
				rows := 0
				for line := range strings.Lines(string(file.Data)) {
					if row, found := strings.CutPrefix(strings.TrimSpace(line), "//: "); found {
						rows++
						r := r
						r.Files, r.Top = []string{source}, "top"
						if first, rest, _ := strings.Cut(row, " "); first == string(r.Frontend)+":" {
							try(t, r, rest)
						} else if !strings.HasSuffix(first, ":") {
							try(t, r, row)
						}
					}
				}
				if rows == 0 {
					t.Error("nothing is claimed")
				}
			})
		}
	}
}

// models has those that rows have asked for, by their requests.
var models sync.Map

func buildOnce(t *testing.T, r Request) (*Model, error) {
	build, _ := models.LoadOrStore(fmt.Sprint(r), sync.OnceValues(func() (*Model, error) { return Build(t.Context(), r) }))
	return build.(func() (*Model, error))()
}

func try(t *testing.T, r Request, row string) {
	want, settings, _ := strings.Cut(row, " ")
	if want == "refused" {
		if _, err := Build(t.Context(), r); err == nil || !strings.HasPrefix(err.Error(), r.Files[0]+":"+settings) {
			t.Errorf("%s: got %v", row, err)
		}
		return
	}
	fault := ""
	if want == "unknown" {
		fault, settings, _ = strings.Cut(settings, " ; ")
	}
	settings, caveats, listsCaveats := strings.Cut(settings, " ; caveats=")
	given := r
	p := settle(t, settings, &r)
	m, err := buildOnce(t, r)
	if err != nil {
		t.Fatalf("%s: %v", row, err)
	}
	d, err := design.FromAIGER(m.Top, m.AIGER)
	if err != nil {
		t.Fatal(err)
	}
	if r.LargeMemory == 0 && slices.ContainsFunc(slices.Collect(maps.Values(d.Source.Shapes)), func(s design.Shape) bool { return len(s.Unpacked) > 0 }) {
		given.LargeMemory = 1
		t.Run("as ports", func(t *testing.T) { try(t, given, row) })
	}
	if p.Kind == "" {
		p.Kind, p.Subject.Value = claim.Builtin, "b0"
		if len(d.Netlist.Justice) > 0 {
			p.Subject.Value = "j0"
		}
	}
	outcome, err := prove.Property(t.Context(), d, p, prove.Options{})
	if fault != "" {
		if err == nil || !strings.Contains(err.Error(), ": "+fault) {
			t.Errorf("%s: got %v", row, err)
		}
		return
	}
	if err != nil {
		t.Fatalf("%s: %v", row, err)
	}
	if got := outcome.Result; string(got.Verdict) != want || got.Vacuous != "" {
		t.Errorf("%s: got %s %s", row, got.Verdict, got.Vacuous)
	}
	if got := caveat.Join(caveat.Open(slices.Concat(d.Source.Caveats, outcome.Result.Caveats)), ","); listsCaveats && got != caveats {
		t.Errorf("%s: got the caveats %q", row, got)
	}
}

func settle(t *testing.T, settings string, r *Request) (p spec.Property) {
	texts := map[string]*claim.Text{"when": &p.When, "reset": &p.Reset}
	conditions := map[string]*[]claim.Text{"assume": &p.Assume, "fair": &p.Fair}
	lists := map[string]*[]string{"define": &r.Defines, "undefine": &r.Undefines, "param": &r.Params, "clock": &r.Clocks, "ratio": &r.Ratios, "box": &r.BlackBoxes}
	for setting := range strings.SplitSeq(strings.TrimSpace(settings), " ; ") {
		switch key, value, _ := strings.Cut(setting, "="); {
		case texts[key] != nil:
			*texts[key] = claim.Text{Value: value, Place: key}
		case conditions[key] != nil:
			*conditions[key] = append(*conditions[key], claim.Text{Value: value, Place: key})
		case lists[key] != nil:
			*lists[key] = append(*lists[key], value)
		case key == "property":
			p.Kind, p.Subject.Value = claim.Builtin, value
		case slices.Contains(claim.Keyed, claim.Kind(key)):
			p.Kind, p.Subject = claim.Kind(key), claim.Text{Value: value, Place: key}
		case key == "lock-step":
			r.LockStep = true
		case key != "":
			t.Fatalf("there is no setting %q", key)
		}
	}
	p.Claim = p.After(p.When)
	return p
}
