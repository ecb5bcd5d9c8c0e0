package replay_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/run/solvers"
	"github.com/headway-hw/headway/internal/testkit/watch"
	"github.com/headway-hw/headway/sat"
	"github.com/headway-hw/headway/sat/sattest"
	"github.com/headway-hw/headway/tools/replay"
)

type task struct {
	design   *design.Design
	property spec.Property
}

func load(t testing.TB, path, mapPath string) *design.Design {
	t.Helper()
	d, err := design.Load(path, mapPath)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// examples returns the first property of each example whose name matches.
func examples(t testing.TB, pattern string) (tasks []task) {
	t.Helper()
	folders, _ := filepath.Glob("../../designs/" + pattern)
	for _, folder := range folders {
		path := filepath.Join(folder, filepath.Base(folder)+".headway.toml")
		if _, err := os.Stat(path); err != nil {
			continue
		}
		f, err := spec.Read(path)
		if err != nil {
			t.Fatal(err)
		}
		p := f.Properties[0]
		p = p.Under(f.With(p.Settings()))
		tasks = append(tasks, task{load(t, p.Design, p.Map), p})
	}
	return tasks
}

// recordedQueries bounds a recording by work, so that it does not depend on the machine.
const recordedQueries = 3000

// record returns the engine's first queries on the task.
func (k task) record(t testing.TB, engine string) []*replay.Stream {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var r replay.Recorder
	var queries atomic.Int64
	factory := watch.Before(r.New, func() {
		if queries.Add(1) > recordedQueries {
			cancel()
		}
	})
	k.property.Timeout = time.Minute
	if _, err := prove.Property(ctx, k.design, k.property, prove.Options{Solver: factory, Engine: engine}); err != nil && ctx.Err() == nil {
		t.Fatal(err)
	}
	return r.Streams()
}

func TestRecordingSolverConforms(t *testing.T) { sattest.Run(t, new(replay.Recorder).New) }

// unstructured hides Define and Release, and so recycles no variable.
func unstructured() sat.Solver { return struct{ sat.Solver }{sat.New()} }

func TestProofsReplay(t *testing.T) {
	queries := 0
	for _, k := range examples(t, "[bt]*") {
		for _, s := range k.record(t, "rank") {
			queries += s.Queries()
			var again replay.Recorder
			for _, solver := range append(solvers.All(), solvers.Solver{Name: "unstructured", New: unstructured}, solvers.Solver{Name: "recording", New: again.New}) {
				if err := s.Play(t.Context(), solver.New); err != nil {
					t.Errorf("%s on %s: %v", k.design.Path, solver.Name, err)
				}
			}
			if !reflect.DeepEqual(s, again.Streams()[0]) {
				t.Errorf("%s: the replay makes other calls than the engine", k.design.Path)
			}
		}
	}
	if queries == 0 {
		t.Error("no query was recorded")
	}
}

type forgetful struct{ sat.Solver }

func (forgetful) AddClause(...sat.Lit) {}

func TestPlayReportsWrongAnswersAndCancellation(t *testing.T) {
	var r replay.Recorder
	s := r.New()
	l := s.NewVar().Lit()
	s.AddClause(l)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	s.Solve(ended, sat.Unlimited, l)
	s.Solve(t.Context(), sat.Unlimited, l.Not())
	stream := r.Streams()[0]
	err := stream.Play(t.Context(), func() sat.Solver { return forgetful{sat.New()} })
	if err == nil || !strings.Contains(err.Error(), "query 1 is sat") {
		t.Errorf("a wrong answer gives %v", err)
	}
	if err := stream.Play(ended, sat.New); !errors.Is(err, context.Canceled) {
		t.Errorf("an ended context gives %v", err)
	}
}
