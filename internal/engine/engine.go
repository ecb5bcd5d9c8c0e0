// Package engine says what an engine is, and holds what the engines of one property share.
//
// An [Engine] is given a [Problem] and returns an [Answer]: a proof, traces, or a report of how
// far it came. It only suggests. Package prove has the kernel check each answer, so a fault in
// this folder can cost a verdict, and cannot forge one.
//
// A problem makes its goal, its registers and its simplified circuit once, when they are first
// asked for. They are then only read: an engine that adds gates works on a clone, or on a
// [Model]. What an engine learns on the way it posts on the [Board], as terms, and the others
// carry those onto their own netlists through a [View].
//
// Each engine is a package below this one, and a row of the table in package prove. The other
// packages here are their parts: ic3, ring, rounds and simplify.
package engine

import (
	"context"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/deadline"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/netlist"
)

// Engine is one method of deciding a property.
type Engine interface {
	// Name is what users call it.
	Name() string
	// Run works on a problem that has been compiled. Soon after ctx ends it returns, or
	// unwinds as package deadline has it, and leaves nothing running. Call it through [Run].
	Run(ctx context.Context, p *Problem) Answer
}

// Run returns the answer of e, or a diagnosis if a missed deadline unwinds its work.
func Run(ctx context.Context, e Engine, p *Problem) Answer {
	a, err := func() (_ Answer, err error) {
		defer deadline.Catch(&err)
		return e.Run(ctx, p), nil
	}()
	if err != nil {
		a.Report = result.Property{Engine: e.Name(), Reason: err.Error()}
	}
	return a
}

// Answer is what an engine suggests. The zero Answer says nothing.
type Answer struct {
	// Proof has monitors, an invariant and a ranking. The claim and the chain are not the
	// engine's to state.
	Proof *cert.Certificate
	// Traces are runs of [Problem.Plain] that refute it: one, or for a relation one to each
	// state of a cycle.
	Traces []*netlist.Trace
	// Closed, unless it is nil, says that the lasso closes on a simplified circuit, and so
	// perhaps not on the goal. It returns a longer one that does, or nil.
	Closed func(context.Context) *netlist.Trace
	// Report describes the evidence for the user, and names the engine. Without evidence it
	// is a diagnosis, if it has a Reason. Its verdict is ignored.
	Report result.Property
}

// Race is what an engine may know of those that run beside it. Package pace has what it tells them.
type Race interface {
	// Provers counts the engines that look for a proof or have yet to start, the caller included.
	Provers() int
}

// alone is the race of an engine that has no rival.
type alone struct{}

func (alone) Provers() int { return 1 }
