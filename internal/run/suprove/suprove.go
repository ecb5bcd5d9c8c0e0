// Package suprove answers SBY in the way of suprove, its engine for "mode live".
//
// SBY reads both streams as one, and strips each line. The first line that is 0, 1
// or 2 is the verdict on the whole model: it holds, it fails, or nobody knows. Before
// that, a line that starts with "u" must go on with a number. What follows a 1, up to
// a dot, is the witness. So [Run] prints one verdict, and prints it last, and every
// other line is an AIGER comment, which starts with "c".
//
// SBY drops those comments and makes no waveform of a hang, so both also go to a folder.
package suprove

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/explain"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// The verdicts. That of a failure is the first line of its witness.
const (
	holds   = "0\n"
	unknown = "2\n"
)

// firstTurn is the time that a property gets while others are waiting.
const firstTurn = 2 * time.Second

// Request is one call by SBY.
type Request struct {
	// Model is an AIGER file. Map defaults to the .aim file beside it.
	Model, Map string
	// Out is the folder for the log and the evidence. If the model has an .aim file,
	// as SBY's do, it defaults to the model's path with the extension .headway.
	Out string
	// Settings hold for each property.
	Settings spec.Settings
	Solver   sat.Factory
}

// Run decides all justice properties of the model, and writes comments and a verdict
// to w. After an error, which it has written as a comment, there is no verdict.
func Run(ctx context.Context, w io.Writer, r Request) error {
	e := engine{Request: r, log: newLog(w, r)}
	verdict, err := e.run(ctx)
	if err != nil {
		e.log.say("error: %v", err)
	}
	e.log.save()
	if err == nil {
		_, err = io.WriteString(w, verdict)
	}
	return err
}

// Reject reports why r cannot be run, in the places where [Run] would.
func Reject(w io.Writer, r Request, cause error) {
	l := newLog(w, r)
	l.say("error: %v", cause)
	l.save()
}

type engine struct {
	Request
	log    *log
	design *design.Design
	// unnamed says that there was a map, and that it was refused.
	unnamed bool
}

func (e *engine) run(ctx context.Context) (verdict string, err error) {
	if err := e.load(); err != nil {
		return "", err
	}
	n := e.design.Netlist
	e.log.clear(len(n.Justice))
	for i, bad := range n.Bad {
		if bad.Lit != netlist.False { // Yosys adds a false one to a model that has none
			e.log.say("warning: b%d is a safety property, and the verdict says nothing about it", i)
		}
	}
	if len(n.Justice) == 0 {
		e.log.say(`nothing to check: the model has no liveness property; write "assert property (s_eventually E)", and use "mode live"`)
		return unknown, nil
	}
	return e.decideAll(ctx, prove.Builtins(e.design)[:len(n.Justice)])
}

func (e *engine) load() (err error) {
	mapPath := cmp.Or(e.Map, mapBeside(e.Model))
	e.design, err = design.Load(e.Model, mapPath)
	if fault := err; fault != nil && mapPath != "" {
		if e.design, err = design.Load(e.Model, ""); err == nil {
			e.unnamed = true
			e.log.say("warning: going on without the names of the map: %v", fault)
		}
	}
	if err == nil && e.design.WitnessExtension() != ".aiw" {
		return fmt.Errorf(`%s: the model must be AIGER; "headway check" reads BTOR2`, e.Model)
	}
	return err
}

// decideAll gives the open properties ever longer turns, so that one which is never
// decided cannot hide the failure of a later one.
func (e *engine) decideAll(ctx context.Context, open []spec.Property) (verdict string, err error) {
	verdict = holds
	for turn := firstTurn; len(open) > 0; turn *= 4 {
		var later []spec.Property
		for i, p := range open {
			turnCtx, cancel := ctx, func() {}
			if othersWait := len(later) > 0 || i+1 < len(open); othersWait && (e.Settings.Timeout == 0 || turn < e.Settings.Timeout) {
				turnCtx, cancel = context.WithTimeout(ctx, turn)
			}
			o, err := e.decide(turnCtx, p)
			turnOver := turnCtx.Err() != nil && ctx.Err() == nil
			cancel()
			if err != nil {
				return "", err
			}
			if turnOver && o.Result.Verdict == result.Undecided {
				later = append(later, p)
				continue
			}
			if err := e.report(o); err != nil {
				return "", err
			}
			if o.Result.Verdict == result.Refuted {
				var witness strings.Builder
				err := o.Hang.WriteWitness(&witness)
				return witness.String(), err
			}
			if o.Result.Verdict != result.Proved {
				verdict = unknown
			}
		}
		open = later
	}
	return verdict, nil
}

// decide drops hints that need a refused map. Assumptions change the claim, and stay.
func (e *engine) decide(ctx context.Context, p spec.Property) (*prove.Outcome, error) {
	p = p.Under(e.Settings)
	o, err := prove.Property(ctx, e.design, p, prove.Options{Solver: e.Solver})
	if s := &e.Settings; err != nil && e.unnamed && len(slices.Concat(s.Abstract, s.Measure, s.Invariant)) > 0 {
		e.log.say("warning: going on without hints: %v", err)
		s.Abstract, s.Measure, s.Invariant, s.NoRefine = nil, nil, nil, false
		return e.decide(ctx, p)
	}
	return o, err
}

func (e *engine) report(o *prove.Outcome) error {
	e.log.keep(o)
	var text bytes.Buffer
	err := explain.Text(&text, (&result.Design{Caveats: e.design.Source.Caveats}).Standing(&o.Result))
	e.log.say("%s", &text)
	e.log.save() // SBY may end the run at any time
	return err
}

func withExtension(path, extension string) string {
	return strings.TrimSuffix(path, filepath.Ext(path)) + extension
}

// mapBeside returns the path of the model's map, or "" if it has none.
func mapBeside(model string) string {
	path := withExtension(model, ".aim")
	if _, err := os.Lstat(path); model == "" || errors.Is(err, fs.ErrNotExist) {
		return ""
	}
	return path
}
