package store

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/output/report"
	"github.com/headway-hw/headway/internal/output/result"
)

// proved returns a design whose certificate, in folder, holds its path.
func proved(path, folder string) result.Design {
	return result.Design{Path: path, Report: folder + "/index.html",
		Properties: []result.Property{{Name: "p", Verdict: result.Proved, Certificate: folder + "/p.cert.json"}}}
}

func folderWith(t *testing.T, head result.Run, designs ...result.Design) string {
	out := t.TempDir()
	for _, d := range designs {
		for _, name := range evidenceOf(&d) {
			put(t, filepath.Join(out, *name), d.Path)
		}
		check(t, report.WriteDesign(out, &d))
	}
	check(t, Finish(out, head, All(designs)))
	return out
}

func shard(index, count int, plan string) result.Run {
	return result.Run{Shard: &result.Shard{Index: index, Count: count, Plan: plan}}
}

// writeTo does as the command does.
func writeTo(m *Merged, out string) error {
	if _, err := Within(out, m.inputs); err != nil {
		return err
	}
	f, err := Claim(out)
	if err != nil {
		return err
	}
	defer f.Close()
	return m.Write(f)
}

func merge(t *testing.T, inputs ...string) (string, *result.Run) {
	out := t.TempDir()
	check(t, writeTo(Merge(inputs), out))
	return out, read(t, out)
}

func TestAnySplitMergesToTheSameBytes(t *testing.T) {
	designs := read(t, stored).Designs
	for i := range designs {
		home := homeOf(&designs[i])
		if home == "" {
			home = fmt.Sprint("d", i)
		}
		designs[i].Report = home + "/index.html"
	}
	want, random := tree(t, folderWith(t, result.Run{}, designs...)), rand.New(rand.NewPCG(1, 2))
	for count := 1; count <= 6; count++ {
		parts, inputs := make([][]result.Design, count), []string{}
		for i, d := range designs {
			d.Order = i + 1
			to := random.IntN(count)
			parts[to] = append(parts[to], d)
		}
		for _, i := range random.Perm(count) {
			inputs = append(inputs, folderWith(t, shard(i+1, count, "x"), parts[i]...))
		}
		out, _ := merge(t, inputs...)
		if diff := cmp.Diff(want, tree(t, out)); diff != "" {
			t.Fatal(diff)
		}
	}
}

func TestGapsAreNamedAndKept(t *testing.T) {
	cut := shard(2, 2, "x")
	cut.Interrupted = true
	one, two := folderWith(t, shard(1, 2, "x"), proved("a", "a")), folderWith(t, shard(2, 2, "x"), proved("b", "b"))
	stopped, other := folderWith(t, cut), folderWith(t, shard(2, 2, "y"))
	partial, _ := merge(t, one)
	for _, c := range []struct {
		inputs  []string
		missing []int
		want    string
	}{
		{[]string{one}, []int{2}, "shard 2/2 is missing"},
		{[]string{one, stopped}, []int{2}, "shard 2/2 was interrupted"},
		{[]string{one, other}, []int{1, 2}, "shard 1/2 is missing"},
		{[]string{partial}, []int{2}, "shard 2 was missing"},
		{[]string{one, t.TempDir()}, []int{2}, "results.json: "},
		{[]string{one, two, one}, nil, "shard 1/2 is repeated"},
		{[]string{one, stopped, two}, nil, "the one in " + two},
		{[]string{partial, partial}, []int{2}, "the run is repeated"},
	} {
		_, run := merge(t, c.inputs...)
		said := Merge(c.inputs).Gaps
		for _, d := range run.Designs {
			said = append(said, d.Error)
		}
		if !cmp.Equal(c.missing, run.MissingShards) || !strings.Contains(strings.Join(said, "\n"), c.want) || run.Designs[0].Path != "a" {
			t.Errorf("got %v and %q, want %v and %q", run.MissingShards, said, c.missing, c.want)
		}
	}
}

func TestUnrelatedRunsKeepTheirOwnEvidence(t *testing.T) {
	out, run := merge(t, folderWith(t, result.Run{}, proved("a", "top")),
		folderWith(t, result.Run{}, proved("b", "top"), proved("c", "top-2"), proved("d", "TOP.x")))
	files := tree(t, out)
	for _, d := range run.Designs {
		if got := files[d.Properties[0].Certificate]; got != d.Path || files[d.Report] == "" {
			t.Errorf("%s has the certificate of %q, and the page %q", d.Path, got, d.Report)
		}
	}
	if len(files) != 3+2*4 {
		t.Errorf("%d files", len(files))
	}
}

func link(t *testing.T, target, name string) {
	check(t, os.RemoveAll(name))
	if err := os.Symlink(target, name); err != nil {
		t.Skipf("skipped: %v", err)
	}
}

func TestNothingIsCopiedFromOutside(t *testing.T) {
	outside := folderWith(t, result.Run{}, proved("private", "a"))
	for _, name := range []string{"a", "a/p.cert.json", ResultsFile} {
		in := folderWith(t, result.Run{}, proved("a", "a"))
		link(t, filepath.Join(outside, name), filepath.Join(in, name))
		out, run := merge(t, in)
		if run.Designs[0].Error == "" || strings.Contains(fmt.Sprint(tree(t, out)), "private") {
			t.Errorf("the link %s was followed: %+v", name, run)
		}
	}
}

func TestNothingIsWrittenOutside(t *testing.T) {
	in := folderWith(t, result.Run{}, proved("new", "a"))
	for _, name := range []string{"a", "a/p.cert.json", "a/index.html", ResultsFile, JUnitFile, indexFile} {
		outside, out := folderWith(t, result.Run{}, proved("old", "a")), t.TempDir()
		before := tree(t, outside)
		check(t, os.Mkdir(filepath.Join(out, "a"), 0o777))
		link(t, filepath.Join(outside, name), filepath.Join(out, name))
		if Finish(out, result.Run{}, All(nil)) == nil && filepath.Ext(name) != "" && !strings.Contains(name, "/") {
			t.Errorf("Finish took the link %s", name)
		}
		_ = writeTo(Merge([]string{in}), out) // may refuse the link, or replace it
		if diff := cmp.Diff(before, tree(t, outside)); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestInputsAreNeverChanged(t *testing.T) {
	out := t.TempDir()
	in := filepath.Join(out, "a")
	check(t, os.Rename(folderWith(t, result.Run{}, proved("a", "a")), in))
	before := tree(t, in)
	if writeTo(Merge([]string{in}), in) == nil {
		t.Error("an input was taken for the output")
	}
	check(t, writeTo(Merge([]string{in}), out))
	if diff := cmp.Diff(before, tree(t, in)); diff != "" {
		t.Error(diff)
	}
}

func TestAnEarlierProofDoesNotOutliveAMerge(t *testing.T) {
	out, _ := merge(t, folderWith(t, result.Run{}, proved("a", "a")))
	check(t, writeTo(Merge([]string{folderWith(t, result.Run{}, proved("b", "b"))}), out))
	if files := tree(t, out); len(files) != 5 || files["b/p.cert.json"] != "b" {
		t.Errorf("%d files", len(files))
	}
}

func TestAnInputThatChangesIsAnError(t *testing.T) {
	in := folderWith(t, result.Run{}, proved("a", "a"))
	m := Merge([]string{in})
	check(t, Finish(in, result.Run{}, All(nil)))
	if err := writeTo(m, t.TempDir()); err == nil || !strings.Contains(err.Error(), "changed during") {
		t.Error(err)
	}
}
