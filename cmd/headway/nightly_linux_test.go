package main

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/output/store"
)

// suiteOf returns a folder with copies of the Bakery.
func suiteOf(tb testing.TB, copies int) string {
	tb.Helper()
	folder := tb.TempDir()
	design, err := os.ReadFile("../../designs/bakery/bakery.aig")
	for i := 0; i < copies && err == nil; i++ {
		err = os.WriteFile(filepath.Join(folder, fmt.Sprintf("d%04d.aig", i)), design, 0o666)
	}
	if err != nil {
		tb.Fatal(err)
	}
	return folder
}

func TestAResumedRunEqualsAnUnbrokenOne(t *testing.T) {
	suite := suiteOf(t, 8)
	command := func(out string) *exec.Cmd {
		return exec.Command("headway", "check", suite, "/dev/stdin", "--reaches", "done", "--jobs", "1", "--out", out, "--baseline", out)
	}
	complete := func(out string) *result.Run {
		cmd := command(out)
		cmd.Stdin = strings.NewReader("aag 1 0 1 0 0\n2 1\nl0 done\n")
		if log, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, log)
		}
		run, err := store.Read(out)
		if err != nil {
			t.Fatal(err)
		}
		return run
	}
	unbroken := t.TempDir()
	nights := []*result.Run{complete(unbroken), complete(unbroken)}
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGTERM} {
		out := t.TempDir()
		for night, want := range nights {
			cmd := command(out)
			// The last design never comes, so the run cannot end before the signal.
			if _, err := cmd.StdinPipe(); err != nil {
				t.Fatal(err)
			}
			log, err := cmd.StderrPipe()
			if err != nil || cmd.Start() != nil {
				t.Fatal("cannot start", err)
			}
			for lines := bufio.NewScanner(log); lines.Scan(); {
				if strings.HasPrefix(lines.Text(), "[3/") {
					_ = cmd.Process.Signal(signal) // Wait tells
				}
			}
			if cmd.Wait() == nil {
				t.Fatalf("%v: the run passed", signal)
			}
			if diff := cmp.Diff(want, complete(out), cmpopts.IgnoreFields(result.Property{}, "Seconds")); diff != "" {
				t.Errorf("%v in night %d: %s", signal, night, diff)
			}
		}
	}
}

func checkSuite(headway, suite, out string, flags ...string) *timed {
	return &timed{args: append([]string{headway, "check", suite, "--reaches", "done", "--out", out}, flags...)}
}

// BenchmarkManyDesigns aims at 12 times the time for 10 times the designs, in the same
// memory. The peak is that of the largest process.
func BenchmarkManyDesigns(b *testing.B) {
	headway := build(b, ".", filepath.Join(b.TempDir(), "headway"))
	few, many := checkSuite(headway, suiteOf(b, 200), b.TempDir()), checkSuite(headway, suiteOf(b, 2000), b.TempDir())
	for b.Loop() {
		few.run(b)
		many.run(b)
	}
	b.ReportMetric(many.median()/few.median(), "2000/200")
	b.ReportMetric(many.cpu.Seconds()/few.cpu.Seconds(), "2000/200-cpu")
	b.ReportMetric(float64(many.peakBytes)/float64(few.peakBytes), "2000/200-peak")
}

// BenchmarkTwoJobs aims at 1.7, given two idle processors.
func BenchmarkTwoJobs(b *testing.B) {
	headway, suite := build(b, ".", filepath.Join(b.TempDir(), "headway")), suiteOf(b, 200)
	one, two := checkSuite(headway, suite, b.TempDir(), "--jobs", "1"), checkSuite(headway, suite, b.TempDir(), "--jobs", "2")
	for b.Loop() {
		one.run(b)
		two.run(b)
	}
	b.ReportMetric(one.median()/two.median(), "speed-up")
}

// BenchmarkBaseline aims at 1.2 times a verify command for each certificate, one at a time.
func BenchmarkBaseline(b *testing.B) {
	const copies = 100
	headway, suite, last := build(b, ".", filepath.Join(b.TempDir(), "headway")), suiteOf(b, copies), b.TempDir()
	checkSuite(headway, suite, last).run(b)
	again, verify := checkSuite(headway, suite, b.TempDir(), "--jobs", "1", "--baseline", last), &timed{}
	for b.Loop() {
		again.run(b)
		for i := range copies {
			name := fmt.Sprintf("d%04d", i)
			verify.args = []string{headway, "verify", filepath.Join(suite, name+".aig"), filepath.Join(last, name, "reaches-done.cert.json")}
			verify.run(b)
		}
	}
	b.ReportMetric(again.median()/(copies*verify.median()), "baseline/verify")
	b.ReportMetric(again.cpu.Seconds()/verify.cpu.Seconds(), "baseline/verify-cpu")
}
