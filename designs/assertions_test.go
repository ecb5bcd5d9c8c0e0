package designs_test

import (
	"io/fs"
	"path"
	"strings"
	"testing"

	"github.com/headway-hw/headway/designs"
	"github.com/headway-hw/headway/internal/front/yosys"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/testtool"
)

// The committed models come from the forms that Yosys alone reads, so the SVA beside those needs a test of its own.
func TestTheAssertionsInSVAHoldAndTheirTwinsFail(t *testing.T) {
	testtool.Need(t, "yosys")
	for _, name := range []string{"bus_bridge", "credit_link", "fifo_drain", "gcd", "rr_arbiter", "uart_tx"} {
		source := path.Join(name, name+".sv")
		if text, err := fs.ReadFile(designs.Files, source); err != nil || !strings.Contains(string(text), "`ifdef HEADWAY") {
			t.Errorf("%s has no SVA: %v", source, err)
		}
		for param, want := range map[string]result.Verdict{"BROKEN=0": result.Proved, "BROKEN=1": result.Refuted} {
			m, err := yosys.Build(t.Context(), yosys.Request{Files: []string{source}, Top: name, Params: []string{param}})
			if err != nil {
				t.Fatal(err)
			}
			d, err := design.FromAIGER(name, m.AIGER)
			if err != nil {
				t.Fatal(err)
			}
			if o, err := prove.Property(t.Context(), d, prove.Builtins(d)[0], prove.Options{}); err != nil || o.Result.Verdict != want {
				t.Errorf("%s with %s is not %s: %v", name, param, want, err)
			}
		}
	}
}
