package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/output/store"
	"github.com/headway-hw/headway/internal/run/runner"
)

// accounted is an error that the result folder has already, or cannot have.
type accounted struct{ error }

func (a accounted) Unwrap() error { return a.error }

// withFolder calls work as the one writer of out, or with nil if that is empty. An error of
// work takes the place of the results, unless it is a status or accounted for.
func withFolder(out string, work func(*store.Folder) error) error {
	if out == "" {
		return work(nil)
	}
	folder, err := store.Claim(out)
	if err != nil {
		return accounted{fmt.Errorf("--out: %w", err)}
	}
	defer folder.Close()
	if err = work(folder); isSettled(err) {
		return err
	}
	// The journal stays, so that a slip of the hand costs neither a baseline nor a night's work.
	return accounted{errors.Join(err, folder.Record(result.Run{}, store.WithError(store.NoDesigns, err)))}
}

// hideModels sees to it that no model outlives a command which has Verilog among its paths and is
// refused. The folder may be nil.
func hideModels(out *store.Folder, paths []string) error {
	if out == nil || !slices.ContainsFunc(paths, runner.IsSource) {
		return nil
	}
	return out.HideModels()
}

func isSettled(err error) bool {
	_, isStatus := errors.AsType[status](err)
	_, isAccounted := errors.AsType[accounted](err)
	return err == nil || isStatus || isAccounted
}

// recordRefusal sees to it that a command which was refused before it could claim its result
// folder leaves the error there too, and not an earlier pass.
func (l commandLine) recordRefusal(err error) error {
	if isSettled(err) || l.command != "check" && l.command != "report" {
		return err
	}
	if _, isInput := store.Within(l.out, l.paths); l.command == "report" && isInput != nil {
		return err
	}
	recorded := withFolder(l.out, func(folder *store.Folder) error {
		return errors.Join(err, hideModels(folder, l.paths))
	})
	if errors.Is(recorded, err) {
		return recorded
	}
	return errors.Join(err, recorded)
}
