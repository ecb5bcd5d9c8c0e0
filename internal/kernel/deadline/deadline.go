// Package deadline cuts short the long passes over a circuit that ask no solver: copying a cone,
// unrolling it, encoding it. On millions of gates each takes longer than a time-out may be overrun.
//
// Such a pass has no partial result that could be misread. It does not return, but unwinds to
// [Catch], as a syntax error does in go/parser.
package deadline

import "context"

const (
	// stride is how many steps pass between two looks at the context.
	stride = 1 << 12
	// slack is how many are still allowed once it has ended. A small pass thus always ends in
	// the ordinary way, and reports bad input or how far it came.
	slack = 1 << 16
)

// missed is the panic that carries the cause.
type missed struct{ cause error }

// Watch returns a function for one goroutine to call at each step of its work, such as a gate.
// It unwinds that work soon after ctx has ended.
func Watch(ctx context.Context) (step func()) {
	steps, late := 0, 0
	return func() {
		steps++
		if steps%stride == 0 && ctx.Err() != nil {
			late += stride
			if late > slack {
				panic(missed{context.Cause(ctx)})
			}
		}
	}
}

// Catch ends the unwinding, and stores the cause of the context's end in err. It must be deferred.
func Catch(err *error) {
	switch p := recover().(type) {
	case nil:
	case missed:
		*err = p.cause
	default:
		panic(p)
	}
}
