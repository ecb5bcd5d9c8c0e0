package designs_test

import (
	"flag"
	"io/fs"
	"path"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/headway-hw/headway/designs"
	"github.com/headway-hw/headway/internal/front/yosys"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/explain"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/testtool"
)

// What is asked holds for every verdict, so the few slow examples may as well show theirs when undecided.
var patience = flag.Duration("patience", 400*time.Millisecond, "the time-out of each example whose text is read")

// jargon matches what the designer never wrote: a position, a monitor, or the name of its signal.
var jargon = regexp.MustCompile("(?i)justice|[ `(!~]\\$?[lio][0-9]+\\b|[ `(][fj][0-9]+[`),]|\\$(pending|assume|owing|begun|found|choice|reset_left|latch|fair|good)|" +
	"goes_on|ends\\(|live_(trig|goal)|fair_(trig|goal)")

func TestTheTextOfEachExampleIsInItsOwnNamesAndFitsAScreen(t *testing.T) {
	twins, err := fs.Glob(designs.Files, "*/*_broken.aig")
	if err != nil || len(twins) == 0 {
		t.Fatal(twins, err)
	}
	for _, twin := range twins {
		name := path.Dir(twin)
		for suffix, param := range map[string]string{"": "BROKEN=0", "_broken": "BROKEN=1"} {
			for _, format := range []string{".aig", ".btor2", ".sv"} {
				t.Run(name+suffix+format, func(t *testing.T) {
					t.Parallel()
					d, err := design.Load(path.Join(name, name+suffix+format), "")
					if format == ".sv" {
						d, err = fromVerilog(t, name, param)
					}
					if err != nil {
						t.Fatal(err)
					}
					readTexts(t, d)
				})
			}
		}
	}
}

func fromVerilog(t *testing.T, name, param string) (*design.Design, error) {
	t.Helper()
	testtool.Need(t, "yosys")
	m, err := yosys.Build(t.Context(), yosys.Request{Files: []string{path.Join(name, name+".sv")}, Top: name, Params: []string{param}})
	if err != nil {
		return nil, err
	}
	return design.FromAIGER(name, m.AIGER)
}

func readTexts(t *testing.T, d *design.Design) {
	t.Helper()
	properties := prove.Builtins(d)
	if len(properties) == 0 {
		t.Error("there is no property")
	}
	for _, p := range properties {
		p.Timeout = *patience
		o, err := prove.Property(t.Context(), d, p, prove.Options{})
		if err != nil {
			t.Fatal(err)
		}
		r := o.Explain(t.Context(), prove.Options{})
		switch r.Verdict {
		case result.Proved:
			r.Certificate = "proof.cert.json"
		case result.Refuted:
			r.Witness, r.VCD = "hang.aiw", "hang.vcd"
		default:
		}
		var short, whole strings.Builder
		if explain.Text(&short, &r) != nil || explain.Whole(&whole, &r) != nil || r.Faults != nil {
			t.Fatalf("the faults are %q", r.Faults)
		}
		if lines := strings.Count(short.String(), "\n"); lines > 40 {
			t.Errorf("%d lines:\n%s", lines, &short)
		}
		t.Log(&short)
		// The whole of a proof by rounds has the engine's own registers, which read $fair.
		for _, text := range []string{short.String(), strings.NewReplacer("$fair", "", "$good", "").Replace(whole.String())} {
			if found := jargon.FindString(text); found != "" {
				t.Errorf("%q in:\n%.3000s", found, text)
			}
		}
	}
}
