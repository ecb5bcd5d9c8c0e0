package runner

import (
	"bufio"
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/signal"
	"runtime/debug"
	"runtime/metrics"
	"syscall"
	"time"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/prove"
)

// statusOutOfMemory is the exit status of a worker that went over its memory limit.
const statusOutOfMemory = 9

// Serve makes this process a worker of the run that started it by [Options.Worker]: it
// runs the requests on standard input, one at a time. The process ends when that input
// does, so no worker outlives its run, even one that is killed.
func Serve() error { return serve(prove.Property) }

func serve(property prover) error {
	// A terminal or a job scheduler signals every process. The run decides what ends.
	signal.Ignore(os.Interrupt, syscall.SIGTERM)
	// If Linux runs out of memory, it should end a worker and not the run.
	if file, err := os.OpenFile("/proc/self/oom_score_adj", os.O_WRONLY, 0); err == nil {
		fmt.Fprint(file, 1000)
		file.Close()
	}
	requests := make(chan *request)
	go receive(requests)
	answers := gob.NewEncoder(os.Stdout)
	var held *loaded
	heldIndex := noJob
	for q := range requests {
		if q.Index != heldIndex {
			held = nil
		}
		lift := limitMemory(q.Memory)
		var a *answer
		if q.Build != nil {
			q.stage = func(stage string) { _ = answers.Encode(&answer{Stage: stage}) } // the last answer fails too
			a = q.build(context.Background())
		} else if held == nil {
			if l, err := q.load(); err != nil {
				a = failure(err)
			} else {
				held, heldIndex = l, q.Index
			}
		}
		if a == nil {
			q.settled = func(a *answer) { _ = answers.Encode(a) } // the last answer fails too
			a = q.run(context.Background(), held, property)
		}
		lift()
		if err := answers.Encode(a); err != nil {
			return err
		}
	}
	return nil
}

func receive(requests chan<- *request) {
	for decoder := gob.NewDecoder(bufio.NewReader(os.Stdin)); ; {
		q := new(request)
		if err := decoder.Decode(q); errors.Is(err, io.EOF) {
			os.Exit(0)
		} else if err != nil {
			fmt.Fprintln(os.Stderr, "cannot read a request:", err)
			os.Exit(2)
		}
		requests <- q
	}
}

// limitMemory ends the process if it holds more than limit, unless that is 0, before
// lift returns. Garbage does not count: the collector is told to stay below the limit.
func limitMemory(limit spec.Size) (lift func()) {
	if limit == 0 {
		return func() {}
	}
	if memoryInUse() > limit/2 {
		debug.FreeOSMemory() // what earlier requests left
	}
	debug.SetMemoryLimit(int64(limit / 5 * 4))
	enforce := func() {
		if memoryInUse() > limit {
			os.Exit(statusOutOfMemory)
		}
	}
	done := make(chan struct{})
	go func() {
		ticker := time.NewTicker(5 * time.Millisecond)
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				enforce()
			case <-done:
				return
			}
		}
	}()
	return func() {
		done <- struct{}{}
		enforce()
		debug.SetMemoryLimit(math.MaxInt64)
	}
}

// memoryInUse is the process's own resident memory where the system tells it, which
// covers a solver written in C. Elsewhere it is what Go holds.
func memoryInUse() spec.Size {
	if text, err := os.ReadFile("/proc/self/statm"); err == nil {
		var all, resident, shared spec.Size
		if _, err := fmt.Fscan(bytes.NewReader(text), &all, &resident, &shared); err == nil {
			return (resident - shared) * spec.Size(os.Getpagesize())
		}
	}
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return spec.Size(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}
