package goal

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/netlist"
)

// maxMonitorBits bounds the latches of all monitors together.
const maxMonitorBits = 1 << 20

// addState adds the registers of a claim. They come before all else, so their next values read
// the design and each other, and mean the same in every claim that declares them.
func (g *Goal) addState(registers []claim.Register) error {
	for _, r := range registers {
		if slices.Contains([]string{Pending, ResetLeft, GoodName, FairName, TiedName, NextName}, r.Name) || g.hides(r.Name) {
			return fmt.Errorf("%s: the name %s is taken, and cannot be that of a register", g.Design.Path, r.Name)
		}
	}
	err := g.AddRegisters(registers)
	for _, m := range g.Monitors {
		g.State = append(g.State, m.Bits...)
	}
	return err
}

// hides reports whether a monitor of that name would change what some text means: the design has
// it as a signal or a memory, with or without the backslash that an escaped name may keep.
func (g *Goal) hides(name string) bool {
	return len(g.Design.Signals(name)) > 0 || slices.ContainsFunc(g.Design.Netlist.Words(), func(w netlist.Word) bool {
		rest, ok := strings.CutPrefix(strings.TrimPrefix(w.Name, `\`), name)
		return ok && (rest == "" || rest[0] == '[')
	})
}

// AddRegisters adds monitors and then definitions. The next values may read them all.
func (g *Goal) AddRegisters(registers []claim.Register, definitions ...claim.Definition) (err error) {
	latches := make([]netlist.Vec, len(registers))
	for i, r := range registers {
		if latches[i], err = g.AddMonitor(r.Name, r.Width); err != nil {
			return fmt.Errorf("%s: %w", r.Next.Place, err)
		}
	}
	for _, d := range definitions {
		if !g.isNew(d.Name) {
			return fmt.Errorf("%s: a definition needs a new name that begins with $, and not %.40q", d.Value.Place, d.Name)
		}
		v, err := g.Value(d.Value)
		if err != nil {
			return err
		}
		if g.defined == nil {
			g.defined = map[string]expr.Value{}
		}
		g.defined[d.Name] = v
	}
	for i, r := range registers {
		first, ok := latches[i], true
		if r.Init != claim.Any {
			first, ok = Decimal(string(r.Init), r.Width)
		}
		if !ok {
			return fmt.Errorf("%s: %.40q is no first value of the %d-bit register %s", r.Next.Place, r.Init, r.Width, r.Name)
		}
		next, err := g.Expression(r.Next)
		if err != nil {
			return err
		}
		next = next.Extend(max(len(next), r.Width), netlist.False)
		for bit, l := range latches[i] {
			g.Netlist.Latch(l).Init, g.Netlist.Latch(l).Next = first[bit], next[bit]
		}
	}
	return nil
}

// Decimal returns the constant that text is, if it is a number of at most that many bits.
func Decimal(text string, width int) (netlist.Vec, bool) {
	if len(text) > width { // no longer number fits, and parsing is quadratic
		return nil, false
	}
	value, ok := new(big.Int).SetString(text, 10)
	if !ok || value.Sign() < 0 || value.BitLen() > width {
		return nil, false
	}
	return netlist.Const(value, width), true
}

// Monitor returns the latches of the monitor of that name, or nil.
func (g *Goal) Monitor(name string) netlist.Vec {
	for _, m := range g.Monitors {
		if m.Name == name {
			return m.Bits
		}
	}
	return nil
}

// FreshName returns name, which begins with "$", with as many "_" after it as make it new.
func (g *Goal) FreshName(name string) string {
	for g.Monitor(name) != nil || g.defined[name].Bits != nil || len(g.Design.Signals(name)) > 0 {
		name += "_"
	}
	return name
}

func (g *Goal) isNew(name string) bool {
	return strings.HasPrefix(name, "$") && len((scope{g: g, inProof: true}).Resolve(name)) == 0
}

// AddMonitor adds a register that starts at 0. The caller sets its next value.
func (g *Goal) AddMonitor(name string, width int) (netlist.Vec, error) {
	bits := 0
	for _, w := range g.Monitors {
		bits += len(w.Bits)
	}
	switch {
	case !g.isNew(name):
		return nil, fmt.Errorf("a monitor needs a new name that begins with $, and not %.40q", name)
	case width < 1 || width > maxMonitorBits-bits:
		return nil, fmt.Errorf("the monitor %s has %d bits; each needs 1, and all together may have %d", name, width, maxMonitorBits)
	}
	return g.addMonitor(name, width), nil
}

func (g *Goal) addMonitor(name string, width int) netlist.Vec {
	register := make(netlist.Vec, width)
	for i := range register {
		register[i] = g.Netlist.AddLatch(name)
	}
	g.Monitors = append(g.Monitors, netlist.Word{Name: name, Bits: register})
	return register
}
