package abstract

import (
	"strings"

	"github.com/headway-hw/headway/internal/engine/ic3"
	"github.com/headway-hw/headway/netlist"
)

// deep shows that some steps cannot be reached, by IC3 on the latches themselves. Unlike
// the [blocker] it is exact, and unlike that it may end up counting.
type deep struct {
	*search
	// mirror is the unrolling of two steps as a circuit: the first step's latches are its
	// latches, and the inputs of both steps are its inputs.
	mirror *netlist.Netlist
	copies []netlist.Lit // by variable of the unrolling
	// atoms names each latch of mirror, by position.
	atoms  []atom
	engine *ic3.Engine
}

func (s *search) newDeep() *deep {
	t, d := s.steps, &deep{search: s, mirror: netlist.New()}
	latches := map[netlist.Var]netlist.Lit{}
	for _, l := range s.n.Latches {
		latches[t.now.Lit(l.Lit).Var()] = d.mirror.AddLatch("")
	}
	d.copies = make([]netlist.Lit, 1, t.out.NumVars())
	d.catchUp(latches)
	for i, l := range s.n.Latches {
		next, init := d.at(t.after.Lit(l.Lit)), d.at(t.now.Lit(l.Init))
		d.mirror.Latches[i].Next, d.mirror.Latches[i].Init = next, init
	}
	d.atoms = make([]atom, len(s.n.Latches))
	for _, w := range s.options.Registers {
		for b, l := range w.Bits {
			if s.n.Kind(l.Var()) == netlist.KindLatch {
				d.atoms[s.n.Position(l.Var())] = atom{name: w.BitNames[b], lit: l, about: w.bit(b)}
			}
		}
	}
	var constraints []netlist.Lit
	for _, l := range s.granted() {
		constraints = append(constraints, d.at(t.now.Lit(l)))
	}
	d.engine = ic3.New(d.mirror, constraints, s.options.Solver)
	return d
}

// catchUp copies what the unrolling has gained.
func (d *deep) catchUp(latches map[netlist.Var]netlist.Lit) {
	out := d.steps.out
	for v := netlist.Var(len(d.copies)); int(v) < out.NumVars(); v++ {
		copied, isLatch := latches[v]
		if out.Kind(v) == netlist.KindAnd {
			a, b := out.Operands(v)
			copied = d.mirror.And(d.at(a), d.at(b))
		} else if !isLatch {
			copied = d.mirror.AddInput("")
		}
		d.copies = append(d.copies, copied)
	}
}

func (d *deep) at(l netlist.Lit) netlist.Lit {
	if int(l.Var()) >= len(d.copies) {
		d.catchUp(nil)
	}
	return d.copies[l.Var()].NotIf(l.Negated())
}

func (d *deep) grant(l netlist.Lit) { d.engine.Grant(d.at(d.steps.now.Lit(l))) }

// unreachable is like [blocker.unreachable].
func (d *deep) unreachable(where []netlist.Lit, queries int) (lemmas []lemma) {
	status := d.engine.Check(d.ctx, d.at(d.steps.out.All(where...)), queries)
	if status == ic3.Unknown {
		d.queries += queries
	}
	if status != ic3.Safe {
		return nil
	}
	for _, clause := range d.engine.Invariant() {
		var l lemma
		holds, names := netlist.False, []string{}
		for _, literal := range clause {
			a := d.atoms[d.mirror.Position(literal.Var())]
			if a.name == "" {
				return nil // a latch in no register cannot be spoken of
			}
			if literal.Negated() != a.lit.Negated() {
				a.name, a.lit = negate(a.name), a.lit.Not()
			}
			holds, names, l.about = d.n.Or(holds, a.lit), append(names, a.name), addTerm(l.about, a.about)
		}
		if len(names) == 0 {
			names = []string{"0"}
		}
		l.Term = Term{strings.Join(names, " || "), netlist.Vec{holds}}
		lemmas = append(lemmas, l)
	}
	return lemmas
}
