package aiger

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/netlist"
)

// Write writes n, which it does not change. Inputs, latches, outputs and
// properties keep their order, and their Name fields become symbols. In both
// formats input k has literal 2(k+1) and latch k has literal 2(I+k+1).
//
// A name with a line break is an error, and then nothing is written.
func Write(w io.Writer, n *netlist.Netlist, format Format) error {
	for s := range symbols(n) {
		if strings.Contains(s.name, "\n") {
			return fmt.Errorf("the name %q of %c%d has a line break, which AIGER cannot hold", s.name, s.kind, s.position)
		}
	}
	out := &writer{Writer: bufio.NewWriterSize(w, 64<<10), n: n, format: format, lits: number(n)}
	out.header()
	out.sources()
	out.lists()
	out.gates()
	out.symbols()
	return out.Flush()
}

type writer struct {
	*bufio.Writer
	n      *netlist.Netlist
	format Format
	lits   []uint32 // the file's literal of each variable
}

// number numbers the inputs, then the latches, then the gates.
func number(n *netlist.Netlist) []uint32 {
	lits := make([]uint32, n.NumVars())
	last := uint32(0)
	add := func(v netlist.Var) {
		last += 2
		lits[v] = last
	}
	for _, input := range n.Inputs {
		add(input.Lit.Var())
	}
	for _, latch := range n.Latches {
		add(latch.Lit.Var())
	}
	for v := range netlist.Var(n.NumVars()) {
		if n.Kind(v) == netlist.KindAnd {
			add(v)
		}
	}
	return lits
}

func (w *writer) lit(l netlist.Lit) int { return int(w.lits[l.Var()]) | int(l&1) }

// put leaves errors to Flush, which returns the first.
func (w *writer) put(data []byte) { _, _ = w.Write(data) }

func (w *writer) line(numbers ...int) {
	line := w.AvailableBuffer()
	for _, x := range numbers {
		line = append(strconv.AppendInt(line, int64(x), 10), ' ')
	}
	line[len(line)-1] = '\n'
	w.put(line)
}

// header leaves out the trailing counts that are 0, for tools older than 1.9.
func (w *writer) header() {
	n := w.n
	counts := []int{
		n.NumVars() - 1, len(n.Inputs), len(n.Latches), len(n.Outputs), n.NumGates(),
		len(n.Bad), len(n.Constraints), len(n.Justice), len(n.Fairness),
	}
	for len(counts) > 5 && counts[len(counts)-1] == 0 {
		counts = counts[:len(counts)-1]
	}
	if w.format == ASCII {
		w.put([]byte("aag "))
	} else {
		w.put([]byte("aig "))
	}
	w.line(counts...)
}

func (w *writer) sources() {
	if w.format == ASCII {
		w.signals(w.n.Inputs)
	}
	for _, latch := range w.n.Latches {
		numbers := []int{w.lit(latch.Lit), w.lit(latch.Next), w.lit(latch.Init)}
		if latch.Init == netlist.False {
			numbers = numbers[:2]
		}
		if w.format != ASCII {
			numbers = numbers[1:]
		}
		w.line(numbers...)
	}
}

func (w *writer) lists() {
	w.signals(w.n.Outputs)
	w.signals(w.n.Bad)
	w.signals(w.n.Constraints)
	for _, justice := range w.n.Justice {
		w.line(len(justice.Lits))
	}
	for _, justice := range w.n.Justice {
		for _, l := range justice.Lits {
			w.line(w.lit(l))
		}
	}
	w.signals(w.n.Fairness)
}

func (w *writer) signals(signals []netlist.Signal) {
	for _, s := range signals {
		w.line(w.lit(s.Lit))
	}
}

func (w *writer) gates() {
	for v := range netlist.Var(w.n.NumVars()) {
		if w.n.Kind(v) != netlist.KindAnd {
			continue
		}
		a, b := w.n.Operands(v)
		own, greater, lesser := int(w.lits[v]), max(w.lit(a), w.lit(b)), min(w.lit(a), w.lit(b))
		if w.format == ASCII {
			w.line(own, greater, lesser)
		} else {
			first := binary.AppendUvarint(w.AvailableBuffer(), uint64(own-greater))
			w.put(binary.AppendUvarint(first, uint64(greater-lesser)))
		}
	}
}

func (w *writer) symbols() {
	for s := range symbols(w.n) {
		line := strconv.AppendUint(append(w.AvailableBuffer(), s.kind), uint64(s.position), 10)
		w.put(append(append(append(line, ' '), s.name...), '\n'))
	}
}

type symbol struct {
	kind     byte
	position uint
	name     string
}

// symbols yields the Name fields of n that are not empty, in the order of a file.
func symbols(n *netlist.Netlist) iter.Seq[symbol] {
	return func(yield func(symbol) bool) {
		for _, kind := range []byte(symbolKinds) {
			for position := uint(0); ; position++ {
				name := nameField(n, kind, position)
				if name == nil {
					break
				}
				if *name != "" && !yield(symbol{kind, position, *name}) {
					return
				}
			}
		}
	}
}
