package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/testkit/testtool"
)

// nights is a project in a folder of its own, whose one property holds only while each input is
// as it was written. Its Yosys is a script that counts its starts.
type nights struct {
	*testing.T
	folder, headway string
	env             []string
}

func newNights(t *testing.T) *nights {
	yosys := testtool.Need(t, "yosys")
	t.Parallel()
	n := &nights{T: t, folder: t.TempDir(), headway: "headway", env: []string{"VARIANT=good"}}
	for name, text := range map[string]string{
		"formal/top.headway.toml": "lists = '../all.f'\ntop = 'top'\nparams.P = 1\ndefines.GIVEN = 1\n[[property]]\nname = 'ok'\nalways = 'ok'\n",
		"all.f":                   "+incdir+early+late\n-y early -y late\n+libext+.sv+.v\n-F inner.f\n$VARIANT/*.sv\nrtl/top.sv\n",
		"inner.f":                 "+define+LISTED=1\n",
		"good/variant.sv":         "`define VARIANT 1\n",
		"bad/variant.sv":          "`define VARIANT 0\n",
		"early/other.txt":         "",
		"late/outer.svh":          "`include \"inner.svh\"\n",
		"late/inner.svh":          "`define INCLUDED 1\n",
		"late/part.v":             "module part(output y); assign y = 1; endmodule\n",
		"rtl/words.hex":           "1\n1\n",
		"rtl/top.sv": "`include \"outer.svh\"\nmodule top #(parameter P = 0, FILE = \"words.hex\") (input at, output ok);\n" +
			"  reg [3:0] words[0:1]; initial $readmemh(FILE, words);\n  wire y; part u(y);\n" +
			"  assign ok = 1 && P && `GIVEN && `LISTED && `VARIANT && `INCLUDED && y && words[at] == 1;\nendmodule\n",
		"bin/yosys":      "#!/bin/sh\necho >> " + n.folder + "/starts\nexec \"$(dirname \"$0\")/../libexec/yosys\" \"$@\"\n",
		"libexec/yosys":  "#!/bin/sh\nexec " + yosys + " \"$@\"\n",
		"bad/part.sv.in": "module part(output y); assign y = 0; endmodule\n",
	} {
		n.put(name, text)
	}
	return n
}

func (n *nights) must(err error) {
	n.Helper()
	if err != nil {
		n.Fatal(err)
	}
}

func (n *nights) path(name string) string { return filepath.Join(n.folder, name) }
func (n *nights) text(name string) string { return contentOf(n.T, n.path(name)) }

// put gives every file the same time, so that only content can tell of a change. A child
// writes it, since a script cannot be run while a fork of this process holds it open.
func (n *nights) put(name, text string) {
	n.must(os.MkdirAll(filepath.Dir(n.path(name)), 0o777))
	write := exec.Command("sh", "-c", `cat > "$0" && chmod +x "$0"`, n.path(name))
	write.Stdin = strings.NewReader(text)
	n.must(write.Run())
	n.must(os.Chtimes(n.path(name), time.Unix(1e9, 0), time.Unix(1e9, 0)))
}

func (n *nights) edit(name, old, text string) {
	if !strings.Contains(n.text(name), old) {
		n.Fatalf("%s lacks %q", name, old)
	}
	n.put(name, strings.Replace(n.text(name), old, text, 1))
}

// run returns the verdicts and errors of a command, and how often it has started Yosys.
func (n *nights) run(args ...string) (verdicts string, starts int) {
	n.Helper()
	n.put("starts", "")
	var stdout, stderr bytes.Buffer
	cmd := exec.Command(n.headway, append(args, "--json")...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = n.folder, &stdout, &stderr
	cmd.Env = append(append(cmd.Environ(), "YOSYS=bin/yosys"), n.env...)
	var results result.Run
	if err := cmd.Run(); json.Unmarshal(stdout.Bytes(), &results) != nil {
		n.Fatalf("%q: %v\n%s", args, err, &stderr)
	}
	for _, d := range results.Designs {
		for _, p := range d.Properties {
			verdicts += " " + string(p.Verdict)
		}
		if d.Error != "" {
			n.Log(d.Error)
			verdicts += " error"
		}
	}
	return strings.TrimSpace(verdicts), len(n.text("starts"))
}

// want runs a check, and says whether that must start Yosys.
func (n *nights) want(verdicts string, builds bool, args ...string) {
	n.Helper()
	if got, starts := n.run(append([]string{"check"}, args...)...); got != verdicts || (starts > 0) != builds {
		n.Fatalf("%q: %s after %d starts of Yosys, want %s and starts: %v", args, got, starts, verdicts, builds)
	}
}

func (n *nights) night(verdicts string, builds bool) {
	n.Helper()
	n.want(verdicts, builds, "formal", "--out", "out", "--baseline", "out")
}

func TestAModelIsBuiltAgainAfterEachKindOfChange(t *testing.T) {
	const spec, model, record = "formal/top.headway.toml", "out/top.model.aig", "out/top.model.json"
	for _, c := range []struct {
		name, verdict string
		change        func(n *nights)
	}{
		{"source", "refuted", func(n *nights) { n.edit("rtl/top.sv", "ok = 1", "ok = 0") }},
		{"nested header", "refuted", func(n *nights) { n.edit("late/inner.svh", "1", "0") }},
		{"header earlier on the path", "refuted", func(n *nights) { n.put("early/outer.svh", "`define INCLUDED 0\n") }},
		{"header beside the source", "refuted", func(n *nights) { n.put("rtl/outer.svh", "`define INCLUDED 0\n") }},
		{"header in the working folder", "refuted", func(n *nights) { n.put("inner.svh", "`define INCLUDED 0\n") }},
		{"library", "refuted", func(n *nights) { n.edit("late/part.v", "1", "0") }},
		{"earlier library", "refuted", func(n *nights) { n.put("early/part.v", n.text("bad/part.sv.in")) }},
		{"earlier extension", "refuted", func(n *nights) { n.put("late/part.sv", n.text("bad/part.sv.in")) }},
		{"library file", "refuted", func(n *nights) {
			n.put("cells.v", n.text("late/part.v"))
			n.edit("inner.f", "+define", "-v cells.v +define")
			n.night("proved", true)
			n.edit("cells.v", "1", "0")
		}},
		{"new match of a pattern", "refuted", func(n *nights) { n.put("good/part.sv", n.text("bad/part.sv.in")) }},
		{"link", "refuted", func(n *nights) {
			n.must(errors.Join(os.RemoveAll(n.path("good")), os.Symlink("bad", n.path("good"))))
		}},
		{"memory data", "refuted", func(n *nights) { n.edit("rtl/words.hex", "1", "0") }},
		{"memory data in the working folder", "refuted", func(n *nights) { n.put("words.hex", "1\n0\n") }},
		{"nested list", "refuted", func(n *nights) { n.edit("inner.f", "1", "0") }},
		{"variable", "refuted", func(n *nights) { n.env = []string{"VARIANT=bad"} }},
		{"define", "refuted", func(n *nights) { n.edit(spec, "GIVEN = 1", "GIVEN = 0") }},
		{"parameter", "refuted", func(n *nights) { n.edit(spec, "P = 1", "P = 0") }},
		{"black box", "refuted", func(n *nights) { n.edit(spec, "top =", "blackboxes = 'part'\ntop =") }},
		{"header is gone", "error", func(n *nights) { n.must(os.Remove(n.path("late/inner.svh"))) }},
		{"Yosys", "proved", func(n *nights) { n.edit("bin/yosys", "exec", "exec ") }},
		{"Yosys behind its script", "proved", func(n *nights) { n.edit("libexec/yosys", "exec", "exec ") }},
		{"Headway", "proved", func(n *nights) {
			n.must(exec.Command("sh", "-c", `cp "$(command -v headway)" "$0" && echo >> "$0"`, n.path("headway")).Run())
			n.headway = n.path("headway")
		}},
		{"model cut short", "proved", func(n *nights) { n.must(os.Truncate(n.path(model), 20)) }},
		{"another model", "proved", func(n *nights) { n.put(model, "aag 0 0 0 1 0\n0\no0 ok\n") }},
		{"no record", "proved", func(n *nights) { n.must(os.Remove(n.path(record))) }},
		{"record without an input", "refuted", func(n *nights) {
			n.edit(record, `"late/inner.svh",`, "")
			n.edit("late/inner.svh", "1", "0")
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			n := newNights(t)
			n.night("proved", true)
			c.change(n)
			if n.night(c.verdict, c.verdict != "error"); c.verdict != "error" {
				n.night(c.verdict, false)
			} else if _, err := os.Stat(n.path(model)); !errors.Is(err, fs.ErrNotExist) {
				t.Errorf("the model outlives its source (%v)", err)
			}
		})
	}
}

func TestNightsWithNothingChangedStartNoYosys(t *testing.T) {
	n := newNights(t)
	n.edit("formal/top.headway.toml", "params.P = 1", "sweep.P = [0, 1]")
	n.night("refuted proved", true)
	n.edit("all.f", "-F", "// a remark\n-F")
	n.edit("formal/top.headway.toml", "always = 'ok'", "always = 'ok && 1'")
	n.put("late/unused.sv", "")
	n.night("refuted proved", false)

	// The baseline may be elsewhere, or merged of shards.
	n.want("refuted proved", false, "formal", "--baseline", "out/results.json")
	n.want("refuted", false, "formal", "--baseline", "out", "--shard", "1/2", "--out", "s1")
	n.want("proved", false, "formal", "--baseline", "out", "--shard", "2/2", "--out", "s2")
	n.run("report", "s1", "s2", "--out", "merged")
	n.want("refuted proved", false, "formal", "--baseline", "merged")
	n.must(os.CopyFS(n.path("moved"), os.DirFS(n.path("merged"))))
	n.want("refuted proved", false, "formal", "--baseline", "moved", "--out", "moved")

	// The design may get another name, and the project another place.
	n.edit("formal/top.headway.toml", "sweep.P = [0, 1]", "params.P = 1")
	n.night("proved", false)
	fresh := t.TempDir()
	n.must(os.CopyFS(fresh, os.DirFS(n.folder)))
	n.must(os.Remove(filepath.Join(fresh, "starts")))
	n.must(os.Symlink(n.path("starts"), filepath.Join(fresh, "starts")))
	n.folder = fresh
	n.night("proved", false)

	// Sources on the command line are reused too, but not without a baseline.
	flags := []string{"-F", "all.f", "-DGIVEN", "--param", "P=1", "--always", "ok", "--out", "flags"}
	n.want("proved", true, flags...)
	n.want("proved", false, append(flags, "--baseline", "flags")...)
	n.want("proved", true, flags...)
}

func TestAModelIsBuiltOnceForAllWhoShareIt(t *testing.T) {
	n := newNights(t)
	_, once := n.run("check", "formal")
	for i := range 3 {
		n.put(fmt.Sprintf("more%d/top.headway.toml", i), n.text("formal/top.headway.toml")+"[[property]]\nalways = '!ok'\n")
	}
	verdicts, starts := n.run("check", "formal", "more0", "more1", "more2", "--jobs", "3", "--out", "out")
	if want := "proved" + strings.Repeat(" proved refuted", 3); verdicts != want || starts != once || once == 0 {
		t.Errorf("%s after %d starts of Yosys, want %s after %d", verdicts, starts, want, once)
	}
}

func TestASourceThatChangesWhileItIsReadSealsNoModel(t *testing.T) {
	n := newNights(t)
	n.edit("bin/yosys", "exec", "[ -z \"$EDIT\" ] || sed -i s/1/0/ "+n.path("late/inner.svh")+"\nexec")
	n.env = append(n.env, "EDIT=1")
	n.run("check", "formal", "--out", "out")
	n.env = n.env[:1]
	n.night("refuted", true)
}

func TestAResumedRunKeepsItsModelsWhileTheyFit(t *testing.T) {
	n := newNights(t)
	n.edit("formal/top.headway.toml", "params.P = 1", "sweep.P = [1, 2]")
	// The second build interrupts the run, which is the parent of Yosys's worker.
	n.edit("bin/yosys", "exec", "if [ -n \"$STOP\" ] && [ -e "+n.path("out/top-p-1/ok.cert.json")+" ]; then kill -TERM $(cat "+n.path("pid")+"); sleep 600; fi\nexec")
	n.put("stoppable", "#!/bin/sh\necho $$ > pid\nSTOP=1 exec headway \"$@\"\n")
	args := []string{"check", "formal", "--out", "out", "--jobs", "1"}
	interrupt := func() (starts int) {
		n.must(os.RemoveAll(n.path("out")))
		n.headway = n.path("stoppable")
		verdicts, starts := n.run(args...)
		if n.headway = "headway"; verdicts != "proved undecided" {
			t.Fatalf("the interrupted run has %s", verdicts)
		}
		return starts
	}
	once := interrupt() - 1
	if verdicts, starts := n.run(args...); verdicts != "proved proved" || starts != once {
		t.Errorf("%s after %d starts of Yosys, want %d", verdicts, starts, once)
	}
	interrupt()
	n.edit("late/inner.svh", "1", "0")
	n.want("refuted refuted", true, args[1:]...)
}
