package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/headway-hw/headway/internal/testkit/testtool"
)

// BenchmarkBakery times whole commands, in turn so that all see the same load,
// and reports the ratios of their medians. The aims are at most 5 times an empty
// program, 30 MB, and 3 times as long for 64 bits as for 8.
//
// Linux counts a parent's memory at the start of a child as the child's, so the
// peak is an upper bound.
func BenchmarkBakery(b *testing.B) {
	folder := b.TempDir()
	emptySource := filepath.Join(folder, "empty.go")
	if err := os.WriteFile(emptySource, []byte("package main\n\nfunc main() {}\n"), 0o666); err != nil {
		b.Fatal(err)
	}
	headway := build(b, ".", filepath.Join(folder, "headway"))
	bakery := func(design string) *timed {
		return &timed{args: []string{
			headway, "check", "../../designs/bakery/" + design, "--reaches", "done", "--no-refine",
			"--abstract", "loc", "--abstract", "done", "--abstract", "loop == 0", "--abstract", "runs == 0",
			"--measure", "runs", "--measure", "loop",
		}}
	}
	empty := &timed{args: []string{build(b, emptySource, filepath.Join(folder, "empty"))}}
	start := &timed{args: []string{headway, "--version"}}
	whole, narrow, wide := bakery("bakery.aig"), bakery("testdata/bakery_w8.aig"), bakery("testdata/bakery_w64.aig")
	for b.Loop() {
		for _, t := range []*timed{empty, start, whole, narrow, wide} {
			t.run(b)
		}
	}
	b.ReportMetric(whole.median(), "ns/op")
	b.ReportMetric(start.median()/empty.median(), "start/empty")
	b.ReportMetric(whole.median()/empty.median(), "bakery/empty")
	b.ReportMetric(whole.cpu.Seconds()/empty.cpu.Seconds(), "bakery/empty-cpu") // less moved by other load
	b.ReportMetric(wide.median()/narrow.median(), "64-bit/8-bit")
	b.ReportMetric(float64(whole.peakBytes)/1e6, "peak-MB")
}

// BenchmarkMarkedFIFO compares whole commands on one core, for a FIFO of 64 words. The aim is that
// words of 64 bits cost at most twice what those of 8 do.
func BenchmarkMarkedFIFO(b *testing.B) {
	testtool.Need(b, "yosys")
	folder := b.TempDir()
	headway := build(b, ".", filepath.Join(folder, "headway"))
	b.Setenv("GOMAXPROCS", "1")
	fifo := func(width string) *timed {
		model := filepath.Join(folder, "fifo", "fifo_d64_w"+width+".aig")
		if log, err := exec.Command(testtool.Need(b, "make"), "-C", "../..", "OUT="+folder, model).CombinedOutput(); err != nil {
			b.Fatalf("make: %v\n%s", err, log)
		}
		return &timed{args: []string{headway, "check", model, "--jobs", "1"}}
	}
	narrow, wide := fifo("8"), fifo("64")
	for b.Loop() {
		narrow.run(b)
		wide.run(b)
	}
	b.ReportMetric(wide.median(), "ns/op")
	b.ReportMetric(wide.median()/narrow.median(), "64-bit/8-bit")
}

func build(b *testing.B, source, program string) string {
	b.Helper()
	cmd := exec.Command("go", "build", "-trimpath", "-o", program, source)
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0")
	if log, err := cmd.CombinedOutput(); err != nil {
		b.Fatalf("go build %s: %v\n%s", source, err, log)
	}
	return program
}

// timed is a command and what its runs cost.
type timed struct {
	args      []string
	status    status
	times     []time.Duration
	cpu       time.Duration
	peakBytes int64
}

func (t *timed) run(b *testing.B) {
	cmd := exec.Command(t.args[0], t.args[1:]...)
	start := time.Now()
	if err := cmd.Run(); cmd.ProcessState.ExitCode() != int(t.status) {
		b.Fatalf("%v: %v", t.args, err)
	}
	t.times = append(t.times, time.Since(start))
	t.cpu += cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	t.peakBytes = max(t.peakBytes, 1024*int64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)) //nolint:unconvert // 32 bits on some systems
}

func (t *timed) median() float64 {
	slices.Sort(t.times)
	return float64(t.times[len(t.times)/2])
}
