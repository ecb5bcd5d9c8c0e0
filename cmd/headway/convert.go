package main

import (
	"io"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/aiger"
	"github.com/headway-hw/headway/internal/front/option"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/atomicfile"
	"github.com/headway-hw/headway/netlist"
)

// convertArgs is what the command line of convert asks for.
type convertArgs struct {
	designArgs
	assert, assume []claim.Text
	bare           bool
}

func (a *convertArgs) table() option.Table {
	return append(option.Table{
		{Name: "assert", Value: option.Expressions(&a.assert), Usage: "add the monitor of the SVA property `P`, as a bad state or a justice property"},
		{Name: "assume", Value: option.Expressions(&a.assume), Usage: "add `E`, an expression or an SVA property, as a constraint and fairness signals"},
		{Name: "bare", Value: option.Bool(&a.bare), Usage: "leave out outputs and covers, which checkers such as ABC take for bad states"},
	}.Under(option.Properties), a.designArgs.table()...)
}

func convertCommand() *cli.Command {
	var a convertArgs
	return &cli.Command{
		Name:        "convert",
		Usage:       "write a design as AIGER, with its names and the monitors of its assertions",
		UsageText:   "headway convert [flags] IN OUT",
		Description: "OUT ends in .aig (binary) or .aag (ASCII), or is - for ASCII on standard output.",
		Flags:       flagsOf(a.table()),
		Action:      a.convert,
	}
}

func (a *convertArgs) convert(c *cli.Context) error {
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
	d, _, err := a.load(c, in, true)
	if err == nil {
		d, err = goal.WithMonitors(d, a.assert, a.assume)
	}
	if err != nil {
		return err
	}
	write := func(w io.Writer) error { return d.WriteAIGER(w, format) }
	if a.bare {
		write = func(w io.Writer) error { return aiger.Write(w, bare(c.App.ErrWriter, d), format) }
	}
	if out == "-" {
		return write(c.App.Writer)
	}
	return atomicfile.Write(out, write)
}

// bare returns the netlist of d, which it changes, without outputs and covers. It tells of each cover.
func bare(stderr io.Writer, d *design.Design) *netlist.Netlist {
	n := d.Netlist
	n.Outputs = nil
	n.Bad, n.Justice = withoutCovers(stderr, n.Bad, d.Source.Bad), withoutCovers(stderr, n.Justice, d.Source.Justice)
	return n
}

func withoutCovers[T any](stderr io.Writer, properties []T, statements []design.Statement) (kept []T) {
	for i, p := range properties {
		if i < len(statements) && statements[i].Cover {
			complain(stderr, statements[i].Place+": --bare leaves out "+statements[i].Text)
		} else {
			kept = append(kept, p)
		}
	}
	return kept
}
