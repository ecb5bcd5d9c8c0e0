package term

import (
	"iter"
	"math/big"
	"slices"

	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// Builder makes the terms that need new gates. Their operands must belong to its netlist.
type Builder struct{ n *netlist.Netlist }

// On returns the builder that adds gates to n.
func On(n *netlist.Netlist) Builder { return Builder{n} }

// Target returns the netlist that b adds to.
func (b Builder) Target() *netlist.Netlist { return b.n }

// Equal returns x == y.
func (b Builder) Equal(x, y Term) Term { return equal.apply(b.n, x, y) }

// Less returns x < y.
func (b Builder) Less(x, y Term) Term { return less.apply(b.n, x, y) }

// AtLeast returns x >= y.
func (b Builder) AtLeast(x, y Term) Term { return atLeast.apply(b.n, x, y) }

// Greater returns x > y.
func (b Builder) Greater(x, y Term) Term { return greater.apply(b.n, x, y) }

// AtMost returns x <= y.
func (b Builder) AtMost(x, y Term) Term { return atMost.apply(b.n, x, y) }

// Sub returns x - y.
func (b Builder) Sub(x, y Term) Term { return sub.apply(b.n, x, y) }

// Add returns x + y.
func (b Builder) Add(x, y Term) Term { return add.apply(b.n, x, y) }

// Mul returns x * y.
func (b Builder) Mul(x, y Term) Term { return mul.apply(b.n, x, y) }

// CountOnes returns the number of bits of x that are 1.
func (b Builder) CountOnes(x Term) Term { return countOnes.apply(b.n, x) }

// Index returns the bit of x at a position, or 0 if there is none.
func (b Builder) Index(x, at Term) Term { return shift.apply(b.n, x, at).Bit(0) }

// BitAnd returns x & y.
func (b Builder) BitAnd(x, y Term) Term { return bitAnd.apply(b.n, x, y) }

// Xor returns x ^ y.
func (b Builder) Xor(x, y Term) Term { return xor.apply(b.n, x, y) }

// BitOr returns x | y.
func (b Builder) BitOr(x, y Term) Term { return bitOr.apply(b.n, x, y) }

// AllOnes returns &x.
func (b Builder) AllOnes(x Term) Term { return allOnes.apply(b.n, x) }

// Ungray returns the number whose Gray code is x.
func (b Builder) Ungray(x Term) Term { return ungray.apply(b.n, x) }

// Is returns the condition that x has a value: x == value, or for one bit x or its opposite.
func (b Builder) Is(x Term, value *big.Int) Term {
	if x.Width() == 1 && value.BitLen() <= 1 {
		return x.NotIf(value.Sign() == 0)
	}
	return b.Equal(x, Const(value))
}

// Holds returns the condition that x is not 0.
func (b Builder) Holds(x Term) Term { return b.Is(x, new(big.Int)).Not() }

// And returns the condition that no operand is 0.
func (b Builder) And(operands ...Term) Term { return b.chain(and, 1, operands) }

// Or returns the condition that some operand is not 0.
func (b Builder) Or(operands ...Term) Term { return b.chain(or, 0, operands) }

func (b Builder) chain(op *operator, unit int, operands []Term) Term {
	switch {
	case len(operands) == 0:
		return Int(unit)
	case len(operands) > 1:
		return op.apply(b.n, operands...)
	case operands[0].Width() > 1:
		return b.Holds(operands[0])
	}
	return operands[0]
}

// Case is a value, and the condition under which it is chosen.
type Case struct{ If, Then Term }

// Cases returns the value of the first case whose condition is not 0, or else otherwise.
func (b Builder) Cases(cases []Case, otherwise Term) Term {
	if len(cases) == 0 {
		return otherwise
	}
	operands := make([]Term, 0, 2*len(cases)+1)
	for _, c := range cases {
		operands = append(operands, c.If, c.Then)
	}
	return choice.apply(b.n, append(operands, otherwise)...)
}

// If returns condition ? then : otherwise.
func (b Builder) If(condition, then, otherwise Term) Term {
	return choice.apply(b.n, condition, then, otherwise)
}

// Next returns the value of x in the next step. It reports false if x reads an input,
// for this step does not decide that. The kernel also refuses a Next within x.
func (b Builder) Next(x Term) (Term, bool) {
	if slices.ContainsFunc(b.Reads(x), func(v netlist.Var) bool { return b.n.Kind(v) == netlist.KindInput }) {
		return Term{}, false
	}
	return next.apply(b.n, x), true
}

// Reads returns the latches and inputs on which x depends within a step, in ascending order.
func (b Builder) Reads(x Term) []netlist.Var {
	return slices.Sorted(Sources(b.n, x.bits, map[netlist.Var]bool{}))
}

// Sources yields the latches and inputs in the logic under roots, nearest first. It passes
// over the variables that are seen, and adds those that it visits.
func Sources(n *netlist.Netlist, roots netlist.Vec, seen map[netlist.Var]bool) iter.Seq[netlist.Var] {
	return func(yield func(netlist.Var) bool) {
		for work := slices.Clone(roots); len(work) > 0; work = work[1:] {
			v := work[0].Var()
			if v == 0 || seen[v] {
				continue
			}
			seen[v] = true
			if n.Kind(v) == netlist.KindAnd {
				a, b := n.Operands(v)
				work = append(work, a, b)
			} else if !yield(v) {
				return
			}
		}
	}
}

// Substitute returns t with each outermost part for which replace returns true replaced.
// A replacement must be as wide as its part.
func (b Builder) Substitute(t Term, replace func(Term) (Term, bool)) Term {
	done := map[*node]Term{}
	var visit func(Term) Term
	visit = func(t Term) Term {
		if known, ok := done[t.node]; ok {
			return known
		}
		result, replaced := replace(t)
		if !replaced {
			operands := logic.Map(t.operands, visit)
			result = t
			if !slices.EqualFunc(operands, t.operands, func(x, y Term) bool { return x.node == y.node }) {
				result = t.op.apply(b.n, operands...)
			}
		}
		done[t.node] = result
		return result
	}
	return visit(t)
}

// Import returns a term of another netlist as one of b's, with the same text. Image
// gives b's literal for one of the other's, or [netlist.Missing]. A part whose bits all
// have an image becomes a leaf, and the rest is built again. Import reports false if a
// leaf has no image.
func (b Builder) Import(t Term, image func(netlist.Lit) netlist.Lit) (Term, bool) {
	complete := true
	t = b.Substitute(t, func(part Term) (Term, bool) {
		bits := slices.Clone(part.bits)
		for i, l := range bits {
			if l.Var() != 0 {
				bits[i] = image(l)
			}
		}
		if slices.Contains(bits, netlist.Missing) {
			if part.op != nil {
				return Term{}, false
			}
			complete, bits = false, make(netlist.Vec, len(bits))
		}
		moved := leaf(part.Text(), part.binding, bits)
		moved.spell = part.spell
		return moved, true
	})
	return t, complete
}
