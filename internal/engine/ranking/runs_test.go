package ranking_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/ranking"
	"github.com/headway-hw/headway/internal/engine/refute"
	"github.com/headway-hw/headway/internal/engine/simplify"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/rank"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/internal/testkit/testtool"
	"github.com/headway-hw/headway/sat"
)

func problem(t *testing.T, d *design.Design, p spec.Property) *engine.Problem {
	t.Helper()
	q := engine.NewProblem(d, p, cert.Chain{}, sat.New, simplify.Options{})
	if err := q.Compile(t.Context()); err != nil {
		t.Fatal(err)
	}
	return q
}

// guided returns the certificate that the runs give, or nil. The checker must accept it.
func guided(t *testing.T, p *engine.Problem) *cert.Certificate {
	t.Helper()
	g := ranking.ByRuns(t.Context(), p, rank.Options{Refine: true})
	if g == nil {
		return nil
	}
	c := g.Proof().Proof
	c.State(p.Design, p.Property.Claim, cert.Chain{})
	if _, err := cert.Check(t.Context(), p.Design, c, sat.New); err != nil {
		t.Fatalf("%s: %v", p.Design.Path, err)
	}
	return c
}

func TestRunsAgreeWithExplicitSearch(t *testing.T) {
	t.Parallel()
	holding, proved := 0, 0
	for seed := range uint64(300) {
		var c randprop.Case
		switch seed % 5 {
		case 0:
			c = randprop.NewStateful(seed)
		case 1:
			c = randprop.New(seed, explicit.Wide(7))
		default:
			c = randprop.New(seed)
		}
		p := problem(t, c.Design, c.Property)
		if p.Kind() != result.Liveness {
			continue
		}
		holds, proof := c.Holds(c.Design.Netlist), guided(t, p)
		if holds {
			holding++
		}
		if proof != nil {
			proved++
		}
		if proof != nil && !holds {
			t.Fatalf("seed %d: a property that fails was proved", seed)
		}
	}
	if 10*proved < 9*holding || holding < 100 {
		t.Errorf("%d of the %d that hold were proved", proved, holding)
	}
}

// block returns a module of a file in testdata as Yosys writes it, with its own property.
func block(t *testing.T, file, top string, n int, broken, named bool) *engine.Problem {
	t.Helper()
	script := fmt.Sprintf("hierarchy -top %s -chparam N %d -chparam BUG %d; proc -norom; flatten; memory_map -formal; "+
		"setattr -set keep 1 w:* w:$* %%d; opt_clean; techmap; dffunmap; aigmap; setundef -undriven -anyseq; opt_clean; ",
		top, n, map[bool]int{true: 1}[broken])
	script += map[bool]string{true: "expose w:* w:$* %d x:* %d; write_aiger -symbols", false: "write_aiger"}[named]
	data, err := exec.CommandContext(t.Context(), testtool.Need(t, "yosys"), "-q", "-f", "verilog -sv -formal", file, "-p", script).Output()
	if err != nil {
		t.Fatal(err)
	}
	d, err := design.FromAIGER(top, data)
	if err != nil {
		t.Fatal(err)
	}
	return problem(t, d, spec.Property{Claim: claim.Of(claim.Builtin, "j0")})
}

func eachBlock(t *testing.T, test func(t *testing.T, file, top string)) {
	t.Helper()
	files, _ := filepath.Glob("testdata/*.sv")
	for _, file := range files {
		source, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for _, module := range regexp.MustCompile(`(?m)^module (\w+) .*BUG`).FindAllStringSubmatch(string(source), -1) {
			t.Run(module[1], func(t *testing.T) {
				t.Parallel()
				test(t, file, module[1])
			})
		}
	}
}

func TestRunsProveEachBlock(t *testing.T) {
	t.Parallel()
	eachBlock(t, func(t *testing.T, file, top string) {
		t.Helper()
		if guided(t, block(t, file, top, 8, false, true)) == nil {
			t.Error("it is not proved")
		}
	})
}

func TestRunsNeedNoNames(t *testing.T) {
	t.Parallel()
	for _, top := range []string{"marked_fifo", "ticket_lock", "reorder", "credit_loop", "skid_chain", "pointer_arbiter"} {
		if guided(t, block(t, "testdata/blocks.sv", top, 8, false, false)) == nil {
			t.Errorf("%s is not proved", top)
		}
	}
}

func TestRunsProveNoTwin(t *testing.T) {
	t.Parallel()
	eachBlock(t, func(t *testing.T, file, top string) {
		t.Helper()
		p := block(t, file, top, map[bool]int{true: 1, false: 4}[top == "bcd_timer"], true, true)
		if guided(t, p) != nil {
			t.Error("it is proved")
		}
		if engine.Run(t.Context(), refute.Engine{}, p).Traces == nil {
			t.Error("it does not hang")
		}
	})
}

func TestAFIFOsProofIsThatOfAPerson(t *testing.T) {
	t.Parallel()
	for n, address := range map[int]string{16: "rd[3:0]", 64: "rd[5:0]"} {
		c := guided(t, block(t, "testdata/blocks.sv", "marked_fifo", n, false, true))
		if c == nil {
			t.Fatalf("%d words are not proved", n)
		}
		want := []cert.Definition{{Name: "$queued", Value: "$at - " + address + " < wr - rd && mem[$at] == 51966"}}
		if diff := cmp.Diff(want, c.Definitions); diff != "" || len(c.Monitors) != 1 || len(c.Invariant) != 2 || len(c.Ranking) != 3 {
			t.Errorf("%d words: %s%+v", n, diff, c)
		}
		if text := fmt.Sprint(c.Invariant, c.Ranking); !strings.Contains(text, fmt.Sprint("wr - rd <= ", n)) || !strings.Contains(text, "$at - "+address) {
			t.Errorf("%d words: %s", n, text)
		}
	}
}
