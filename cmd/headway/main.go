// Headway proves that a hardware design makes progress, and says why.
//
// This package holds the flags, the printing and the exit status, with one file
// for each subcommand. docs/command-line.md is the manual.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/internal/front/option"
)

// status is an exit status. As an error, it has been explained already.
type status int

const (
	statusOK status = iota
	statusRefuted
	statusBadInput
	statusUndecided
)

func (s status) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

func main() {
	delayFirstCollection()
	os.Exit(int(run(os.Args, os.Stdout, os.Stderr)))
}

// delayFirstCollection lets the heap reach 32 MiB, and not 4, before it is first collected. Until then
// nearly all of it is a design that is being read, and stays. GOGC and a limit on memory overrule this.
func delayFirstCollection() {
	if os.Getenv("GOGC") == "" {
		runtime.AddCleanup(new(*byte), func(usual int) { debug.SetGCPercent(usual) }, debug.SetGCPercent(800))
	}
}

func run(args []string, stdout, stderr io.Writer) status {
	stdout, stderr = newScreen(stdout), newScreen(stderr, args...)
	if rest, ok := suproveArgs(args); ok {
		return runSuprove(rest, stdout, stderr)
	}
	err := runApp(args, stdout, stderr)
	if err == nil {
		return statusOK
	}
	if s, ok := errors.AsType[status](err); ok {
		return s
	}
	complain(stderr, err.Error())
	return statusBadInput
}

func runApp(args []string, stdout, stderr io.Writer) error {
	app := newApp(stdout, stderr)
	line, err := flagsFirst(app, args)
	if err == nil {
		err = app.Run(line.args)
	}
	return line.recordRefusal(err)
}

const description = "Headway finds a ranking function in the design's own signal names, and checks it.\n" +
	"Where the design can hang, it shows the hang as a waveform."

func newApp(stdout, stderr io.Writer) *cli.App {
	app := &cli.App{
		Name:                      "headway",
		HelpName:                  "headway",
		Usage:                     "prove that a hardware design makes progress",
		UsageText:                 "headway COMMAND [flags] ARGUMENT...",
		Description:               description,
		Version:                   version(),
		Commands:                  []*cli.Command{checkCommand(), verifyCommand(), reportCommand(), signalsCommand(), convertCommand()},
		Action:                    noCommand,
		Writer:                    stdout,
		ErrWriter:                 stderr,
		DisableSliceFlagSeparator: true,
		OnUsageError:              onUsageError,
		ExitErrHandler:            func(*cli.Context, error) {}, // run picks the status
	}
	app.Commands = append(app.Commands, suproveCommand(), examplesCommand(), completionCommand(), manualCommand())
	for _, command := range app.Commands {
		command.OnUsageError = onUsageError
		command.HideHelpCommand = true // a path may be called "help"
	}
	return app
}

func noCommand(c *cli.Context) error {
	if c.Args().Present() {
		return usageError("", "unknown command %q%s", c.Args().First(), option.Nearest(c.Args().First(), "", commandNames(c.App)))
	}
	cli.HelpPrinter(c.App.ErrWriter, cli.AppHelpTemplate, c.App)
	return statusBadInput
}

// release is set with -ldflags "-X main.release=VERSION".
var release string

func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

func complain(stderr io.Writer, message string) { fmt.Fprintln(stderr, "headway:", message) }

// writeJSON leaves the operators in expressions unescaped.
func writeJSON[T any](w io.Writer, value *T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
