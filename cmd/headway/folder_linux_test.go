package main

import (
	"bytes"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/headway-hw/headway/internal/output/store"
	"github.com/headway-hw/headway/internal/testkit/testtool"
)

func putFile(t *testing.T, name, text string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(text), 0o777); err != nil {
		t.Fatal(err)
	}
}

func visibleFiles(t *testing.T, folder string) string {
	t.Helper()
	var names []string
	err := fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !strings.HasPrefix(name, ".") {
			names = append(names, name)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return strings.Join(names, " ")
}

func TestARunThatIsStoppedInYosysLeavesNoPassAndNoLock(t *testing.T) {
	testtool.Need(t, "yosys")
	t.Chdir(t.TempDir())
	putFile(t, "top.sv", "module top(input clk, output reg p = 1); always @(posedge clk) p <= p; endmodule\n")
	putFile(t, "stuck", "#!/bin/sh\nexec sleep 600 > \"$PIPE\"\n")
	pipe := filepath.Join(t.TempDir(), "pipe")
	if err := syscall.Mkfifo(pipe, 0o600); err != nil {
		t.Fatal(err)
	}
	args := []string{"check", "top.sv", "--always", "p", "--out", "out", "--timeout", "10m"}
	for signal, want := range map[syscall.Signal]string{syscall.SIGKILL: "", syscall.SIGTERM: "index.html junit.xml results.json"} {
		printedBy(t, args...)
		first := exec.Command("headway", append(args, "--yosys", "./stuck")...)
		first.Env = append(os.Environ(), "PIPE="+pipe)
		if err := first.Start(); err != nil {
			t.Fatal(err)
		}
		held, err := os.Open(pipe) // returns once that Yosys runs
		if err != nil {
			t.Fatal(err)
		}
		for _, second := range [][]string{args, {"report", "absent", "--out", "out"}, {"check", "--out", "out", "--no-such-flag"}} {
			var log bytes.Buffer
			if s := run(append([]string{"headway"}, second...), &log, &log); s != statusBadInput || !strings.Contains(log.String(), store.ErrBusy.Error()) {
				t.Errorf("%q beside another run: %v\n%s", second, s, &log)
			}
		}
		if err := first.Process.Signal(signal); err != nil || first.Wait() == nil {
			t.Fatalf("%v: the run passed (%v)", signal, err)
		}
		if _, err := new(bytes.Buffer).ReadFrom(held); err != nil { // returns once Yosys is dead
			t.Fatal(err)
		}
		held.Close()
		if got := visibleFiles(t, "out"); got != want {
			t.Errorf("%v leaves %q, want %q", signal, got, want)
		}
		if results, err := store.Read("out"); want != "" && (err != nil || !results.Interrupted || len(results.Designs) > 0) {
			t.Errorf("%v leaves %+v (%v)", signal, results, err)
		}
	}
}

func TestNoCommandPrintsTheControlCharactersOfAName(t *testing.T) {
	const odd = "\x1b[2J\a\b\u009b\u202e\x7f"
	const file, folder = "in/d" + odd + "\r\t\nforged.aag", "o" + odd + "\nforged"
	t.Chdir(t.TempDir())
	if err := os.Mkdir("in", 0o777); err != nil {
		t.Fatal(err)
	}
	putFile(t, file, "aag 1 0 1 0 0 2\n2 1\n0\n2\nl0 x"+odd+"\nb0 p"+odd+"\nb1 q"+odd+"\n")
	putFile(t, "in/cut"+odd+"\nforged.aag", "aag 1")
	putFile(t, "s.headway.toml", `design = "no\u001b\nforged.aag"`)
	const proof = folder + "/d-2j-forged/b0.cert.json"
	for _, args := range [][]string{
		{"check", "in", "s.headway.toml", "--out", folder},
		{"check", "in", "--json", "--baseline", folder},
		{"check", file, "--property", "absent", "--baseline", folder},
		{"check", file, "--always", "y" + odd},
		{"check", "v" + odd + "\nforged.sv"},
		{"check", "--f" + odd},
		{"report", folder, folder + "x", "--out", folder + "2"},
		{"verify", file, proof, "--witness-circuit", folder + ".aig", "--dimacs", folder + "3"},
		{"signals", file},
		{"signals", file, "--json"},
		{"convert", file, "-"},
		{"suprove", file + "x"},
		{"examples", folder + "4"},
	} {
		var log bytes.Buffer
		_ = run(append([]string{"headway"}, args...), &log, &log) // other tests have the statuses
		if text := log.String(); text == "" || strings.ContainsAny(text, "\x1b\a\b\u009b\u202e\x7f\r\t") || strings.Contains(text, "\nforged") {
			t.Errorf("%q prints %q", args, text)
		}
	}
	if _, err := os.Stat(proof); err != nil {
		t.Error(err)
	}
}
