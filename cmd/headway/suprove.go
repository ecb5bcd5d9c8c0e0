package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/internal/front/option"
	"github.com/headway-hw/headway/internal/run/solvers"
	"github.com/headway-hw/headway/internal/run/suprove"
)

// livenessMode is SBY's first argument in "mode live".
const livenessMode = "+simple_liveness"

// suproveTable lists the flags of check that suprove has too, some with other defaults.
func suproveTable(a *checkArgs) option.Table {
	shared := strings.Fields("assume fair reset reset-cycles abstract measure invariant no-refine max-nodes solver timeout map out")
	t := slices.DeleteFunc(a.table(), func(r option.Row) bool { return !slices.Contains(shared, r.Name) })
	names, out := t.Find("map"), t.Find("out")
	t.Find("timeout").Default = "never"
	names.Category, names.Usage, names.Default = option.Running, "take names from the Yosys map `FILE`", "the .aim file beside MODEL"
	out.Usage, out.Default = "write the log, certificates and a waveform to `DIR`", "a .headway folder beside the .aim file"
	return t
}

func suproveCommand() *cli.Command {
	return &cli.Command{
		Name:      "suprove",
		Usage:     `be the engine of SBY's "mode live"`,
		UsageText: "headway suprove [flags] MODEL",
		Description: `Run "sby --suprove headway", or set SUPROVE=headway. The first argument ` + livenessMode + " or\n" +
			"--suprove selects this command, and so does a link named suprove.\n" +
			"After comments it prints 0 if all justice properties hold, 1 and a witness if one fails, or else 2.\n" +
			"Exit status: 0 with any verdict, 2 bad usage or input.",
		Flags:  flagsOf(suproveTable(new(checkArgs))),
		Action: answerSBY,
	}
}

// suproveArgs returns the arguments of the suprove command, if args is a call of it.
func suproveArgs(args []string) (rest []string, ok bool) {
	switch {
	case len(args) > 1 && (args[1] == "suprove" || args[1] == "--suprove"):
		return args[2:], true
	case len(args) > 1 && strings.HasPrefix(args[1], "+"),
		len(args) > 0 && strings.TrimSuffix(filepath.Base(args[0]), ".exe") == "suprove":
		return args[1:], true
	}
	return nil, false
}

// runSuprove prints even a usage error as comments, for SBY would misread "unknown flag".
func runSuprove(args []string, stdout, stderr io.Writer) status {
	var err error
	if len(args) > 0 && strings.HasPrefix(args[0], "+") {
		if args[0] != livenessMode {
			err = fmt.Errorf("%s is not supported: Headway stands in for %s only", args[0], livenessMode)
		}
		args = args[1:]
	}
	if err == nil {
		err = runApp(append([]string{"headway", "suprove"}, args...), stdout, stderr)
	}
	if err == nil {
		return statusOK
	}
	if _, explained := errors.AsType[status](err); !explained {
		var r suprove.Request
		if len(args) > 0 {
			r.Model = args[len(args)-1] // where SBY puts it
		}
		suprove.Reject(stderr, r, err)
	}
	return statusBadInput
}

func answerSBY(c *cli.Context) error {
	if c.NArg() != 1 {
		return usageError("suprove", "suprove takes one model, not %d", c.NArg())
	}
	var a checkArgs
	if err := a.read(c); err != nil {
		return err
	}
	solver, err := solvers.ByName(a.options.Solver)
	if err != nil {
		return err
	}
	r := suprove.Request{Model: c.Args().First(), Map: a.request.Map, Out: a.options.Out, Settings: a.request.Settings, Solver: solver}
	if suprove.Run(c.Context, c.App.Writer, r) != nil {
		return statusBadInput
	}
	return nil
}
