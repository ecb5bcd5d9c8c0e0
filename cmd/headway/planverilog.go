package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/internal/front/yosys"
	"github.com/headway-hw/headway/internal/output/store"
	"github.com/headway-hw/headway/internal/run/runner"
)

// planVerilog puts one model in the place of the request's Verilog files. It is kept
// in out if that is set, and else lasts until remove is called, which is never nil.
// Verilog that cannot be read is no error here: it becomes a design that fails.
func (a *checkArgs) planVerilog(c *cli.Context, out *store.Folder) (remove func(), err error) {
	request, r, remove := &a.request, &a.verilog, func() {}
	if out != nil && slices.ContainsFunc(request.Paths, yosys.IsSource) {
		if err := out.HideModels(); err != nil {
			return remove, fmt.Errorf("--out: %w", err)
		}
	}
	if err := r.gather(c, request.Paths); err != nil || len(r.Files) == 0 {
		return remove, err
	}
	if a.saveSpec != "" && out == nil {
		return remove, usageError("check", "with Verilog, --save-spec needs --out, to keep the model that the spec file names")
	}
	timeout, memory := runner.ReadingLimits(request.Defaults.With(request.Settings).Options)
	r.Timeout, r.Memory = timeout, int64(memory)
	origin := &runner.Origin{Path: r.Files[0], Name: cmp.Or(r.Top, r.Files[0]), Given: r.args()}
	var model *yosys.Model
	err = runner.Guard(r.Files[0], func() (err error) {
		model, err = r.build(c)
		return err
	})
	if errors.Is(err, errInterrupted) {
		return remove, err
	}
	if err == nil {
		origin.Name, origin.Args, origin.Warnings = model.Top, r.args(), model.Warnings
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
