package netlist

// MayRise returns a literal that holds whenever a < b: some bit is 0 in a and 1 in b, and
// the bit above it, if there is one, is the same in both. That is so of the highest bit in
// which they differ.
//
// It never holds if b is a or a - 1, and a solver sees that bit by bit, where refuting
// Less takes reasoning along the whole word.
func (n *Netlist) MayRise(a, b Vec) Lit {
	some, sameAbove := False, True
	for i := len(a) - 1; i >= 0; i-- {
		some = n.Or(some, n.And(sameAbove, n.And(a[i].Not(), b[i])))
		sameAbove = n.Xor(a[i], b[i]).Not()
	}
	return some
}
