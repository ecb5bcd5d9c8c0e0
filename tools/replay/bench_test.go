//go:build unix

package replay_test

import (
	"math"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/run/solvers"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
	"github.com/headway-hw/headway/tools/replay"
)

// processorTime is what this process has used, which other processes hardly affect.
func processorTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// workload returns the examples, or else the first property of each AIGER file in
// the folder HEADWAY_STREAMS.
func workload(b *testing.B) (tasks []task) {
	folder := os.Getenv("HEADWAY_STREAMS")
	if folder == "" {
		return examples(b, "*")
	}
	paths, _ := filepath.Glob(filepath.Join(folder, "*.aig"))
	for _, path := range paths {
		d := load(b, path, "")
		if own := prove.Builtins(d); len(own) > 0 {
			tasks = append(tasks, task{d, own[0]})
		}
	}
	if len(tasks) == 0 {
		b.Fatalf("HEADWAY_STREAMS: %s has no .aig file with a property", folder)
	}
	return tasks
}

// BenchmarkStreams replays the queries of each engine.
func BenchmarkStreams(b *testing.B) {
	for _, engine := range []string{"rank", "rlive", "ic3"} {
		b.Run(engine, func(b *testing.B) {
			var runs [][]*replay.Stream
			for _, k := range workload(b) {
				if streams := k.record(b, engine); len(streams) > 0 {
					runs = append(runs, streams)
				}
			}
			compare(b, runs)
		})
	}
}

// An unrolling is hard if it needs between these numbers of conflicts.
const (
	easyConflicts = 1000
	hardConflicts = 10_000
	maxSteps      = 32
	maxUnrolled   = 30_000 // variables
)

// BenchmarkUnrollings replays one hard query for each design that has one.
func BenchmarkUnrollings(b *testing.B) {
	var runs [][]*replay.Stream
	for _, k := range workload(b) {
		for steps := 2; steps <= maxSteps && steps*k.design.Netlist.NumVars() <= maxUnrolled; steps *= 2 {
			if askReturn(b, k.design.Netlist, steps, sat.New(), easyConflicts) != sat.Unknown {
				continue
			}
			if askReturn(b, k.design.Netlist, steps, sat.New(), hardConflicts) != sat.Unknown {
				var r replay.Recorder
				askReturn(b, k.design.Netlist, steps, r.New(), sat.Unlimited)
				runs = append(runs, r.Streams())
			}
			break
		}
	}
	compare(b, runs)
}

// askReturn asks whether some state comes back after that many steps, and no sooner.
func askReturn(b *testing.B, n *netlist.Netlist, steps int, solver sat.Solver, budget sat.Budget) sat.Status {
	defer solver.Close()
	var state netlist.Vec
	for _, l := range n.Latches {
		state = append(state, l.Lit)
	}
	u := bmc.Unroll(n)
	enc := bmc.NewEncoder(u.Netlist, solver)
	frame := u.Free()
	first := frame.Vec(state)
	for step := 1; step <= steps; step++ {
		frame = frame.Next()
		back := u.Netlist.Equal(first, frame.Vec(state))
		if step < steps {
			back = back.Not()
		}
		enc.Assert(back)
	}
	return solver.Solve(b.Context(), budget)
}

// compare plays each run on every solver of this build in turn. It reports how
// many times as long as the embedded solver each other one takes: in total, in
// the geometric mean over the runs, and on the run where that is least.
func compare(b *testing.B, runs [][]*replay.Stream) {
	if len(runs) == 0 {
		b.Skip("no query was recorded")
	}
	all := solvers.All()
	spent := make([][]float64, len(all)) // by solver and run
	for i := range spent {
		spent[i] = make([]float64, len(runs))
	}
	for b.Loop() {
		for run, streams := range runs {
			for i, solver := range all {
				start := processorTime(b)
				for _, s := range streams {
					if err := s.Play(b.Context(), solver.New); err != nil {
						b.Fatalf("%s: %v", solver.Name, err)
					}
				}
				spent[i][run] += (processorTime(b) - start).Seconds()
			}
		}
	}
	queries := 0
	for _, streams := range runs {
		for _, s := range streams {
			queries += s.Queries()
		}
	}
	b.ReportMetric(float64(queries), "queries")
	for i := 1; i < len(all); i++ {
		var ours, theirs, logs float64
		least := math.Inf(1)
		for run, t := range spent[i] {
			ratio := t / spent[0][run]
			ours, theirs, logs, least = ours+spent[0][run], theirs+t, logs+math.Log(ratio), min(least, ratio)
		}
		b.ReportMetric(theirs/ours, all[i].Name+"-total")
		b.ReportMetric(math.Exp(logs/float64(len(runs))), all[i].Name+"-mean")
		b.ReportMetric(least, all[i].Name+"-least")
	}
}
