package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/headway-hw/headway/aiger"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/atomicfile"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/netlist"
)

// The files of a task, in a folder of its own.
const safetyFile, strippedFile, specFile = "safety.aig", "stripped.aig", "task.headway.toml"

// measure runs the tools on t. The row counts even with an error.
func (o *options) measure(ctx context.Context, t task) (row, error) {
	r := row{task: t}
	folder, err := os.MkdirTemp("", "headway-bench-")
	if err != nil {
		return r, err
	}
	defer os.RemoveAll(folder)
	if err := o.prepare(folder, t.property); err != nil {
		return r, err
	}
	var errs [3]error
	r.headway, errs[0] = o.runHeadway(ctx, folder)
	if o.noABC {
		return r, errs[0]
	}
	r.pdr, errs[1] = o.runABC(ctx, folder, "pdr", o.timeout)
	// bmc3 finds failures only, and counts only if it is the first to answer.
	if !o.pdrOnly && r.pdr.verdict != holds && (t.expected != holds || r.pdr.verdict == fails) {
		r.bmc, errs[2] = o.runABC(ctx, folder, "bmc3", r.pdr.charged(o.timeout))
	}
	return r, errors.Join(errs[:]...)
}

// prepare writes what the tools read.
func (o *options) prepare(folder string, p spec.Property) error {
	d, err := design.Load(p.Design, "")
	if err != nil {
		return err
	}
	if o.safety || !o.noABC {
		g, err := goal.Compile(d, p.Claim)
		if err != nil {
			return err
		}
		if err := writeAIGER(filepath.Join(folder, safetyFile), toSafety(g.Goal)); err != nil {
			return err
		}
	}
	switch {
	case o.safety:
		p = spec.Property{Claim: claim.Of(claim.Builtin, "b0"), Design: filepath.Join(folder, safetyFile)}
	case o.strip && p.Kind != claim.Builtin:
		return errors.New("--strip fits a design's own properties only: an expression needs the names")
	case o.strip:
		p.Design = filepath.Join(folder, strippedFile)
		stripNames(d.Netlist)
		if err := writeAIGER(p.Design, d.Netlist); err != nil {
			return err
		}
	}
	f := &spec.File{Path: filepath.Join(folder, specFile), Properties: []spec.Property{p}}
	return atomicfile.Write(f.Path, func(w io.Writer) error { return spec.Write(w, f) })
}

func writeAIGER(path string, n *netlist.Netlist) error {
	return atomicfile.Write(path, func(w io.Writer) error { return aiger.Write(w, n, aiger.Binary) })
}

// stripNames leaves nothing that aiger.Write would make a symbol of.
func stripNames(n *netlist.Netlist) {
	for _, signals := range [][]netlist.Signal{n.Inputs, n.Outputs, n.Bad, n.Constraints, n.Fairness} {
		for i := range signals {
			signals[i].Name = ""
		}
	}
	for i := range n.Latches {
		n.Latches[i].Name = ""
	}
	for i := range n.Justice {
		n.Justice[i].Name = ""
	}
}

func (o *options) runHeadway(ctx context.Context, folder string) (answer, error) {
	command := []string{o.headway, "check", specFile, "--json", "--jobs", "1", "--timeout", o.timeout.String()}
	u, err := meter(ctx, folder, o.timeout, append(command, strings.Fields(o.flags)...)...)
	a := answerOf(u)
	if err != nil || u.TimedOut {
		return a, err
	}
	var run result.Run
	if json.Unmarshal([]byte(u.Stdout), &run) != nil || len(run.Designs) != 1 || len(run.Designs[0].Properties) != 1 {
		return a, fmt.Errorf("headway gave no verdict: %s", strings.TrimSpace(u.Stderr))
	}
	p := run.Designs[0].Properties[0]
	a.engine, a.nodes = p.Engine, p.Nodes
	switch p.Verdict {
	case result.Proved:
		a.verdict = holds
	case result.Refuted:
		a.verdict = fails
	}
	if len(p.Faults) > 0 {
		err = fmt.Errorf("internal error: %s", strings.Join(p.Faults, "; "))
	}
	return a, err
}

func (o *options) runABC(ctx context.Context, folder, engine string, limit time.Duration) (answer, error) {
	u, err := meter(ctx, folder, limit, o.abc, "-s", "-c", "read_aiger "+safetyFile+"; scleanup; "+engine)
	a := answerOf(u)
	a.engine = engine
	says := func(text string) bool { return strings.Contains(u.Stdout+u.Stderr, text) }
	switch {
	case err != nil || u.TimedOut:
	case says("Property proved"), says("UNSATISFIABLE"), says("Explored all reachable states"):
		a.verdict = holds
	case says("was asserted in frame"), says("SATISFIABLE"):
		a.verdict = fails
	case says("combinational") && engine != "sat": // scleanup left no latch
		return o.runABC(ctx, folder, "sat", limit)
	case says("No output asserted"), says("UNDECIDED"):
	default:
		err = fmt.Errorf("ABC's %s gave no verdict: %s", engine, strings.TrimSpace(u.Stdout+u.Stderr))
	}
	return a, err
}
