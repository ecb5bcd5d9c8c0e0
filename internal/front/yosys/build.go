package yosys

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/aiger"
	"github.com/headway-hw/headway/internal/front/assertion"
	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/internal/front/yosys/lower"
	"github.com/headway-hw/headway/internal/front/yosys/rewrite"
	"github.com/headway-hw/headway/internal/front/yosys/rtlil"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/source"
)

// Model is what a request comes to.
type Model struct {
	// Top is the top module's name, which is a plain identifier.
	Top string
	// AIGER is a binary file with symbols, and with a [design.Source] in its comment. It is an outline if a memory is large.
	AIGER []byte
	// Warnings say where the model has more behaviour than the hardware may.
	Warnings []string
	// OneClock is set if every register is written in every step even without LockStep.
	OneClock bool
}

// Build makes the model of r, until ctx ends. It writes only to a temporary folder, which
// it removes. Errors name the user's files and lines.
func Build(ctx context.Context, r Request) (*Model, error) {
	b, err := newBuilder(&r)
	if err != nil {
		return nil, err
	}
	defer b.close()
	ctx, cancel := b.limits.deadline(ctx)
	defer cancel()
	m, err := b.build(ctx, &r)
	switch fault, placed := errors.AsType[*verilog.Error](err); {
	case placed && fault.File == "":
		fault.File = b.subject
	case errors.Is(err, lower.ErrTooLarge):
		err = fmt.Errorf("%s: %w", b.subject, b.limits.tooLarge())
	case err != nil && ctx.Err() != nil && !errors.Is(err, errStopped):
		err = fmt.Errorf("%s: %w", b.subject, context.Cause(ctx))
	}
	return m, err
}

// buildWith makes the model of unit with one front end.
func (b *builder) buildWith(ctx context.Context, r *Request, unit verilog.Unit, frontend Frontend) (_ *Model, err error) {
	if slices.ContainsFunc(unit.Tokens, func(t verilog.Token) bool { return strings.Contains(t.Text, "$readmem") }) {
		if err := b.mirrorWorkingFolder(); err != nil {
			return nil, fmt.Errorf("%s: making a folder for Yosys: %w", b.subject, err)
		}
	}
	o := rewrite.Options{Slang: frontend == Slang, BlackBoxes: r.BlackBoxes, Widths: map[int]int{}}
	dialect := map[Frontend]assertion.Dialect{Classic: assertion.Yosys, Slang: assertion.Slang}[frontend]
	if b.clocking.Assertions, err = assertion.Rewrite(ctx, &unit, dialect); err != nil {
		return nil, err
	}
	// The widths of the ports are known only once Yosys has been through the design.
	for {
		if b.source, err = rewrite.Rewrite(&unit, o); err != nil {
			return nil, err
		}
		top, err := b.top(r.Top)
		if err = cmp.Or(err, b.checkBoxes(r.BlackBoxes)); err != nil {
			return nil, err
		}
		r.begin("elaborating")
		elaborate := b.elaborate
		if o.Slang {
			elaborate = b.elaborateBySlang
		}
		e, err := elaborate(ctx, top)
		if err != nil {
			return nil, err
		}
		if e.top == nil {
			return nil, fmt.Errorf("%s: the netlist from Yosys has no top module", b.subject)
		}
		b.seekData(r, e.modules)
		r.begin("making gates")
		lowered, err := lower.Lower(ctx, e.modules, e.top, b.source, b.clocking)
		switch {
		case err != nil:
			return nil, err
		case len(lowered.Widths) > 0:
			maps.Copy(o.Widths, lowered.Widths)
			continue
		}
		d := design.Design{Netlist: lowered.Netlist, Source: lowered.Source}
		d.Source.Top, d.Source.Warnings = top.Name, slices.Concat(d.Source.Warnings, e.warnings, b.remarks)
		d.Source.Caveats = append(d.Source.Caveats, b.caveats...)
		if len(d.Source.Constants) > 0 {
			d.Source.Imports = slices.Concat(top.Imports, b.source.Imports)
		}
		file := bytes.NewBuffer(make([]byte, 0, 8*d.Netlist.NumGates()+64*len(d.Netlist.Latches))) // ample, since spare room is never touched
		if err := d.WriteAIGER(file, aiger.Binary); err != nil {
			return nil, fmt.Errorf("%s: %w", b.subject, err)
		}
		return &Model{Top: top.Name, AIGER: file.Bytes(), Warnings: d.Source.Warnings, OneClock: lowered.OneClock}, nil
	}
}

// checkBoxes refuses a black box that is no module, since that may be a slip.
func (b *builder) checkBoxes(names []string) error {
	for _, name := range names {
		if !slices.ContainsFunc(b.source.Modules, func(m *rewrite.Module) bool { return m.Name == name }) {
			return fmt.Errorf("%s: there is no module %s to be a black box; add its file, or an empty module with its ports", b.subject, name)
		}
	}
	return nil
}

// seekData tells r where the files of memories were looked for.
func (b *builder) seekData(r *Request, modules rtlil.Design) {
	if b.source.UnknownData {
		r.seek("")
	}
	for _, m := range modules {
		for _, w := range m.Wires {
			if name, i := w.Attributes.Text(rewrite.DataMark), w.Attributes.Int(rewrite.LoadMark); name != "" && i > 0 && i <= len(b.source.Loads) {
				folder, _ := filepath.Split(pathOf(b.source.Loads[i-1].File))
				r.seek(name)
				r.seek(folder + name)
			}
		}
	}
}

// top returns the module that is asked for, or else the one that has a body and that no other instantiates.
func (b *builder) top(wanted string) (*rewrite.Module, error) {
	var all, tops []string
	var top *rewrite.Module
	for _, m := range b.source.Modules {
		if m.Name == wanted {
			return m, nil
		}
		if all = append(all, m.Name); !m.Used && !m.Box {
			top, tops = m, append(tops, m.Name)
		}
	}
	slices.Sort(tops)
	switch tops = slices.Compact(tops); {
	case wanted != "":
		return nil, fmt.Errorf("%s: there is no module %s; there is %s", b.subject, wanted, lower.Some(all))
	case len(tops) == 0:
		return nil, fmt.Errorf("%s: there is no module that could be the top", b.subject)
	case len(tops) > 1:
		return nil, fmt.Errorf("%s: choose the top module with --top: it could be %s", b.subject, lower.Some(tops))
	case !identifier().MatchString(top.Name):
		return nil, fmt.Errorf("%s: the top module's name, %q, is not a plain Verilog name", b.subject, top.Name)
	}
	return top, nil
}

// elaborated is a design with its parameters applied and its loops unrolled.
type elaborated struct {
	modules  rtlil.Design
	top      *rtlil.Module
	warnings []string
}

// unitFile holds the rewritten source.
const unitFile = "headway-unit.sv"

// netlist reads what Yosys has written.
func (b *builder) netlist(ctx context.Context) (rtlil.Design, error) {
	written, err := b.read("design.il")
	if err != nil {
		return nil, err
	}
	modules, err := rtlil.Read(ctx, string(written))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", b.subject, err)
	}
	return modules, nil
}

// pathOf returns the path of the file that a place names.
func pathOf(file string) string {
	if path, err := strconv.Unquote(file); err == nil && source.Name(path) == file {
		return path
	}
	return file
}
