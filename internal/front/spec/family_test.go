package spec

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/kernel/claim"
)

func TestFamiliesExpand(t *testing.T) {
	for text, want := range map[string]string{
		"a[${i}] + {b, c}":                                         "a[${i}] + {b, c}",
		"format == 1":                                              "format == 1",
		"for i in 0..2: a[${i}]":                                   "a[0]; a[1]; a[2]",
		" for i in -1 .. 0 : a[${i}] ? b : c[1:0]":                 "a[-1] ? b : c[1:0]; a[0] ? b : c[1:0]",
		"for i in 0..2, j in 0..i-1: ${i}${j}":                     "10; 20; 21",
		"for i in 0..1, j in 0..2, i != j && j < 2: ${i}${j}":      "01; 10",
		"for i in 0..1: ${(i - 1) % 4} ${(i - 1) / 2} ${2*i + 1}":  "3 -1 1; 0 0 3",
		"|{for i in 0..2: {x${i}, y}}":                             "|{{x2, y}, {x1, y}, {x0, y}}",
		"for i in 1..2: {for j in 0..i-1: b[${j}]} == $mark_${i}":  "{b[0]} == $mark_1; {b[1], b[0]} == $mark_2",
		"for i in 0..1 a":                                          "needs a colon",
		"for i in 0: a":                                            "does not begin with an index and its range",
		"for i in 0..N: a":                                         "reads N, which is no index here",
		"for i in 0..1, i in 0..1: a":                              "the index i is already in use",
		"for i in 1..0: a":                                         "has no member",
		"for i in 0..1: {for j in 0..i-1: a}":                      "has no member",
		"for i in 0..1: a[${i]":                                    "is not closed",
		"for i in 0..1: ${1 / i}":                                  "divides by a number that is not positive",
		"for i in 0..1: ${i << 1}":                                 "is no expression of decimal numbers",
		"for i in 0..1: ${65536 * 65536}":                          "needs more than 32 bits",
		"for i in 0..2000000000, j in 0..2000000000, k in 1..0: a": "more than 1048576 members",
	} {
		e := expander{members: maxMembers - 100}
		members, err := e.items(text, nil)
		if got := strings.Join(members, "; "); err == nil && got != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %q and %v, want %s", text, got, err, want)
		}
	}
}

func TestGhostsReadAndAreWrittenBack(t *testing.T) {
	for text, want := range map[string]string{
		"$a":                               "$a = 0",
		" [ 7 : 0 ]$mark=any":              "[7:0] $mark = any",
		"[7:0] $a = 8'hF_f, next $a - 1":   "[7:0] $a = 255, next $a - 1",
		"[3:0] $a, next c ? {x, y} : 0":    "[3:0] $a = 0, next c ? {x, y} : 0",
		"[3:0] $a = 'b101,next(x)":         "[3:0] $a = 5, next (x)",
		"$a = 2":                           "cannot start at 2",
		"[7:0] $a = 2'd7":                  "cannot start at 2'd7",
		"[7:0] $a = x":                     "cannot start at x",
		"[7:1] $a":                         "is no ghost",
		"$a = 0, next":                     "is no ghost",
		"$a = 0, nextstate":                "is no ghost",
		"[3:0] $a = wr + 1, next anything": "is no ghost",
	} {
		var o Options
		r, err := parseGhost(claim.Text{Value: text})
		if o.Declare([]claim.Register{r}, nil); err == nil && o.Ghost[0].Value != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %q and %v, want %s", text, o.Ghost[0].Value, err, want)
		}
	}
}

func TestAResolvedClaimStandsAlone(t *testing.T) {
	f, err := parse("x.toml", []byte(`design = "x.aig"
[[property]]
often = '$b && $ab && "$a" && x.$a'
fair = "!$a"
ghost = ["$g, next $a + $h", "$h = any", "$own, next $g", "$lemmas"]
let = ['$a = \x+y', "$b = $a == $g"]`))
	if err != nil {
		t.Fatal(err)
	}
	p, err := f.Properties[0].Resolved(claim.Claim{State: []claim.Register{{Name: "$lemmas"}, {Name: "$theirs"}}})
	again, _ := p.Resolved()
	got := []string{p.Title(), p.Subject.Value, p.Fair[0].Value}
	for _, r := range p.State {
		got = append(got, r.Name+": "+r.Next.Value)
	}
	want := []string{
		`often $b && $ab && "$a" && x.$a`, `((\x+y ) == $g) && $ab && "$a" && x.$a`, `!(\x+y )`,
		`$g: (\x+y ) + $h`, "$h: $h", "$lemmas: $lemmas", "$theirs: ",
	}
	if diff := cmp.Diff(want, got) + cmp.Diff(p, again); diff != "" || err != nil {
		t.Error(diff, err)
	}
	if ghosts, _, _ := p.Ghosts(); len(ghosts) != 1 || ghosts[0].Name != "$own" {
		t.Errorf("the proof's own ghosts are %v", ghosts)
	}

	p.Subject.Value, p.Let = "$d60", []claim.Text{{Value: "$d0 = x"}}
	for i := range 60 {
		p.Let = append(p.Let, claim.Text{Value: fmt.Sprintf("$d%d = $d%d + $d%[2]d", i+1, i)})
	}
	if _, err := p.Resolved(); err == nil {
		t.Error("a claim of 2^60 terms was written out")
	}
}
