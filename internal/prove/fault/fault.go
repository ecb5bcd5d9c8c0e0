// Package fault collects the bugs of Headway that show while a property is decided, so that each
// costs only the work in which it happened, and none goes unreported.
package fault

import (
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"
	"time"
)

// List holds faults. Goroutines may share it.
type List struct {
	mutex sync.Mutex
	list  []string
}

// Add adds err, unless it is nil.
func (f *List) Add(err error) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if err != nil {
		f.list = append(f.list, err.Error())
	}
}

// All returns the faults so far.
func (f *List) All() []string {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	return slices.Clone(f.list)
}

// Catch turns a panic into a fault. It must be deferred.
func (f *List) Catch() {
	if cause := recover(); cause != nil {
		f.Add(fmt.Errorf("panic: %v\n%s", cause, debug.Stack()))
	}
}

// Guard returns what work does, or fallback if that panics or outlasts ctx by grace.
//
// Work is meant to watch its deadline. The grace is the last resort for a single step on a very
// large design, which is then left behind, and so must change nothing that the caller sees.
func Guard[T any](ctx context.Context, f *List, grace time.Duration, fallback T, work func() T) T {
	done := make(chan T, 1)
	go func() {
		answer := fallback
		defer func() { done <- answer }()
		defer f.Catch()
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
	case <-time.After(grace):
		return fallback
	}
}
