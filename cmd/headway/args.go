package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/internal/front/option"
)

// commandLine is the arguments, as far as they could be read.
type commandLine struct {
	args []string
	// out is the value of the subcommand's --out, and paths are its other arguments.
	command, out string
	paths        []string
}

// flagsFirst moves a subcommand's flags before its other arguments, since the
// library stops reading flags at the first of those. All after "--" is a path, and so
// is a list of sources, with its mark, because its place among the files matters.
// It reads on after a fault, to find the result folder.
func flagsFirst(app *cli.App, args []string) (line commandLine, err error) {
	if len(args) < 2 || app.Command(args[1]) == nil {
		return commandLine{args: args}, nil
	}
	command := app.Command(args[1])
	line = commandLine{args: slices.Clone(args[:2]), command: command.Name}
	for i := 2; i < len(args); i++ {
		arg := args[i]
		if arg == "--" {
			line.paths = append(line.paths, args[i+1:]...)
			break
		}
		if flags := plusFlags(arg); flags != nil && slices.Contains(flagNames(command), "define") {
			line.args = append(line.args, flags...)
			continue
		}
		if len(arg) < 2 || arg[0] != '-' {
			line.paths = append(line.paths, arg)
			continue
		}
		arg = spellOut(command, arg)
		name, value, hasValue := strings.Cut(strings.TrimPrefix(arg[1:], "-"), "=")
		if slices.Contains(cli.HelpFlag.Names(), name) {
			return commandLine{args: []string{args[0], args[1], "--help"}}, err
		}
		index := slices.IndexFunc(command.Flags, func(f cli.Flag) bool { return slices.Contains(f.Names(), name) })
		if index < 0 {
			err = cmp.Or(err, usageError(command.Name, "unknown flag --%s%s", name, option.Nearest(name, "--", flagNames(command))))
			continue
		}
		start := len(line.args)
		line.args = append(line.args, arg)
		if _, isSwitch := command.Flags[index].(*cli.BoolFlag); !isSwitch && !hasValue {
			if i++; i == len(args) {
				return line, cmp.Or(err, usageError(command.Name, "--%s needs a value", name))
			}
			value, line.args = args[i], append(line.args, args[i])
		}
		if mark := listMark(name); mark != "" {
			line.args, line.paths = line.args[:start], append(line.paths, mark+value)
		} else if name == "out" {
			line.out = value
		}
	}
	line.args = slices.Concat(line.args, []string{"--"}, line.paths)
	return line, err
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
