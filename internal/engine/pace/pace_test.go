package pace

import (
	"context"
	"math"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// The tests run on the clock of package synctest, on which work is a sleep.
const step, length = time.Millisecond, 20 * time.Second

// shares runs an engine for each function, which is called after each step of work, and returns
// the part of the whole time that each has really worked.
func shares(t *testing.T, cores int, engines ...func(ctx context.Context, steps int)) []float64 {
	t.Helper()
	worked := make([]float64, len(engines))
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), length)
		defer cancel()
		track := NewTrack(cores)
		var all sync.WaitGroup
		for i, after := range engines {
			r := track.Join(ctx, 1)
			all.Go(func() {
				defer r.Leave()
				for steps := 1; r.Err() == nil; steps++ {
					time.Sleep(step)
					worked[i] += float64(step) / float64(length)
					after(r, steps)
				}
			})
		}
		for ctx.Err() == nil {
			time.Sleep(Turn)
			track.Deal()
		}
		all.Wait()
	})
	return worked
}

func advancing(ctx context.Context, steps int) { Advance(ctx, steps, "steps") }
func stalled(ctx context.Context, _ int)       { Advance(ctx, 1, "steps") }
func favoured(ctx context.Context, _ int)      { Favour(ctx, true) }

func doubtful(ctx context.Context, steps int) {
	advancing(ctx, steps)
	Expect(ctx, 0.5)
}

func TestTimeFollowsProgress(t *testing.T) {
	type engines = []func(context.Context, int)
	for name, c := range map[string]struct {
		cores   int
		engines engines
		want    []float64
	}{
		"equals":             {1, engines{advancing, advancing}, []float64{0.5, 0.5}},
		"one stalls":         {1, engines{advancing, stalled}, []float64{0.8, 0.2}},
		"one is favoured":    {1, engines{advancing, advancing, favoured}, []float64{0.1, 0.1, 0.8}},
		"one expects little": {1, engines{advancing, doubtful}, []float64{0.67, 0.33}},
		"two cores":          {2, engines{advancing, advancing, advancing, advancing}, []float64{0.5, 0.5, 0.5, 0.5}},
		"a core is enough":   {2, engines{advancing, advancing, favoured}, []float64{0.5, 0.5, 1}},
		"a core for each":    {2, engines{advancing, stalled}, []float64{1, 1}},
	} {
		for i, got := range shares(t, c.cores, c.engines...) {
			if math.Abs(got-c.want[i]) > 0.06 {
				t.Errorf("%s: engine %d worked for %.2f of the time, want %.2f", name, i, got, c.want[i])
			}
		}
	}
}

func TestAWaiterLendsItsTurns(t *testing.T) {
	track, m := NewTrack(1), &Mutex{}
	holder := track.Join(t.Context(), 1e-9)
	m.Lock(holder)
	waiter := track.Join(t.Context(), 1)
	done := make(chan struct{})
	go func() {
		defer close(done)
		m.Lock(waiter)
		m.Unlock()
	}()
	// Nobody deals, so the holder goes on only if the waiter lets it.
	if err := holder.Err(); err != nil {
		t.Fatal(err)
	}
	m.Unlock()
	<-done
}

func TestProgressTellsWhoIsAdvancing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		track := NewTrack(3)
		early, late, ended := track.Join(t.Context(), 1), track.Join(t.Context(), 1), track.Join(t.Context(), 1)
		Advance(early, 1, "frames")
		time.Sleep(length)
		track.Deal()
		Advance(late, 7, "frames")
		Advance(ended, 7, "frames")
		ended.Leave()
		for r, want := range map[*Runner]Progress{early: {length, 1, "frames", false}, late: {length, 7, "frames", true}, ended: {length, 7, "frames", false}} {
			if got := r.Progress(); got != want {
				t.Errorf("got %+v, want %+v", got, want)
			}
		}
	})
}
