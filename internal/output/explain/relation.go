package explain

import (
	"fmt"
	"strconv"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/output/result"
)

const mostStateFiles = 4

// states retells the cycle that refutes a relation.
func (out *page) states(p *result.Property) {
	out.heading(relationFailure(len(p.States)))
	// The sentence below the table has two lines, and the files two for each state and one for the rest.
	room := screenLines - out.lineCount() - closingLines - tableLines - 2 - (2*mostStateFiles - 1) - 1
	shown := p.States[:min(len(p.States), max(room, fewestRows))]
	if out.whole {
		shown = p.States
	}
	numbers, steps := column{[]string{"state"}, true}, column{[]string{"step"}, true}
	values := make([]cert.Node, len(shown))
	for i, s := range shown {
		numbers.cells, steps.cells = append(numbers.cells, strconv.Itoa(i+1)), append(steps.cells, strconv.Itoa(s.Step))
		values[i] = s.Values
	}
	signals, hidden := columnsOf(out, p.Signals, values, mostTerms, true)
	out.text.WriteByte('\n')
	out.table(append([]column{numbers, steps}, signals...))
	out.omit(len(p.States)-len(shown), "more state")
	out.omit(hidden, "more signal")
	out.heading("Each state is the last step of a trace of its own, counting from 0 at reset.")
}

// stateFiles names the evidence for the first few states of a cycle.
func (out *page) stateFiles(states []result.State) {
	out.text.WriteByte('\n')
	for i, s := range states[:min(len(states), mostStateFiles)] {
		fmt.Fprintf(&out.text, "%sWitness %d:  %s\n%[1]sWaveform %[2]d: %[4]s\n", margin, i+1, Printable(s.Witness), Printable(s.VCD))
	}
	out.omit(len(states)-mostStateFiles, "more state")
}

func relationFailure(states int) string {
	if states == 1 {
		return "How it fails: a reachable state is related to itself."
	}
	return fmt.Sprintf("How it fails: %d reachable states form a cycle. "+
		"The relation holds with each as a and the next as b, and the first follows the last.", states)
}
