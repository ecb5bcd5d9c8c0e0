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

	"github.com/headway-hw/headway/internal/front/option"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/front/yosys"
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/run/runner"
)

// verilogArgs is how a command line asks for the one design that its Verilog files make.
type verilogArgs struct{ yosys.Request }

// table lists the flags, all of which are in the command that repeats a verdict and in the
// digest that the shards of a run share.
func (v *verilogArgs) table() option.Table {
	return option.Table{
		{Name: "top", Value: option.Name(&v.Top), Usage: "take the module `NAME` as the design", Default: "the only one that is not instantiated"},
		{Name: "param", Value: option.Strings(&v.Params), Usage: "set a parameter of the top, as `NAME=VALUE`"},
		{Name: "define", Short: "D", Value: option.Strings(&v.Defines), Usage: "define a macro, as `NAME[=TEXT]`"},
		{Name: "undefine", Short: "U", Value: option.Strings(&v.Undefines), Usage: "leave the macro `NAME` undefined, such as FORMAL"},
		{Name: "include", Short: "I", Value: option.Strings(&v.Includes), Usage: "look for included files in `DIR`"},
		{Name: "clock", Value: option.Strings(&v.Clocks), Usage: "take the input or undriven wire `NAME` for a clock that never stops"},
		{Name: "clock-ratio", Value: option.Strings(&v.Ratios), Usage: "relate the frequencies of clocks, as `A:B=3:2`"},
		{Name: "lock-step", Value: option.Bool(&v.LockStep), Usage: "write every register in every step, whatever its clock"},
		{Name: "yosys", Value: option.Name(&v.Program), Usage: "run the Yosys at `PATH`", Default: "$YOSYS, or yosys"},
	}.Under(option.Verilog)
}

// args returns the arguments that ask for v.
func (v *verilogArgs) args() (args []string) {
	for _, file := range v.Files {
		args = append(args, option.PathArg(file))
	}
	return append(args, v.table().Args()...)
}

// request returns v with the program of the environment, if it names none.
func (v *verilogArgs) request() yosys.Request {
	r := v.Request
	r.Program = cmp.Or(r.Program, os.Getenv("YOSYS"))
	return r
}

// spellOut turns -D, -U and -I, with or without a value attached, into their long forms,
// because the library refuses two spellings of one flag in a command.
func spellOut(arg string) string {
	for _, r := range new(verilogArgs).table() {
		if rest, ok := strings.CutPrefix(arg, "-"+r.Short); ok && r.Short != "" {
			if rest != "" && rest[0] != '=' {
				rest = "=" + rest
			}
			return "--" + r.Name + rest
		}
	}
	return arg
}

// gather takes the Verilog files among paths, if there are any.
func (v *verilogArgs) gather(c *cli.Context, paths []string) error {
	var faults faults
	v.Files = slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return !yosys.IsSource(path) })
	for _, r := range v.table() {
		if c.IsSet(r.Name) && len(v.Files) == 0 && r.Name != "yosys" {
			faults.add("--%s goes with Verilog files (*.v, *.sv), and none is given", r.Name)
		}
	}
	if c.IsSet("map") && len(v.Files) > 0 {
		faults.add("--map goes with AIGER only; Verilog holds its own names")
	}
	return faults.refuse(c)
}

var errInterrupted = errors.New("interrupted while Yosys was running")

// build runs Yosys, which a signal stops, and prints the warnings.
func (v *verilogArgs) build(c *cli.Context) (*yosys.Model, error) {
	ctx, stop := signal.NotifyContext(c.Context, os.Interrupt, syscall.SIGTERM)
	defer stop()
	model, err := yosys.Build(ctx, v.request())
	if err != nil {
		if ctx.Err() != nil {
			return nil, errInterrupted
		}
		return nil, err
	}
	v.Top = model.Top
	for _, warning := range model.Warnings {
		complain(c.App.ErrWriter, fmt.Sprintf("%s: warning: %s", model.Top, printable(warning)))
	}
	return model, nil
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

// designArgs is how a command that checks no property asks for its design.
type designArgs struct {
	verilog verilogArgs
	mapPath string
	memory  spec.Size
}

func (a *designArgs) table() option.Table {
	names := mapRow(&a.mapPath)
	names.Add = func(path claim.Text) error { // An empty one stands for none.
		a.mapPath = path.Value
		return nil
	}
	return append(append(a.verilog.table(), option.Table{
		{Name: "timeout", Value: option.Duration(&a.verilog.Timeout), Usage: "give up if reading Verilog takes more than `TIME`", Default: "1m"},
		{Name: "memory", Value: a.memory.Value(), Usage: "give up if reading Verilog needs more than `SIZE`", Default: "4G"},
	}.Under(option.Verilog)...), names)
}

// built is a design that was made from Verilog.
type built struct {
	yosys.Request
	*yosys.Model
	source design.Source
}

// load reads the design that splitDesign found. It tells how it was built, if it is in Verilog.
func (a *designArgs) load(c *cli.Context, paths []string) (*design.Design, *built, error) {
	v := a.verilog
	if err := v.gather(c, paths); err != nil {
		return nil, nil, err
	}
	if len(v.Files) == 0 {
		d, err := design.Load(paths[0], a.mapPath)
		return d, nil, err
	}
	v.Memory = int64(a.memory)
	if v.Timeout > 0 {
		v.Timeout, _ = runner.ReadingLimits(spec.Options{Timeout: v.Timeout})
	}
	model, err := v.build(c)
	if err != nil {
		return nil, nil, err
	}
	d, err := design.FromAIGER(model.Top, model.AIGER)
	if err != nil {
		return nil, nil, err
	}
	return d, &built{v.request(), model, d.Source}, nil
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
