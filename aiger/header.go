package aiger

import (
	"bytes"
	"math"
)

const (
	// maxVariables bounds the inputs, latches and gates together.
	maxVariables = 30_000_000
	// maxInputs is lower because a binary file spends no byte on an input, so
	// its length cannot vouch for their number.
	maxInputs = 4_000_000
	// maxLatches is lower because a latch takes several times the memory of a gate.
	maxLatches = 4_000_000
	// maxIndex keeps every literal within 32 bits.
	maxIndex = math.MaxInt32
)

// header is the first line of a file.
type header struct {
	format                                  Format
	maxVar, inputs, latches, outputs, gates int
	bad, constraints, justice, fairness     int
	// crlf is set if the line ends in CR LF.
	crlf bool
}

func (h *header) defined() int { return h.inputs + h.latches + h.gates }

func (r *reader) readHeader() {
	r.skipBlankLines()
	start := r.pos
	switch string(r.field()) {
	case "aig":
		r.format = Binary
	case "aag":
		r.format = ASCII
	default:
		if len(r.data) == start {
			r.failAt(start, "the file is empty")
		}
		r.pos = start
		r.expected(`an AIGER header, "aag" or "aig"`)
		return
	}
	counts := r.readCounts()
	if r.more() && bytes.IndexByte(r.data[start:r.pos], '\r') >= 0 {
		r.failAt(start, bareCR)
	}
	r.endLine()
	r.crlf = bytes.HasSuffix(r.data[:r.pos], []byte("\r\n"))
	r.acceptCounts(start, counts)
}

const bareCR = "lines end in a bare carriage return: the file was damaged by a line-end conversion"

// readCounts reads M I L O A and as many of B C J F as are there.
func (r *reader) readCounts() (counts [9]int64) {
	start := r.pos
	for i, what := range [...]string{
		"the greatest variable index", "the number of inputs", "the number of latches",
		"the number of outputs", "the number of gates", "the number of bad states",
		"the number of constraints", "the number of justice properties", "the number of fairness signals",
	} {
		if more := r.more(); !more && i >= 5 {
			break
		} else if more && bytes.IndexByte(r.data[start:r.pos], '\r') >= 0 {
			r.failAt(start, bareCR)
		}
		counts[i] = int64(r.number(what))
	}
	return counts
}

// acceptCounts stores the counts if they are consistent and within the limits.
func (r *reader) acceptCounts(at int, c [9]int64) {
	switch defined := c[1] + c[2] + c[4]; {
	case defined > maxVariables:
		r.failAt(at, "the header claims %d inputs, latches and gates; the limit is %d", defined, maxVariables)
	case c[1] > maxInputs:
		r.failAt(at, "the header claims %d inputs; the limit is %d", c[1], maxInputs)
	case c[2] > maxLatches:
		r.failAt(at, "the header claims %d latches; the limit is %d", c[2], maxLatches)
	case c[0] > maxIndex:
		r.failAt(at, "the greatest variable index is %d; the limit is %d", c[0], maxIndex)
	case c[0] < defined || r.format == Binary && c[0] != defined:
		r.failAt(at, "the header has %d inputs, latches and gates, but its greatest variable index is %d", defined, c[0])
	}
	for _, i := range [...]int{3, 5, 6, 7, 8} {
		r.checkListSize(at, c[i])
	}
	if r.ok() {
		r.maxVar, r.inputs, r.latches, r.outputs, r.gates = int(c[0]), int(c[1]), int(c[2]), int(c[3]), int(c[4])
		r.bad, r.constraints, r.justice, r.fairness = int(c[5]), int(c[6]), int(c[7]), int(c[8])
	}
}

// maxListed bounds the outputs, properties and justice literals together.
const maxListed = 4_000_000

// checkListSize counts size more entries towards maxListed.
func (r *reader) checkListSize(at int, size int64) {
	if r.listed += size; r.listed > maxListed {
		r.failAt(at, "the file claims more outputs, properties and justice literals than the limit of %d", maxListed)
	}
}
