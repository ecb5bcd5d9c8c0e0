package yosys

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"time"
)

// The limits of a request that states none. An endless loop in the source would take all there is.
const (
	defaultTimeout = time.Minute
	defaultMemory  = 4 << 30
)

// errStopped begins the error of a program that did not end by itself.
var errStopped = errors.New("Yosys was stopped") //nolint:staticcheck // a name

// limits hold for all runs of one request together.
type limits struct {
	start   time.Time
	timeout time.Duration
	memory  int64
}

func (r *Request) limits() limits {
	return limits{time.Now(), cmp.Or(r.Timeout, defaultTimeout), cmp.Or(r.Memory, defaultMemory)}
}

// deadline returns a context that ends when the time is up.
func (l limits) deadline(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithDeadlineCause(ctx, l.start.Add(l.timeout),
		fmt.Errorf("the design is still not read after %v; a longer --timeout allows more", l.timeout))
}

func (l limits) tooLarge() error {
	return fmt.Errorf("reading the design takes more than %d MiB of memory; a larger --memory allows more", l.memory>>20)
}

// runLimited runs command, and returns both its streams as one, less the middle of a long
// text. The program and all that it starts end with ctx, at a limit, or when Headway dies,
// in whatever way. If it was stopped, the error is errStopped and says why.
func runLimited(ctx context.Context, command *exec.Cmd, l limits) (output string, err error) {
	ctx, cancel := l.deadline(ctx)
	defer cancel()
	var text excerpt
	command.Stdout, command.Stderr, command.WaitDelay = &text, &text, time.Second
	g, err := startGroup(command)
	if err != nil {
		return "", err
	}
	defer g.close()
	ended := make(chan error, 1)
	go func() { ended <- command.Wait() }()
	samples := time.NewTicker(sampleTime)
	defer samples.Stop()
	var cause error
	for cause == nil {
		select {
		case err := <-ended:
			return text.String(), err
		case <-ctx.Done():
			cause = context.Cause(ctx)
		case <-samples.C:
			if g.memory() > l.memory {
				cause = l.tooLarge()
			}
		}
	}
	g.kill()
	if <-ended == nil {
		return text.String(), nil // it had just finished
	}
	return text.String(), fmt.Errorf("%w: %w", errStopped, cause)
}

// excerptSize bounds each end of an excerpt.
const excerptSize = 4 << 20

// excerpt keeps the start of a text, and its end, where an error stands.
type excerpt struct {
	head, tail []byte
	cut        bool
}

func (e *excerpt) Write(text []byte) (int, error) {
	n := min(len(text), excerptSize-len(e.head))
	e.head, e.tail = append(e.head, text[:n]...), append(e.tail, text[n:]...)
	if len(e.tail) > excerptSize {
		e.tail, e.cut = append(e.tail[:0], e.tail[len(e.tail)-excerptSize/2:]...), true
	}
	return len(text), nil
}

// String marks a cut with a warning, so that lost warnings cannot pass for none.
func (e *excerpt) String() string {
	if !e.cut {
		return string(e.head) + string(e.tail)
	}
	head, tail := e.head[:bytes.LastIndexByte(e.head, '\n')+1], e.tail[bytes.IndexByte(e.tail, '\n')+1:]
	return string(head) + "Warning: the messages are too long, and some are left out\n" + string(tail)
}
