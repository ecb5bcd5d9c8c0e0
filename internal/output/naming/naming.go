// Package naming speaks of a design's bits as its designer does.
//
// A file has names for some literals only. Yosys turns s_eventually into nameless latches, and
// gives the name of a register with an asynchronous reset to a gate behind the latch. This package
// finds those monitors (monitor.go), writes a literal as an expression over the names around it
// (signal.go), and with both states a claim and its assumptions (describe.go).
//
// No verdict rests on it, but what it says is true of the file: a monitor counts only if its gates
// match and nothing else reads it, and a comparison only if a solver finds it equal to the gates.
package naming

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/netlist"
)

// Names names the literals of one design. It does its work on first use, and goroutines may share it.
type Names struct {
	d *design.Design
	n *netlist.Netlist

	// direct has the best name of each variable that has one.
	direct func() []place
	// wrapped has the name of each other latch that stands behind a reset or a first value.
	wrapped  func() map[netlist.Var]place
	monitors func() *monitors
}

// place is a bit of a word. Word counts from 1, so that the zero place is none.
type place struct{ word, bit int32 }

// Of returns the names of d.
func Of(d *design.Design) *Names {
	m := &Names{d: d, n: d.Netlist}
	m.direct, m.wrapped, m.monitors = sync.OnceValue(m.findDirect), sync.OnceValue(m.findWrapped), sync.OnceValue(m.findMonitors)
	return m
}

func (m *Names) word(p place) netlist.Word { return m.n.Words()[p.word-1] }

// madeUp reports whether a tool has made the name, for a part of a check or for itself.
func madeUp(name string) bool {
	ends := func(suffix string) bool { return strings.HasSuffix(name, suffix) }
	return strings.HasPrefix(name, "$") || strings.HasPrefix(name, "_witness_.") ||
		slices.ContainsFunc([]string{".live_trig", ".live_goal", ".fair_trig", ".fair_goal"}, ends)
}

// better reports whether a is a better name for a bit than b: one bit before a select, then nearer to
// the top, then the wider, which is the whole of which the other is a slice, and then the shorter.
func better(a, b netlist.Word) bool {
	return cmp.Or(min(len(a.Bits), 2)-min(len(b.Bits), 2), depth(a)-depth(b),
		len(b.Bits)-len(a.Bits), len(a.Name)-len(b.Name)) < 0
}

func depth(w netlist.Word) int { return strings.Count(w.Name, ".") }

// eachBit visits the bits of the words that a user can type.
func (m *Names) eachBit(visit func(netlist.Word, place, netlist.Lit)) {
	for i, w := range m.n.Words() {
		if madeUp(w.Name) || len(m.n.Lookup(w.Name)) != 1 || !m.d.Source.Shape(w.Name).Fits(len(w.Bits)) || m.isEnable(w) {
			continue
		}
		for bit, l := range w.Bits {
			if l != netlist.Missing && l.Var() != 0 {
				visit(w, place{int32(i + 1), int32(bit)}, l)
			}
		}
	}
}

// isEnable reports whether w may be the wire that Yosys leaves behind for the condition of a labelled check.
func (m *Names) isEnable(w netlist.Word) bool {
	return m.d.Source.Top == "" && len(w.Bits) == 1 && w.Bits[0] != netlist.Missing && strings.HasSuffix(w.Name, "_EN") &&
		strings.ToUpper(w.Name) != w.Name && m.n.Kind(w.Bits[0].Var()) == netlist.KindAnd
}

func (m *Names) findDirect() []place {
	places := make([]place, m.n.NumVars())
	m.eachBit(func(w netlist.Word, p place, l netlist.Lit) {
		old := places[l.Var()]
		if old.word != 0 && m.n.Kind(l.Var()) == netlist.KindInput && depth(w) != depth(m.word(old)) {
			if depth(w) < depth(m.word(old)) { // An input goes by its port, even if that takes a select.
				places[l.Var()] = p
			}
		} else if old.word == 0 || better(w, m.word(old)) {
			places[l.Var()] = p
		}
	})
	return places
}

func (m *Names) findWrapped() map[netlist.Var]place {
	places, direct := map[netlist.Var]place{}, m.direct()
	m.eachBit(func(w netlist.Word, p place, l netlist.Lit) {
		if l = goal.LatchBehind(m.n, l); l == netlist.Missing || direct[l.Var()].word != 0 {
			return
		}
		if old, ok := places[l.Var()]; !ok || better(w, m.word(old)) {
			places[l.Var()] = p
		}
	})
	return places
}

// spell returns the text of the bit at p.
func (m *Names) spell(p place) string {
	w := m.word(p)
	if len(w.Bits) == 1 {
		return expr.Quote(w.Name)
	}
	selects := expr.Symbol{Width: len(w.Bits), Offset: w.Offset, Shape: m.d.Source.Shape(w.Name)}.Selects(int(p.bit), int(p.bit))[0]
	if len(m.n.Lookup(w.Name+selects)) > 0 { // which is another signal
		selects = " " + selects
	}
	return expr.Quote(w.Name) + selects
}

// Register returns the word that names the latch or input v, and its bit there. That of a latch behind an
// asynchronous reset has the gates which show the latch outside the reset.
func (m *Names) Register(v netlist.Var) (w netlist.Word, bit int, ok bool) {
	p := m.direct()[v]
	if p.word == 0 && m.n.Kind(v) == netlist.KindLatch {
		p = m.wrapped()[v]
	}
	if p.word == 0 {
		return w, 0, false
	}
	return m.word(p), int(p.bit), true
}

// position returns the name that an expression has for any input or latch.
func (m *Names) position(v netlist.Var) string {
	if name, ok := m.d.PositionName(v); ok {
		return name
	}
	return "(a bit that is read from an array)"
}
