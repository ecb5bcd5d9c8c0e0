package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/internal/atomicfile"
	"github.com/headway-hw/headway/internal/runner"
	"github.com/headway-hw/headway/internal/yosys"
)

// planVerilog puts one model in the place of the request's Verilog files. It is kept
// in out if that is set, and else lasts until remove is called, which is never nil.
// Verilog that cannot be read is no error here: it becomes a design that fails.
func planVerilog(c *cli.Context, request *runner.Request, out string) (remove func(), err error) {
	remove = func() {}
	r, err := verilogRequest(c, request.Paths)
	if err != nil || len(r.Files) == 0 {
		return remove, err
	}
	if c.IsSet("save-spec") && out == "" {
		return remove, usageError("check", "with Verilog, --save-spec needs --out, to keep the model that the spec file names")
	}
	model, err := buildVerilog(c, r)
	switch {
	case errors.Is(err, errInterrupted):
		complain(c.App.ErrWriter, err.Error())
		return remove, statusUndecided
	case err != nil:
		request.Origin = &runner.Origin{Path: r.Files[0], Name: cmp.Or(r.Top, r.Files[0]), Fault: err.Error()}
	default:
		folder := out
		if out != "" {
			err = os.MkdirAll(out, 0o777)
		} else if folder, err = os.MkdirTemp("", "headway-model-"); err == nil {
			remove = func() { _ = os.RemoveAll(folder) }
		}
		path := filepath.Join(folder, model.Top+".model.aig")
		if err == nil {
			err = atomicfile.Write(path, func(w io.Writer) error {
				_, err := w.Write(model.AIGER)
				return err
			})
		}
		if err != nil {
			return remove, fmt.Errorf("keeping the model of %s: %w", model.Top, err)
		}
		r.Top = model.Top
		request.Origin = &runner.Origin{Path: path, Name: model.Top, Args: verilogArgs(c, r), Warnings: model.Warnings}
	}
	first := slices.IndexFunc(request.Paths, yosys.IsSource)
	others := slices.DeleteFunc(slices.Clone(request.Paths), yosys.IsSource)
	request.Paths = slices.Insert(others, first, request.Origin.Path)
	return remove, nil
}
