package main

import (
	"io"
	"strings"
	"testing"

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
