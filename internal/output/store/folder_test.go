package store

import (
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/output/report"
	"github.com/headway-hw/headway/internal/output/result"
)

func TestAFolderHasOneWriterAtATime(t *testing.T) {
	out := t.TempDir()
	var writers, turns atomic.Int32
	var all sync.WaitGroup
	for range 4 {
		all.Go(func() {
			for range 200 {
				f, err := Claim(out)
				if err != nil {
					if !errors.Is(err, ErrBusy) {
						t.Error(err)
					}
					continue
				}
				alone := writers.Add(1) == 1
				if _, err := Claim(out); !alone || !errors.Is(err, ErrBusy) {
					t.Errorf("two writers (%v)", err)
				}
				turns.Add(1)
				writers.Add(-1)
				f.Close()
			}
		})
	}
	if all.Wait(); turns.Load() == 0 {
		t.Error("nobody got the folder")
	}
}

func TestAClaimHidesEarlierResultsAndNothingOfTheUsers(t *testing.T) {
	out := folderWith(t, result.Run{}, proved("a", "a"))
	unlisted := proved("killed", "killed")
	check(t, report.WriteDesign(out, &unlisted))
	mine := []string{"a/notes.vcd", "mine.model.aig", "site/index.html"}
	for _, name := range mine {
		put(t, filepath.Join(out, name), "mine")
	}
	f, err := Claim(out)
	check(t, err)
	check(t, f.HideModels())
	f.Close()
	left := slices.DeleteFunc(slices.Sorted(maps.Keys(tree(t, out))), func(name string) bool { return strings.HasPrefix(name, Journal) })
	if diff := cmp.Diff(mine, left); diff != "" {
		t.Error(diff)
	}
}
