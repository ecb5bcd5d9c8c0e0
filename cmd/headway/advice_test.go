package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/output/explain"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/testkit/testtool"
)

// pasted returns the result of a command line, as a shell runs it.
func pasted(t *testing.T, line string) result.Property {
	t.Helper()
	var stderr bytes.Buffer
	command := exec.CommandContext(t.Context(), testtool.Need(t, "sh"), "-c", line+" --json")
	command.Dir, command.Stderr = "../../designs", &stderr
	out, err := command.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() != 2 {
		err = nil
	}
	var results result.Run
	if err = errors.Join(err, json.Unmarshal(out, &results)); err != nil {
		t.Fatalf("%s: %v\n%s", line, err, &stderr)
	}
	return results.Designs[0].Properties[0]
}

func TestEachNextStepCanBePasted(t *testing.T) {
	const bare = " --engine rank --no-refine"
	for _, c := range []struct {
		args, stuck string
		// steps must be among those offered. Each is followed by the verdict to which it leads, if that is certain.
		steps []string
	}{
		{"dma_engine/dma_engine.aig" + bare, "state", []string{"--measure '~addr'", ""}},
		{"memory_system/memory_system.btor2" + bare, "who", []string{"--cut requests.mem", ""}},
		{"bus_bridge/bus_bridge.aig" + bare, "state", []string{"--abstract state", "", "--measure '~waited'", ""}},
		{"bakery/bakery.aig --reaches done --abstract loc --measure runs --measure loop" + bare, "loc", []string{"--abstract 'loop == 0'", ""}},
		{"bakery/bakery.aig --reaches done --abstract runs --max-nodes 50" + bare, "loc", []string{"--measure runs --abstract '(runs) == 0'", ""}},
		{"bakery/process.aig --reaches done --assume 'count != 0' --engine rank", "loc", []string{"--fair step", "proved"}},
		{"uart_tx/uart_tx.aig --engine bmc --timeout 300ms", "baud", []string{"--measure '~baud'", ""}},
	} {
		t.Run(c.args, func(t *testing.T) {
			t.Parallel()
			r := pasted(t, "headway check "+c.args)
			if r.Verdict != result.Undecided || !slices.Contains(r.Stuck, c.stuck) || len(r.Tried) == 0 {
				t.Fatalf("%s, stuck at %q after %v", r.Verdict, r.Stuck, r.Tried)
			}
			verdicts := map[string]result.Verdict{}
			for _, advice := range r.Advice {
				_, flags := explain.Step(advice)
				if flags == "" || strings.Contains(flags, "rst_n") {
					t.Errorf("nothing of use to paste in %q", advice)
				} else if !strings.HasPrefix(flags, "--timeout") {
					verdicts[flags] = pasted(t, r.Command+" "+flags).Verdict
				}
			}
			for step := range slices.Chunk(c.steps, 2) {
				if got, ok := verdicts[step[0]]; !ok || step[1] != "" && string(got) != step[1] {
					t.Errorf("want %q among %v", step, verdicts)
				}
			}
		})
	}
}

func TestMoreTimeCanBeAddedToACommandThatHasATimeOut(t *testing.T) {
	r := pasted(t, "headway check uart_tx/uart_tx.aig --timeout 1ns")
	if again := pasted(t, r.Command+" --timeout 60s"); r.Verdict != result.Undecided || again.Verdict != result.Proved {
		t.Errorf("%s, and then %s", r.Verdict, again.Verdict)
	}
}
