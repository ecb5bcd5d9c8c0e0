package pace

import (
	"context"
	"sync"
	"sync/atomic"
)

// Mutex guards work that several engines need. One that waits for it lends its turns to the one
// that has it, which might otherwise be halted while the core stands idle.
type Mutex struct {
	mutex  sync.Mutex
	holder atomic.Pointer[Runner]
}

// Lock waits for m on behalf of the engine of ctx.
func (m *Mutex) Lock(ctx context.Context) {
	r, _ := ctx.Value(runnerKey{}).(*Runner)
	if !m.mutex.TryLock() {
		if r != nil {
			r.track.change(func() { r.wanted = m })
			defer r.track.change(func() { r.wanted = nil })
		}
		m.mutex.Lock()
	}
	m.holder.Store(r)
}

// Unlock lets the next in.
func (m *Mutex) Unlock() {
	m.holder.Store(nil)
	m.mutex.Unlock()
}

// worker returns the runner that works in the turns of r: the one that it waits for, or itself.
func (r *Runner) worker() *Runner {
	for r.wanted != nil {
		holder := r.wanted.holder.Load()
		if holder == nil || holder == r || holder.track != r.track {
			break
		}
		r = holder
	}
	return r
}
