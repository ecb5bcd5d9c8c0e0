package btor2

import (
	"cmp"
	"fmt"
)

// checkSorts checks a line that has no fields but its sort and its operands.
func (f *file) checkSorts(x *node) error {
	a, b, c := f.node(x.args[0]).sort, f.node(x.args[1]).sort, f.node(x.args[2]).sort
	const first, second, third = "first operand", "second operand", "third operand"
	switch x.op.form {
	case formUnary:
		return firstError(wantVector(x, "sort", x.sort), want(x, "operand", a, x.sort))
	case formReduce:
		return firstError(wantBit(x, "sort", x.sort), wantVector(x, "operand", a))
	case formBinary:
		return firstError(wantVector(x, "sort", x.sort), want(x, first, a, x.sort), want(x, second, b, x.sort))
	case formCompare:
		return firstError(wantBit(x, "sort", x.sort), wantVector(x, first, a), want(x, second, b, a))
	case formEqual:
		return firstError(wantBit(x, "sort", x.sort), want(x, second, b, a))
	case formBoolean:
		return firstError(wantBit(x, "sort", x.sort), wantBit(x, first, a), wantBit(x, second, b))
	case formConcat:
		return firstError(wantVector(x, first, a), wantVector(x, second, b), wantWidth(x, "sort", x.sort, a.bits+b.bits))
	case formIte:
		return firstError(wantBit(x, "condition", a), want(x, second, b, x.sort), want(x, third, c, x.sort))
	case formRead:
		return firstError(wantArray(x, first, a), wantWidth(x, "index", b, a.index), want(x, "sort", x.sort, a.element))
	case formWrite:
		return firstError(wantArray(x, first, a), want(x, "sort", x.sort, a), wantWidth(x, "index", b, a.index), want(x, "value", c, a.element))
	case formBad, formConstraint, formFair:
		return wantBit(x, "operand", a)
	default:
		return nil
	}
}

func (p *parser) extension(x *node) error {
	added, err := p.rest.number("the number of added bits")
	if err != nil {
		return err
	}
	if added > MaxWidth {
		return fmt.Errorf("%d added bits are past the limit of %d", added, MaxWidth)
	}
	a := p.node(x.args[0]).sort
	return firstError(wantVector(x, "operand", a), wantWidth(x, "sort", x.sort, a.bits+int(added)))
}

func (p *parser) slice(x *node) error {
	upper, err := p.rest.number("the upper bit")
	if err != nil {
		return err
	}
	lower, err := p.rest.number("the lower bit")
	if err != nil {
		return err
	}
	a := p.node(x.args[0]).sort
	if err := wantVector(x, "operand", a); err != nil {
		return err
	}
	if lower > upper || upper >= int64(a.bits) {
		return fmt.Errorf("bits %d down to %d are no slice of %v", upper, lower, a)
	}
	x.extra = int32(lower)
	return wantWidth(x, "sort", x.sort, int(upper-lower)+1)
}

func firstError(errs ...error) error { return cmp.Or(errs...) }

// want returns an error unless got, the sort of a part of x, is wanted.
func want(x *node, part string, got, wanted *sort) error {
	if got == wanted || wanted == nil { // nil follows from an earlier error
		return nil
	}
	return mismatch(x, part, got, wanted.String())
}

func wantWidth(x *node, part string, got *sort, width int) error {
	if got.isArray() || got.bits != width {
		return mismatch(x, part, got, fmt.Sprint("bitvec ", width))
	}
	return nil
}

func wantBit(x *node, part string, got *sort) error { return wantWidth(x, part, got, 1) }

func wantVector(x *node, part string, got *sort) error {
	if got.isArray() {
		return mismatch(x, part, got, "a bit vector")
	}
	return nil
}

func wantArray(x *node, part string, got *sort) error {
	if !got.isArray() {
		return mismatch(x, part, got, "an array")
	}
	return nil
}

func mismatch(x *node, part string, got *sort, wanted string) error {
	return fmt.Errorf("the %s of %s is %v, but must be %s", part, x.op.keyword, got, wanted)
}
