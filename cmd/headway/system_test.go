package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/output/result"
)

const systemFolder = "../../designs/bakery/"

func systemSpec(processes int) string {
	if processes == 2 {
		return systemFolder + "system.headway.toml"
	}
	return fmt.Sprintf("%stestdata/system_n%d.headway.toml", systemFolder, processes)
}

// finding is the result of a property, and the design that it is about.
type finding struct {
	result.Property
	design string
}

// checkSpec runs check, which must end with want, and returns its results by name.
func checkSpec(tb testing.TB, want status, args ...string) map[string]finding {
	tb.Helper()
	var stdout, stderr bytes.Buffer
	if got := run(append([]string{"headway", "check", "--json", "--timeout", "2m"}, args...), &stdout, &stderr); got != want {
		tb.Fatalf("check %v: %v, want %v\n%s", args, got, want, &stderr)
	}
	var results result.Run
	if err := json.Unmarshal(stdout.Bytes(), &results); err != nil {
		tb.Fatal(err)
	}
	found := map[string]finding{}
	for _, d := range results.Designs {
		for _, p := range d.Properties {
			found[p.Name] = finding{p, d.Path}
		}
	}
	return found
}

func TestSystemIsProvedAndVerified(t *testing.T) {
	for _, processes := range []int{2, 3, 4, 8} {
		t.Run(strconv.Itoa(processes), func(t *testing.T) {
			out := t.TempDir()
			found := checkSpec(t, 0, systemSpec(processes), "--out", out)
			for _, name := range []string{"finishes", "blocking", "done_blocks_nobody", "some_can_move", "terminates"} {
				p := found[name]
				if p.Verdict != result.Proved || p.Vacuous != "" || p.Caveats != nil {
					t.Fatalf("%s is %q %s %v", name, p.Verdict, p.Vacuous, p.Caveats)
				}
				var log bytes.Buffer
				if got := run([]string{"headway", "verify", p.design, filepath.Join(out, p.Certificate)}, &log, &log); got != 0 {
					t.Errorf("verify %s: %v\n%s", name, got, &log)
				}
			}
			if p := found["terminates"]; len(p.Assumptions) != 0 || p.Nodes > 2 {
				t.Errorf("termination assumes %q and has %d nodes; want nothing assumed and no product", p.Assumptions, p.Nodes)
			}
		})
	}
}

// The proofs would be worth little if the scheduler were bound, or nobody ever waited.
func TestSystemSchedulesFreelyAndBlocks(t *testing.T) {
	for claim, want := range map[string]status{
		"(move & ~ready) == 0 && $countones(move) == (ready != 0)":     0,
		"$countones(want) != 1 || (want & ready) == 0 || move == want": 0,
		"!blocked[0]": 1,
		"!blocked[1]": 1,
		"max < 2":     1,
	} {
		checkSpec(t, want, systemFolder+"system.aig", "--always", claim)
	}
}

func TestSystemTwinsAreRefuted(t *testing.T) {
	for twin, names := range map[string][]string{
		"tie":  {"blocking", "some_can_move", "terminates"},
		"skip": {"finishes", "terminates"},
	} {
		t.Run(twin, func(t *testing.T) {
			out := t.TempDir()
			found := checkSpec(t, 1, systemFolder+"system_broken_"+twin+".headway.toml", "--out", out)
			for _, name := range names {
				p := found[name]
				if p.Verdict != result.Refuted {
					t.Fatalf("%s is %q %s", name, p.Verdict, p.Reason)
				}
				if wave, err := os.ReadFile(filepath.Join(out, p.VCD)); !bytes.Contains(wave, []byte("$enddefinitions")) {
					t.Errorf("%s has no waveform: %v", name, err)
				}
			}
			// A deadlock stands still, and a process that skips goes round.
			hang := found["terminates"].Trace
			if period := hang.Steps - hang.Loop; (period == 1) != (twin == "tie") {
				t.Errorf("the hang repeats every %d steps", period)
			}
		})
	}
}

// paperProcess is the state of a process in the paper's definitions, with three
// indices, four positions and at most two runs.
type paperProcess struct {
	loc, loop, pos, temp, runs, ndx int
	choosing, posValid, done        bool
}

func (a paperProcess) next(shared int) paperProcess {
	branch := func(taken bool, yes, no int) int {
		if taken {
			return yes
		}
		return no
	}
	b := a
	b.loc++
	switch a.loc {
	case 0:
		b.choosing = true
	case 1:
		b.temp = shared
	case 2:
		b.pos, b.loop = (a.temp+1)%4, 3
	case 4, 11:
		b.loop--
	case 5:
		b.loc, b.posValid = branch(a.loop == 0, 6, 3), a.loop == 0
	case 7:
		b.choosing, b.loop = false, 3
	case 12:
		b.loc = branch(a.loop == 0, 13, 8)
	case 13:
		b.posValid = false
	case 14:
		b.runs--
	case 15:
		b.loc = branch(a.runs == 0, 16, 0)
	case 16, 17:
		b.loc, b.done = 17, true
	}
	return b
}

func (a paperProcess) blockedBy(b paperProcess) bool {
	return a.loop == b.ndx && (a.loc == 3 && a.pos == 0 && b.posValid ||
		a.loc == 8 && b.pos != 0 && b.choosing ||
		a.loc == 9 && b.posValid && b.pos < a.pos ||
		a.loc == 10 && b.posValid && b.pos == a.pos && b.ndx < a.ndx)
}

// node gives loc, pos_valid, choosing, done and pos == 0.
func (a paperProcess) node() string {
	bit := map[bool]int{true: 1}
	return fmt.Sprint(a.loc, bit[a.posValid], bit[a.choosing], bit[a.done], bit[a.pos == 0])
}

// paperBlocking enumerates the abstract graph of the blocking relation.
func paperBlocking() (nodes map[string]bool, arcs map[[2]string]bool) {
	var states []paperProcess
	for ndx := 1; ndx <= 3; ndx++ {
		states = append(states, paperProcess{pos: 1, runs: 2, ndx: ndx})
	}
	for i := 0; i < len(states); i++ {
		for shared := range 4 {
			if next := states[i].next(shared); !slices.Contains(states, next) {
				states = append(states, next)
			}
		}
	}
	nodes, arcs = map[string]bool{}, map[[2]string]bool{}
	for _, a := range states {
		nodes[a.node()] = true
		for _, b := range states {
			if a.blockedBy(b) {
				arcs[[2]string{a.node(), b.node()}] = true
			}
		}
	}
	return nodes, arcs
}

func TestBlockingGraphIsThePapers(t *testing.T) {
	p := checkSpec(t, 0, systemSpec(2), "--property", "blocking", "--no-refine")["blocking"].Property
	if p.Nodes != 36 || p.Arcs != 62 {
		t.Errorf("%d nodes and %d arcs, want 36 and 62", p.Nodes, p.Arcs)
	}

	nodes, arcs, cycles := map[string]bool{}, map[[2]string]bool{}, map[string]string{}
	for _, rank := range p.Ranking {
		node := values(p, rank.Node)
		nodes[node] = true
		measures := slices.DeleteFunc(strings.Fields(strings.ReplaceAll(rank.Descriptor.String(), ",", " ")),
			func(entry string) bool { return !slices.Contains(p.Measures, entry) })
		if len(measures) > 0 {
			cycles[node] = strings.Join(measures, " ")
		}
	}
	for _, arc := range p.Graph {
		arcs[[2]string{values(p, p.Ranking[arc[0]].Node), values(p, p.Ranking[arc[1]].Node)}] = true
	}
	wantNodes, wantArcs := paperBlocking()
	wantCycles := map[string]string{"10 1 0 0 1": "ndx", "9 1 0 0 0": "pos", "10 1 0 0 0": "pos ndx"}
	if diff := cmp.Diff(wantNodes, nodes) + cmp.Diff(wantArcs, arcs) + cmp.Diff(wantCycles, cycles); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

// BenchmarkSystem compares the termination proof for 8 processes with that for 2: alone,
// and as a command that first proves the properties it builds on. The aim is at most
// 16 times the cost.
func BenchmarkSystem(b *testing.B) {
	var proof, whole [2]float64
	for b.Loop() {
		for i, processes := range []int{2, 8} {
			start := time.Now()
			found := checkSpec(b, 0, systemSpec(processes), "--property", "terminates", "--jobs", "1")
			whole[i] += time.Since(start).Seconds()
			proof[i] += found["terminates"].Seconds
		}
	}
	b.ReportMetric(proof[1]/proof[0], "proof-8/2")
	b.ReportMetric(whole[1]/whole[0], "command-8/2")
}

func TestSmallSystemsNeedNoHints(t *testing.T) {
	t.Parallel()
	for _, design := range []string{"system.aig", "testdata/system_n3.aig"} {
		found := checkSpec(t, 0, systemFolder+design, "--reaches", "all_done", "--engine", "rank")
		if p := found["reaches all_done"]; p.Verdict != result.Proved {
			t.Errorf("%s: %+v", design, found)
		}
	}
}
