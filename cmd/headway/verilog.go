package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/front/yosys"
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/run/runner"
)

const verilogCategory = "Verilog:"

func verilogFlags() []cli.Flag {
	const category = verilogCategory
	return []cli.Flag{
		&cli.StringFlag{Category: category, Name: "top", Usage: "take the module `NAME` as the design", DefaultText: "the only one that is not instantiated"},
		&cli.StringSliceFlag{Category: category, Name: "param", Usage: "set a parameter of the top, as `NAME=VALUE`", KeepSpace: true},
		&cli.StringSliceFlag{Category: category, Name: "define", Aliases: []string{"D"}, Usage: "define a macro, as `NAME[=TEXT]`", KeepSpace: true},
		&cli.StringSliceFlag{Category: category, Name: "undefine", Aliases: []string{"U"}, Usage: "leave the macro `NAME` undefined, such as FORMAL", KeepSpace: true},
		&cli.StringSliceFlag{Category: category, Name: "include", Aliases: []string{"I"}, Usage: "look for included files in `DIR`", KeepSpace: true},
		&cli.StringSliceFlag{Category: category, Name: "clock", Usage: "take the input or undriven wire `NAME` for a clock that never stops", KeepSpace: true},
		&cli.StringSliceFlag{Category: category, Name: "clock-ratio", Usage: "relate the frequencies of clocks, as `A:B=3:2`", KeepSpace: true},
		&cli.BoolFlag{Category: category, Name: "lock-step", Usage: "write every register in every step, whatever its clock", DisableDefaultText: true},
		&cli.StringFlag{Category: category, Name: "yosys", Usage: "run the Yosys at `PATH`", DefaultText: "$YOSYS, or yosys"},
	}
}

// spellOut turns -D, -U and -I, with or without a value attached, into their long forms,
// because the library refuses two spellings of one flag in a command.
func spellOut(arg string) string {
	if len(arg) < 2 {
		return arg
	}
	long := map[string]string{"-D": "--define", "-U": "--undefine", "-I": "--include"}[arg[:2]]
	switch {
	case long == "":
		return arg
	case len(arg) == 2 || arg[2] == '=':
		return long + arg[2:]
	}
	return long + "=" + arg[2:]
}

// verilogRequest gathers the Verilog files among paths into one design, which has no
// files if there are none.
func verilogRequest(c *cli.Context, paths []string) (yosys.Request, error) {
	f := flagReader{c: c}
	r := yosys.Request{
		Files: slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return !yosys.IsSource(path) }),
		Top:   f.path("top"), Params: c.StringSlice("param"), Defines: c.StringSlice("define"), Includes: c.StringSlice("include"),
		Undefines: c.StringSlice("undefine"), Clocks: c.StringSlice("clock"), Ratios: c.StringSlice("clock-ratio"), LockStep: c.Bool("lock-step"),
		Program: cmp.Or(f.path("yosys"), os.Getenv("YOSYS")),
	}
	for _, name := range []string{"top", "param", "define", "undefine", "include", "clock", "clock-ratio", "lock-step"} {
		if c.IsSet(name) && len(r.Files) == 0 {
			f.fail("--%s goes with Verilog files (*.v, *.sv), and none is given", name)
		}
	}
	if c.IsSet("map") && len(r.Files) > 0 {
		f.fail("--map goes with AIGER only; Verilog holds its own names")
	}
	if err := errors.Join(f.errs...); err != nil {
		return r, usageError(c.Command.Name, "%v", err)
	}
	return r, nil
}

var errInterrupted = errors.New("interrupted while Yosys was running")

// buildVerilog runs Yosys, which a signal stops, and prints the warnings.
func buildVerilog(c *cli.Context, r yosys.Request) (*yosys.Model, error) {
	ctx, stop := signal.NotifyContext(c.Context, os.Interrupt, syscall.SIGTERM)
	defer stop()
	model, err := yosys.Build(ctx, r)
	if err != nil {
		if ctx.Err() != nil {
			return nil, errInterrupted
		}
		return nil, err
	}
	for _, warning := range model.Warnings {
		complain(c.App.ErrWriter, fmt.Sprintf("%s: warning: %s", model.Top, printable(warning)))
	}
	return model, nil
}

// verilogArgs returns the arguments that ask for r.
func verilogArgs(c *cli.Context, r yosys.Request) (args []string) {
	for _, file := range r.Files {
		if strings.HasPrefix(file, "-") {
			file = "./" + file
		}
		args = append(args, file)
	}
	add := func(flag string, values ...string) {
		for _, value := range values {
			args = append(args, flag, value)
		}
	}
	add("--top", r.Top)
	add("--param", r.Params...)
	add("--define", r.Defines...)
	add("--undefine", r.Undefines...)
	add("--include", r.Includes...)
	add("--clock", r.Clocks...)
	add("--clock-ratio", r.Ratios...)
	if r.LockStep {
		args = append(args, "--lock-step")
	}
	if c.IsSet("yosys") {
		add("--yosys", r.Program)
	}
	return args
}

// splitDesign parts the arguments into the design, which is the first or all the
// Verilog files at their start, and the rest.
func splitDesign(c *cli.Context) (paths, rest []string) {
	args := c.Args().Slice()
	n := 0
	for n < len(args) && yosys.IsSource(args[n]) {
		n++
	}
	n = min(max(n, 1), len(args))
	return args[:n], args[n:]
}

// memoryFlag and timeoutFlag bound the reading of Verilog, in a command that checks no property.
func memoryFlag() cli.Flag {
	return &cli.StringFlag{Category: verilogCategory, Name: "memory", Usage: "give up if reading Verilog needs more than `SIZE`", DefaultText: "4G"}
}

func timeoutFlag() cli.Flag {
	return &cli.StringFlag{Category: verilogCategory, Name: "timeout", Usage: "give up if reading Verilog takes more than `TIME`", DefaultText: "1m"}
}

// built is a design that was made from Verilog.
type built struct {
	yosys.Request
	*yosys.Model
	source design.Source
}

// loadDesign reads the design that splitDesign found. It tells how it was built, if it is in Verilog.
func loadDesign(c *cli.Context, paths []string) (*design.Design, *built, error) {
	r, err := verilogRequest(c, paths)
	if err != nil {
		return nil, nil, err
	}
	f := flagReader{c: c}
	if r.Timeout, r.Memory = f.duration("timeout"), int64(f.size("memory")); f.errs != nil {
		return nil, nil, usageError(c.Command.Name, "%v", errors.Join(f.errs...))
	}
	if len(r.Files) == 0 {
		d, err := design.Load(paths[0], c.String("map"))
		return d, nil, err
	}
	if r.Timeout > 0 {
		r.Timeout, _ = runner.ReadingLimits(spec.Settings{Options: spec.Options{Timeout: r.Timeout}})
	}
	model, err := buildVerilog(c, r)
	if err != nil {
		return nil, nil, err
	}
	d, err := design.FromAIGER(model.Top, model.AIGER)
	if err != nil {
		return nil, nil, err
	}
	r.Top = model.Top
	return d, &built{r, model, d.Source}, nil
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
