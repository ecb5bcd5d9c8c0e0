package main

import (
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/run/runner"
)

func TestTheLiveLineFitsAndStaysText(t *testing.T) {
	p := newProgress(io.Discard, 3)
	p.start("a.aag", "j0")
	p.start("\x1b[2J\n.aag", "j1")
	p.verdict(runner.Progress{Path: "a.aag", Property: &result.Property{Name: "j0", Verdict: result.Proved}})
	for width := range 60 {
		if line := p.line(width); len(line) != width || strings.ContainsAny(line, "\x1b\n") {
			t.Errorf("%d columns hold %q", width, line)
		}
	}
	if p.colour = true; !strings.HasPrefix(p.line(60), "[1/3]\x1b[32m 1 proved\x1b[0m | ") || strings.Contains(p.line(60), "j0") {
		t.Errorf("got %q", p.line(60))
	}
}

func TestAModelThatTakesLongIsMentioned(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var pipe strings.Builder
		p := newProgress(&pipe, 2)
		p.building("quick", "starting")
		p.building("slow", "starting")
		time.Sleep(time.Second)
		p.building("quick", "")
		p.building("slow", "elaborating")
		if got := strings.TrimSpace(p.line(80)); got != "[0/2] | 1s slow: reading Verilog: elaborating" {
			t.Errorf("the live line is %q", got)
		}
		time.Sleep(6 * time.Second)
		p.building("slow", "")
		time.Sleep(time.Minute)
		if want := "[2s] slow: reading Verilog: elaborating\n[4s] slow: reading Verilog: elaborating\n"; pipe.String() != want {
			t.Errorf("got %q, want %q", &pipe, want)
		}
	})
}
