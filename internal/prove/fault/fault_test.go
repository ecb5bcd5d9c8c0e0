package fault_test

import (
	"context"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/prove/fault"
)

func TestWorkThatDoesNotEndIsLeftBehind(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	release := make(chan string)
	defer close(release)
	if got := fault.Guard(ctx, &fault.List{}, 0, "late", func() string { cancel(); return <-release }); got != "late" {
		t.Errorf("got %q", got)
	}
}

func TestAPanicIsAFault(t *testing.T) {
	var faults fault.List
	got := fault.Guard(t.Context(), &faults, 0, "lost", func() string { panic("boom") })
	if all := faults.All(); got != "lost" || len(all) != 1 || !strings.HasPrefix(all[0], "panic: boom") {
		t.Errorf("got %q with the faults %q", got, all)
	}
}
