package aiger

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/headway-hw/headway/netlist"
)

// WriteWitness writes t as an AIGER 1.9 witness against a property, which is a
// bad state such as "b3" or a justice property such as "j0".
//
// The format does not say where a loop begins: a checker looks for the state
// after the last step among the earlier ones, so a lasso must close on every latch.
func WriteWitness(w io.Writer, property string, t *netlist.Trace) error {
	if len(property) < 2 || property[0] != 'b' && property[0] != 'j' || strings.Trim(property[1:], "0123456789") != "" {
		return fmt.Errorf(`a witness is for a property such as "b0" or "j0", not %q`, property)
	}
	if len(t.Inputs) == 0 {
		return errors.New("a witness needs at least one step")
	}
	if property[0] == 'j' && t.Loop == netlist.NoLoop {
		return fmt.Errorf("a witness for %s needs a loop", property)
	}
	out := &writer{Writer: bufio.NewWriter(w)}
	out.put([]byte("1\n" + property + "\n"))
	out.values(t.Init)
	for _, row := range t.Inputs {
		out.values(row)
	}
	out.put([]byte(".\n"))
	return out.Flush()
}

func (w *writer) values(row []bool) {
	line := w.AvailableBuffer()
	for _, value := range row {
		digit := byte('0')
		if value {
			digit = '1'
		}
		line = append(line, digit)
	}
	w.put(append(line, '\n'))
}
