package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/output/result"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func same[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func read(t testing.TB, file ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(file...))
	must(t, err)
	return string(data)
}

// example returns what "headway check --json" said of one of the example designs.
func example(t testing.TB, name string) *result.Design {
	t.Helper()
	var designs map[string]*result.Design
	must(t, json.Unmarshal([]byte(read(t, "testdata", "results.json")), &designs))
	d := designs[name]
	d.Report = name + "/index.html"
	return d
}

var awkwardNames = []string{
	"<script>console.error(1)</script>", `a"b`, "x; shell id", `\N\`, "&lt;", "</title></svg><img src=x>", `"]; n9 [label="`, "{{.}}",
}

// awkward returns a design that has name wherever a name can be.
func awkward(folder, name string) *result.Design {
	node := cert.Node{name: "1"}
	return &result.Design{Path: name, Report: folder + "/index.html", Error: name, Warnings: []string{name}, Properties: []result.Property{
		{
			Name: name, Verdict: result.Proved, Claim: name, Assumptions: []string{name}, Command: name, Vacuous: name, Engine: name,
			Invariant: []string{name}, Certificate: "javascript:" + name, Graph: [][2]int{{0, 0}},
			Ranking: []cert.Rank{{Node: node, Descriptor: cert.Descriptor{{Number: 1}, {Name: name}, {Number: 1}, {}}}},
		},
		{Name: name, Verdict: result.Refuted, VCD: "../" + name, Trace: &result.Trace{
			Steps: 1, Shown: []int{0}, Never: name, Signals: []result.Signal{{Name: name, Width: 2, Values: []string{name}}},
		}},
		{Name: name, Verdict: result.Undecided, Reason: name, Advice: []string{name}, Cycle: []result.Hop{{Node: node}}},
	}}
}

func each(designs ...*result.Design) iter.Seq2[*result.Design, error] {
	return func(yield func(*result.Design, error) bool) {
		for _, d := range designs {
			if !yield(d, nil) {
				return
			}
		}
	}
}

// suite makes n small designs, one at a time. Every tenth is refuted.
func suite(n int) iter.Seq2[*result.Design, error] {
	return func(yield func(*result.Design, error) bool) {
		for i := range n {
			p := result.Property{Name: "j0", Verdict: result.Proved, Seconds: float64(i), Nodes: n - i}
			if i%10 == 9 {
				p.Verdict = result.Refuted
			}
			name := fmt.Sprint("block", i)
			if !yield(&result.Design{Path: name + ".aig", Report: name + "/index.html", Properties: []result.Property{p}}, nil) {
				return
			}
		}
	}
}

func writeAll(t testing.TB, head result.Run, designs ...*result.Design) (out string) {
	t.Helper()
	out = t.TempDir()
	for _, d := range designs {
		must(t, WriteDesign(out, d))
	}
	must(t, WriteIndex(out, head, each(designs...)))
	return out
}

func filesIn(t *testing.T, folder string) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() {
			files[name] = read(t, folder, name)
		}
		return err
	}))
	return files
}

func TestEqualResultsGiveEqualFiles(t *testing.T) {
	write := func() map[string]string {
		return filesIn(t, writeAll(t, result.Run{}, example(t, "relations"), example(t, "stuck"), example(t, "hang")))
	}
	first := write()
	same(t, "files: an index, three pages and four graphs", len(first), 8)
	same(t, "second run", write(), first)
}

func TestAPageStaysWithinTheFolder(t *testing.T) {
	around := t.TempDir()
	out := filepath.Join(around, "out")
	must(t, os.Mkdir(out, 0o700))
	reports := []string{"", "index.html", "../a/index.html", "a/../../b/index.html", "a/../index.html", `..\a/index.html`, filepath.Join(around, "index.html")}
	if os.Symlink(around, filepath.Join(out, "link")) == nil {
		reports = append(reports, "link/index.html", "link/new/index.html")
	}
	for _, report := range reports {
		d := example(t, "proof")
		if d.Report = report; WriteDesign(out, d) == nil {
			t.Errorf("%q was accepted", report)
		}
	}
	same(t, "files", filesIn(t, around), map[string]string{})
}

func TestAnOutdatedGraphIsRemoved(t *testing.T) {
	out := writeAll(t, result.Run{}, example(t, "proof"))
	d := example(t, "hang")
	d.Report = "proof/index.html"
	must(t, WriteDesign(out, d))
	same(t, "files", len(filesIn(t, filepath.Join(out, "proof"))), 1)
}

func TestAFailureLeavesTheIndexAsItWas(t *testing.T) {
	out := writeAll(t, result.Run{}, example(t, "proof"))
	before, cause := filesIn(t, out), errors.New("unreadable results")
	err := WriteIndex(out, result.Run{}, func(yield func(*result.Design, error) bool) {
		_ = yield(example(t, "hang"), nil) && yield(nil, cause)
	})
	same(t, "the error is passed on", errors.Is(err, cause), true)
	same(t, "files", filesIn(t, out), before)

	notAFolder := filepath.Join(out, indexFile)
	if WriteIndex(notAFolder, result.Run{}, suite(1)) == nil || WriteDesign(notAFolder, example(t, "proof")) == nil {
		t.Error("an unwritable folder is no error")
	}
}

func TestTheIndexPutsTheWorstFirst(t *testing.T) {
	d := &result.Design{Path: "d", Error: "e", Properties: []result.Property{
		{Verdict: result.Proved, Was: result.Undecided},
		{Verdict: result.Refuted, ExpectedToFail: true, Was: result.Undecided},
		{Verdict: result.Proved, Vacuous: "no fair run"},
		{Verdict: result.Undecided, Was: result.Refuted},
		{Verdict: result.Undecided, Was: result.Proved},
		{Verdict: result.Proved, ExpectedToFail: true, Was: result.Refuted},
		{Verdict: result.Refuted, Was: result.Refuted},
		{Verdict: result.Refuted, Was: result.Undecided},
	}}
	out := t.TempDir()
	must(t, WriteIndex(out, result.Run{}, each(d)))
	var got []string
	for _, match := range regexp.MustCompile(`data-kinds="(.*?) ?"`).FindAllStringSubmatch(read(t, out, indexFile), -1) {
		got = append(got, match[1])
	}
	same(t, "rows", strings.Join(got, ", "), "error, refuted broken, refuted, unexpected, undecided broken, undecided, vacuous, expected, proved fixed")
}

func TestTheIndexKeepsNoRows(t *testing.T) {
	const designs = 5000
	var heap []int
	must(t, WriteIndex(t.TempDir(), result.Run{}, func(yield func(*result.Design, error) bool) {
		n := 0
		for d, err := range suite(designs) {
			if n++; n == 100 || n == designs {
				var stats runtime.MemStats
				runtime.GC()
				runtime.GC() // The second empties the pools.
				runtime.ReadMemStats(&stats)
				heap = append(heap, int(stats.HeapAlloc))
			}
			if !yield(d, err) {
				return
			}
		}
	}))
	if grown := heap[1] - heap[0]; grown > 20*designs {
		t.Errorf("the heap grew by %d bytes over %d designs", grown, designs)
	}
}

func TestLinks(t *testing.T) {
	for target, want := range map[string]string{
		"a/b/x.vcd": "x.vcd", "a/c/#?.vcd": "../c/%23%3F.vcd", "index.html": "../../index.html",
		"a/b/c:d": "c%3Ad", "": "", "../x": "", "//host/x": "",
	} {
		same(t, target, href("a/b/index.html", target), want)
	}
}

func TestWaveformLevelsAndGaps(t *testing.T) {
	w := waveformOf(&result.Trace{Steps: 100, Loop: 98, Shown: []int{0, 1, 98, 99}, Signals: []result.Signal{
		{Name: "req", Width: 1, Values: []string{"0", "1", "1", "1"}},
		{Name: "n", Width: 4, Values: []string{"7", "7", "7", "9"}},
	}})
	same(t, "the bit", w.Tracks[0].Path, "M0 63H108M108 45v18M108 45H216M240 45H456")
	same(t, "its shade", w.Tracks[0].Shade, "M108 45H216v18H108zM240 45H456v18H240z")
	same(t, "the word, told anew after the gap", w.Tracks[1].Values, []trackValue{{54, 86, "7", "7"}, {294, 86, "7", "7"}, {402, 86, "9", "9"}})
	same(t, "the loop", [2]int{w.Mark.X, w.Mark.X + w.Mark.W}, [2]int{w.Ticks[2].X, w.Width})
}

func BenchmarkWriteDesign(b *testing.B) {
	for _, name := range []string{"proof", "hang", "relations"} {
		b.Run(name, func(b *testing.B) {
			out, d := b.TempDir(), example(b, name)
			for b.Loop() {
				must(b, WriteDesign(out, d))
			}
		})
	}
}

func BenchmarkWriteIndex(b *testing.B) {
	for _, n := range []int{200, 2000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			out := b.TempDir()
			for b.Loop() {
				must(b, WriteIndex(out, result.Run{}, suite(n)))
			}
		})
	}
}
