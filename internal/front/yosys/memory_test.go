package yosys

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/headway-hw/headway/aiger"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/testtool"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// withSource returns r with text as its only file.
func withSource(t testing.TB, r Request, text string) Request {
	t.Helper()
	r.Files = []string{filepath.Join(t.TempDir(), "top.sv")}
	if err := os.WriteFile(r.Files[0], []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return r
}

func load(t testing.TB, r Request) *design.Design {
	t.Helper()
	m, err := Build(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	d, err := design.FromAIGER(m.Top, m.AIGER)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func wholeOf(t *testing.T, d *design.Design) *design.Design {
	t.Helper()
	whole, err := d.Whole()
	if err != nil {
		t.Fatal(err)
	}
	return whole
}

// manyPorts has byte enables, a race, words beyond its arrays, reads at addresses that are read, and a read
// on a derived clock, which sees the writes of the same step.
const manyPorts = `module top (input clk, clk_b, input [2:0] a, b, input [1:0] be, input [3:0] x, y, output [3:0] q, r, output reg [3:0] s = 0, late = 0);
  reg [3:0] m [1:5], grid [2:0][1:2];
  reg half = 0;
  initial begin m[1] = 9; m[4] = 4'b1x10; grid[2][1] = 7; end
  always @(posedge clk) begin
    if (be[0]) m[a][1:0] <= x[1:0];
    if (be[1]) m[a][3:2] <= x[3:2];
    if (&be) m[b] <= m[a];
    s <= m[a];
    half <= !half;
  end
  always @(posedge clk_b) if (y[0]) m[b] <= y;
  always @(posedge half) begin late <= m[b]; grid[a[1:0]][b[1:0]] <= q; end
  assign q = m[m[b][2:0]], r = grid[q[1:0]][a[1:0]];
endmodule`

// drive returns a run of d in which the seed decides the ports, and all else that is open is 0.
func drive(d *design.Design, seed uint64) *netlist.Trace {
	n, rng := d.Netlist, rand.New(rand.NewPCG(seed, 0))
	run := &netlist.Trace{Loop: netlist.NoLoop}
	for _, l := range n.Latches {
		run.Init = append(run.Init, l.Init == netlist.True)
	}
	for range 40 {
		row := make([]bool, len(n.Inputs))
		for _, name := range strings.Fields("clk clk_b a b be x y") {
			for _, l := range n.Lookup(name)[0].Bits {
				row[n.Position(l.Var())] = rng.IntN(2) == 0
			}
		}
		run.Inputs = append(run.Inputs, row)
	}
	return run
}

// valuesOf spells the words that like has, in each step of a run of d.
func valuesOf(t *testing.T, d, like *design.Design, run *netlist.Trace) (values []string) {
	t.Helper()
	if err := d.Netlist.Replay(run, func(step int, s *netlist.Sim) error {
		for _, w := range like.Netlist.Words() {
			text := fmt.Sprint("step ", step, ": ", w.Name, " = ")
			for _, l := range d.Netlist.Lookup(w.Name)[0].Bits {
				text += fmt.Sprint(s.Value(l) & 1)
			}
			values = append(values, text)
		}
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	return values
}

func TestMemoriesAsPortsAgreeWithLatches(t *testing.T) {
	eachFrontend(t, func(t *testing.T, r Request) {
		r = withSource(t, r, manyPorts)
		r.LargeMemory = math.MaxInt
		plain := load(t, r)
		r.LargeMemory = 1
		outline := load(t, r)
		whole := wholeOf(t, outline)
		afterWrites := func(r design.Read) bool { return r.After > 0 }
		if plain.IsOutline() || len(outline.Source.Memories) != 2 || len(whole.Netlist.Words()) != len(plain.Netlist.Words()) ||
			!slices.ContainsFunc(outline.Source.Memories, func(m design.Memory) bool { return slices.ContainsFunc(m.Reads, afterWrites) }) {
			t.Fatalf("the outline has the memories %+v", outline.Source.Memories)
		}
		agree := func(what string, got, want []string) {
			for i := range want {
				if got[i] != want[i] {
					t.Fatalf("%s has %s, want %s", what, got[i], want[i])
				}
			}
		}
		for seed := range uint64(30) {
			agree("the whole", valuesOf(t, whole, plain, drive(whole, seed)), valuesOf(t, plain, plain, drive(plain, seed)))
			want := valuesOf(t, plain, outline, drive(plain, seed))
			run, _ := outline.Ground(t.Context(), drive(outline, seed))
			agree("the grounded run", valuesOf(t, outline, outline, run), want)

			var ofWhole, ofFile bytes.Buffer
			if err := whole.WriteWitness(&ofWhole, "", drive(whole, seed)); err != nil || aiger.WriteWitness(&ofFile, "b0", run) != nil || ofWhole.String() != ofFile.String() {
				t.Fatalf("the witness of the whole is not one of its file: %v", err)
			}
		}
	})
}

func TestAMemoryKeepsItsLatchesIfTheyShapeTheModel(t *testing.T) {
	eachFrontend(t, func(t *testing.T, r Request) {
		r.LargeMemory = 1
		for body, outlined := range map[string]bool{
			"property p; logic [1:0] v; @(posedge clk) (x[0], v = a) |=> m[a] != v; endproperty assert property (p);": true,
			"property p; logic [1:0] v; @(posedge clk) (x[0], v = a) |=> m[v] != 0; endproperty assert property (p);": false,
			"wire slow = m[a][0]; always @(posedge slow) q <= !q;":                                                    false,
		} {
			text := "module top (input clk, input [1:0] a, x, output reg q);\nreg [1:0] m [0:3];\nalways @(posedge clk) m[a] <= x;\n" + body + "\nendmodule"
			if got := load(t, withSource(t, r, text)).IsOutline(); got != outlined {
				t.Errorf("%s: outlined is %v", body, got)
			}
		}
	})
}

const loadedCounter = `module top #(parameter A = 12, W = 32) (input clk, we, stall, input [A-1:0] wa, ra, input [W-1:0] wd, output idle);
  reg [W-1:0] mem [0:2**A-1], cnt = 0;
  wire [W-1:0] rd = mem[ra];
  assign idle = cnt == 0;
  always @(posedge clk) begin
    if (we) mem[wa] <= wd;
    if (!stall) cnt <= idle ? rd : cnt - 1;
  end
endmodule`

func decide(t testing.TB, d *design.Design, kind claim.Kind, subject string, fair ...claim.Text) (*prove.Outcome, error) {
	p := spec.Property{Claim: claim.Of(kind, subject)}
	p.Fair = fair
	return prove.Property(t.Context(), d, p, prove.Options{})
}

func TestAMemoryTooLargeToExpandCostsOnlyWhatNamesItsWords(t *testing.T) {
	eachFrontend(t, func(t *testing.T, r Request) {
		r.Params = []string{"A=24", "W=8"}
		d := load(t, withSource(t, r, loadedCounter))
		if o, err := decide(t, d, claim.Often, "idle", claim.Text{Value: "!stall"}); err != nil || o.Result.Verdict != result.Proved {
			t.Errorf("with fairness: %v, %v", o, err)
		}
		for kind, subject := range map[claim.Kind]string{claim.Often: "idle", claim.Always: "cnt != 77"} {
			if o, err := decide(t, d, kind, subject); err != nil || o.Result.Verdict != result.Refuted {
				t.Errorf("%s: %v, %v", subject, o, err)
			}
		}
		for subject, want := range map[string]string{"mem[3] == 0": "top.sv:2: with the 134217728 bits of the memory mem", "idel": `"idel"`} {
			if _, err := decide(t, d, claim.Always, subject); !strings.Contains(fmt.Sprint(err), want) {
				t.Errorf("%s: got %v, want %s", subject, err, want)
			}
		}
	})
}

func TestAProofOfAnOutlineFitsTheWholeAndItsFile(t *testing.T) {
	eachFrontend(t, func(t *testing.T, r Request) {
		r.Params, r.LargeMemory = []string{"A=2", "W=8"}, 1
		d := load(t, withSource(t, r, loadedCounter))
		o, err := decide(t, d, claim.Often, "idle", claim.Text{Value: "!stall"})
		if err != nil || o.Certificate == nil || !o.Design().IsOutline() {
			t.Fatal("no proof of the outline: ", err)
		}
		var file bytes.Buffer
		if err := wholeOf(t, d).WriteAIGER(&file, aiger.Binary); err != nil {
			t.Fatal(err)
		}
		converted, err := design.FromAIGER("top", file.Bytes())
		if err != nil || converted.IsOutline() || len(converted.Signals("mem[3]")) != 1 {
			t.Fatal("the file lacks the memory: ", err)
		}
		if _, err := cert.Check(t.Context(), converted, o.Certificate, sat.New); err != nil {
			t.Error(err)
		}
	})
}

func TestDamagedPortsAreRefused(t *testing.T) {
	testtool.Need(t, "yosys")
	m, err := Build(t.Context(), withSource(t, Request{Program: os.Getenv("YOSYS"), Params: []string{"A=2", "W=2"}, LargeMemory: 1}, loadedCounter))
	if err != nil {
		t.Fatal(err)
	}
	for _, edit := range [][2]string{
		{`"size":4`, `"size":0`}, {`"size":4`, `"size":5`}, {`"width":2`, `"width":3`}, {`"width":2`, `"width":2,"init":"2"`},
		{`"input":`, `"input":9`}, {`"input":`, `"after":2,"input":`}, {`"when":`, `"when":99`}, {`"data":[`, `"data":[0,`},
		{`"elements":[`, `"elements":[{"left":2},`}, {`"reads":[{"position":[`, `"reads":[{"position":[0,`},
	} {
		if _, err := design.FromAIGER("top", bytes.Replace(m.AIGER, []byte(edit[0]), []byte(edit[1]), 1)); !strings.Contains(fmt.Sprint(err), "does not fit") {
			t.Errorf("%s: got %v", edit[1], err)
		}
	}
	d, _ := design.FromAIGER("top", m.AIGER)
	read := d.Source.Memories[0].Reads[0]
	read.Position[0] = d.Netlist.Inputs[read.Input].Lit
	if _, err := d.Whole(); !strings.Contains(fmt.Sprint(err), "does not fit") {
		t.Errorf("a read of its own address: got %v", err)
	}
}

// BenchmarkCounterLoadedFromAMemory goes from the source to the proof.
func BenchmarkCounterLoadedFromAMemory(b *testing.B) {
	for _, addressBits := range []int{12, 16} {
		b.Run(fmt.Sprint(1<<addressBits, "-words"), func(b *testing.B) {
			r := withSource(b, Request{Program: testtool.Need(b, "yosys"), Params: []string{fmt.Sprint("A=", addressBits)}}, loadedCounter)
			b.ReportAllocs()
			for b.Loop() {
				if o, err := decide(b, load(b, r), claim.Often, "idle", claim.Text{Value: "!stall"}); err != nil || o.Certificate == nil {
					b.Fatal("no proof: ", err)
				}
			}
		})
	}
}
