package aiger

import (
	"bytes"
	"encoding/binary"
	"unicode/utf8"

	"github.com/headway-hw/headway/netlist"
)

// readBinaryGates builds the gates as it decodes them. Each is two differences:
// from its own literal to its greater operand, and from there to the lesser.
func (r *reader) readBinaryGates() {
	start := r.pos
	r.textEnd = start
	if left := len(r.data) - start; left/2 < r.gates {
		r.failAt(len(r.data), "the file is cut short: %d bytes cannot hold its %d gates", left, r.gates)
		return
	}
	r.addSources()
	for range r.gates {
		own := uint32(2 * len(r.built))
		a := r.operand(own, 1)
		b := r.operand(a, 0)
		if !r.ok() {
			break
		}
		r.built = append(r.built, r.n.And(r.built[a/2]^netlist.Lit(a&1), r.built[b/2]^netlist.Lit(b&1)))
	}
	r.checkTextDamage(start)
}

// operand reads a difference of at least least, and returns from minus that.
func (r *reader) operand(from uint32, least uint64) uint32 {
	delta, size := binary.Uvarint(r.data[r.pos:])
	if size <= 0 || delta < least || delta > uint64(from) {
		r.failOperand(size == 0)
		return 0
	}
	r.pos += size
	return from - uint32(delta)
}

func (r *reader) failOperand(cut bool) {
	gate := len(r.built) - r.firstGate() + 1
	if cut {
		r.failAt(len(r.data), "the file is cut short in gate %d of %d", gate, r.gates)
	} else {
		r.failAt(r.pos, "gate %d of %d has an operand that is not an earlier literal: the file is damaged, "+
			"perhaps by a line-end conversion", gate, r.gates)
	}
}

// checkTextDamage names the cause where the gates, which begin at start, were
// handled as text. Gates with carriage returns added may well decode, to another
// circuit, so they are refused even then.
func (r *reader) checkTextDamage(start int) {
	gates := r.data[start:min(r.pos+1, len(r.data))]
	if !r.ok() {
		gates = r.data[start:min(r.pos+2*binary.MaxVarintLen32, len(r.data))]
	}
	blame := func(at int, cause string) {
		if at >= 0 {
			r.err = nil
			r.failAt(start+at, "binary AIGER damaged by %s; copy the file again as binary", cause)
		}
	}
	// True gates are next to never UTF-8 once a difference takes two bytes.
	if !r.ok() && utf8.Valid(r.data[start:]) {
		blame(bytes.IndexFunc(gates, func(c rune) bool { return c >= utf8.RuneSelf }), "a conversion to UTF-8")
	}
	if r.crlf {
		blame(bytes.Index(gates, []byte("\r\n")), "a line-end conversion (LF to CRLF)")
	}
}
