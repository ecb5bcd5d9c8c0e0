package runner

import (
	"bufio"
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/headway-hw/headway/internal/kernel/source"
)

// pool holds the worker processes that have nothing to do. It starts one only when
// none is idle, so there are never more workers than requests at a time.
type pool struct {
	command func() *exec.Cmd
	cores   int // that each worker may use
	// scratch, if set, takes their temporary files, which one that is killed leaves behind.
	scratch string
	mutex   sync.Mutex
	idle    []*process
}

// coresEach shares the cores out where there is work enough to keep all workers busy.
// Otherwise each may use them all, so that a last hard property does.
func coresEach(workers, jobs int) int {
	const plenty = 4
	if jobs < plenty*workers {
		return runtime.GOMAXPROCS(0)
	}
	return max(runtime.GOMAXPROCS(0)/workers, 1)
}

func (p *pool) newCommand() *exec.Cmd {
	cmd := p.command()
	cmd.Env = append(cmd.Environ(), fmt.Sprintf("GOMAXPROCS=%d", p.cores))
	if p.scratch != "" {
		cmd.Env = append(cmd.Env, "TMPDIR="+p.scratch, "TMP="+p.scratch)
	}
	return cmd
}

// process is a worker, seen from the run.
type process struct {
	cmd      *exec.Cmd
	requests *gob.Encoder
	answers  *gob.Decoder
	log      stderrHead
	job      int // whose design it holds
}

// stderrHead keeps the start of a worker's standard error, where a crash is named.
type stderrHead struct{ strings.Builder }

func (l *stderrHead) Write(text []byte) (int, error) {
	const most = 2000
	l.Builder.Write(text[:min(len(text), most-l.Len())])
	return len(text), nil
}

var errDeadline = errors.New("the deadline has passed")

// run has a worker carry out q, and kills it at the deadline, unless that is 0, or when
// ctx ends. Whatever becomes of the worker, there is an answer.
func (p *pool) run(ctx context.Context, q *request, deadline time.Duration) *answer {
	w, err := p.take(q.Index)
	if err != nil {
		return failure(fmt.Errorf("%s: cannot start a worker process: %w", source.Name(q.Job.Path), err))
	}
	if deadline > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, deadline, errDeadline)
		defer cancel()
	}
	spare := context.AfterFunc(ctx, w.kill)
	a := new(answer)
	var interim *answer
	if err = w.requests.Encode(q); err == nil {
		for err = w.answers.Decode(a); err == nil && (a.Stage != "" || a.Interim); err = w.answers.Decode(a) {
			if a.Interim {
				interim = a
			} else {
				q.stage(a.Stage)
			}
			a = new(answer)
		}
	}
	if spare() && err == nil {
		w.job = q.Index
		p.mutex.Lock()
		defer p.mutex.Unlock()
		p.idle = append(p.idle, w)
		return a
	}
	w.end()
	if err == nil {
		return a
	}
	switch state := w.cmd.ProcessState; {
	case interim != nil:
		return interim
	case state.ExitCode() == statusOutOfMemory:
		a = q.outOfMemory()
	case errors.Is(context.Cause(ctx), errDeadline):
		a = q.timedOut(deadline)
	case ctx.Err() != nil:
		return failure(context.Cause(ctx))
	default:
		cause := cmp.Or(strings.TrimSpace(w.log.String()), "the system may have run out of memory; --memory sets a limit")
		if !errors.Is(err, io.EOF) {
			cause += fmt.Sprintf("\n(%v)", err)
		}
		return failure(fmt.Errorf("%s: the worker process died (%v): %s", cmp.Or(q.Title, source.Name(q.Job.Path)), state, cause))
	}
	if err := q.Files.clear(); err != nil {
		return failure(err)
	}
	return a
}

// take prefers a worker that holds the design of job already.
func (p *pool) take(job int) (*process, error) {
	p.mutex.Lock()
	if len(p.idle) > 0 {
		defer p.mutex.Unlock()
		i := slices.IndexFunc(p.idle, func(w *process) bool { return w.job == job })
		if i < 0 {
			i = len(p.idle) - 1
		}
		w := p.idle[i]
		p.idle = slices.Delete(p.idle, i, i+1)
		return w, nil
	}
	p.mutex.Unlock()
	w := &process{cmd: p.newCommand()}
	w.cmd.Stderr, w.cmd.WaitDelay = &w.log, time.Second
	in, err := w.cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	out, err := w.cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	w.requests, w.answers = gob.NewEncoder(in), gob.NewDecoder(bufio.NewReader(out))
	return w, w.cmd.Start()
}

// close ends all workers. None may be busy.
func (p *pool) close() {
	for _, w := range p.idle {
		w.end()
	}
}

func (w *process) kill() { _ = w.cmd.Process.Kill() } // it may have ended by itself

func (w *process) end() {
	w.kill()
	_ = w.cmd.Wait() // ProcessState says how it ended
}
