package remedy_test

import (
	"flag"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/explain"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
)

var every = flag.Bool("every", false, "try the examples whose proofs or hangs take seconds too")

// examples visits the liveness properties of the spec files that match, each with a design of its own.
func examples(t *testing.T, pattern string, visit func(name string, d *design.Design, p spec.Property)) {
	t.Helper()
	paths, _ := filepath.Glob("../../../designs/*/" + pattern + ".headway.toml")
	for _, path := range paths {
		if !*every && slices.Contains([]string{"arq_link", "memory_system"}, filepath.Base(filepath.Dir(path))) {
			continue
		}
		f, err := spec.Read(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, p := range f.Properties {
			d, err := design.Load(p.Design, p.Map)
			if err != nil {
				t.Fatal(err)
			}
			if goal.IsLiveness(d, p.Claim) && p.Uses == nil {
				visit(strings.TrimSuffix(filepath.Base(path), ".headway.toml"), d, p.Under(f.With(p.Settings())))
			}
		}
	}
}

// explained returns the result of p with its cause, and makes sure that it fits a screen.
func explained(t *testing.T, d *design.Design, p spec.Property) (r result.Property, text string) {
	t.Helper()
	p.Timeout = 5 * time.Minute
	o, err := prove.Property(t.Context(), d, p, prove.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r = o.Explain(t.Context(), prove.Options{})
	if r.Verdict != o.Result.Verdict || r.Faults != nil {
		t.Fatalf("%s became %s, with the faults %q", o.Result.Verdict, r.Verdict, r.Faults)
	}
	var out strings.Builder
	r.Witness, r.VCD = "hang.aiw", "hang.vcd"
	if err := explain.Text(&out, &r); err != nil {
		t.Fatal(err)
	}
	if lines := strings.Count(out.String(), "\n"); r.Verdict == result.Refuted && lines > 40 {
		t.Errorf("the text has %d lines:\n%s", lines, &out)
	}
	return r, strings.Join(strings.Fields(out.String()), " ")
}

func TestAMissingAssumptionIsSuggested(t *testing.T) {
	cases, proved := 0, 0
	examples(t, "*", func(name string, d *design.Design, p spec.Property) {
		d.Netlist.Fairness = nil // The file repeats those of the spec.
		for i := 0; i < len(p.Fair) && !strings.Contains(name, "broken"); i++ {
			without := p
			without.Fair = slices.Delete(slices.Clone(p.Fair), i, i+1)
			r, text := explained(t, d, without)
			if r.Verdict != result.Refuted {
				continue // It was not needed.
			}
			cases++
			s := r.Trace.Cause.Suggestion
			t.Logf("%s without %s: %+v", name, p.Fair[i].Value, s)
			if s != nil && s.Verdict == result.Proved {
				proved++
				if r.Trace.Cause.Fate != result.Starved || !strings.Contains(text, s.Flags) || !strings.Contains(text, "restricts the environment") {
					t.Errorf("%s: %s", name, text)
				}
			}
		}
	})
	if t.Logf("%d of %d suggestions are proved", proved, cases); cases < 10 || 10*proved < 9*cases {
		t.Error("that is too few")
	}
}

func TestNoSuggestionHidesAFaultInSilence(t *testing.T) {
	hangs := 0
	examples(t, "*broken*", func(name string, d *design.Design, p spec.Property) {
		r, text := explained(t, d, p)
		if r.Verdict != result.Refuted {
			return
		}
		hangs++
		c := r.Trace.Cause
		t.Logf("%s: %s, %+v", name, c.Fate, c.Suggestion)
		if len(c.Links) == 0 || c.Fate == result.Dead && c.Suggestion != nil {
			t.Errorf("%s: %+v", name, c)
		}
		if strings.Contains(text, "--fair") != strings.Contains(text, "restricts the environment") ||
			c.Suggestion != nil && !strings.Contains(c.Suggestion.Restricts, "restricts the environment") {
			t.Errorf("%s: %s", name, text)
		}
	})
	if hangs < 18 {
		t.Errorf("only %d twins hang", hangs)
	}
}
