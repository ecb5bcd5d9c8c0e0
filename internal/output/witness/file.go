package witness

import (
	"bufio"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/source"
	"github.com/headway-hw/headway/netlist"
)

// FileIsModel reports whether the design's file can stand for [Model]: it states the
// claim of g, no more and no less, in a form that Certifaiger reads.
func FileIsModel(g *goal.Goal) bool {
	d := g.Design.Netlist
	constraints, fair := g.Assumed()
	if g.Builtin == "" || len(g.Temporal) > 0 || len(d.Justice)+len(d.Bad) != 1 || len(constraints) != len(d.Constraints) ||
		isLiveness(g) && len(fair) != justiceSize(g)+len(d.Fairness) {
		return false
	}
	// A pipe cannot be read twice.
	if info, err := os.Stat(g.Design.Path); err != nil || !info.Mode().IsRegular() || g.Design.Path == source.Stdin {
		return false
	}
	file, err := os.Open(g.Design.Path)
	if err != nil {
		return false
	}
	defer file.Close()
	return isOrderedAIGER(file, d)
}

// isOrderedAIGER reports whether in, the file of d, is uncompressed AIGER that is
// numbered as the binary format demands.
func isOrderedAIGER(in io.Reader, d *netlist.Netlist) bool {
	r := bufio.NewReader(in)
	// numbers returns those of the next line, or nil if it holds anything else.
	numbers := func() (list []int) {
		line, _ := r.ReadString('\n')
		for field := range strings.SplitSeq(strings.TrimSuffix(line, "\n"), " ") {
			x, err := strconv.Atoi(field)
			if err != nil {
				return nil
			}
			list = append(list, x)
		}
		return list
	}
	var magic [4]byte
	if _, err := io.ReadFull(r, magic[:]); err != nil || string(magic[:]) != "aag " {
		return string(magic[:]) == "aig "
	}
	header, sources := numbers(), len(d.Inputs)+len(d.Latches)
	if len(header) < 5 || header[0] != sources+header[4] {
		return false
	}
	for v := 1; v <= sources; v++ {
		if line := numbers(); line == nil || line[0] != 2*v {
			return false
		}
	}
	listed := len(d.Outputs) + len(d.Bad) + len(d.Constraints) + len(d.Fairness)
	for _, j := range d.Justice {
		listed += 1 + len(j.Lits)
	}
	for range listed {
		if numbers() == nil {
			return false
		}
	}
	for range header[4] {
		if gate := numbers(); len(gate) != 3 || gate[0] <= max(gate[1], gate[2]) {
			return false
		}
	}
	return true
}
