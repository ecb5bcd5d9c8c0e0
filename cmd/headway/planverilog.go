package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/internal/front/yosys"
	"github.com/headway-hw/headway/internal/output/store"
	"github.com/headway-hw/headway/internal/run/runner"
)

// planVerilog puts one model in the place of the request's Verilog files. It is kept
// in out if that is set, and else lasts until remove is called, which is never nil.
// Verilog that cannot be read is no error here: it becomes a design that fails.
func planVerilog(c *cli.Context, request *runner.Request, out *store.Folder) (remove func(), err error) {
	remove = func() {}
	if out != nil && slices.ContainsFunc(request.Paths, yosys.IsSource) {
		if err := out.HideModels(); err != nil {
			return remove, fmt.Errorf("--out: %w", err)
		}
	}
	r, err := verilogRequest(c, request.Paths)
	if err != nil || len(r.Files) == 0 {
		return remove, err
	}
	if c.IsSet("save-spec") && out == nil {
		return remove, usageError("check", "with Verilog, --save-spec needs --out, to keep the model that the spec file names")
	}
	timeout, memory := runner.ReadingLimits(request.Defaults.With(request.Settings))
	r.Timeout, r.Memory = timeout, int64(memory)
	origin := &runner.Origin{Path: r.Files[0], Name: cmp.Or(r.Top, r.Files[0]), Given: verilogArgs(c, r)}
	model, err := buildGuarded(c, r)
	if errors.Is(err, errInterrupted) {
		return remove, err
	}
	if err == nil {
		r.Top = model.Top
		origin.Name, origin.Args, origin.Warnings = model.Top, verilogArgs(c, r), model.Warnings
		var path string
		if path, remove, err = keepModel(model, out); err == nil {
			origin.Path = path
		} else {
			err = fmt.Errorf("keeping the model of %s: %w", model.Top, err)
		}
	}
	if request.Origin = origin; err != nil {
		origin.Fault = err.Error()
	}
	first := slices.IndexFunc(request.Paths, yosys.IsSource)
	others := slices.DeleteFunc(slices.Clone(request.Paths), yosys.IsSource)
	request.Paths = slices.Insert(others, first, origin.Path)
	return remove, nil
}

// buildGuarded lets a panic cost only the design at fault.
func buildGuarded(c *cli.Context, r yosys.Request) (model *yosys.Model, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s: internal error, which is a bug in Headway: %v\n%s", r.Files[0], cause, debug.Stack())
		}
	}()
	return buildVerilog(c, r)
}

func keepModel(model *yosys.Model, out *store.Folder) (path string, remove func(), err error) {
	name := store.ModelFile(model.Top)
	if out != nil {
		if err = out.KeepModel(name, bytes.NewReader(model.AIGER)); err == nil {
			err = out.ShowModels()
		}
		return filepath.Join(out.Path, name), func() {}, err
	}
	folder, err := os.MkdirTemp("", "headway-model-")
	if err != nil {
		return "", func() {}, err
	}
	path = filepath.Join(folder, name)
	return path, func() { _ = os.RemoveAll(folder) }, os.WriteFile(path, model.AIGER, 0o666)
}
