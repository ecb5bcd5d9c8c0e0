package runner

import (
	"bufio"
	"context"
	"encoding/gob"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
)

const frailArgument = "be-a-frail-worker"

// serveUntilInterim is a worker that runs out of memory as it begins to explain a hang.
func serveUntilInterim() {
	requests, answers := gob.NewDecoder(bufio.NewReader(os.Stdin)), gob.NewEncoder(os.Stdout)
	for q := new(request); requests.Decode(q) == nil; q = new(request) {
		q.settled = func(a *answer) {
			_ = answers.Encode(a) // the run reports a worker that says nothing
			os.Exit(statusOutOfMemory)
		}
		if l, err := q.load(); err != nil || answers.Encode(q.run(context.Background(), l, prove.Property)) != nil {
			return
		}
	}
}

func TestAWorkerThatIsLostWhileExplainingKeepsItsVerdict(t *testing.T) {
	frail := func() *exec.Cmd {
		cmd := testWorker()
		cmd.Args[1] = frailArgument
		return cmd
	}
	for explains, worker := range map[bool]func() *exec.Cmd{true: testWorker, false: frail} {
		plan := planIn(t, map[string]string{"a.aag": rises, "a.headway.toml": "design = \"a.aag\"\nproperty = [{name = \"p\", often = \"!up\", memory = \"1G\"}]"},
			Invocation{Paths: []string{"a.headway.toml"}})
		out := t.TempDir()
		p := mustRun(t, plan, Options{Worker: worker, Out: out})[0].Properties[0]
		if _, err := os.Stat(filepath.Join(out, p.VCD)); p.Verdict != result.Refuted || p.VCD == "" || err != nil || (p.Trace.Cause != nil) != explains {
			t.Errorf("%s with the waveform %q and the cause %+v, which was wanted: %v; %v", p.Verdict, p.VCD, p.Trace.Cause, explains, err)
		}
	}
}
