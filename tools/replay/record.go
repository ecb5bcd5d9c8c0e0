package replay

import (
	"context"
	"sync"

	"github.com/headway-hw/headway/sat"
)

// Recorder keeps the streams of the solvers that it makes. The zero value is
// ready, and several goroutines may use it at once.
type Recorder struct {
	mu      sync.Mutex
	streams []*Stream
}

// New returns an embedded solver whose calls are recorded. It is a [sat.Factory].
func (r *Recorder) New() sat.Solver {
	r.mu.Lock()
	defer r.mu.Unlock()
	s := &Stream{}
	r.streams = append(r.streams, s)
	return recording{sat.Structure(sat.New()), s}
}

// Streams returns a stream for each solver. None may be in use any more.
func (r *Recorder) Streams() []*Stream {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.streams
}

type recording struct {
	sat.Structured
	stream *Stream
}

func (s *Stream) add(c call, lits ...sat.Lit) {
	c.size = uint32(len(lits))
	s.calls, s.lits = append(s.calls, c), append(s.lits, lits...)
}

// addRead makes one call of a run of reads.
func (s *Stream) addRead(m method, l sat.Lit) {
	if len(s.calls) == 0 || s.calls[len(s.calls)-1].method != m {
		s.add(call{method: m})
	}
	s.calls[len(s.calls)-1].size++
	s.lits = append(s.lits, l)
}

func (r recording) NewVar() sat.Var {
	v := r.Structured.NewVar()
	r.stream.vars = max(r.stream.vars, int(v)+1)
	r.stream.add(call{method: newVar, v: v})
	return v
}

func (r recording) AddClause(lits ...sat.Lit) {
	r.stream.add(call{method: addClause}, lits...)
	r.Structured.AddClause(lits...)
}

func (r recording) Define(v sat.Var, lits ...sat.Lit) {
	r.stream.add(call{method: define, v: v}, lits...)
	r.Structured.Define(v, lits...)
}

func (r recording) Release(v sat.Var) {
	r.stream.add(call{method: release, v: v})
	r.Structured.Release(v)
}

// Solve leaves out a cancelled query, which a replay might never finish.
func (r recording) Solve(ctx context.Context, budget sat.Budget, assumptions ...sat.Lit) sat.Status {
	status := r.Structured.Solve(ctx, budget, assumptions...)
	if status != sat.Unknown || ctx.Err() == nil {
		r.stream.add(call{method: solve, status: status}, assumptions...)
		r.stream.budgets = append(r.stream.budgets, budget)
	}
	return status
}

func (r recording) Value(l sat.Lit) bool {
	r.stream.addRead(value, l)
	return r.Structured.Value(l)
}

func (r recording) Failed(l sat.Lit) bool {
	r.stream.addRead(failed, l)
	return r.Structured.Failed(l)
}
