package main

import (
	"io"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/internal/output/manual"
)

func manualCommand() *cli.Command {
	return &cli.Command{
		Name:        "manual",
		Usage:       "print the manual page",
		UsageText:   "headway manual",
		Description: "To read it: headway manual | man -l -",
		Action: func(c *cli.Context) error {
			if c.Args().Present() {
				return usageError("manual", "manual takes no argument")
			}
			_, err := io.WriteString(c.App.Writer, manual.Page(c.App))
			return err
		},
	}
}

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Usage:     "print a script that completes commands and flags in a shell",
		UsageText: "headway completion bash|zsh|fish",
		Description: "In ~/.bashrc:   eval \"$(headway completion bash)\"\n" +
			"In ~/.zshrc:    eval \"$(headway completion zsh)\"\n" +
			"In config.fish: headway completion fish | source",
		Action: func(c *cli.Context) error {
			script := map[string]func(*cli.App) string{"bash": manual.Bash, "zsh": manual.Zsh, "fish": manual.Fish}[c.Args().First()]
			if script == nil || c.NArg() != 1 {
				return usageError("completion", "completion takes the name of one shell: bash, zsh or fish")
			}
			_, err := io.WriteString(c.App.Writer, script(c.App))
			return err
		},
	}
}
