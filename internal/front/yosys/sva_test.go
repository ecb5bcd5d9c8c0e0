package yosys

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/randsva"
)

// inSource returns the closed text of a property as a named one of a module, with its assertion.
func inSource(label, closed string) string {
	closed, initial := strings.CutPrefix(closed, "initial ")
	variables, body := "", closed
	if i := strings.Index(closed, ";"); i >= 0 {
		variables, body = strings.Replace(closed[:i+1], "bit v", "bit [0:0] v", 1), closed[i+1:] // which may be selected
	}
	text := fmt.Sprintf("property %s_of(a, b); %s %s; endproperty\n", label, variables, strings.Replace(body, "$global_clock", "posedge clk", 1))
	if initial {
		text += "initial "
	}
	return text + fmt.Sprintf("%s: assert property (%[1]s_of(a, b));\n", label)
}

// The text of a flag takes no way through the pass, Yosys or the probes.
func TestRandomAssertionsMeanWhatTheirFlagsDo(t *testing.T) {
	const count = 80
	const head = `module top(input clk, a, b); reg c = 0, h = 1; wire d = h ? a : c;
		always @(posedge clk) {c, h} <= {a && !c, h ^ b};
		default clocking @(posedge clk); endclocking
	`
	random, source := rand.New(rand.NewPCG(1, 0)), head
	var texts []string
	for len(texts) < count {
		text := randsva.Property(random, 1+random.IntN(4))
		if _, err := goal.Compile(randsva.Circuit(random), claim.Of(claim.Assert, text)); err == nil {
			source, texts = source+inSource(fmt.Sprint("p", len(texts)), text), append(texts, text)
		}
	}
	eachFrontend(t, func(t *testing.T, r Request) {
		r.Files = []string{filepath.Join(t.TempDir(), "top.sv")}
		if err := os.WriteFile(r.Files[0], []byte(source+"endmodule"), 0o600); err != nil {
			t.Fatal(err)
		}
		m, err := Build(t.Context(), r)
		if err != nil {
			t.Fatal(err)
		}
		d, err := design.FromAIGER(m.Top, m.AIGER)
		if err != nil {
			t.Fatal(err)
		}
		verdict := func(c claim.Claim) result.Verdict {
			o, err := prove.Property(t.Context(), d, spec.Property{Claim: c}, prove.Options{})
			if err != nil || o.Result.Faults != nil {
				t.Fatalf("%s: %v", c.Title(), fmt.Sprint(err, o))
			}
			return o.Result.Verdict
		}
		seen := map[result.Verdict]int{}
		for i, text := range texts {
			got, want := verdict(claim.Of(claim.Builtin, fmt.Sprint("p", i))), verdict(claim.Of(claim.Assert, text))
			if seen[got]++; got != want {
				t.Errorf("%s is %s in a source, and %s as a flag", text, got, want)
			}
		}
		if seen[result.Proved] < count/10 || seen[result.Refuted] < count/10 {
			t.Errorf("the verdicts are %v", seen)
		}
	})
}
