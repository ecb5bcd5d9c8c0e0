package lower

import (
	"context"
	"errors"
	"slices"

	"github.com/headway-hw/headway/internal/front/assertion"
	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/internal/front/yosys/rewrite"
	"github.com/headway-hw/headway/internal/front/yosys/rtlil"
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/netlist"
)

// Options say how the clocks tick, and how large the model may be.
type Options struct {
	// Clocks are inputs or undriven wires that are clocks, beside those that clock a register directly.
	Clocks []string
	Ratios []Ratio
	// LockStep writes every register in every step, whatever its clock.
	LockStep bool
	// Memory is about the most bytes to use, or 0 for any.
	Memory int64
	// LargeMemory is the fewest bits of a memory that is outlined, or 0 for the usual number.
	LargeMemory int
	// Assertions are the concurrent ones, whose probes the source has in their place.
	Assertions *assertion.Set
}

// ErrTooLarge says that the model needs more memory than it may have.
var ErrTooLarge = errors.New("the model needs more memory than the limit allows")

// Model is a lowered design.
type Model struct {
	Netlist *netlist.Netlist
	// Source lacks its Top.
	Source design.Source
	// OneClock is set if the model is the same with and without LockStep.
	OneClock bool
	// Widths, if not empty, is all that there is: the source must be rewritten with them.
	Widths map[int]int
}

// Lower makes the model of top, which Yosys has elaborated from source. A fault of the source is
// a [*verilog.Error], whose place may be empty.
func Lower(ctx context.Context, d rtlil.Design, top *rtlil.Module, source *rewrite.Source, o Options) (*Model, error) {
	forms := map[*rtlil.Memory]form{}
	for {
		if m, err := lower(ctx, d, top, source, o, forms); !errors.Is(err, errBanks) {
			return m, err
		}
	}
}

func lower(ctx context.Context, d rtlil.Design, top *rtlil.Module, source *rewrite.Source, o Options, forms map[*rtlil.Memory]form) (m *Model, err error) {
	defer func() {
		if thrown := recover(); thrown != nil {
			f, ok := thrown.(fault)
			if !ok {
				panic(thrown)
			}
			m, err = nil, f.error
		}
	}()
	c := &circuit{
		Netlist: netlist.New(), ctx: ctx, source: source, options: o, forms: forms,
		choices: map[lit]choice{}, rivals: map[lit][]lit{}, marks: map[lit]mark{}, enablers: map[lit]*body{}, blocks: map[lit]verilog.Place{},
		shapes: map[string]design.Shape{}, elaborated: map[*rewrite.Module]bool{}, widths: map[int]int{}, notes: notes{},
		types: typeTable{known: map[string]design.Shape{}}, named: map[string]design.Constant{}, probes: map[string]vec{},
	}
	c.start = c.add(leaf{kind: first, driver: none})
	c.outside = c.add(leaf{kind: outside, driver: none})
	c.top(d, top)
	if len(c.widths) > 0 {
		return &Model{Widths: c.widths}, nil
	}
	c.checkBanks()
	c.complete()
	c.gather()
	m = c.model()
	if ctx.Err() != nil { // the oracle may have given up
		return nil, context.Cause(ctx)
	}
	return m, nil
}

// complete leaves each net with one driver.
func (c *circuit) complete() {
	for _, do := range slices.Concat(c.later, c.last) {
		do()
	}
	c.completeBanks()
	c.initialise()
	for _, m := range c.memoryList {
		c.hold(m)
	}
	for _, r := range c.registers {
		c.wire(r)
	}
	c.resolve()
	c.followUnknowns()
	c.checkBanks()
}

func (c *circuit) model() *Model {
	s := &step{
		clocking: c.findClocks(), model: netlist.New(),
		given: map[lit]lit{}, frees: map[int32]*design.Free{}, due: map[*root]lit{}, delays: map[delay]lit{}, fresh: none,
	}
	latches, gates := c.bankRoom()
	room := c.NumVars() + latches + gates
	c.checkSize(0)
	c.poll(room)
	s.model.Grow(room)
	s.model.Latches = make([]netlist.Latch, 0, len(c.registers)+latches)
	oneClock := s.inLockStep()
	if oneClock || c.options.LockStep {
		s.lockStep()
	} else {
		s.clocked()
	}
	if !oneClock && c.options.LockStep {
		s.assume("every register is written in every step, whatever its clock, edge or gate (--lock-step)")
		delete(c.notes, sourcelessEdge)
	}
	for _, w := range c.words {
		if bits := s.seen.word(w); len(bits) > 0 {
			s.model.AddWord(netlist.Word{Name: w.name, Bits: bits})
		}
	}
	s.properties()
	s.finish()
	s.listMemories()
	c.checkSize(s.model.NumVars() - 1)

	for _, r := range s.latches {
		if r.latch && (!r.phased || c.options.LockStep) && c.leaf(r.net).read && slices.ContainsFunc(r.forces, func(f force) bool { return f.value > one }) {
			c.notes.add(sampledLatches, c.nameOf(r.net))
		}
	}
	s.about.Shapes, s.about.Warnings = c.shapes, c.notes.about(warningTopics...)
	s.about.Types, s.about.Constants = c.types.list, c.named
	s.about.Assumptions = append(s.about.Assumptions, c.notes.about(pads)...)
	s.about.Caveats = s.races()
	for _, m := range c.source.Modules {
		if c.elaborated[m] {
			s.about.Warnings = append(s.about.Warnings, m.Warnings...)
		}
	}
	for _, h := range c.source.Hidden {
		if h.Module == nil || c.elaborated[h.Module] {
			s.about.Caveats = append(s.about.Caveats, caveat.Caveat{
				Kind: caveat.HiddenCheck, Source: placeText(h.Place),
				Message: h.By + " hides a check, or an instance that may have one, so it was not made",
			})
		}
	}
	return &Model{Netlist: s.model, Source: s.about, OneClock: oneClock}
}
