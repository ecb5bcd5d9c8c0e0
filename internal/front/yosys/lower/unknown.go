package lower

import (
	"github.com/headway-hw/headway/internal/front/assertion"
	"github.com/headway-hw/headway/netlist"
)

// unknown is a net that is set while a value may be an x or a z.
type unknown struct{ net, of lit }

// identical returns a === b. An x is some value, but only what may be an x can match one that is written out.
func (in *instance) identical(a, b vec) lit {
	isX := func(l lit) bool { x := in.leaf(l); return x != nil && x.kind == free }
	same := one
	for i := range a {
		value, written := a[i], b[i]
		if isX(value) {
			value, written = written, value
		}
		if !isX(written) {
			same = in.And(same, in.Xor(value, written).Not())
			continue
		}
		u := unknown{in.nets(1, true)[0], value}
		in.unknowns = append(in.unknowns, u)
		same = in.And(same, in.And(u.net, written))
	}
	return same
}

// shadows adds the gates and registers that follow an x through the circuit, as a simulator does.
type shadows struct {
	*circuit
	memo  map[netlist.Var]lit
	depth int
}

// followUnknowns drives the nets that identical has made. Each other net has its one driver.
func (c *circuit) followUnknowns() {
	s := shadows{circuit: c, memo: map[netlist.Var]lit{0: zero}}
	for name, bits := range c.probes {
		for i := 0; assertion.IsPast(name) && i < len(bits); i++ {
			s.memo[bits[i].Var()] = one
		}
	}
	for _, u := range c.unknowns {
		s.memo[u.net.Var()] = zero
	}
	for _, u := range c.unknowns {
		shadow := s.of(u.of)
		c.leaf(u.net).driver = shadow
	}
}

// of returns when l is an x.
func (s shadows) of(l lit) lit {
	v := l.Var()
	if known, found := s.memo[v]; found {
		return known
	}
	// What lies too deep to follow may be an x.
	if s.poll(0); s.depth == anyDepth {
		return one
	}
	s.depth++
	x := s.leaf(l)
	switch {
	case x == nil:
		a, b := s.Operands(v)
		xa, xb := s.of(a), s.of(b)
		s.memo[v] = s.Or(s.And(xa, s.Or(xb, b)), s.And(xb, a))
	case x.kind == fetched:
		s.needs(s.fetches[x.index].declared, netted) // it is all done again
		s.memo[v] = one
	case x.kind == stored:
		r := s.registers[x.index]
		twin := s.newRegister()
		twin.init, s.memo[v] = zero.NotIf(r.init == none && !r.chosen), twin.stored
		for _, w := range r.writes {
			twin.writes = append(twin.writes, write{edge: w.edge, data: s.of(w.data), holds: w.holds})
		}
		shows := s.of(r.shown)
		if len(r.forces) > 0 {
			twin.forces = []force{{one, shows}}
		}
		s.wire(twin)
	case x.kind == net || x.kind == shown:
		driver := x.driver
		shadow := s.nets(1, true)[0]
		s.memo[v] = shadow
		s.drive(shadow, s.of(driver))
	default:
		s.memo[v] = zero.NotIf(x.kind == free)
	}
	return s.memo[v]
}
