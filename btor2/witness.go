package btor2

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/headway-hw/headway/netlist"
)

// WriteWitness writes t, a trace of m.Netlist, as a BTOR2 witness with one frame
// for each step. Nothing is written if t does not fit the netlist.
//
// If property is a bad or justice line of the file, such as "b1" or "j0", the
// witness claims it. For any other property it has frames but no header, which
// btorsim replays as a plain simulation.
func (m *Model) WriteWitness(w io.Writer, property string, t *netlist.Trace) error {
	if len(t.Inputs) == 0 {
		return errors.New("the trace has no steps")
	}
	var text bytes.Buffer
	if isLine(property, "b", m.bad) || isLine(property, "j", m.justice) {
		fmt.Fprintf(&text, "sat\n%s\n", property)
	}
	hasFreeStates := slices.ContainsFunc(m.states, func(v variable) bool { return !v.hasNext })
	err := m.Netlist.Replay(t, func(step int, s *netlist.Sim) error {
		if step == 0 || hasFreeStates {
			fmt.Fprintf(&text, "#%d\n", step)
			for i, v := range m.states {
				if step == 0 && !v.hasInit || step > 0 && !v.hasNext {
					v.assign(&text, i, s, '#', step)
				}
			}
		}
		fmt.Fprintf(&text, "@%d\n", step)
		for i, v := range m.inputs {
			v.assign(&text, i, s, '@', step)
		}
		return nil
	})
	if err != nil {
		return err
	}
	text.WriteString(".\n")
	_, err = text.WriteTo(w)
	return err
}

// isLine reports whether property is kind and a number below count.
func isLine(property, kind string, count int) bool {
	for i := range count {
		if property == kind+strconv.Itoa(i) {
			return true
		}
	}
	return false
}

// assign writes one line for each word of v, the position-th of its kind.
func (v *variable) assign(text *bytes.Buffer, position int, s *netlist.Sim, part rune, step int) {
	width := v.sort.wordWidth()
	for at := 0; at < len(v.bits); at += width {
		fmt.Fprintf(text, "%d ", position)
		for level := v.sort; level.isArray(); level = level.element {
			fmt.Fprintf(text, "[%0*b] ", level.index, level.indexOf(at))
		}
		for _, l := range slices.Backward(v.bits[at : at+width]) {
			text.WriteByte('0' + byte(s.Value(l)&1))
		}
		if v.name != "" {
			fmt.Fprintf(text, " %s%c%d", v.name, part, step)
		}
		text.WriteByte('\n')
	}
}
