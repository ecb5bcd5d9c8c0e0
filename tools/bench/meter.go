package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"
)

// Linux counts a parent's peak memory as its child's. So each tool is started by a
// meter: a fresh copy of this program, which has read no design. meterVariable holds
// the time limit, and makes a process a meter.
const meterVariable = "HEADWAY_BENCH_METER"

// usage is what a process cost, and what it printed.
type usage struct {
	Wall, CPU time.Duration
	PeakBytes int64
	TimedOut  bool
	Stdout    string
	Stderr    string
}

// meter runs a command in folder, and kills it at the limit.
func meter(ctx context.Context, folder string, limit time.Duration, command ...string) (u usage, err error) {
	self, err := os.Executable()
	if err != nil {
		return u, err
	}
	cmd := exec.CommandContext(ctx, self, command...)
	cmd.Dir, cmd.Stderr = folder, os.Stderr
	cmd.Env = append(os.Environ(), meterVariable+"="+limit.String(), "GOMAXPROCS=1")
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	out, err := cmd.Output()
	if err != nil {
		return u, fmt.Errorf("%s: %w", command[0], err)
	}
	err = json.Unmarshal(out, &u)
	return u, err
}

// serveMeter returns only if this process is no meter.
func serveMeter() {
	limit, err := time.ParseDuration(os.Getenv(meterVariable))
	if err != nil {
		return
	}
	if err := watch(os.Stdout, limit, os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	os.Exit(0)
}

func watch(w io.Writer, limit time.Duration, command []string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	start := time.Now()
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &stdout, &stderr, time.Second
	err := cmd.Run()
	wall, state := time.Since(start), cmd.ProcessState
	if state == nil {
		return err
	}
	if !state.Exited() {
		fmt.Fprintln(&stderr, state)
	}
	return json.NewEncoder(w).Encode(usage{
		Wall: wall, CPU: state.UserTime() + state.SystemTime(), PeakBytes: peakBytes(state),
		TimedOut: errors.Is(ctx.Err(), context.DeadlineExceeded), Stdout: stdout.String(), Stderr: stderr.String(),
	})
}
