package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/urfave/cli/v2"
)

// flagsFirst moves a subcommand's flags before its other arguments, since the
// library stops reading flags at the first of those. All after "--" is a path.
func flagsFirst(app *cli.App, args []string) ([]string, error) {
	if len(args) < 2 || app.Command(args[1]) == nil {
		return args, nil
	}
	command := app.Command(args[1])
	flags, paths := slices.Clone(args[:2]), []string{"--"}
	for i := 2; i < len(args); i++ {
		arg := args[i]
		if arg == "--" {
			paths = append(paths, args[i+1:]...)
			break
		}
		if len(arg) < 2 || arg[0] != '-' {
			paths = append(paths, arg)
			continue
		}
		arg = spellOut(arg)
		name, _, hasValue := strings.Cut(strings.TrimPrefix(arg[1:], "-"), "=")
		if slices.Contains(cli.HelpFlag.Names(), name) {
			return []string{args[0], args[1], "--help"}, nil
		}
		index := slices.IndexFunc(command.Flags, func(f cli.Flag) bool { return slices.Contains(f.Names(), name) })
		if index < 0 {
			return nil, usageError(command.Name, "unknown flag --%s%s", name, nearest(name, "--", flagNames(command)))
		}
		flags = append(flags, arg)
		if _, isSwitch := command.Flags[index].(*cli.BoolFlag); !isSwitch && !hasValue {
			if i++; i == len(args) {
				return nil, usageError(command.Name, "--%s needs a value", name)
			}
			flags = append(flags, args[i])
		}
	}
	return append(flags, paths...), nil
}

func flagNames(command *cli.Command) (names []string) {
	for _, f := range command.Flags {
		if name := f.Names()[0]; name != workerFlag {
			names = append(names, name)
		}
	}
	return names
}

func commandNames(app *cli.App) (names []string) {
	for _, command := range app.Commands {
		names = append(names, command.Name)
	}
	return names
}

// nearest continues a message with the name that typed is a slip for, if any.
func nearest(typed, prefix string, names []string) string {
	hint, least := "", min(len(typed)/3+1, 3)+1
	for _, name := range names {
		if d := levenshtein.ComputeDistance(typed, name); d < least {
			hint, least = "; did you mean "+prefix+name+"?", d
		}
	}
	return hint
}

// usageError points to the help of command, or to the general one for "".
func usageError(command, format string, args ...any) error {
	return fmt.Errorf("%s\nSee %q", fmt.Sprintf(format, args...), strings.TrimSpace("headway "+command)+" --help")
}

func onUsageError(c *cli.Context, err error, isSubcommand bool) error {
	if isSubcommand {
		return usageError(c.Command.Name, "%v", err)
	}
	return usageError("", "%v; a command comes before its flags", err)
}

func mapFlag() cli.Flag {
	return &cli.StringFlag{Name: "map", Usage: "take more names from the Yosys map `FILE` of an AIGER design"}
}

func solverFlag(category string) cli.Flag {
	return &cli.StringFlag{Category: category, Name: "solver", Value: "embedded", DefaultText: "embedded", Usage: "use the SAT solver `NAME`: embedded or cadical"}
}

func jsonFlag() cli.Flag {
	return &cli.BoolFlag{Name: "json", Usage: "print JSON in place of text", DisableDefaultText: true}
}
