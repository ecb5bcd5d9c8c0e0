package btor2

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/headway-hw/headway/netlist"
)

func num(x int) *big.Int   { return big.NewInt(int64(x)) }
func power(k int) *big.Int { return new(big.Int).Lsh(num(1), uint(k)) }

func wrap(x *big.Int, width int) *big.Int { return new(big.Int).Mod(x, power(width)) }

func truth(holds bool) *big.Int {
	if holds {
		return num(1)
	}
	return num(0)
}

// operands holds two numbers of w bits, read without and with a sign.
type operands struct {
	w            int
	a, b, sa, sb *big.Int
}

func newOperands(w int, a, b *big.Int) operands {
	signed := func(x *big.Int) *big.Int {
		return new(big.Int).Sub(x, new(big.Int).Lsh(num(int(x.Bit(w-1))), uint(w)))
	}
	return operands{w, a, b, signed(a), signed(b)}
}

// meanings returns what SMT-LIB says each operator gives, before wrapping.
func (o operands) meanings() map[string]*big.Int {
	z := func() *big.Int { return new(big.Int) }
	w, a, b, sa, sb := o.w, o.a, o.b, o.sa, o.sb
	noUnsigned := func(x *big.Int) *big.Int { return truth(x.Sign() < 0 || x.BitLen() > w) }
	noSigned := func(x *big.Int) *big.Int { return noUnsigned(z().Add(x, power(w-1))) }
	shift, turn, ones := uint(w), uint(z().Mod(b, num(w)).Uint64()), strings.Count(a.Text(2), "1")
	if b.Cmp(num(w)) < 0 {
		shift = uint(b.Uint64())
	}
	order, signedOrder := a.Cmp(b), sa.Cmp(sb)
	m := map[string]*big.Int{
		"not": z().Not(a), "neg": z().Neg(a), "inc": z().Add(a, num(1)), "dec": z().Sub(a, num(1)),
		"redand": truth(ones == w), "redor": truth(ones > 0), "redxor": truth(ones%2 == 1),
		"and": z().And(a, b), "or": z().Or(a, b), "xor": z().Xor(a, b),
		"nand": z().Not(z().And(a, b)), "nor": z().Not(z().Or(a, b)), "xnor": z().Not(z().Xor(a, b)),
		"iff": truth(order == 0), "implies": truth(order <= 0),
		"sll": z().Lsh(a, shift), "srl": z().Rsh(a, shift), "sra": z().Rsh(sa, shift),
		"rol": z().Or(z().Lsh(a, turn), z().Rsh(a, uint(w)-turn)),
		"ror": z().Or(z().Rsh(a, turn), z().Lsh(a, uint(w)-turn)),
		"eq":  truth(order == 0), "neq": truth(order != 0),
		"ult": truth(order < 0), "ulte": truth(order <= 0), "ugt": truth(order > 0), "ugte": truth(order >= 0),
		"slt": truth(signedOrder < 0), "slte": truth(signedOrder <= 0),
		"sgt": truth(signedOrder > 0), "sgte": truth(signedOrder >= 0),
		"add": z().Add(a, b), "sub": z().Sub(a, b), "mul": z().Mul(a, b),
		"uaddo": noUnsigned(z().Add(a, b)), "saddo": noSigned(z().Add(sa, sb)),
		"usubo": noUnsigned(z().Sub(a, b)), "ssubo": noSigned(z().Sub(sa, sb)),
		"umulo": noUnsigned(z().Mul(a, b)), "smulo": noSigned(z().Mul(sa, sb)),
	}
	if b.Sign() == 0 {
		m["udiv"], m["sdiv"], m["udivo"], m["sdivo"] = num(-1), num(-1), num(0), num(0)
		if sa.Sign() < 0 {
			m["sdiv"] = num(1)
		}
		m["urem"], m["srem"], m["smod"] = a, a, a
		return m
	}
	m["udiv"], m["urem"] = z().QuoRem(a, b, z())
	m["sdiv"], m["srem"] = z().QuoRem(sa, sb, z())
	m["udivo"], m["sdivo"] = noUnsigned(m["udiv"]), noSigned(m["sdiv"])
	if m["smod"] = z().Mod(sa, sb); sb.Sign() < 0 && m["smod"].Sign() != 0 {
		m["smod"].Add(m["smod"], sb)
	}
	return m
}

// draw returns a number of w bits, often one at which operators change their ways.
func draw(rng *rand.Rand, w int) *big.Int {
	x := num(rng.IntN(3) - 1)
	switch rng.IntN(6) {
	case 0:
	case 1:
		x.Add(x, power(w-1))
	case 2:
		x.Add(x, power(rng.IntN(w)))
	case 3:
		x = num(rng.IntN(2*w + 2))
	default:
		for range w/32 + 1 {
			x.Add(x.Lsh(x, 32), big.NewInt(int64(rng.Uint32())))
		}
	}
	return wrap(x, w)
}

// samples returns all pairs of narrow numbers, or count pairs of wide ones.
func samples(rng *rand.Rand, w, count int) (all []operands) {
	if w <= 4 {
		for i := range 1 << (2 * w) {
			all = append(all, newOperands(w, num(i>>w), wrap(num(i), w)))
		}
		return all
	}
	for range count {
		all = append(all, newOperands(w, draw(rng, w), draw(rng, w)))
	}
	return all
}

// operatorLine applies op to a and b, given that sort 1 is a bit and sort 2 is w bits.
func operatorLine(op operator, id, w, a, b int) string {
	if op.apply == nil || op.form == formBoolean && w > 1 {
		return ""
	}
	sortID, args := 1, fmt.Sprint(a, b)
	if op.form == formUnary || op.form == formBinary {
		sortID = 2
	}
	if op.form.operands() == 1 {
		args = fmt.Sprint(a)
	}
	return fmt.Sprintf(" / %d %s %d %s %[2]s", id, op.keyword, sortID, args)
}

// allOperators has each operator once, under its own name, on lines 3 and 4.
func allOperators(t *testing.T, w int, first, second string, a, b int) *circuit {
	text := fmt.Sprintf("1 sort bitvec 1 / 2 sort bitvec %d / 3 %s / 4 %s", w, first, second)
	for i, op := range operators() {
		text += operatorLine(op, 5+i, w, a, b)
	}
	return mustRead(t, text).Netlist
}

func checkOperators(t *testing.T, n *circuit, s *netlist.Sim, o operands) {
	t.Helper()
	meanings := o.meanings()
	for _, op := range operators() {
		if op.apply != nil && meanings[op.keyword] == nil {
			t.Fatalf("%s has no reference", op.keyword)
		}
	}
	for keyword, meaning := range meanings {
		if o.w > 1 && (keyword == "iff" || keyword == "implies") {
			continue
		}
		bits := word(t, n, keyword)
		if got, want := get(s, bits), wrap(meaning, len(bits)); got.Cmp(want) != 0 {
			t.Fatalf("%s %v %v at width %d = %v, want %v", keyword, o.a, o.b, o.w, got, want)
		}
	}
}

func TestOperatorsAgainstBig(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, w := range []int{1, 2, 3, 4, 5, 7, 8, 12, 16, 31, 32, 33, 64, 65} {
		for _, signs := range [][2]int{{1, 1}, {-1, 1}, {1, -1}, {-1, -1}} {
			n := allOperators(t, w, "input 2 a", "input 2 b", 3*signs[0], 4*signs[1])
			s := newSim(t, n)
			for _, o := range samples(rng, w, 120) {
				for i, value := range []*big.Int{o.a, o.b} {
					if signs[i] < 0 {
						value = new(big.Int).Not(value)
					}
					set(s, word(t, n, "ab"[i:i+1]), value)
				}
				s.Eval()
				checkOperators(t, n, s, o)
			}
		}
	}
}

// Constant and equal operands take other paths, as gates fold.
func TestOperatorsThatFold(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, w := range []int{1, 3, 6, 16} {
		for _, o := range samples(rng, w, 30) {
			a, b := "constd 2 "+o.sa.String(), "consth 2 "+o.b.Text(16)
			for _, c := range []struct {
				first, second string
				secondID      int
				o             operands
				input         *big.Int
			}{
				{a, b, 4, o, nil},
				{"input 2 x", b, 4, o, o.a},
				{a, "input 2 x", 4, o, o.b},
				{"input 2 x", b, 3, newOperands(w, o.a, o.a), o.a},
			} {
				n := allOperators(t, w, c.first, c.second, 3, c.secondID)
				s := newSim(t, n)
				if c.input != nil {
					set(s, word(t, n, "x"), c.input)
				}
				s.Eval()
				checkOperators(t, n, s, c.o)
			}
		}
	}
}

func TestWiringAgainstBig(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 500 {
		w, added := 1+rng.IntN(70), rng.IntN(5)
		upper := rng.IntN(w)
		lower := rng.IntN(upper + 1)
		o, c := newOperands(w, draw(rng, w), draw(rng, w)), rng.IntN(2)
		n := mustRead(t, fmt.Sprintf("1 sort bitvec 1 / 2 sort bitvec %d / 3 sort bitvec %d / 4 sort bitvec %d / "+
			"5 sort bitvec %d / 6 input 2 a / 7 input 2 b / 8 input 1 c / 9 uext 3 6 %d uext / 10 sext 3 -6 %[5]d sext / "+
			"11 slice 4 6 %d %d slice / 12 concat 5 6 -7 concat / 13 ite 2 -8 6 7 ite / 14 zero 2 zero / 15 one 2 one / "+
			"16 ones 2 ones / 17 const 2 %s const / 18 constd 2 %v constd / 19 consth 2 00%X consth",
			w, w+added, upper-lower+1, 2*w, added, upper, lower, fmt.Sprintf("%0*b", w, o.a), o.a, o.a)).Netlist
		s := newSim(t, n)
		set(s, word(t, n, "a"), o.a)
		set(s, word(t, n, "b"), o.b)
		set(s, word(t, n, "c"), num(c))
		s.Eval()
		for name, want := range map[string]*big.Int{
			"uext":   o.a,
			"sext":   wrap(new(big.Int).Not(o.sa), w+added),
			"slice":  wrap(new(big.Int).Rsh(o.a, uint(lower)), upper-lower+1),
			"concat": new(big.Int).Or(new(big.Int).Lsh(o.a, uint(w)), wrap(new(big.Int).Not(o.b), w)),
			"ite":    []*big.Int{o.a, o.b}[c],
			"zero":   num(0), "one": num(1), "ones": wrap(num(-1), w),
			"const": o.a, "constd": o.a, "consth": o.a,
		} {
			if got := get(s, word(t, n, name)); got.Cmp(want) != 0 {
				t.Fatalf("%s of %v and %v at width %d = %v, want %v", name, o.a, o.b, w, got, want)
			}
		}
	}
}

// The size limit holds only if no operator builds more than it announces.
func TestGateBounds(t *testing.T) {
	for _, op := range operators() {
		for _, w := range []int{1, 2, 3, 5, 8, 13, 32, 65} {
			line := operatorLine(op, 5, w, 3, 4)
			if line == "" {
				continue
			}
			n := mustRead(t, fmt.Sprintf("1 sort bitvec 1 / 2 sort bitvec %d / 3 input 2 / 4 input 2%s", w, line)).Netlist
			if bound := int64(w) * op.gates(int64(w)); int64(n.NumGates()) > bound {
				t.Errorf("%s at width %d has %d gates, past its bound of %d", op.keyword, w, n.NumGates(), bound)
			}
		}
	}
}
