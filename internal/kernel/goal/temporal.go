package goal

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/internal/kernel/sva/leaf"
	"github.com/headway-hw/headway/internal/kernel/sva/monitor"
	"github.com/headway-hw/headway/netlist"
)

// Temporal is a property in SVA that a goal claims or assumes.
type Temporal struct {
	*leaf.Layer
	Directive sva.Directive
	// Statement says where it stands and how it was written.
	design.Statement
	// Allowed holds from the first step on in which an attempt may begin.
	Allowed netlist.Lit

	// own has the latches and the inputs that serve it, and fair its fairness signals.
	own, fair netlist.Vec
	// name is that of an assumption in the names of these.
	name string
}

// DirectiveOf returns what p does with a property in SVA, or "" if it is no such claim. The goal of
// a cover claims that no attempt succeeds.
func DirectiveOf(d *design.Design, p claim.Claim) sva.Directive {
	switch s := StatementOf(d, p); {
	case p.Kind == claim.Cover || s.Cover:
		return sva.Cover
	case p.Kind == claim.Assert || s.SVA != nil:
		return sva.Assert
	}
	return ""
}

// PropertyOf returns the tree of p, or nil if that is not in SVA or has a fault.
func PropertyOf(d *design.Design, p claim.Claim) *sva.Property {
	text := p.Subject.Value
	if s := StatementOf(d, p); s.SVA != nil {
		text = s.SVA.Closed
	} else if p.Kind != claim.Assert && p.Kind != claim.Cover {
		return nil
	}
	tree, _ := sva.Closed(text)
	return tree
}

// isSafety reports whether the goal of a tree on d is about finite traces.
func isSafety(d *design.Design, tree *sva.Property, directive sva.Directive) bool {
	mayStop := len(tree.Clock) > 1
	if mayStop && len(tree.Clock.Split("iff")) == 1 && len(d.Source.Ticks) == 0 {
		// Each step is a cycle of a clock that is an input.
		words := d.Signals(tree.Clock[1:].Bare().String())
		mayStop = len(words) != 1 || len(words[0].Bits) != 1 || words[0].Bits[0] == netlist.Missing ||
			d.Netlist.Kind(words[0].Bits[0].Var()) != netlist.KindInput
	}
	return tree.IsSafety(directive, mayStop)
}

// IsTemporal reports whether an assumption of p is in SVA. Any other is an expression.
func IsTemporal(p claim.Claim, assumption claim.Text) bool {
	return !p.Released && sva.IsTemporal(assumption.Value)
}

// stated returns the statement that a flag, a spec file or a certificate makes.
func stated(text claim.Text) design.Statement {
	return design.Statement{Place: text.Place, Text: text.Value, Trigger: netlist.True}
}

// temporal compiles the leaves of s, and has build add the monitor. Its registers have that prefix.
func (g *Goal) temporal(s design.Statement, d sva.Directive, prefix string, build func(*Temporal, monitor.Host)) (t *Temporal, err error) {
	t = &Temporal{Directive: d, Statement: s, Allowed: netlist.True}
	defer func() {
		if fault := (*sva.Error)(nil); errors.As(err, &fault) && s.SVA == nil {
			err = fmt.Errorf("%s: %s: %w", g.Design.Path, s.Place, sva.Locate(s.Text, err))
		} else if err != nil {
			err = fmt.Errorf("%s: %w", s.Place, err)
		}
	}()
	defer sva.Catch(&err)
	tree, err := sva.Closed(closed(s))
	if err != nil {
		return nil, err
	}
	if d == sva.Cover {
		tree.Body = tree.Body.Nonvacuous()
	}
	parts := &parts{g: g, t: t, prefix: prefix, pos: tree.Body.Pos, counts: map[string]int{}}
	known := len(g.Netlist.Latches)
	t.Layer = leaf.New(tree, s.SVA, leaf.Host{Design: g.Design, Cone: g.Cone, Scope: scope{g: g}, History: parts.history})
	build(t, monitor.Host{Netlist: g.Netlist, Register: parts.register, Choice: parts.choice})
	for _, l := range g.Netlist.Latches[known:] {
		if _, ofDesign := g.Cone.Origin(l.Lit); !ofDesign && l.Init == l.Lit {
			g.State = append(g.State, l.Lit)
		}
	}
	return t, nil
}

// parts adds the latches and the inputs of one property to a goal.
type parts struct {
	g      *Goal
	t      *Temporal
	prefix string
	pos    int
	// counts has the number of registers of each kind.
	counts map[string]int
}

func (p *parts) register(kind string, width int) netlist.Vec {
	name := p.prefix + kind
	if p.counts[kind]++; p.counts[kind] > 1 {
		name += strconv.Itoa(p.counts[kind])
	}
	if len(p.t.own)+width > maxMonitorBits || p.counts[kind] > monitor.MaxStates {
		sva.Fail(p.pos, "the monitor is too large: the limit is %d latches, and %d registers of a kind", maxMonitorBits, monitor.MaxStates)
	}
	bits := p.g.addMonitor(p.g.FreshName(name), width)
	p.t.own = append(p.t.own, bits...)
	return bits
}

func (p *parts) history(key string, width int) (latches netlist.Vec, isNew bool) {
	if latches = p.g.histories[key]; latches != nil {
		p.t.own = append(p.t.own, latches...)
		return latches, false
	}
	if p.g.histories == nil {
		p.g.histories = map[string]netlist.Vec{}
	}
	p.g.histories[key] = p.register("past", width)
	return p.g.histories[key], true
}

func (p *parts) choice() netlist.Lit {
	l := p.g.Netlist.AddInput("$choice")
	p.g.Choices, p.t.own = append(p.g.Choices, l), append(p.t.own, l)
	return l
}

// closed returns the text of a statement in SVA.
func closed(s design.Statement) string {
	if s.SVA != nil {
		return s.SVA.Closed
	}
	return s.Text
}

// assumeTemporal adds the monitor of an assumption, and its constraint.
func (g *Goal) assumeTemporal(s design.Statement, name string) error {
	prefix := fmt.Sprintf("$assume%d_", len(g.Temporal)+1)
	t, err := g.temporal(s, sva.Assume, prefix, func(t *Temporal, host monitor.Host) {
		m := monitor.Assume(t.Layer, host)
		g.Constraints, t.fair, t.Guesses, t.name = append(g.Constraints, m.Holds), m.Fair, m.Guesses, name
	})
	g.Temporal = append(g.Temporal, t)
	return err
}

// Leading returns the monitors that belong to the progress of the claim. The others serve an
// assumption in SVA or keep data, and matter to a proof no more than a register of the design.
func (g *Goal) Leading() []netlist.Word {
	return slices.DeleteFunc(slices.Clone(g.Monitors), func(w netlist.Word) bool {
		owns := func(t *Temporal) bool { return slices.Contains(t.own, w.Bits[0]) }
		keepsData := strings.HasPrefix(w.Name, "$past") || strings.HasPrefix(w.Name, "$local_")
		return slices.ContainsFunc(g.Temporal, owns) || keepsData && g.Asserted != nil && owns(g.Asserted)
	})
}

// temporalFairness adds the signals by which assumptions end their waits.
func (g *Goal) temporalFairness() {
	for _, t := range g.Temporal {
		g.addFairSet("ends("+t.name+")", t.fair)
	}
}

// seek makes the goal that of an assertion or a cover, with attempts in the steps with allowed.
func (g *Goal) seek(s design.Statement, d sva.Directive, safety bool, allowed netlist.Lit) (err error) {
	g.Asserted, err = g.temporal(s, d, "$", func(t *Temporal, host monitor.Host) {
		// An initial attempt is made as written, but a goal during the reset does not count.
		if !t.Initial || d == sva.Assert && t.Body.Op == sva.SEventually && t.Body.Low == 0 && t.Body.High == sva.Unbounded {
			t.Allowed = allowed
		}
		m := monitor.Seek(t.Layer, d, safety, t.Allowed, host)
		if g.Good, g.Trigger, g.Justice, g.begins = m.Good, m.Trigger, len(m.Fair), m.Begins; safety {
			g.Bad = m.Found
		}
		g.addFairSet("goes_on", m.Fair)
	})
	return err
}

// claimTemporal compiles p if it is in SVA. It needs the reset, and comes before all fairness.
func (g *Goal) claimTemporal(p claim.Claim) error {
	s := StatementOf(g.Design, p)
	if p.SVA != "" && (s.SVA == nil || s.SVA.Closed != p.SVA) {
		return fmt.Errorf("%s: %s is not the assertion that the certificate is about, %s", g.Design.Path, p.Subject.Value, p.SVA)
	}
	if p.Kind == claim.Assert || p.Kind == claim.Cover {
		s = stated(p.Subject)
	} else if s.SVA == nil {
		return nil
	}
	return g.seek(s, DirectiveOf(g.Design, p), !IsLiveness(g.Design, p), g.exempt.Not())
}

// Shared returns what stands in g for each latch and input that SVA has added to used, a lemma
// of g. The monitor of an assumption that both have is one. That of the lemma itself may choose as
// it likes, since the lemma holds for all choices: it takes the first attempt on offer.
func (g *Goal) Shared(used *Goal) map[netlist.Lit]netlist.Lit {
	shared := map[netlist.Lit]netlist.Lit{}
	for _, l := range used.Choices {
		shared[l] = netlist.True
	}
	for _, theirs := range used.Temporal {
		i := slices.IndexFunc(g.Temporal, func(ours *Temporal) bool {
			return ours.SVA == theirs.SVA && closed(ours.Statement) == closed(theirs.Statement) && len(ours.own) == len(theirs.own)
		})
		for k := 0; i >= 0 && k < len(theirs.own); k++ {
			shared[theirs.own[k]] = g.Temporal[i].own[k]
		}
	}
	return shared
}
