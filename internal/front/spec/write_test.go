package spec

import (
	"bytes"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/kernel/claim"
)

func TestWriteThenReadGivesTheSame(t *testing.T) {
	t.Chdir(t.TempDir())
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(from ...string) string { return from[random.IntN(len(from))] }
	text := func() claim.Text {
		s := "x"
		for range random.IntN(30) {
			s += pick("a", " ", `"`, "'", `\`, "\n", "\t", "\x7f", "\u0085", "é", "#", ",", "]")
		}
		return claim.Text{Value: s}
	}
	list := func() (texts []claim.Text) {
		for range random.IntN(4) {
			texts = append(texts, text())
		}
		return texts
	}
	settings := func() Settings {
		return Settings{
			Assumptions: claim.Assumptions{
				Assume:      list(),
				Fair:        list(),
				Reset:       text(),
				ResetCycles: random.IntN(3),
			},
			Options: Options{
				Abstract: list(),
				Measure:  list(),
				MaxNodes: random.IntN(3),
				Timeout:  time.Duration(random.IntN(3)) * 1500 * time.Microsecond,
			},
		}
	}
	path := func() string { return filepath.FromSlash(pick("a.aig", "d/a.aig", "d/e/it's.aig", "d/-", "./-", "-")) }
	names := func() string { return pick("", "a.map") }
	sameValue := cmp.Comparer(func(a, b claim.Text) bool { return a.Value == b.Value })
	for range 300 {
		want := &File{Path: pick("s", "d/s", "f/g/s"), Design: path(), Map: names(), Settings: settings()}
		for i := range random.IntN(4) {
			p := Property{Claim: claim.Claim{Name: text().Value + strconv.Itoa(i)}, Design: path(), Map: names()}.Under(settings())
			p.NoRefine = i == 1
			p.Kind, p.Subject = claim.Keyed[random.IntN(len(claim.Keyed))], text()
			want.Properties = append(want.Properties, p)
		}
		var file bytes.Buffer
		if err := Write(&file, want); err != nil {
			t.Fatal(err)
		}
		got, err := parse(want.Path, file.Bytes())
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(want, got, sameValue); diff != "" {
			t.Fatalf("%s\n%s", &file, diff)
		}
	}
}

func TestWriteRefusesWhatReadWould(t *testing.T) {
	for _, p := range []Property{{Claim: claim.Claim{Name: "no claim"}}, {Claim: claim.Of(claim.Often, "\xff")}} {
		var file bytes.Buffer
		if err := Write(&file, &File{Design: "a", Properties: []Property{p}}); err == nil || file.Len() > 0 {
			t.Errorf("wrote %q, error %v", &file, err)
		}
	}
}
