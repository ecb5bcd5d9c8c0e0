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
	// AIGER is a binary file with symbols, and with a [design.Source] in its comment.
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

func (b *builder) build(ctx context.Context, r *Request) (*Model, error) {
	unit, err := b.preprocess(ctx, r)
	if err != nil {
		return nil, err
	}
	if b.clocking.Assertions, err = assertion.Rewrite(ctx, unit, assertion.Yosys); err != nil {
		return nil, err
	}
	b.clocking.Memory = b.limits.memory
	// The widths of the ports are known only once Yosys has been through the design.
	for widths := map[int]int{}; ; {
		if b.source, err = rewrite.Unit(unit, widths); err != nil {
			return nil, err
		}
		top, err := b.top(r.Top)
		if err != nil {
			return nil, err
		}
		r.begin("elaborating")
		modules, warnings, err := b.elaborate(ctx, top)
		if err != nil {
			return nil, err
		}
		outer := modules[`\`+wrapper]
		if outer == nil || len(outer.Cells) != 1 || modules[outer.Cells[0].Type] == nil {
			return nil, fmt.Errorf("%s: the netlist from Yosys has no top module", b.subject)
		}
		r.begin("making gates")
		lowered, err := lower.Lower(ctx, modules, modules[outer.Cells[0].Type], b.source, b.clocking)
		switch {
		case err != nil:
			return nil, err
		case len(lowered.Widths) > 0:
			maps.Copy(widths, lowered.Widths)
			continue
		}
		d := design.Design{Netlist: lowered.Netlist, Source: lowered.Source}
		d.Source.Top, d.Source.Warnings = top, append(d.Source.Warnings, warnings...)
		var file bytes.Buffer
		if err := d.WriteAIGER(&file, aiger.Binary); err != nil {
			return nil, fmt.Errorf("%s: %w", b.subject, err)
		}
		return &Model{Top: top, AIGER: file.Bytes(), Warnings: d.Source.Warnings, OneClock: lowered.OneClock}, nil
	}
}

// top returns the module that is asked for, or else the one that has a body and that no other instantiates.
func (b *builder) top(wanted string) (string, error) {
	var all, tops []string
	for _, m := range b.source.Modules {
		if m.Name == wanted {
			return wanted, nil
		}
		if all = append(all, m.Name); !m.Used && !m.Box {
			tops = append(tops, m.Name)
		}
	}
	slices.Sort(tops)
	switch tops = slices.Compact(tops); {
	case wanted != "":
		return "", fmt.Errorf("%s: there is no module %s; there is %s", b.subject, wanted, cmp.Or(lower.Some(all), "none"))
	case len(tops) == 0:
		return "", fmt.Errorf("%s: there is no module that could be the top", b.subject)
	case len(tops) > 1:
		return "", fmt.Errorf("%s: choose the top module with --top: it could be %s", b.subject, lower.Some(tops))
	case !identifier.MatchString(tops[0]):
		return "", fmt.Errorf("%s: the top module's name, %q, is not a plain Verilog name", b.subject, tops[0])
	}
	return tops[0], nil
}

// elaboration applies the parameters and unrolls the loops, and does no more.
const elaboration = `read_verilog -sv -formal -nopp -noblackbox -defer @/` + unitFile + `
read_verilog -sv -noblackbox @/parameters.sv
hierarchy -check -top ` + wrapper + `
write_rtlil @/design.il
`

// unitFile holds the rewritten source. Yosys is told that parts of it lie beside the user's files.
const unitFile = "headway-unit.sv"

func (b *builder) elaborate(ctx context.Context, top string) (modules rtlil.Design, warnings []string, err error) {
	text := b.source.Text(func(file string) string {
		if path, err := strconv.Unquote(file); err == nil && source.Name(path) == file {
			file = path
		}
		folder, _ := filepath.Split(file)
		if _, linked := b.folders[folder]; !linked {
			alias, linkErr := b.linkFolder(fmt.Sprintf("folder%d", len(b.folders)), folder)
			b.folders[folder], err = alias, errors.Join(err, linkErr)
		}
		return b.folders[folder] + "/" + unitFile
	})
	if err = errors.Join(err, b.write(unitFile, text), b.writeWrapper(top)); err != nil {
		return nil, nil, fmt.Errorf("%s: making a folder for Yosys: %w", b.subject, err)
	}
	if warnings, err = b.run(ctx, elaboration); err != nil {
		return nil, nil, err
	}
	written, err := b.read("design.il")
	if err != nil {
		return nil, nil, err
	}
	if modules, err = rtlil.Read(ctx, string(written)); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", b.subject, err)
	}
	return modules, warnings, nil
}
