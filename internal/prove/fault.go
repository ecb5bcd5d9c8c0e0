package prove

import (
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"
	"time"
)

// internalError is the reason for a verdict that a fault has cost.
const internalError = "an internal error, please report it"

// faults collects the bugs of Headway that show while a property is decided.
type faults struct {
	mutex sync.Mutex
	list  []string
}

func (f *faults) add(format string, args ...any) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.list = append(f.list, fmt.Sprintf(format, args...))
}

func (f *faults) all() []string {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	return slices.Clone(f.list)
}

// catch, if deferred, turns a panic into a fault. Each goroutine of this package defers it.
func (f *faults) catch() {
	if cause := recover(); cause != nil {
		f.add("panic: %v\n%s", cause, debug.Stack())
	}
}

// guarded returns what work does, or fallback if that panics or outlasts ctx by patience.
// On a very large design even a copy of the cone may take longer than a time-out may be
// overrun. Work that is left behind must change nothing that the caller sees.
func guarded[T any](ctx context.Context, f *faults, patience time.Duration, fallback T, work func() T) T {
	done := make(chan T, 1)
	go func() {
		answer := fallback
		defer func() { done <- answer }()
		defer f.catch()
		answer = work()
	}()
	select {
	case answer := <-done:
		return answer
	case <-ctx.Done():
	}
	select {
	case answer := <-done:
		return answer
	case <-time.After(patience):
		return fallback
	}
}
