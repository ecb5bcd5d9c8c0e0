package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/internal/front/option"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/run/solvers"
)

// flagsOf returns the flags of t, heading by heading.
func flagsOf(t option.Table) (flags []cli.Flag) {
	for _, category := range option.Categories {
		for _, r := range t {
			if r.Category == category && r.Usage != "" {
				flags = append(flags, flagOf(r))
			}
		}
	}
	return flags
}

func flagOf(r option.Row) cli.Flag {
	switch r.Form {
	case option.Switch:
		return &cli.BoolFlag{Category: r.Category, Name: r.Name, Usage: r.Usage, DisableDefaultText: true}
	case option.String, option.Number:
		return &cli.StringFlag{Category: r.Category, Name: r.Name, Usage: r.Usage, DefaultText: r.Default}
	default:
		// The blank that ends an escaped identifier matters, and so do columns.
		return &cli.StringSliceFlag{Category: r.Category, Name: r.Name, Aliases: strings.Fields(r.Short), Usage: r.Usage, KeepSpace: true}
	}
}

// readFlags stores the flags that are given in the variables of t. It returns the faults of all.
func readFlags(c *cli.Context, t option.Table) (faults faults) {
	for _, r := range t {
		for _, text := range textsOf(c, r, &faults) {
			switch err := r.Add(claim.Text{Value: text, Place: "--" + r.Name}); {
			case errors.Is(err, option.ErrUnwanted):
				faults.add("--%s must be %s, not %q%s", r.Name, strings.ReplaceAll(r.Want, `"`, ""), text, option.Nearest(text, "", r.Choices))
			case errors.Is(err, option.ErrEmpty):
				faults.add("--%s %v", r.Name, err)
			case err != nil:
				faults.add("--%s: %v", r.Name, err)
			}
		}
	}
	return faults
}

func textsOf(c *cli.Context, r option.Row, faults *faults) []string {
	if !c.IsSet(r.Name) {
		return nil
	}
	switch texts := c.StringSlice(r.Name); r.Form {
	case option.List:
		return texts
	case option.Words:
		texts = strings.Split(strings.Join(texts, ","), ",")
		for i, text := range texts {
			texts[i] = strings.TrimSpace(text)
		}
		return texts
	case option.Formula:
		if len(texts) > 1 {
			faults.add("--%s is given %d times; join the expressions into one", r.Name, len(texts))
		}
		return texts
	default:
		return []string{c.String(r.Name)}
	}
}

// faults gathers all that is wrong with a command line.
type faults []string

func (f *faults) add(format string, args ...any) { *f = append(*f, fmt.Sprintf(format, args...)) }

// refuse returns the usage error of c's command, or nil if there is no fault.
func (f faults) refuse(c *cli.Context) error {
	if len(f) == 0 {
		return nil
	}
	return usageError(c.Command.Name, "%s", strings.Join(f, "\n"))
}

// The rows that several commands have.

func jsonRow(to *bool) option.Row {
	return option.Row{Name: "json", Value: option.Bool(to), Usage: "print JSON in place of text"}
}

func mapRow(to *string) option.Row {
	return option.Row{Name: "map", Value: option.Name(to), Usage: "take more names from the Yosys map `FILE` of an AIGER design"}
}

func strictRow(to *bool) option.Row {
	return option.Row{Name: "strict", Value: option.Bool(to), Usage: "exit with status 3 for a caveat that is not accepted"}
}

func solverRow(to *string) option.Row {
	parse := func(text claim.Text) (string, error) {
		_, err := solvers.ByName(text.Value)
		return text.Value, err
	}
	return option.Row{
		Name: "solver", Value: option.Scalar(to, option.String, parse, func(name string) string { return name }),
		Usage: "use the SAT solver `NAME`: embedded or cadical", Default: "embedded",
	}
}
