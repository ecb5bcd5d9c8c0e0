package btor2

import (
	"maps"
	"slices"
	"strings"

	"github.com/headway-hw/headway/netlist"
)

// wire is one half of a liveness pair.
type wire struct {
	lit  lit
	line int
}

// pair stands for "each trigger is followed by the goal, in that step or later".
type pair struct {
	label         string
	trigger, goal lit
}

// addMonitors turns Yosys's liveness wires into justice properties and fairness
// signals, with the same monitors that Yosys itself writes into AIGER.
func (b *builder) addMonitors() error {
	claims, err := b.pairs(".live_trig", ".live_goal")
	if err != nil {
		return err
	}
	assumptions, err := b.pairs(".fair_trig", ".fair_goal")
	if err != nil {
		return err
	}
	for _, p := range claims {
		addClaim(b.n, p)
	}
	for _, p := range assumptions {
		addAssumption(b.n, p)
	}
	return nil
}

// addClaim lets a free input pick one trigger. The justice signal stays true
// for ever exactly if the goal never follows that trigger.
func addClaim(n *circuit, p pair) {
	pick, armed, done := n.AddInput(""), n.AddLatch(""), n.AddLatch("")
	armedNext := n.Or(armed, n.And(pick, p.trigger))
	n.Latch(armed).Next = armedNext
	n.Latch(done).Next = n.Or(done, n.And(armedNext, p.goal))
	n.Justice = append(n.Justice, netlist.Justice{Name: p.label, Lits: []lit{n.And(armed, done.Not())}})
}

// addAssumption makes a run fair only if no trigger waits for ever.
func addAssumption(n *circuit, p pair) {
	waiting := n.AddLatch("")
	n.Latch(waiting).Next = n.And(n.Or(waiting, p.trigger), p.goal.Not())
	n.Fairness = append(n.Fairness, netlist.Signal{Name: p.label, Lit: waiting.Not()})
}

// pairs matches the wires whose names end in the two suffixes, sorted by label.
func (b *builder) pairs(triggerSuffix, goalSuffix string) ([]pair, error) {
	triggers, err := b.wires(triggerSuffix)
	if err != nil {
		return nil, err
	}
	goals, err := b.wires(goalSuffix)
	if err != nil {
		return nil, err
	}
	either := maps.Clone(triggers)
	maps.Copy(either, goals)
	var pairs []pair
	for _, label := range slices.Sorted(maps.Keys(either)) {
		const half = "the liveness wire %s%s lacks its partner %[1]s%[3]s"
		trigger, hasTrigger := triggers[label]
		goal, hasGoal := goals[label]
		switch {
		case !hasGoal:
			return nil, b.errorf(trigger.line, half, label, triggerSuffix, goalSuffix)
		case !hasTrigger:
			return nil, b.errorf(goal.line, half, label, goalSuffix, triggerSuffix)
		}
		pairs = append(pairs, pair{label, trigger.lit, goal.lit})
	}
	return pairs, nil
}

// wires returns, by label, the wires whose names end in suffix. A twin counts
// only where the wire itself is missing.
func (b *builder) wires(suffix string) (map[string]wire, error) {
	found, twins := map[string]wire{}, map[string]wire{}
	for i := 1; i < len(b.nodes); i++ {
		x, r := &b.nodes[i], b.named(i)
		label, matches := strings.CutSuffix(x.name, suffix)
		if !matches || r == 0 {
			continue
		}
		if s := b.node(r).sort; s.bits != 1 {
			return nil, b.errorf(x.line, "the liveness wire %s is %v, but must be bitvec 1", x.name, s)
		}
		w, table := wire{b.bit(r), x.line}, found
		if strings.Contains(label, twinMark) {
			label, table = strings.ReplaceAll(label, twinMark, ""), twins
		}
		if earlier, ok := table[label]; ok && earlier.lit != w.lit {
			return nil, b.errorf(x.line, "the liveness wire %s is another signal on line %d", x.name, earlier.line)
		}
		table[label] = w
	}
	maps.Copy(twins, found)
	return twins, nil
}
