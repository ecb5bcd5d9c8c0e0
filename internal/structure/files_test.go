package structure_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/netlist"
)

// goalOf compiles the file's first justice property, or else takes all latches.
func goalOf(t testing.TB, d *design.Design) *goal.Goal {
	t.Helper()
	p := spec.Property{Claim: claim.Of(claim.Builtin, "j0")}
	if len(d.Netlist.Justice) == 0 {
		p = spec.Property{Claim: claim.Of(claim.Often, "0")}
	}
	g, err := goal.Compile(d, p.Claim)
	if err != nil {
		t.Fatal(err)
	}
	if p.Builtin() == "" {
		for _, l := range d.Netlist.Latches {
			g.Cone.Import(l.Lit)
		}
	}
	return g
}

// checked returns the registers of a goal, after testing what Find promises.
func checked(t *testing.T, fresh func() *goal.Goal) []structure.Register {
	t.Helper()
	g, other := fresh(), fresh()
	size := g.Netlist.NumVars()
	found := structure.Find(t.Context(), g)
	if g.Netlist.NumVars() != size {
		t.Error("Find changed the netlist")
	}
	compiles := func(name string, want netlist.Vec) {
		t.Helper()
		if got, err := other.Expression(claim.Text{Value: name}); err != nil || !slices.Equal(got, want) {
			t.Fatalf("%s is %v, want %v: %v", name, got, want, err)
		}
	}
	uses := make([]int, len(g.Netlist.Latches))
	for i, r := range found {
		compiles(r.Text(), r.Bits())
		for k, l := range r.Bits() {
			compiles(r.Bit(k).Text(), netlist.Vec{l})
			if g.Netlist.Kind(l.Var()) != netlist.KindLatch {
				t.Fatalf("%s is no latch", r.Bit(k).Text())
			}
			uses[g.Netlist.Position(l.Var())]++
		}
		for _, alias := range r.Aliases {
			compiles(alias.Text(), alias.Bits())
		}
		for _, peer := range r.Peers {
			if !slices.Contains(found[peer].Peers, i) {
				t.Errorf("%s is no peer of its peer %s", r.Text(), found[peer].Text())
			}
		}
		if i > 0 && r.Distance < found[i-1].Distance {
			t.Errorf("%s is out of order", r.Text())
		}
	}
	if other.Netlist.NumVars() != size {
		t.Error("the names reach outside the goal")
	}
	if i := slices.IndexFunc(uses, func(count int) bool { return count != 1 }); i >= 0 {
		t.Errorf("latch %d is in %d registers", i, uses[i])
	}
	if diff := cmp.Diff(summaries(found), summaries(structure.Find(t.Context(), other))); diff != "" {
		t.Errorf("a second run differs:\n%s", diff)
	}
	return found
}

// eachDesign runs test on the designs in and below a folder. It skips files that do not load.
func eachDesign(t *testing.T, folder string, test func(*testing.T, *design.Design)) {
	t.Helper()
	err := filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
		if slices.Contains([]string{".aig", ".aag", ".btor", ".btor2"}, filepath.Ext(path)) {
			t.Run(filepath.Base(path), func(t *testing.T) {
				d, err := design.Load(path, "")
				if err != nil {
					t.Skip(err)
				}
				test(t, d)
			})
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func checkDesign(t *testing.T, d *design.Design) {
	t.Helper()
	found := checked(t, func() *goal.Goal { return goalOf(t, d) })
	g, start := goalOf(t, d), time.Now()
	structure.Find(t.Context(), g)
	t.Logf("%d latches, %d gates, %d registers in %v", len(g.Netlist.Latches), g.Netlist.NumGates(), len(found), time.Since(start))
	for _, r := range found {
		if r.Width() > 1 {
			t.Log(summary(found, r))
		}
	}
}

func TestDesigns(t *testing.T) { eachDesign(t, "../../designs", checkDesign) }

func outsideFolder(t *testing.T) string {
	t.Helper()
	folder := os.Getenv("HEADWAY_DESIGNS_DIR")
	if folder == "" {
		t.Skip("set HEADWAY_DESIGNS_DIR to a folder of designs")
	}
	return folder
}

func TestOutsideDesigns(t *testing.T) { eachDesign(t, outsideFolder(t), checkDesign) }
