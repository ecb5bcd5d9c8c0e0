package structure

import (
	"cmp"
	"context"
	"math/big"
	"math/bits"
	"slices"

	"github.com/headway-hw/headway/netlist"
)

const (
	// maxConstants bounds Equals, Bounds and Peers.
	maxConstants = 24
	// maxCompared is the width of the widest register whose comparisons are read.
	maxCompared = 256
	// maxTree bounds the gates visited in one and-tree.
	maxTree = 300
)

// fact is what is known of one variable.
type fact struct {
	// register is the one register of several bits on which it depends, or none.
	register int32
	function function
	// leaves counts, up to 2, the parts of its and-tree that have a register.
	leaves uint8
	// root says that it is used other than as part of a wider and-tree.
	root bool
}

// comparisons reads the comparisons with constants out of a circuit.
type comparisons struct {
	*circuit
	*diagrams
	registers []Register
	facts     []fact
	noted     map[part]bool
	work      int
	stack     []netlist.Lit
	parts     []part
}

// part is a condition on one register.
type part struct {
	register int32
	function function
}

// findComparisons sets Equals, Bounds and Peers.
func findComparisons(ctx context.Context, c *circuit, registers []Register) {
	if !slices.ContainsFunc(registers, func(r Register) bool { return r.Width() > 1 }) {
		return
	}
	s := &comparisons{
		circuit: c, diagrams: newDiagrams(c.NumGates()), registers: registers,
		facts: make([]fact, c.NumVars()), noted: map[part]bool{}, work: 1<<16 + 8*c.NumGates(),
	}
	s.describe()
	s.markRoots()
	for v := range netlist.Var(c.NumVars()) {
		if v%4096 == 0 && ctx.Err() != nil {
			break
		}
		if c.isGate(v) {
			s.inspect(v)
		}
	}
	for i := range registers {
		slices.SortFunc(registers[i].Equals, (*big.Int).Cmp)
		slices.SortFunc(registers[i].Bounds, (*big.Int).Cmp)
	}
	s.findPeers()
}

func (s *comparisons) of(l netlist.Lit) function {
	return s.facts[l.Var()].function ^ function(l&1)
}

// describe finds the function of each gate that depends on one register.
func (s *comparisons) describe() {
	for v := range s.facts {
		s.facts[v] = fact{register: none}
	}
	for r := range s.registers {
		if word := s.registers[r].Bits(); len(word) > 1 && len(word) <= maxCompared {
			for i, l := range word {
				f := &s.facts[l.Var()]
				f.register, f.function, f.leaves = int32(r), s.choose(int16(i), never, always)^function(l&1), 1
			}
		}
	}
	masks := s.countMasks()
	for v := range netlist.Var(len(s.facts)) {
		f := &s.facts[v]
		l := s.state[v]
		if s.isGate(v) {
			l = s.masked(v, masks)
		}
		if l != netlist.False {
			f.register, f.function, f.leaves = s.facts[l.Var()].register, s.of(l), s.facts[l.Var()].leaves
		} else if s.isGate(v) {
			a, b := s.Operands(v)
			if r := s.facts[a.Var()].register; r != none && r == s.facts[b.Var()].register {
				f.register, f.function, f.leaves = r, s.and(s.of(a), s.of(b)), 2
			} else {
				f.leaves = min(s.leaves(a)+s.leaves(b), 2)
			}
		}
	}
}

// countMasks counts, for each literal, the bits of registers that it is joined with.
func (s *comparisons) countMasks() []int32 {
	masks, isBit := make([]int32, 2*len(s.facts)), make([]bool, len(s.facts))
	for v := range netlist.Var(len(s.facts)) {
		if s.Kind(v) != netlist.KindAnd {
			isBit[v] = s.facts[v].register != none
			continue
		}
		a, b := s.Operands(v)
		if isBit[a.Var()] {
			masks[b]++
		}
		if isBit[b.Var()] {
			masks[a]++
		}
		isBit[v] = isBit[a.Var()] != isBit[b.Var()]
	}
	return masks
}

// masked returns the bit that the gate v lets through, if its other operand masks
// much of a register, or else False. After "if (rst) r = 0", the comparisons of a
// blocking block read such gates in place of r.
func (s *comparisons) masked(v netlist.Var, masks []int32) netlist.Lit {
	bit, mask := s.Operands(v)
	for range 2 {
		if f := s.facts[bit.Var()]; f.leaves == 1 && f.register != none && f.register != s.facts[mask.Var()].register &&
			masks[mask] > max(masks[bit], int32(s.registers[f.register].Width()/2)) {
			return bit
		}
		bit, mask = mask, bit
	}
	return netlist.False
}

func (s *comparisons) leaves(l netlist.Lit) uint8 {
	if f := s.facts[l.Var()]; f.register != none || !l.Negated() {
		return f.leaves
	}
	return 0
}

func (s *comparisons) markRoots() {
	for _, latch := range s.Latches {
		s.facts[latch.Next.Var()].root = true
	}
	for _, l := range s.outputs {
		s.facts[l.Var()].root = true
	}
	for v := range netlist.Var(len(s.facts)) {
		f := s.facts[v]
		if s.sinks[v] == none || s.Kind(v) != netlist.KindAnd {
			continue
		}
		// A comparison that only grows into a longer one is no root.
		grows := f.register != none && (s.isSimple(f.function) || s.isSlice(f.register, f.function)) &&
			!s.isOwnData(f.register, s.sinks[v])
		a, b := s.Operands(v)
		for _, l := range [2]netlist.Lit{a, b} {
			switch operand := &s.facts[l.Var()]; {
			case f.register != none && operand.register != f.register: // a mask
				operand.root = true
			case !grows && (l.Negated() || f.register != none && !s.isSlice(f.register, s.of(l))):
				operand.root = true
			}
		}
	}
}

// isSlice reports whether f ignores the register's most significant bit.
func (s *comparisons) isSlice(register int32, f function) bool {
	return int(s.top(f)) < s.registers[register].Width()-1
}

// isOwnData reports whether a gate that feeds sink computes one bit of the
// register's own next value, as the sums of a counter do.
func (s *comparisons) isOwnData(register, sink int32) bool {
	const widestState = 4
	return sink >= 0 && s.facts[s.Latches[sink].Lit.Var()].register == register && s.registers[register].Width() > widestState
}

// inspect notes the comparisons that end in the gate v.
func (s *comparisons) inspect(v netlist.Var) {
	f := s.facts[v]
	if !f.root || f.leaves < 2 {
		return
	}
	s.parts, s.stack = s.parts[:0], append(s.stack[:0], v.Lit())
	for visits := 0; len(s.stack) > 0; visits++ {
		if s.work--; visits == maxTree || s.work < 0 && visits > 0 {
			return
		}
		l := s.stack[len(s.stack)-1]
		s.stack = s.stack[:len(s.stack)-1]
		if r := s.facts[l.Var()].register; r != none {
			s.parts = append(s.parts, part{r, s.of(l)})
		} else if s.leaves(l) > 0 {
			a, b := s.Operands(l.Var())
			s.stack = append(s.stack, a, b)
		}
	}
	slices.SortFunc(s.parts, func(a, b part) int {
		return cmp.Or(int(a.register-b.register), int(s.top(a.function)-s.top(b.function)))
	})
	for rest := s.parts; len(rest) > 0; {
		whole := part{rest[0].register, always}
		for ; len(rest) > 0 && rest[0].register == whole.register; rest = rest[1:] {
			whole.function = s.and(whole.function, rest[0].function)
		}
		if !s.isOwnData(whole.register, s.sinks[v]) {
			s.note(whole, s.sinks[v])
		}
	}
}

// note adds the constants of p to its register, if p is a comparison.
func (s *comparisons) note(p part, sink int32) {
	n := s.nodes[p.function/2]
	slice := s.isSlice(p.register, p.function)
	// One bit is no comparison, nor is the top of a narrow field.
	if p.function &^= 1; !s.isSimple(p.function) || n.low <= always && n.high <= always || slice && n.bit < 2 || s.noted[p] {
		return
	}
	edges := s.edges(nil, p.function, new(big.Int))
	one := big.NewInt(1)
	end := new(big.Int).Lsh(one, uint(n.bit)+1)
	adjacent := func(a, b *big.Int) bool { return new(big.Int).Add(a, one).Cmp(b) == 0 }
	first, last := edges[0], edges[len(edges)-1]
	if slice && (len(edges) > 2 || isCarry(first) && isCarry(last) || sink >= 0 && s.facts[s.Latches[sink].Lit.Var()].register == p.register) {
		return
	}
	s.noted[p] = true
	if isArithmetic(edges, int(n.bit)+1) {
		return
	}
	r := &s.registers[p.register]
	for i := 0; i < len(edges); i++ {
		switch k := edges[i]; {
		case i+1 < len(edges) && adjacent(k, edges[i+1]):
			r.Equals = include(r.Equals, k)
			if i+2 == len(edges) || !adjacent(edges[i+1], edges[i+2]) {
				i++
			}
		case k.Cmp(one) == 0:
			r.Equals = include(r.Equals, new(big.Int))
		case len(edges) > 1 && n.bit >= 6 && besideTopCarry(k, int(n.bit)-2):
		case !adjacent(k, end):
			r.Bounds = include(r.Bounds, k)
		case len(edges) == 1: // beside other edges, this is where a sum wraps
			r.Equals = include(r.Equals, k)
		}
	}
}

// isArithmetic reports whether edges are those of the top bit of a register plus or
// minus 1, or of a code of the top few bits of a wide one.
func isArithmetic(edges []*big.Int, width int) bool {
	const few = 5
	if len(edges) == 2 && width > 2 {
		gap := new(big.Int).Sub(edges[1], edges[0])
		if gap.BitLen() == width && int(gap.TrailingZeroBits()) == width-1 && isCarry(edges[1]) {
			return true
		}
	}
	return width > 2*few && len(edges) > 2 &&
		!slices.ContainsFunc(edges, func(k *big.Int) bool { return int(k.TrailingZeroBits()) < width-few })
}

// besideTopCarry reports whether k is next to a multiple of 2^bit, where the top bits
// of a register plus or minus 1 change.
func besideTopCarry(k *big.Int, bit int) bool {
	for i := 2; i < bit; i++ {
		if k.Bit(i) != k.Bit(1) {
			return false
		}
	}
	return k.Bit(0) == 1
}

// isCarry reports whether k is within 1 of a power of two, where the carries and
// sums of a counter change.
func isCarry(k *big.Int) bool {
	ones := 0
	for _, w := range k.Bits() {
		ones += bits.OnesCount(uint(w))
	}
	return ones == 1 || ones == k.BitLen() || ones == 2 && k.Bit(0) == 1
}

func include(list []*big.Int, k *big.Int) []*big.Int {
	if len(list) == maxConstants || slices.ContainsFunc(list, func(x *big.Int) bool { return x.Cmp(k) == 0 }) {
		return list
	}
	return append(list, k)
}
