//go:build cadical && cgo

package cadical

/*
#cgo LDFLAGS: -lcadical -lstdc++ -lm
#include <ccadical.h>
#include <stdlib.h>

typedef struct {
	CCaDiCaL *solver;
	int stop;
} handle;

static int is_stopped(void *h) { return __atomic_load_n(&((handle *)h)->stop, __ATOMIC_RELAXED); }

static void set_stop(handle *h, int stop) { __atomic_store_n(&h->stop, stop, __ATOMIC_RELAXED); }

static handle *open_handle(void) {
	handle *h = calloc(1, sizeof *h);
	if (!h) abort();
	h->solver = ccadical_init();
	ccadical_set_option(h->solver, "quiet", 1); // Standard output is for results.
	ccadical_set_terminate(h->solver, h, is_stopped);
	return h;
}

static void close_handle(handle *h) {
	ccadical_release(h->solver);
	free(h);
}

static void add_all(handle *h, const int *lits, size_t count) {
	for (size_t i = 0; i < count; i++) ccadical_add(h->solver, lits[i]);
}

static int solve_under(handle *h, const int *lits, size_t count, int conflicts) {
	for (size_t i = 0; i < count; i++) ccadical_assume(h->solver, lits[i]);
	ccadical_limit(h->solver, "conflicts", conflicts);
	return ccadical_solve(h->solver);
}
*/
import "C"

import (
	"context"
	"math"
	"unsafe"

	"github.com/headway-hw/headway/sat"
)

const (
	// IPASIR's answers.
	satisfiable   = 10
	unsatisfiable = 20

	noLimit     = -1
	mostWaiting = 1 << 14 // literals
)

type solver struct {
	handle  *C.handle
	vars    sat.Var
	waiting []C.int // clauses that CaDiCaL has not seen, each ended by 0
	assumed []C.int
}

// New returns an empty solver, whose memory only Close frees.
func New() sat.Solver { return &solver{handle: C.open_handle()} }

func (s *solver) NewVar() sat.Var {
	s.vars++
	return s.vars - 1
}

func (s *solver) AddClause(lits ...sat.Lit) {
	s.waiting = append(appendDimacs(s.waiting, lits), 0)
	if len(s.waiting) >= mostWaiting {
		s.flush()
	}
}

func (s *solver) flush() {
	if len(s.waiting) > 0 {
		C.add_all(s.handle, unsafe.SliceData(s.waiting), C.size_t(len(s.waiting)))
		s.waiting = s.waiting[:0]
	}
}

func (s *solver) Solve(ctx context.Context, budget sat.Budget, assumptions ...sat.Lit) sat.Status {
	if ctx.Err() != nil {
		return sat.Unknown
	}
	s.flush()
	s.assumed = appendDimacs(s.assumed[:0], assumptions)
	conflicts := C.int(noLimit)
	if budget != sat.Unlimited {
		conflicts = C.int(min(max(budget, 1), math.MaxInt32))
	}
	defer s.stopWith(ctx)()
	switch C.solve_under(s.handle, unsafe.SliceData(s.assumed), C.size_t(len(s.assumed)), conflicts) {
	case satisfiable:
		return sat.Sat
	case unsatisfiable:
		return sat.Unsat
	}
	return sat.Unknown
}

// stopWith raises the stop flag when ctx ends. Once release has returned the flag
// is down and stays so, and the handle may be freed.
func (s *solver) stopWith(ctx context.Context) (release func()) {
	raised := make(chan struct{})
	prevent := context.AfterFunc(ctx, func() {
		C.set_stop(s.handle, 1)
		close(raised)
	})
	return func() {
		if !prevent() {
			<-raised
			C.set_stop(s.handle, 0)
		}
	}
}

// Value asks for the positive literal, as CaDiCaL's versions differ in the sign
// of the answer for a negative one.
func (s *solver) Value(l sat.Lit) bool {
	return (C.ccadical_val(s.handle.solver, C.int(l.Var().Lit().Dimacs())) > 0) != l.Negated()
}

func (s *solver) Failed(l sat.Lit) bool {
	return C.ccadical_failed(s.handle.solver, C.int(l.Dimacs())) != 0
}

func (s *solver) Close() {
	if s.handle != nil {
		C.close_handle(s.handle)
		*s = solver{}
	}
}

func appendDimacs(to []C.int, lits []sat.Lit) []C.int {
	for _, l := range lits {
		to = append(to, C.int(l.Dimacs()))
	}
	return to
}
