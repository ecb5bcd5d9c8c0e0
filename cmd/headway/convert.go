package main

import (
	"io"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/aiger"
	"github.com/headway-hw/headway/internal/output/atomicfile"
)

func convertCommand() *cli.Command {
	var a designArgs
	return &cli.Command{
		Name:        "convert",
		Usage:       "write a design as AIGER, with its names",
		UsageText:   "headway convert [flags] IN OUT",
		Description: "OUT ends in .aig (binary) or .aag (ASCII), or is - for ASCII on standard output.",
		Flags:       flagsOf(a.table()),
		Action:      a.convert,
	}
}

func (a *designArgs) convert(c *cli.Context) error {
	if err := readFlags(c, a.table()).refuse(c); err != nil {
		return err
	}
	in, rest := splitDesign(c)
	if len(rest) != 1 {
		return usageError("convert", "convert takes two paths, IN and OUT, not %d", c.NArg())
	}
	out := rest[0]
	format := aiger.ASCII
	switch ext := strings.ToLower(filepath.Ext(out)); {
	case ext == ".aig":
		format = aiger.Binary
	case ext != ".aag" && out != "-":
		return usageError("convert", "%s: the name must end in .aig or .aag", out)
	}
	d, _, err := a.load(c, in)
	if err != nil {
		return err
	}
	write := func(w io.Writer) error { return d.WriteAIGER(w, format) }
	if out == "-" {
		return write(c.App.Writer)
	}
	return atomicfile.Write(out, write)
}
