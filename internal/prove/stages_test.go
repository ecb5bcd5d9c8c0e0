package prove_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/internal/testkit/randsva"
	"github.com/headway-hw/headway/internal/testkit/sketch"
	"github.com/headway-hw/headway/sat"
)

// loadedCounter is loaded from a memory when it is idle. The memory comes first, and so shifts all positions.
const loadedCounter = `1 sort bitvec 1
2 sort bitvec %d
3 sort bitvec %d
4 sort array 2 3
5 zero 3
6 state 4 mem
7 init 4 6 5
8 input 2 wa
9 input 2 ra
10 input 3 wd
11 write 4 6 8 10
12 next 4 6 11
13 read 3 6 9 rd
14 state 3 cnt
15 eq 1 14 5 idle
16 dec 3 14
17 ite 3 15 13 16
18 next 3 14 17
`

// romAndToggle adds a ROM of zeros, and two nameless latches that are never both 1.
const romAndToggle = `19 state 4 rom
20 init 4 19 5
21 next 4 19 19
22 read 3 19 9 fixed
23 zero 1
24 state 1
25 init 1 24 23
26 next 1 24 -24
27 state 1
28 init 1 27 23
29 next 1 27 24
30 and 1 24 27 both
`

func writeCounter(t testing.TB, addressBits, width int, more string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "memory.btor2")
	if err := os.WriteFile(path, fmt.Appendf(nil, loadedCounter+more, addressBits, width), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func outlineOf(t testing.TB, path string) *design.Design {
	t.Helper()
	d, err := design.LoadOutline(path, "")
	if err != nil || !d.IsOutline() {
		t.Fatalf("got %v, want an outline", err)
	}
	return d
}

func TestArraysAreExpandedOnlyWhereTheyMatter(t *testing.T) {
	const words, width = 16, 1040
	fits, huge := outlineOf(t, writeCounter(t, 4, width, romAndToggle)), outlineOf(t, writeCounter(t, 16, width, romAndToggle))
	whole, err := fits.Whole()
	if err != nil {
		t.Fatal(err)
	}
	toggle := fmt.Sprint("l", 2*words*width+width)
	for _, c := range []struct {
		kind    claim.Kind
		subject string
		want    result.Verdict
		// ofHuge is the outcome where the words are too many to expand.
		ofHuge string
	}{
		{claim.Always, "!both", result.Proved, "proved"},
		{claim.Often, toggle, result.Proved, "past the limit"},
		{claim.Always, "!fixed[0]", result.Proved, "undecided the verdict depends on the words"},
		{claim.Always, "!rd[0]", result.Refuted, "undecided the verdict depends on the words"},
		{claim.Always, "!rom[3][0]", result.Proved, "past the limit"},
		{claim.Always, "!l0", result.Refuted, "past the limit"},
	} {
		p := spec.Property{Claim: claim.Of(c.kind, c.subject), Options: spec.Options{Timeout: time.Minute}}
		o := decide(t, fits, p, prove.Options{})
		if o.Result.Verdict != c.want || o.Hang != nil && o.Hang.Goal.Design != whole {
			t.Errorf("%s is %s, want %s of the whole design", c.subject, o.Result.Verdict, c.want)
		} else if o.Certificate != nil {
			if _, err := cert.Check(t.Context(), whole, o.Certificate, sat.New); err != nil {
				t.Errorf("%s: on the whole design %v", c.subject, err)
			}
		}
		o, err := prove.Property(t.Context(), huge, p, prove.Options{})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(o.Result.Verdict, " ", o.Result.Reason)
		}
		if !strings.Contains(got, c.ofHuge) {
			t.Errorf("%s, with huge arrays: got %s, want %s", c.subject, got, c.ofHuge)
		}
	}
}

func TestALemmaMayNeedTheArraysThatItsUserDoesNot(t *testing.T) {
	d := outlineOf(t, writeCounter(t, 4, 1040, romAndToggle))
	var chain cert.Chain
	chain.AddUse(decide(t, d, spec.Property{Claim: claim.Of(claim.Always, "!fixed[0]")}, prove.Options{}).Certificate)
	o := decide(t, d, spec.Property{Claim: claim.Of(claim.Always, "!fixed[0] && !both")}, prove.Options{Chain: chain})
	if o.Result.Verdict != result.Proved || o.Design().IsOutline() {
		t.Errorf("got %s, want a proof on the whole design", o.Result.Verdict)
	}
}

// Only a false word of the ROM meets the condition, and that is no witness. The true words show the vacuity.
func TestAnOutlineWitnessesNothingThatNeedsItsArrays(t *testing.T) {
	d := outlineOf(t, writeCounter(t, 4, 1040, romAndToggle))
	for when, want := range map[string]result.Vacuity{"fixed[0]": result.Empty, "wa[0]": result.Witnessed} {
		p := spec.Property{Claim: claim.Of(claim.Reaches, "idle").After(claim.Text{Value: when})}
		if r := decide(t, d, p, prove.Options{}).Result; r.Verdict != result.Proved || r.Vacuity != want {
			t.Errorf("when %s: got %s and %q, want a proof and %q", when, r.Verdict, r.Vacuity, want)
		}
	}
}

func BenchmarkCounterLoadedFromAnArray(b *testing.B) {
	for _, addressBits := range []int{12, 16} {
		b.Run(fmt.Sprint(1<<addressBits, "-words"), func(b *testing.B) {
			path, p := writeCounter(b, addressBits, 32, ""), spec.Property{Claim: claim.Of(claim.Often, "idle")}
			b.ReportAllocs()
			for b.Loop() {
				if o, err := prove.Property(b.Context(), outlineOf(b, path), p, prove.Options{}); err != nil || o.Certificate == nil {
					b.Fatal("no proof: ", err)
				}
			}
		})
	}
}

func TestCutsNeverChangeAVerdict(t *testing.T) {
	for seed := range uint64(400) {
		c, rng := randprop.New(seed), rand.New(rand.NewPCG(seed, 9))
		for _, w := range c.Design.Netlist.Words() {
			if rng.IntN(4) == 0 {
				c.Property.Cut = append(c.Property.Cut, claim.Text{Value: w.Name + []string{"", "[0]"}[rng.IntN(2)]})
			}
		}
		r := decide(t, c.Design, c.Property, prove.Options{Engine: []string{"klive", "rlive", "local"}[seed%3]}).Result
		if want := verdictOf(c.Holds(c.Design.Netlist)); r.Verdict != want {
			t.Fatalf("seed %d: %q with %v cut is %s (%s), want %s", seed, r.Name, c.Property.Cut, r.Verdict, r.Reason, want)
		}
	}
}

func TestOnlySignalsCanBeCut(t *testing.T) {
	d := sketch.Design(t, "x:32; a:32 <= a * x + 3; n:32 <= n == 0 ? a : n - 1")
	p := spec.Property{Claim: claim.Of(claim.Often, "n == 0")}
	for cut, want := range map[string]string{"b": `"b"`, "a + n": "is no signal of the design"} {
		p.Cut = texts(cut)
		if _, err := prove.Property(t.Context(), d, p, prove.Options{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("cutting %s gives %v, want %s", cut, err, want)
		}
	}
}

func TestLocalisationAgreesOnAssertions(t *testing.T) {
	for seed := range uint64(200) {
		d, p := randsva.Case(seed)
		if got, want := settle(t, d, p, prove.Options{Engine: "local"}), settle(t, d, p, prove.Options{Engine: "rlive"}); got.Result.Verdict != want.Result.Verdict {
			t.Fatalf("seed %d: %s is %s, want %s", seed, p.Title(), got.Result.Verdict, want.Result.Verdict)
		}
	}
}
