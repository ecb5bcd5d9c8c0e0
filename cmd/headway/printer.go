package main

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/source"
	"github.com/headway-hw/headway/internal/output/explain"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/output/store"
)

// printer writes results as they come.
type printer struct {
	stdout  *bufio.Writer // keeps its first error for finish
	stderr  io.Writer
	text    bool
	full    bool   // no verdict is cut to a screen
	out     string // the folder of the evidence, if any
	started bool
	err     error

	summary
}

func (p *printer) design(d *result.Design) {
	p.note(d)
	if p.text && len(d.Properties) > 0 {
		if p.started {
			fmt.Fprintln(p.stdout)
		}
		p.started = true
		fmt.Fprintln(p.stdout, source.Name(d.Path))
		write := explain.Text
		if p.full {
			write = explain.Whole
		}
		for i := range d.Properties {
			fmt.Fprintln(p.stdout)
			if err := write(p.stdout, p.located(*d.Standing(&d.Properties[i]))); err != nil {
				p.err = err
			}
		}
		p.stdout.Flush()
	}
	for _, warning := range d.Warnings {
		warn(p.stderr, d.Path, warning)
	}
	complainOf(p.stderr, d)
}

func warn(stderr io.Writer, path, warning string) {
	complain(stderr, fmt.Sprintf("%s: warning: %s", source.Name(path), printable(warning)))
}

// located returns r with paths to its evidence that work from here.
func (p *printer) located(r result.Property) *result.Property {
	r.States = slices.Clone(r.States)
	for _, path := range r.Evidence() {
		*path = filepath.Join(p.out, filepath.FromSlash(*path))
	}
	return &r
}

func (p *printer) finish(head *result.Run, designs *spool) error {
	if t := p.tally; p.text {
		if p.out == "" && t.proved+t.refuted > 0 {
			fmt.Fprintf(p.stdout, "\nAdd --out DIR to get %s.\n", t.evidence())
		}
		p.lists(p.stdout, head)
		if p.started && t.proved+t.refuted+t.undecided+t.faulty > 1 || t.expected+t.caveats+t.faults+len(head.Vanished) > 0 {
			fmt.Fprintf(p.stdout, "\n%s\n", t)
		}
	} else {
		p.err = store.WriteJSON(p.stdout, *head, designs.all)
	}
	if err := p.stdout.Flush(); err != nil {
		return err
	}
	return p.err
}
