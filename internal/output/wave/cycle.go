package wave

import (
	"regexp"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/netlist"
)

// States returns the signals that the relation of c reads, and their values in each
// state of c.
func States(c hang.Cycle) (signals []string, states []result.State, err error) {
	words := readBy(c[0])
	for _, w := range words {
		signals = append(signals, w.Name)
	}
	for _, h := range c {
		state := result.State{Step: len(h.Trace.Inputs) - 1, Values: cert.Node{}}
		err := h.Replay(func(step int, design, _ *netlist.Sim) error {
			for i := 0; step == state.Step && i < len(words); i++ {
				p := newProbe(words[i].Bits)
				p.sample(design)
				state.Values[words[i].Name] = shown(p.digits, h.Goal.Shape(words[i].Name).Signed)
			}
			return nil
		})
		if err != nil {
			return nil, nil, err
		}
		states = append(states, state)
	}
	return signals, states, nil
}

// copyName matches a name in either copy, with any selects.
var copyName = regexp.MustCompile(`\b[ab]\.(?:\\(\S+)|((?:[\w$.]|\[-?\d+\])+))`)

// readBy returns the words that the relation names, in its order. Where it names
// something else, such as a latch by its position, the words in its logic follow.
func readBy(h *hang.Hang) (words []netlist.Word) {
	add := func(w netlist.Word) {
		if !slices.ContainsFunc(words, func(other netlist.Word) bool { return other.Name == w.Name }) {
			words = append(words, w)
		}
	}
	n, complete := h.Goal.Design.Netlist, true
	for _, match := range copyName.FindAllStringSubmatch(h.Goal.Claim.Subject.Value, -1) {
		name := match[1] + match[2]
		for len(n.Lookup(name)) == 0 && strings.Contains(name, "[") {
			name = name[:strings.LastIndex(name, "[")]
		}
		if found := n.Lookup(name); len(found) > 0 {
			add(found[0])
		} else {
			complete = false
		}
	}
	if !complete || len(words) == 0 {
		for _, c := range nearest(h.Goal, naming.Of(h.Goal.Design), nil) {
			if c.distance == 0 && len(words) < mostSignals {
				add(c.word)
			}
		}
	}
	return words
}
