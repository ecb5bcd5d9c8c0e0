package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/designs"
	"github.com/headway-hw/headway/internal/output/atomicfile"
	"github.com/headway-hw/headway/internal/output/explain"
)

func examplesCommand() *cli.Command {
	return &cli.Command{
		Name:        "examples",
		Usage:       "list the example designs, or write them to a folder",
		UsageText:   "headway examples [DIR]",
		Description: "No file is replaced: if one in DIR differs from its example, nothing is written.",
		Action:      examples,
	}
}

func examples(c *cli.Context) error {
	switch {
	case c.NArg() == 0:
		return listExamples(c.App.Writer)
	case c.NArg() > 1 || c.Args().First() == "":
		return usageError("examples", "examples takes one folder, or none")
	}
	return writeExamples(c.App.Writer, c.Args().First())
}

func listExamples(w io.Writer) error {
	specs, err := fs.Glob(designs.Files, "*/*.headway.toml")
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "%s\n\nTo write them out, with their Verilog: headway examples DIR\n", strings.Join(specs, "\n"))
	return err
}

func writeExamples(w io.Writer, folder string) error {
	names, err := fs.Glob(designs.Files, "*/*")
	if err != nil {
		return err
	}
	place := func(name string) string { return filepath.Join(folder, filepath.FromSlash(name)) }
	missing := map[string][]byte{}
	for _, name := range names {
		data, err := designs.Files.ReadFile(name)
		if err != nil {
			return err
		}
		if _, err := os.Lstat(place(name)); errors.Is(err, fs.ErrNotExist) {
			missing[place(name)] = data
		} else if err != nil {
			return err
		} else if old, err := os.ReadFile(place(name)); err != nil || !bytes.Equal(old, data) {
			return fmt.Errorf("%s: exists, and is not the example; nothing was written, so choose another folder", place(name))
		}
	}
	for file, data := range missing {
		if err := atomicfile.Write(file, atomicfile.From(bytes.NewReader(data))); err != nil {
			return err
		}
	}
	_, err = fmt.Fprintf(w, "wrote %s to %s\nto try one: headway check %s\n",
		explain.Count(len(missing), "file"), printable(folder), asShellWord(place("bakery/bakery.headway.toml")))
	return err
}
