package engine

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"time"

	"github.com/headway-hw/headway/internal/engine/pace"
)

// Task is one entrant of a race within an engine.
type Task struct {
	// Weight is its share of the time, where 1 is usual.
	Weight float64
	// Run reports whether it has won.
	Run func(context.Context) bool
}

// TakeTurns lets tasks work one at a time, in the caller's own turns, until one wins, all have
// returned or ctx ends. As in package pace, a task gives way where it looks at its context. Its
// panic becomes the caller's.
func TakeTurns(ctx context.Context, tasks ...Task) {
	ending, end := context.WithCancel(ctx)
	defer end()
	running := make([]*turn, len(tasks))
	for i, task := range tasks {
		running[i] = &turn{Context: ending, outer: ctx, task: task, begin: make(chan struct{}), paused: make(chan struct{})}
		go running[i].run()
	}
	var fault any
	for len(running) > 0 {
		slices.SortStableFunc(running, func(a, b *turn) int { return cmp.Compare(a.pass(), b.pass()) })
		t := running[0]
		t.begin <- struct{}{}
		if _, paused := <-t.paused; !paused {
			running = running[1:]
		}
		if fault = cmp.Or(fault, t.fault); t.won || fault != nil {
			end()
		}
	}
	if fault != nil {
		panic(fault)
	}
}

// turn is the context of a task.
type turn struct {
	context.Context //nolint:containedctx // It is a context.
	// outer is the caller's, which may wait as well.
	outer         context.Context //nolint:containedctx // See above.
	task          Task
	begin, paused chan struct{}
	// used is the task's time up to looked, its last look at the context, and due is that at
	// which its turn ends.
	used, due time.Duration
	looked    time.Time
	// locks counts those that the task holds. It keeps its turn meanwhile, since another may want one.
	locks int
	won   bool
	fault any
}

func (t *turn) pass() float64 { return t.used.Seconds() / t.task.Weight }

func (t *turn) run() {
	defer close(t.paused)
	defer func() {
		if cause := recover(); cause != nil {
			t.fault = fmt.Sprintf("%v\n%s", cause, debug.Stack())
		}
	}()
	<-t.begin
	t.looked, t.due = time.Now(), pace.Turn
	t.won = t.Context.Err() == nil && t.task.Run(t)
}

// Err waits for the task's turn or the end of the race.
func (t *turn) Err() error {
	if err := t.Context.Err(); err != nil {
		return err
	}
	if t.used += time.Since(t.looked); t.used >= t.due && t.locks == 0 {
		t.due = t.used + pace.Turn
		t.paused <- struct{}{}
		<-t.begin
	}
	err := t.outer.Err()
	t.looked = time.Now()
	return cmp.Or(err, t.Context.Err())
}

type turnKey struct{}

// Value implements [context.Context].
func (t *turn) Value(key any) any {
	if key == (turnKey{}) {
		return t
	}
	return t.Context.Value(key)
}

// keepTurn lets no other task of [TakeTurns] work until release is called.
func keepTurn(ctx context.Context) (release func()) {
	t, ok := ctx.Value(turnKey{}).(*turn)
	if !ok {
		return func() {}
	}
	t.locks++
	return func() { t.locks-- }
}
