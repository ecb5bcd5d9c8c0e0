package goal

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/headway-hw/headway/netlist"
)

// Lemma is a proved claim about the same design, which a goal takes for granted.
//
// The lemma's own goal is copied into its user's, monitors and all. Each of its constraints and
// fairness signals must then be one of the user's, as a literal. So every path or fair run of the
// user is one of the lemma, and the lemma's conclusion rules out none: that no step is bad, or
// that Met holds infinitely often.
//
// An assertion's monitor follows one attempt, which a free input chooses. The user gets a copy
// that takes the first attempt on offer, and for liveness starts afresh after each step with Met.
// Were Met false from some step on, the run that chooses nothing before that step would refute
// the lemma, for a monitor stays at its reset value while nothing is chosen.
type Lemma struct {
	Of *Goal
	// Latches are those of Of that the user has Copies of. Where once is enough, a last copy says
	// that the goal is still awaited.
	Latches, Copies netlist.Vec
	// Met is a literal of the user. Fair is its index in the user's Fair, or -1 for a constraint.
	Met  netlist.Lit
	Fair int
}

// MetName returns the name of the fairness signal that the lemma of that title gives.
func MetName(title string) string { return "met(" + title + ")" }

// Assumed returns the constraints and the fairness signals that do not come from lemmas. The
// signals begin with the justice set.
func (g *Goal) Assumed() ([]netlist.Lit, []netlist.Signal) {
	constraints, fair := len(g.Constraints), len(g.Fair)
	for _, l := range g.Lemmas {
		if l.Fair < 0 {
			constraints--
		} else {
			fair--
		}
	}
	return g.Constraints[:constraints], g.Fair[:fair]
}

// AddLemma grants g the claim of used, which it only reads. The caller must know that it is true.
// Liveness has no bearing on a claim about steps, and is not added to one.
func (g *Goal) AddLemma(used *Goal) error {
	if g.Monitor(Pending) != nil && g.hides(Pending) {
		return fmt.Errorf("%s: the design has a signal %s, so one text may mean different things in two properties", g.Design.Path, Pending)
	}
	err := g.Claim.MayUse(used.Claim)
	if live := IsLiveness(used.Design, used.Claim); err == nil && (!live || IsLiveness(g.Design, g.Claim)) {
		err = g.addLemma(used, live)
	}
	if err != nil {
		return fmt.Errorf("the used property %q %w", used.Claim.Title(), err)
	}
	return nil
}

func (g *Goal) addLemma(used *Goal, live bool) error {
	n, chosen := g.Netlist, used.readersOfChoice()
	from, err := g.view(used, chosen)
	if err != nil {
		return err
	}
	known := len(n.Latches)
	if choice, ok := used.Choice(); ok {
		from.Bind(choice, from.Import(used.exempt).Not())
	}
	if err := g.grants(used, from, live); err != nil {
		return err
	}
	l := Lemma{Of: used, Fair: -1, Met: from.Import(used.Bad).Not()}
	good, justice := from.Import(used.Good), netlist.True
	for _, j := range used.Fair[:used.Justice] {
		justice = n.And(justice, from.Import(j.Lit))
	}
	var restarted netlist.Vec
	for _, latch := range n.Latches[known:] {
		origin, _ := from.Origin(latch.Lit)
		l.Latches, l.Copies = append(l.Latches, origin), append(l.Copies, latch.Lit)
		if live && chosen[origin.Var()] {
			restarted = append(restarted, latch.Lit)
		}
	}
	if restarted != nil {
		if err := g.checkIdle(used, chosen, l.Latches); err != nil {
			return err
		}
		// A monitor that tells of an attempt a step late is asked what it is about to say.
		if next, ok := inNextStep(n, netlist.Vec{justice}); ok {
			justice = next[0]
		}
	}
	if used.Once {
		awaited := n.AddLatch("")
		good = n.Or(good, awaited.Not())
		n.Latch(awaited).Init, n.Latch(awaited).Next, l.Copies = netlist.True, good.Not(), append(l.Copies, awaited)
	}
	if l.Copies != nil {
		g.Monitors = append(g.Monitors, netlist.Word{Name: g.FreshName(Pending + "." + identifier(used.Claim.Title())), Bits: l.Copies})
	}
	if live {
		l.Fair, l.Met = len(g.Fair), n.Or(good, justice.Not())
		g.addFair(MetName(used.Claim.Title()), l.Met)
	} else {
		g.Constraints = append(g.Constraints, l.Met)
	}
	for _, latch := range restarted {
		n.Latch(latch).Next = n.Mux(l.Met, n.Latch(latch).Init, n.Latch(latch).Next)
	}
	g.Lemmas = append(g.Lemmas, l)
	return nil
}

// view returns the means to copy the claim of used into g. The two share the design, but for what
// reads the choice, and the claim's registers and the count of the reset, which must be the same.
func (g *Goal) view(used *Goal, chosen []bool) (*netlist.Cone, error) {
	from := netlist.NewCone(used.Netlist)
	from.Netlist = g.Netlist
	for v := netlist.Var(1); int(v) < len(chosen); v++ {
		if origin, ok := used.Cone.Origin(v.Lit()); ok && !chosen[v] {
			from.Bind(v.Lit(), g.Cone.Import(origin))
		}
	}
	ours, theirs := slices.Clone(g.Monitor(ResetLeft)), slices.Clone(used.Monitor(ResetLeft))
	if used.Claim.Reset.Value == "" {
		ours, theirs = nil, nil
	}
	for _, r := range used.Claim.State {
		ours, theirs = append(ours, g.Monitor(r.Name)...), append(theirs, used.Monitor(r.Name)...)
	}
	shared := g.Shared(used)
	for _, l := range slices.Sorted(maps.Keys(shared)) {
		if from.Bind(l, shared[l]); used.Netlist.Kind(l.Var()) == netlist.KindLatch {
			ours, theirs = append(ours, shared[l]), append(theirs, l)
		}
	}
	differ := errors.New("has a register or a reset that does not run as its user's does")
	if len(ours) != len(theirs) || slices.ContainsFunc(theirs, func(l netlist.Lit) bool { return chosen[l.Var()] }) {
		return nil, differ
	}
	for i, l := range theirs {
		from.Bind(l, ours[i])
	}
	for i, l := range theirs {
		init, next := from.Import(used.Netlist.Latch(l).Init), from.Import(used.Netlist.Latch(l).Next)
		if own := g.Netlist.Latch(ours[i]); own.Init != init || own.Next != next {
			return nil, differ
		}
	}
	return from, nil
}

// grants returns nil if g assumes all that used does.
func (g *Goal) grants(used *Goal, from *netlist.Cone, live bool) error {
	constraints, fair := used.Assumed()
	for _, c := range constraints {
		if l := from.Import(c); l != netlist.True && !slices.Contains(g.Constraints, l) {
			return errors.New("has an assumption that its user does not have")
		}
	}
	// A goal that is always met has no use for fairness, and leaves out that of the file.
	for i := used.Justice; live && g.Good != netlist.True && i < len(fair); i++ {
		l := from.Import(fair[i].Lit)
		if !slices.ContainsFunc(g.Fair, func(f netlist.Signal) bool { return f.Lit == l }) {
			return fmt.Errorf("has the fairness signal %s, and its user does not", fair[i].Name)
		}
	}
	return nil
}

// checkIdle returns nil if, while nothing is chosen, the assumptions of used hold and those of its
// latches that read the choice keep a constant.
func (g *Goal) checkIdle(used *Goal, chosen []bool, latches netlist.Vec) error {
	idle, err := g.view(used, chosen)
	if err != nil {
		return err
	}
	choice, _ := used.Choice()
	idle.Bind(choice, netlist.False)
	restless := errors.New("has a monitor that does not rest between attempts")
	for _, l := range latches {
		init := used.Netlist.Latch(l).Init
		if init > netlist.True || used.Once {
			return restless
		}
		idle.Bind(l, init)
	}
	for _, l := range latches {
		if latch := used.Netlist.Latch(l); idle.Import(latch.Next) != latch.Init {
			return restless
		}
	}
	return g.grants(used, idle, false)
}

// Choice returns the input by which g's assertion picks the attempt to follow, if it reads one.
func (g *Goal) Choice() (netlist.Lit, bool) {
	l, ok := g.Cone.Find(StatementOf(g.Design, g.Claim).Choice)
	return l, ok && g.Builtin != "" && int(l.Var()) < g.claimVars && g.Netlist.Kind(l.Var()) == netlist.KindInput
}

// readersOfChoice marks, among the variables of g's claim, all that the choice can influence.
func (g *Goal) readersOfChoice() []bool {
	n, reads := g.Netlist, make([]bool, g.claimVars)
	choice, changed := g.Choice()
	if changed {
		reads[choice.Var()] = true
	}
	for changed {
		changed = false
		for v := range netlist.Var(len(reads)) {
			var a, b netlist.Lit
			if kind := n.Kind(v); kind == netlist.KindAnd {
				a, b = n.Operands(v)
			} else if kind == netlist.KindLatch {
				a, b = n.Latch(v.Lit()).Init, n.Latch(v.Lit()).Next
			}
			if !reads[v] && (reads[a.Var()] || reads[b.Var()]) {
				reads[v], changed = true, true
			}
		}
	}
	return reads
}

// identifier returns text with "_" for each character that a plain name cannot have.
func identifier(text string) string {
	return strings.Map(func(r rune) rune {
		if 'a' <= r|0x20 && r|0x20 <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		return '_'
	}, text)
}
