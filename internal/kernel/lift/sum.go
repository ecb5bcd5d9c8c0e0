package lift

import "github.com/headway-hw/headway/netlist"

// Addend is an unsigned part of a sum, in two steps. A count of ones has one for each bit.
type Addend struct {
	Now, Next netlist.Vec
	Negative  bool
}

// Changes returns the literal for "the sum, cut to that width, differs between the two steps".
//
// It adds up what each addend gains. Where items only move, each partial sum is -1, 0 or 1, and a
// solver sees that addend by addend. To compare the two sums it would try all their values.
func Changes(n *netlist.Netlist, width int, addends []Addend) netlist.Lit {
	gains := func(gain, now, next netlist.Vec) netlist.Vec {
		return n.Add(gain, n.Sub(next.Extend(width, netlist.False), now.Extend(width, netlist.False)))
	}
	ofWords, ofBits := make(netlist.Vec, width), make(netlist.Vec, width)
	var lost, won []netlist.Lit
	for _, a := range addends {
		if a.Negative {
			a.Now, a.Next = a.Next, a.Now
		}
		if len(a.Now) == 1 {
			lost, won = append(lost, a.Now[0]), append(won, a.Next[0])
		} else {
			ofWords = gains(ofWords, a.Now, a.Next)
		}
	}
	// A bit that only shifts is both lost and won.
	lost, won = without(lost, won), without(won, lost)
	for i := range lost {
		ofBits = gains(ofBits, lost[i:i+1], won[i:i+1])
	}
	return n.Any(n.Add(ofWords, ofBits)...)
}

// without returns list less one occurrence of a literal for each in others.
func without(list, others []netlist.Lit) (rest []netlist.Lit) {
	count := map[netlist.Lit]int{}
	for _, l := range others {
		count[l]++
	}
	for _, l := range list {
		if count[l]--; count[l] < 0 {
			rest = append(rest, l)
		}
	}
	return rest
}
