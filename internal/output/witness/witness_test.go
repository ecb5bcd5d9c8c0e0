package witness_test

import (
	"bytes"
	"iter"
	"os"
	"path/filepath"
	"testing"

	"github.com/headway-hw/headway/aiger"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/witness"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/netlist"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func encode(t *testing.T, n *netlist.Netlist, format aiger.Format) []byte {
	t.Helper()
	var data bytes.Buffer
	if err := aiger.Write(&data, n, format); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

func save(t *testing.T, path string, data []byte) string {
	t.Helper()
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// certificateOf returns nil if p is not proved.
func certificateOf(t *testing.T, d *design.Design, p spec.Property) *cert.Certificate {
	return must(prove.Property(t.Context(), d, p, prove.Options{})).Certificate
}

// randomProofs yields the proved cases among the first seeds. Those below hinted
// get random hints; the others get an exact abstraction, which is quicker to decide. A fifth
// as many again have registers in their claims.
func randomProofs(t *testing.T, seeds, hinted uint64) iter.Seq2[randprop.Case, *cert.Certificate] {
	return func(yield func(randprop.Case, *cert.Certificate) bool) {
		for seed := range seeds + seeds/5 {
			c := randprop.New(seed)
			if seed >= seeds {
				c = randprop.NewStateful(seed)
			}
			if !c.Holds(c.Design.Netlist) {
				continue
			}
			if seed >= hinted && seed < seeds {
				c.AddAllState()
			} else if seed < hinted {
				c.AddHints(seed)
			}
			if proof := certificateOf(t, c.Design, c.Property); proof != nil && !yield(c, proof) {
				return
			}
		}
	}
}

func TestModelHasTheClaimsVerdict(t *testing.T) {
	verdicts := map[bool]int{}
	for seed := range uint64(2900) {
		c := randprop.New(seed)
		if seed >= 2600 {
			c = randprop.NewStateful(seed)
		} else if seed >= 2000 {
			c = randprop.NewSourced(seed)
		}
		g := must(goal.Compile(c.Design, c.Property.Claim))
		m := must(aiger.Read(bytes.NewReader(encode(t, witness.Model(g), aiger.Binary)), "model"))
		if len(m.Justice)+len(m.Bad) != 1 {
			t.Fatalf("seed %d: the model has %d justice sets and %d bad signals", seed, len(m.Justice), len(m.Bad))
		}
		var holds bool
		if len(m.Bad) == 1 {
			holds = explicit.Always(m, explicit.Question{}, m.Bad[0].Lit.Not())
		} else {
			holds = explicit.Justice(m, explicit.Question{}, m.Justice[0].Lits)
		}
		if verdicts[holds]++; holds != c.Holds(c.Design.Netlist) {
			t.Fatalf("seed %d: %q is %v in the model only", seed, c.Property.Title(), holds)
		}
	}
	if min(verdicts[true], verdicts[false]) < 400 {
		t.Errorf("the verdicts are lopsided: %v", verdicts)
	}
}

func TestCertificateLeavesTheModelAlone(t *testing.T) {
	for c, certificate := range randomProofs(t, 200, 0) {
		proof := must(cert.Bind(c.Design, certificate))
		addHistory(proof)
		want := encode(t, witness.Model(must(goal.Compile(c.Design, c.Property.Claim))), aiger.ASCII)
		if got := encode(t, witness.Model(proof.Goal), aiger.ASCII); !bytes.Equal(got, want) {
			t.Fatalf("%s: the model is\n%s\nbut that of the claim alone is\n%s", c.Design.Path, got, want)
		}
	}
}

// addHistory adds latches that the claim does not read, and a true clause about them.
func addHistory(p *cert.Proof) {
	n := p.Goal.Netlist
	a, b := n.AddLatch("a = 2"), n.AddLatch("b < 2")
	n.Latch(a).Next = n.Xor(a, p.Goal.Good)
	n.Latch(b).Next, n.Latch(b).Init = n.Latch(a).Next.Not(), a.Not()
	p.Invariant = append(p.Invariant, netlist.Signal{Name: "a != b", Lit: n.Xor(a, b)})
}

func TestFileIsModel(t *testing.T) {
	const plain = "aag 3 1 1 0 1 0 0 1\n2\n4 6\n1\n4\n6 4 2\ni0 x\n"
	j0, x := spec.Property{Claim: claim.Of(claim.Builtin, "j0")}, claim.Text{Value: "x"}
	with := func(s spec.Settings) spec.Property {
		return spec.Property{Claim: claim.Of(claim.Builtin, "j0")}.Under(s)
	}
	for name, c := range map[string]struct {
		text     string
		property spec.Property
		want     bool
	}{
		"own property":   {plain, j0, true},
		"binary":         {"aig 0 0 0 0 0 1\n0\n", spec.Property{Claim: claim.Of(claim.Builtin, "b0")}, true},
		"flag":           {plain, spec.Property{Claim: claim.Claim{Kind: claim.Often, Subject: x}}, false},
		"assume":         {plain, with(spec.Settings{Assumptions: claim.Assumptions{Assume: []claim.Text{x}}}), false},
		"fair":           {plain, with(spec.Settings{Assumptions: claim.Assumptions{Fair: []claim.Text{x}}}), false},
		"reset":          {plain, with(spec.Settings{Assumptions: claim.Assumptions{Reset: x}}), false},
		"other property": {"aag 1 1 0 0 0 1 0 1\n2\n2\n1\n2\n", j0, false},
		"latch first":    {"aag 2 1 1 0 0 0 0 1\n4\n2 4\n1\n2\n", j0, false},
		"gap":            {"aag 3 1 0 0 1 0 0 1\n2\n1\n6\n6 2 2\n", j0, false},
		"later operand":  {"aag 3 1 0 0 2 0 0 1\n2\n1\n4\n4 6 2\n6 2 2\n", j0, false},
		"BTOR2":          {"1 sort bitvec 1\n2 input 1 x\n3 justice 1 2\n", j0, false},
	} {
		d := must(design.Load(save(t, filepath.Join(t.TempDir(), "design"), []byte(c.text)), ""))
		if got := witness.FileIsModel(must(goal.Compile(d, c.property.Claim))); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}
