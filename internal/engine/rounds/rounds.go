// Package rounds merges several signals that must each hold infinitely often into one.
//
// A register has a flag for each signal, set once that has held. The step in which the
// last one comes completes a round, and clears the flags. The same monitor is built as
// gates, for an engine, and as text, for its certificate.
//
// Between rounds the flags only rise, so ~flags is a measure. While they stand still, the
// lowest flag that is clear names a signal that is false.
package rounds

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/netlist"
)

// Add adds the flags for at least one signal to g's netlist.
func Add(g *netlist.Goal, signals []netlist.Lit) (flags netlist.Vec, completes netlist.Lit) {
	n, seen := g.Netlist, make(netlist.Vec, len(signals))
	for i, l := range signals {
		flags = append(flags, n.AddLatch(""))
		seen[i] = n.Or(flags[i], l)
	}
	completes = n.All(seen...)
	for i, l := range flags {
		n.Latch(l).Next = n.And(seen[i], completes.Not())
	}
	return flags, completes
}

// Text is like Add, for expressions of one bit. Flag i is name[i].
func Text(name string, signals []string) (monitor cert.Monitor, completes string) {
	highFirst := slices.Clone(signals)
	slices.Reverse(highFirst)
	seen := fmt.Sprintf("(%s | {%s})", name, strings.Join(highFirst, ", "))
	completes = "(&" + seen + ")"
	return cert.Monitor{Name: name, Width: len(signals), Next: completes + " ? 0 : " + seen}, completes
}

// Invariant says that some flag is clear. It is inductive by itself.
func Invariant(name string) string { return "!(&" + name + ")" }

// Awaits returns the term and value of the steps in which flag i is the lowest that is clear.
func Awaits(name string, i int) (term, value string) {
	ones := new(big.Int).Lsh(big.NewInt(1), uint(i))
	return fmt.Sprintf("%s[%d:0]", name, i), ones.Sub(ones, big.NewInt(1)).String()
}
