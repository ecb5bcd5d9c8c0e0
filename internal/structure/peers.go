package structure

import (
	"math/bits"
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// meeting says which bits of two registers have met in the logic below a gate.
// Bits are counted modulo 64.
type meeting struct {
	pair [2]int32
	bits [2]uint64
}

func (m meeting) count() int { return min(bits.OnesCount64(m.bits[0]), bits.OnesCount64(m.bits[1])) }

// findPeers pairs the registers whose bits meet one by one, with the results then
// gathered in one gate. Comparators and subtractors do that; bitwise logic and
// multiplexers do not. A bit of "register + 1" counts as the highest that it reads.
func (s *comparisons) findPeers() {
	at := make([]int32, len(s.facts)) // for each variable, its index in meetings
	meetings := []meeting{{}}
	for v := range netlist.Var(len(s.facts)) {
		if !s.isGate(v) || s.facts[v].register != none {
			continue
		}
		a, b := s.Operands(v)
		x, y := s.facts[a.Var()], s.facts[b.Var()]
		i, j := at[a.Var()], at[b.Var()]
		var m meeting
		switch {
		case x.register != none && y.register != none:
			if x.register > y.register {
				x, y = y, x
			}
			m = meeting{[2]int32{x.register, y.register}, [2]uint64{1 << (s.top(x.function) & 63), 1 << (s.top(y.function) & 63)}}
		case i != 0 && j != 0 && meetings[i].pair == meetings[j].pair:
			m = meetings[i]
			m.bits[0] |= meetings[j].bits[0]
			m.bits[1] |= meetings[j].bits[1]
			s.pair(m)
		case meetings[i].count() >= meetings[j].count():
			at[v] = i
			continue
		default:
			at[v] = j
			continue
		}
		at[v], meetings = int32(len(meetings)), append(meetings, m)
	}
	for r := range s.registers {
		slices.Sort(s.registers[r].Peers)
	}
}

// pair makes peers of two registers if most bits of the narrower have met.
func (s *comparisons) pair(m meeting) {
	a, b := &s.registers[m.pair[0]], &s.registers[m.pair[1]]
	if 2*m.count() > min(a.Width(), b.Width(), 64) && max(len(a.Peers), len(b.Peers)) < maxConstants &&
		!slices.Contains(a.Peers, int(m.pair[1])) {
		a.Peers, b.Peers = append(a.Peers, int(m.pair[1])), append(b.Peers, int(m.pair[0]))
	}
}
