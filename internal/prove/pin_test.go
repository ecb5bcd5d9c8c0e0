package prove_test

import (
	"bytes"
	"context"
	"crypto/sha256"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/internal/testkit/watch"
	"github.com/headway-hw/headway/sat"
)

var repin = flag.Bool("repin", false, "write testdata/pinned.tsv anew")

// pinnedQueries ends an engine that does not suit a design.
const pinnedQueries = 40_000

// Each engine alone is deterministic, so a change that only moves code leaves its certificates
// and its calls of the solver as they are. One that is meant to change them comes with -repin.
func TestEnginesRepeatTheirWork(t *testing.T) {
	t.Parallel()
	specs, err := filepath.Glob("../../designs/*/*.headway.toml")
	if err != nil || len(specs) == 0 {
		t.Fatal("there are no examples:", err)
	}
	got := []string{"spec\tproperty\tengine\tverdict\tqueries\tcertificate"}
	for _, path := range specs {
		f, err := spec.Read(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, p := range f.Properties {
			if p = p.Under(f.With(p.Settings())); len(p.Uses)+len(prove.References(p)) > 0 || strings.Contains(path, "broken") {
				continue
			}
			if p.Timeout = 0; p.Design == "" {
				p.Design = f.Design
			}
			d, err := design.Load(p.Design, "")
			if err != nil {
				t.Fatal(err)
			}
			for _, engine := range []string{"rank", "klive"} {
				got = append(got, strings.Join([]string{filepath.Base(path), p.Title(), engine, pin(t, d, p, engine)}, "\t"))
			}
		}
	}
	// The examples count too far for the other engines.
	for _, engine := range []string{"rank", "klive", "rlive", "ic3"} {
		sum := sha256.New()
		for seed := range uint64(300) {
			c := randprop.New(seed)
			fmt.Fprintln(sum, pin(t, c.Design, c.Property, engine))
		}
		got = append(got, fmt.Sprintf("random\t300 circuits\t%s\t-\t-\t%.6x", engine, sum.Sum(nil)))
	}
	for _, p := range []spec.Property{{Claim: claim.Of(claim.Reaches, "done")}, {Claim: claim.Of(claim.Always, "loc != 18")}} {
		d, err := design.Load("../../designs/bakery/testdata/bakery_w4.aig", "")
		if err != nil {
			t.Fatal(err)
		}
		for _, engine := range []string{"rank", "klive", "rlive"} {
			got = append(got, strings.Join([]string{"bakery_w4.aig", p.Title(), engine, pin(t, d, p, engine)}, "\t"))
		}
	}
	const golden = "testdata/pinned.tsv"
	if *repin {
		if err := os.WriteFile(golden, []byte(strings.Join(got, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(golden)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(strings.Split(strings.TrimSpace(string(want)), "\n"), got); diff != "" {
		t.Errorf("-pinned +now:\n%s", diff)
	}
}

func pin(t *testing.T, d *design.Design, p spec.Property, engine string) string {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var calls atomic.Int64
	solver := watch.Before(sat.New, func() {
		if calls.Add(1) > pinnedQueries {
			cancel()
		}
	})
	o, err := prove.Property(ctx, d, p, prove.Options{Engine: engine, Solver: solver})
	if err != nil || len(o.Result.Faults) > 0 {
		t.Fatalf("%s: %v, %v", p.Title(), err, o)
	}
	if o.Certificate == nil {
		return string(o.Result.Verdict) + "\t-\t-"
	}
	var text bytes.Buffer
	if err := cert.Write(&text, o.Certificate); err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("%s\t%d\t%.6x", o.Result.Verdict, min(calls.Load(), pinnedQueries), sha256.Sum256(text.Bytes()))
}
