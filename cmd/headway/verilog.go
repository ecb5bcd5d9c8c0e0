package main

import (
	"cmp"
	"context"
	"errors"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/internal/front/filelist"
	"github.com/headway-hw/headway/internal/front/option"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/front/yosys"
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/run/rtl"
	"github.com/headway-hw/headway/internal/run/runner"
)

// The flags for lists of sources. Their values become paths: see flagsFirst.
const (
	fileListFlag      = "file-list"
	localFileListFlag = "local-file-list"
)

// verilogRows lists the flags of every command that takes Verilog.
func verilogRows(v *spec.Verilog, program *string) option.Table {
	return slices.Concat(option.Table{
		{Name: fileListFlag, Short: "f", Value: option.Strings(new([]string)), Usage: "take sources and options from `FILE`, with paths from the working folder"},
		{Name: localFileListFlag, Short: "F", Value: option.Strings(new([]string)), Usage: "the same, with paths from the folder of `FILE`"},
	}, v.Table(), option.Table{
		{Name: "yosys", Value: option.Name(program), Usage: "run the Yosys at `PATH`", Default: "$YOSYS, or yosys"},
	}).Under(option.Verilog)
}

// listMark returns the mark of the lists that a flag names, or "" for another flag.
func listMark(flag string) string {
	return map[string]string{fileListFlag: filelist.FromHere, localFileListFlag: filelist.FromItself}[flag]
}

// spellOut turns a flag of one letter, with or without a value attached, into its long form,
// because the library refuses two spellings of one flag in a command. A long flag may have one dash too.
func spellOut(command *cli.Command, arg string) string {
	if name, _, _ := strings.Cut(arg[1:], "="); slices.Contains(flagNames(command), name) {
		return arg
	}
	for _, f := range command.Flags {
		if names := f.Names(); len(names) == 2 && len(names[1]) == 1 && arg[1:2] == names[1] && f != cli.HelpFlag {
			if rest := arg[2:]; rest == "" || rest[0] == '=' {
				return "--" + names[0] + rest
			} else if strings.ContainsAny(names[1], "DUIy") { // -verbose names no file
				return "--" + names[0] + "=" + rest
			}
		}
	}
	return arg
}

// plusFlags returns the flags that an argument such as +define+A+B=2 stands for, if it is one.
func plusFlags(arg string) (flags []string) {
	for start, name := range map[string]string{"+incdir+": "include", "+define+": "define", "+libext+": "library-ext"} {
		if values, found := strings.CutPrefix(arg, start); found {
			for value := range strings.FieldsFuncSeq(values, func(r rune) bool { return r == '+' }) {
				flags = append(flags, "--"+name+"="+value)
			}
		}
	}
	return flags
}

var errInterrupted = errors.New("interrupted while Yosys was running")

// splitDesign parts the arguments into the design and the rest. The design is the first, or
// the Verilog files at their start, and the lists of sources wherever they stand.
func splitDesign(c *cli.Context) (paths, rest []string) {
	args := c.Args().Slice()
	hasList := slices.ContainsFunc(args, filelist.IsList)
	for i, arg := range args {
		if runner.IsSource(arg) && (hasList || len(rest) == 0 && runner.IsSource(args[0])) || i == 0 && !hasList {
			paths = append(paths, arg)
		} else {
			rest = append(rest, arg)
		}
	}
	return paths, rest
}

// designArgs is how a command that checks no property asks for its design.
type designArgs struct {
	verilog        spec.Verilog
	yosys, mapPath string
	timeout        time.Duration
	memory         spec.Size
}

func (a *designArgs) table() option.Table {
	names := mapRow(&a.mapPath)
	names.Add = func(path claim.Text) error { // An empty one stands for none.
		a.mapPath = path.Value
		return nil
	}
	return append(append(verilogRows(&a.verilog, &a.yosys), option.Table{
		{Name: "timeout", Value: option.Duration(&a.timeout), Usage: "give up if reading Verilog takes more than `TIME`", Default: "1m"},
		{Name: "memory", Value: a.memory.Value(), Usage: "give up if reading Verilog needs more than `SIZE`", Default: "4G"},
	}.Under(option.Verilog)...), names)
}

// built is a design that was made from Verilog.
type built struct {
	yosys.Request
	*yosys.Model
	source design.Source
}

// load reads the design that splitDesign found. It tells how it was built, if it is in Verilog, and
// is content with an outline unless whole is set.
func (a *designArgs) load(c *cli.Context, paths []string, whole bool) (*design.Design, *built, error) {
	v, err := runner.VerilogOf(paths, a.verilog)
	switch {
	case err != nil:
		return nil, nil, err
	case !v.IsDesign():
		if err := runner.StrayFlags(a.verilog); err != nil {
			return nil, nil, usageError(c.Command.Name, "%v", err)
		}
		read := design.LoadOutline
		if whole {
			read = design.Load
		}
		d, err := read(paths[0], a.mapPath)
		return d, nil, filelist.Hint(paths[0], err)
	case c.IsSet("map"):
		return nil, nil, usageError(c.Command.Name, "%v", runner.ErrMapOfVerilog)
	}
	listed, err := filelist.Read(v.Sources)
	if err != nil {
		return nil, nil, err
	}
	r := rtl.Request(v, listed, a.yosys)
	if r.Memory = int64(a.memory); a.timeout > 0 {
		r.Timeout, _ = runner.ReadingLimits(spec.Options{Timeout: a.timeout})
	}
	model, err := buildShown(c, r)
	if err != nil {
		for _, warning := range listed.Warnings {
			complain(c.App.ErrWriter, "warning: "+printable(warning))
		}
		return nil, nil, err
	}
	r.Top = model.Top
	for _, warning := range slices.Concat(listed.Warnings, model.Warnings) {
		warn(c.App.ErrWriter, model.Top, warning)
	}
	runtime.GC() // the design takes the place of what its model was made from
	d, err := design.FromAIGER(model.Top, model.AIGER)
	if err == nil && whole {
		d, err = d.Whole()
	}
	if err != nil {
		return nil, nil, err
	}
	return d, &built{r, model, d.Source}, nil
}

// buildShown runs Yosys, which a signal stops, and shows how far that has come.
func buildShown(c *cli.Context, r yosys.Request) (*yosys.Model, error) {
	ctx, stop := signal.NotifyContext(c.Context, os.Interrupt, syscall.SIGTERM)
	defer stop()
	live, name := newProgress(c.App.ErrWriter, 1), cmp.Or(r.Top, r.Files[0])
	defer live.stop()
	r.Progress = func(stage string) { live.building(name, stage) }
	model, err := yosys.Build(ctx, r)
	if err != nil && ctx.Err() != nil {
		return nil, errInterrupted
	}
	return model, err
}

// releasedModel returns the model for which certificates of formats 1 and 2 were made, or nil. It has
// one implicit clock, so a design with others gets it only under --lock-step.
func (b *built) releasedModel(ctx context.Context) *design.Design {
	if b == nil || !b.OneClock && !b.LockStep {
		return nil
	}
	file, err := yosys.BuildReleased(ctx, b.Request)
	if err != nil {
		return nil
	}
	d, err := design.FromAIGER(b.Model.Top, file)
	if err != nil {
		return nil
	}
	d.Source.Assumptions = b.source.Assumptions
	d.Source.Caveats = append(slices.Clip(b.source.Caveats), caveat.Caveat{
		Kind:    caveat.ReleasedModel,
		Message: "the certificate fits only the model that Yosys's own passes make, which may lack behaviour of the source; prove the property again",
	})
	return d
}
