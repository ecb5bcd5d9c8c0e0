package sat

import (
	"math/rand/v2"
	"slices"
)

// circuit builds gates in a solver, and keeps every clause for an oracle.
type circuit struct {
	s       *solver
	rng     *rand.Rand
	clauses [][]Lit
}

func newCircuit(seed uint64) *circuit {
	return &circuit{s: New().(*solver), rng: rand.New(rand.NewPCG(seed, 2))}
}

func (c *circuit) add(lits ...Lit) {
	c.clauses = append(c.clauses, slices.Clone(lits))
	c.s.AddClause(lits...)
}

// define adds a clause to the definition of its first literal's variable.
func (c *circuit) define(lits ...Lit) {
	c.clauses = append(c.clauses, slices.Clone(lits))
	c.s.Define(lits[0].Var(), lits...)
}

func (c *circuit) word(width int) []Lit {
	w := make([]Lit, width)
	for i := range w {
		w[i] = c.s.NewVar().Lit()
	}
	return w
}

func (c *circuit) pick(from []Lit) Lit {
	return from[c.rng.IntN(len(from))].NotIf(c.rng.IntN(2) == 0)
}

func (c *circuit) and(in ...Lit) Lit {
	out := c.s.NewVar().Lit()
	long := []Lit{out}
	for _, l := range in {
		c.define(out.Not(), l)
		long = append(long, l.Not())
	}
	c.define(long...)
	return out
}

func (c *circuit) ite(cond, a, b Lit) Lit {
	out := c.s.NewVar().Lit()
	c.define(out, cond.Not(), a.Not())
	c.define(out.Not(), cond.Not(), a)
	c.define(out, cond, b.Not())
	c.define(out.Not(), cond, b)
	return out
}

func (c *circuit) xor(a, b Lit) Lit { return c.ite(a, b.Not(), b) }

func (c *circuit) sum(a, b []Lit) []Lit {
	out, carry := make([]Lit, len(a)), c.and().Not()
	for i := range a {
		differ := c.xor(a[i], b[i])
		out[i], carry = c.xor(differ, carry), c.ite(differ, carry, a[i])
	}
	return out
}

func (c *circuit) product(a, b []Lit) []Lit {
	out := slices.Repeat([]Lit{c.and().Not()}, len(a))
	for i := range a {
		row := make([]Lit, len(a)-i)
		for j := range row {
			row[j] = c.and(a[i], b[j])
		}
		copy(out[i:], c.sum(out[i:], row))
	}
	return out
}

func (c *circuit) less(a, b []Lit) Lit {
	out := c.and().Not()
	for i := range a {
		out = c.ite(c.xor(a[i], b[i]), b[i], out)
	}
	return out
}

func (c *circuit) equal(a, b []Lit) Lit {
	same := make([]Lit, len(a))
	for i := range a {
		same[i] = c.xor(a[i], b[i]).Not()
	}
	return c.and(same...)
}

// logic returns n random gates over the inputs and each other.
func (c *circuit) logic(inputs []Lit, n int) []Lit {
	all := slices.Clone(inputs)
	for range n {
		a, b := c.pick(all), c.pick(all)
		switch c.rng.IntN(4) {
		case 0:
			all = append(all, c.xor(a, b))
		case 1:
			all = append(all, c.ite(c.pick(all), a, b))
		default:
			all = append(all, c.and(a, b))
		}
	}
	return all[len(inputs):]
}

// The hard problems. Each returns the assumptions of its query.

func random3SAT(c *circuit, n int) []Lit {
	vars := c.word(n)
	for range n * 426 / 100 {
		c.add(c.pick(vars), c.pick(vars), c.pick(vars))
	}
	return nil
}

// productMiter asks for a*b != b*a.
func productMiter(c *circuit, width int) []Lit {
	a, b := c.word(width), c.word(width)
	return []Lit{c.equal(c.product(a, b), c.product(b, a)).Not()}
}

// sumMiter asks for (a+b)+d < a+(b+d).
func sumMiter(c *circuit, width int) []Lit {
	a, b, d := c.word(width), c.word(width), c.word(width)
	return []Lit{c.less(c.sum(c.sum(a, b), d), c.sum(a, c.sum(b, d)))}
}

// monotoneMiter asks for a < b and b+d < a+d, though b+d does not overflow.
func monotoneMiter(c *circuit, width int) []Lit {
	a, b, d := c.word(width), c.word(width), c.word(width)
	bd := c.sum(b, d)
	return []Lit{c.less(a, b), c.less(bd, b).Not(), c.less(bd, c.sum(a, d))}
}

// unrolling asks a random machine with a narrow input to reach a random state in
// that many steps.
func unrolling(c *circuit, steps int) []Lit {
	state, seed := c.word(40), c.rng.Uint64()
	for _, l := range state {
		c.add(l.Not())
	}
	for range steps {
		c.rng = rand.New(rand.NewPCG(seed, 3))
		gates := c.logic(slices.Concat(state, c.word(4)), 120)
		next := make([]Lit, len(state))
		for i := range next {
			next[i] = c.xor(state[(i+1)%len(state)], c.pick(gates))
		}
		state = next
	}
	for i := range state {
		state[i] = c.pick(state[i : i+1])
	}
	return state
}

// stream makes queries as IC3 does: a temporary clause behind a switch, a frame
// of lemmas, some of the latches, and some of their next-state functions.
type stream struct {
	*circuit
	latches, next []Lit
	frame         Lit
	temporary     []Lit // the clause behind the last switch
	lits          []Lit
}

// newStream adds that many gates over the same latches that no query needs.
func newStream(unrelated int) *stream {
	st := &stream{circuit: newCircuit(1)}
	st.latches = st.word(100)
	st.next = st.logic(st.latches, 3000)[2900:]
	st.frame = st.s.NewVar().Lit()
	for range 200 {
		st.define(st.frame.Not(), st.pick(st.latches), st.pick(st.latches), st.pick(st.latches), st.pick(st.latches))
	}
	rng := st.rng
	st.rng = rand.New(rand.NewPCG(2, 2))
	st.logic(st.latches, unrelated)
	st.rng = rng
	return st
}

// open returns the assumptions of the next query, a new switch first.
func (st *stream) open() []Lit {
	v := st.s.NewVar()
	st.temporary = append(st.temporary[:0], v.Lit().Not())
	for range 6 {
		st.temporary = append(st.temporary, st.pick(st.latches))
	}
	st.s.Define(v, st.temporary...)
	st.lits = append(st.lits[:0], v.Lit(), st.frame)
	first := st.rng.IntN(len(st.latches) - 20)
	for i := range 20 {
		st.lits = append(st.lits, st.pick(st.latches[first+i:][:1]))
	}
	for range 6 {
		st.lits = append(st.lits, st.pick(st.next))
	}
	return st.lits
}
