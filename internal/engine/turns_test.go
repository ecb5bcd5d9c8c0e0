package engine_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/engine"
)

func TestTurnsEndWithAWinnerOrAPanic(t *testing.T) {
	for _, panics := range []bool{false, true} {
		started, stopped := 0, 0 // The race detector would find two tasks at work.
		endless := engine.Task{Weight: 1, Run: func(ctx context.Context) bool {
			for started++; ctx.Err() == nil; {
				continue
			}
			stopped++
			return false
		}}
		last := engine.Task{Weight: 1, Run: func(context.Context) bool {
			if panics {
				panic("a bug")
			}
			return true
		}}
		fault := func() (fault any) {
			defer func() { fault = recover() }()
			engine.TakeTurns(t.Context(), endless, endless, last)
			return nil
		}()
		if started != 2 || stopped != 2 || strings.HasPrefix(fmt.Sprint(fault), "a bug") != panics {
			t.Errorf("panics %v: %d started, %d stopped, and the fault is %v", panics, started, stopped, fault)
		}
	}
}
