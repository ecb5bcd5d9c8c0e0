package lower

import (
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/yosys/rewrite"
	"github.com/headway-hw/headway/internal/front/yosys/rtlil"
	"github.com/headway-hw/headway/netlist"
)

// mark is an operator that the rewriting added. Its indices count from 1.
type mark struct {
	check int
	// path is that of the instance, and scope adds its generate blocks.
	path, scope string
	condition   lit

	connection, width int
}

// operator is a cell with operands A and B and a result Y.
type operator struct {
	*instance
	*rtlil.Cell
	a, b             vec
	aSigned, bSigned bool
	width            int // of the result
}

func (in *instance) cell(cell *rtlil.Cell) {
	switch cell.Type {
	case "$memrd", "$memrd_v2":
		in.readMemory(cell)
		return
	case "$meminit", "$meminit_v2":
		in.fillMemory(cell)
		return
	case "$print", "$scopeinfo", "$specify2", "$specify3", "$specrule":
		return
	}
	y := in.target(cell.Ports["Y"])
	o := operator{instance: in, Cell: cell, aSigned: cell.Parameters.Has("A_SIGNED"), bSigned: cell.Parameters.Has("B_SIGNED"), width: len(y)}
	in.floats = cell.Attributes.Has(rewrite.FloatMark)
	o.a, o.b = in.read(cell.Ports["A"]), in.read(cell.Ports["B"])
	in.floats = false
	in.driveAll(y, o.result().Extend(len(y), zero))

	if i := cell.Attributes.Int(rewrite.CheckMark); i > 0 && len(y) > 0 && len(cell.Ports["A"]) > 0 && cell.Ports["A"][0].Wire != nil {
		scope := strings.TrimSuffix(cell.Ports["A"][0].Wire.Name[1:], rewrite.Here)
		in.marks[y[0]] = mark{check: i, path: in.home(scope), scope: in.path + scope, condition: in.Any(o.b...)}
	}
	if i := cell.Attributes.Int(rewrite.PortMark); i > 0 && len(y) > 0 {
		in.marks[y[0]] = mark{connection: i, width: len(y)}
	}
}

func extend(v vec, width int, signed bool) vec {
	if signed && len(v) > 0 {
		return v.Extend(width, v.Sign())
	}
	return v.Extend(width, zero)
}

// operands returns A and B in one width. They are signed only if both are.
func (o operator) operands(width int) (a, b vec) {
	signed := o.aSigned && o.bSigned
	return extend(o.a, width, signed), extend(o.b, width, signed)
}

// result returns Y, or its low bits if the others are 0.
func (o operator) result() vec {
	if truth, ok := o.predicate(); ok {
		return vec{truth}
	}
	n := o.Netlist
	a, b := o.operands(o.width)
	switch o.Type {
	case "$pos", "$buf":
		return extend(o.a, o.width, o.aSigned)
	case "$not":
		return extend(o.a, o.width, o.aSigned).Not()
	case "$neg":
		return n.Neg(extend(o.a, o.width, o.aSigned))
	case "$and":
		return netlist.Bitwise(n.And, a, b)
	case "$or":
		return netlist.Bitwise(n.Or, a, b)
	case "$xor":
		return netlist.Bitwise(n.Xor, a, b)
	case "$xnor":
		return netlist.Bitwise(n.Xor, a, b).Not()
	case "$add":
		return n.Add(a, b)
	case "$sub":
		return n.Sub(a, b)
	case "$mul":
		return o.product(a, b)
	case "$div", "$mod":
		return o.divide()
	case "$pow":
		return o.power()
	case "$shl", "$sshl", "$shr", "$sshr", "$shift", "$shiftx":
		return o.shift()
	case "$mux":
		when, y := o.read(o.Ports["S"])[0], make(vec, o.width)
		for i := range y {
			y[i] = o.choose(when, o.b[i], o.a[i])
		}
		return y
	case "$bwmux":
		when, y := o.read(o.Ports["S"]), make(vec, o.width)
		for i := range y {
			y[i] = o.choose(when[i], o.b[i], o.a[i])
		}
		return y
	case "$bmux":
		y := o.a
		for _, bit := range slices.Backward(o.read(o.Ports["S"])) {
			o.poll(len(y))
			y = o.Select(bit, y[len(y)/2:], y[:len(y)/2])
		}
		return y
	case "$demux":
		y := o.a
		for _, bit := range o.read(o.Ports["S"]) {
			o.poll(len(y))
			nothing := make(vec, len(y))
			y = slices.Concat(o.Select(bit, nothing, y), o.Select(bit, y, nothing))
		}
		return y
	case rewrite.BoxOutput:
		path := o.home(o.Name[1:])
		o.at = o.placeOf(o.Ports["Y"][0].Wire)
		return o.boxOutput(path, (o.path + o.Name[1:])[len(path):], o.width)
	case "$anyseq":
		return o.anyInput()
	case "$anyconst":
		y := make(vec, o.width)
		for i := range y {
			r := o.newRegister()
			y[i], r.chosen = r.shown, true
		}
		return y
	case "$initstate":
		return vec{o.start}
	}
	fail(o.at, "%s is not supported", strings.TrimPrefix(o.Type, `\`))
	return nil
}

// anyInput returns bits that the source asks to be free, and that so need no remark.
func (o operator) anyInput() vec {
	y := make(vec, o.width)
	for i := range y {
		y[i] = o.add(leaf{kind: port, driver: none})
	}
	return y
}

func (o operator) predicate() (truth lit, ok bool) {
	n := o.Netlist
	less := func(swap bool) lit {
		a, b := o.operands(max(len(o.a), len(o.b), 1))
		if swap {
			a, b = b, a
		}
		if o.aSigned && o.bSigned {
			return n.SignedLess(a, b)
		}
		return n.Less(a, b)
	}
	switch o.Type {
	case "$reduce_and":
		return n.All(o.a...), true
	case "$reduce_or", "$reduce_bool", "$logic_not":
		return n.Any(o.a...).NotIf(o.Type == "$logic_not"), true
	case "$reduce_xor", "$reduce_xnor":
		return n.Parity(o.a).NotIf(o.Type == "$reduce_xnor"), true
	case "$logic_and":
		return n.And(n.Any(o.a...), n.Any(o.b...)), true
	case "$logic_or":
		return n.Or(n.Any(o.a...), n.Any(o.b...)), true
	case "$eq", "$ne":
		return n.Equal(o.operands(max(len(o.a), len(o.b)))).NotIf(o.Type == "$ne"), true
	case "$eqx", "$nex":
		a, b := o.operands(max(len(o.a), len(o.b)))
		return o.identical(a, b).NotIf(o.Type == "$nex"), true
	case "$lt", "$ge":
		return less(false).NotIf(o.Type == "$ge"), true
	case "$gt", "$le":
		return less(true).NotIf(o.Type == "$le"), true
	}
	return none, false
}

// product returns a * b, if there is room for it.
func (o operator) product(a, b vec) vec {
	o.poll(4 * len(a) * len(b))
	return o.Mul(a, b)
}

func (o operator) divide() vec {
	a, b := o.operands(max(len(o.a), len(o.b), o.width))
	o.poll(10 * len(a) * len(b))
	divide := o.Div
	if o.aSigned && o.bSigned {
		divide = o.SignedDiv
	}
	y, remainder := divide(a, b)
	if o.Type == "$mod" {
		y = remainder
	}
	return o.Select(o.Any(b...), y, o.anyValue(len(y), "a division by zero", o.at))
}

func (o operator) power() vec {
	base := extend(o.a, max(len(o.a), o.width), o.aSigned)
	unit := netlist.Uint(1, len(base))
	y, square := unit, base
	for i, bit := range o.b {
		if y = o.Select(bit, o.product(y, square), y); slices.ContainsFunc(o.b[i+1:], func(l lit) bool { return l != zero }) {
			square = o.product(square, square)
		}
	}
	if !o.bSigned || len(o.b) == 0 {
		return y
	}
	// A negative exponent leaves something only of 1 and -1.
	whole := o.Equal(base, unit)
	if o.aSigned {
		whole = o.Or(whole, o.All(base...))
	}
	inverse := o.Select(whole, o.Select(o.b[0], base, unit), make(vec, len(base)))
	inverse = o.Select(o.Any(base...), inverse, o.anyValue(len(base), "a negative power of zero", o.at))
	return o.Select(o.b.Sign(), inverse, y)
}

func (o operator) shift() vec {
	width := max(len(o.a), o.width)
	a := extend(o.a, width, o.aSigned)
	// either shifts right, or left by a negative amount.
	either := func(v vec) vec {
		right := o.ShiftRight(v, o.b, zero)
		if !o.bSigned {
			return right
		}
		return o.Select(o.b.Sign(), o.ShiftLeft(v, o.Neg(o.b)), right)
	}
	switch {
	case o.Type == "$shl" || o.Type == "$sshl":
		return o.ShiftLeft(a, o.b)
	case o.Type == "$sshr" && o.aSigned:
		return o.ShiftRight(a, o.b, a.Sign())
	case o.Type == "$shift":
		return either(a)
	case o.Type == "$shiftx":
		y, inside := either(o.a.Extend(width, zero)), either(slices.Repeat(vec{one}, len(o.a)).Extend(width, zero))
		for i, x := range o.anyValue(o.width, "a select beyond its vector", o.at) {
			y[i] = o.Mux(inside[i], y[i], x)
		}
		return y
	}
	return o.ShiftRight(a, o.b, zero)
}
