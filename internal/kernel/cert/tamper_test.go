package cert_test

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os/exec"
	"slices"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/internal/testkit/testtool"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// proved is a random property, and a certificate of it that may have been changed.
type proved struct {
	randprop.Case
	certificate *cert.Certificate
}

// proofs returns that many proofs, each with 2 to 32 nodes.
func proofs(t testing.TB, count int) (list []proved) {
	t.Helper()
	for seed := uint64(0); len(list) < count; seed++ {
		c := randprop.New(seed)
		if !c.Holds(c.Design.Netlist) {
			continue
		}
		if seed%2 == 0 {
			c.AddAllState()
		} else {
			c.AddHints(seed)
		}
		if o := must(prove.Property(t.Context(), c.Design, c.Property, prove.Options{})); o.Certificate != nil && len(o.Certificate.Ranking) > 1 && len(o.Certificate.Ranking) <= 32 {
			list = append(list, proved{c, o.Certificate})
		}
	}
	return list
}

// clone copies all of the certificate that a tampering changes.
func (p proved) clone() proved {
	c := *p.certificate
	c.Ranking, c.Invariant = slices.Clone(c.Ranking), slices.Clone(c.Invariant)
	c.Monitors = slices.Clone(c.Monitors)
	for i, r := range c.Ranking {
		c.Ranking[i] = cert.Rank{Node: maps.Clone(r.Node), Descriptor: slices.Clone(r.Descriptor)}
	}
	return proved{p.Case, &c}
}

func pick[T any](rng *rand.Rand, list []T) *T { return &list[rng.IntN(len(list))] }

func (p *proved) word(rng *rand.Rand) string { return pick(rng, p.Design.Netlist.Words()).Name }

type tampering struct {
	name  string
	apply func(*proved, *rand.Rand)
}

var tamperings = []tampering{
	{"change a gate", changeGate},
	{"drop a node", func(p *proved, rng *rand.Rand) {
		i := rng.IntN(len(p.certificate.Ranking))
		p.certificate.Ranking = slices.Delete(p.certificate.Ranking, i, i+1)
	}},
	{"swap ranks", func(p *proved, rng *rand.Rand) {
		a, b := pick(rng, p.certificate.Ranking), pick(rng, p.certificate.Ranking)
		a.Descriptor, b.Descriptor = b.Descriptor, a.Descriptor
	}},
	{"change a measure", func(p *proved, rng *rand.Rand) {
		// A component with no measure gets one, and perhaps loses its fairness signal.
		number := pick(rng, p.certificate.Ranking).Descriptor[0]
		measure, forget := cert.Entry{Name: *pick(rng, []string{"", "~"}) + p.word(rng)}, rng.IntN(2) == 0
		for i, r := range p.certificate.Ranking {
			switch d := r.Descriptor; {
			case d[0] != number:
			case len(d) > 2:
				d[1] = measure
			case forget:
				p.certificate.Ranking[i].Descriptor = cert.Descriptor{number, measure, {Number: 1}, {}}
			default:
				p.certificate.Ranking[i].Descriptor = cert.Descriptor{number, measure, {Number: 1}, d[1]}
			}
		}
	}},
	{"change a term", func(p *proved, rng *rand.Rand) {
		terms := append(slices.Sorted(maps.Keys(p.certificate.Ranking[0].Node)), "")
		old, term := *pick(rng, terms), p.word(rng)
		for _, r := range p.certificate.Ranking {
			if value, ok := r.Node[old]; ok {
				delete(r.Node, old)
				r.Node[term] = value
			}
		}
	}},
	{"widen a node", func(p *proved, rng *rand.Rand) {
		node := pick(rng, p.certificate.Ranking).Node
		delete(node, *pick(rng, append(slices.Sorted(maps.Keys(node)), "")))
	}},
	{"add an invariant", func(p *proved, rng *rand.Rand) {
		p.certificate.Invariant = append(p.certificate.Invariant, "!"+p.word(rng)+" || "+p.word(rng))
	}},
}

// changeGate makes a fresh copy of the circuit, and then rewires a latch, a justice
// signal or a bad state through a new gate, which keeps the oracle's literals valid.
func changeGate(p *proved, rng *rand.Rand) {
	var seed uint64
	if _, err := fmt.Sscanf(p.Design.Path, "seed%d.aig", &seed); err != nil {
		panic(err)
	}
	n := randprop.New(seed).Design.Netlist
	latches, vars := len(n.Latches), n.NumVars()
	if p.Property.State != nil {
		n = randprop.NewStateful(seed).Design.Netlist
		latches = len(n.Latches) - p.Property.State[0].Width - p.Property.State[1].Width
		vars = int(n.Latches[latches].Lit.Var())
	}
	var wires []*netlist.Lit
	for i := range latches {
		wires = append(wires, &n.Latches[i].Next)
	}
	for _, j := range n.Justice {
		for i := range j.Lits {
			wires = append(wires, &j.Lits[i])
		}
	}
	for i := range n.Bad {
		wires = append(wires, &n.Bad[i].Lit)
	}
	if len(wires) > 0 {
		wire, other := *pick(rng, wires), netlist.Lit(rng.IntN(2*vars))
		*wire = (*pick(rng, []func(a, b netlist.Lit) netlist.Lit{n.And, n.Or, n.Xor}))(*wire, other)
	}
	p.Design = &design.Design{Path: p.Design.Path, Netlist: n}
}

func (p proved) accepted(t *testing.T) bool {
	t.Helper()
	proof, err := cert.Bind(p.Design, p.certificate)
	if err != nil {
		return false
	}
	err = proof.Check(t.Context(), sat.New)
	if _, fails := errors.AsType[*cert.Failure](err); err != nil && !fails {
		t.Fatal(err)
	}
	return err == nil
}

// A changed certificate of a true claim cannot show a wrong acceptance. So each
// tampering is also tried on a changed circuit, where the claim may be false.
func TestWhatSurvivesTamperingIsTrue(t *testing.T) {
	tamper(t, rand.New(rand.NewPCG(1, 1)), proofs(t, 120), 8, 1, tamperings)
}

func tamper(t *testing.T, rng *rand.Rand, originals []proved, rounds, least int, tamperings []tampering) {
	t.Helper()
	type count struct{ accepted, refused, falseClaims int }
	counts := make([]count, len(tamperings))
	for _, original := range originals {
		for round := range rounds {
			base := original
			if round > 0 {
				changeGate(&base, rng)
			}
			holds := base.Holds(base.Design.Netlist)
			for i, tampering := range tamperings {
				p, holds := base.clone(), holds
				if tampering.apply(&p, rng); p.Design != base.Design {
					holds = p.Holds(p.Design.Netlist)
				}
				switch accepted := p.accepted(t); {
				case accepted && !holds:
					t.Fatalf("%s, %s: a false claim was accepted:\n%s", p.Design.Path, tampering.name, written(t, p.certificate))
				case accepted:
					counts[i].accepted++
				case holds:
					counts[i].refused++
				default:
					counts[i].falseClaims++
				}
			}
		}
	}
	for i, c := range counts {
		t.Logf("%s: %+v", tamperings[i].name, c)
		if min(c.accepted, c.refused, c.falseClaims) < least {
			t.Errorf("%s seldom has one of the outcomes: %+v", tamperings[i].name, c)
		}
	}
}

func TestCaDiCaLAgreesOnTheDIMACSFiles(t *testing.T) {
	cadical, rng := testtool.Need(t, "cadical"), rand.New(rand.NewPCG(2, 2))
	firstSatisfiable := func(proof *cert.Proof) string {
		for _, o := range proof.Obligations() {
			var cnf bytes.Buffer
			if err := o.WriteDIMACS(&cnf); err != nil || !cert.IsObligationName(o.Name) {
				t.Fatal(o.Name, err)
			}
			command := exec.CommandContext(t.Context(), cadical, "-q", "--strict")
			command.Stdin = &cnf
			output, err := command.CombinedOutput()
			if code := command.ProcessState.ExitCode(); code == 10 {
				return o.Name
			} else if code != 20 {
				t.Fatalf("%v: %s", err, output)
			}
		}
		return ""
	}
	failed := map[string]int{}
	for _, original := range proofs(t, 40) {
		if name := firstSatisfiable(must(cert.Bind(original.Design, original.certificate))); name != "" {
			t.Fatalf("%s: %s is satisfiable", original.Design.Path, name)
		}
		for range 2 {
			p := original.clone()
			pick(rng, tamperings).apply(&p, rng)
			proof, err := cert.Bind(p.Design, p.certificate)
			if err != nil {
				continue
			}
			want := ""
			if failure, ok := errors.AsType[*cert.Failure](proof.Check(t.Context(), sat.New)); ok {
				want = failure.Obligation
			}
			if got := firstSatisfiable(proof); got != want {
				t.Fatalf("%s: CaDiCaL satisfies %q, and the checker %q", p.Design.Path, got, want)
			}
			failed[want]++
		}
	}
	if failed["reset"] == 0 || failed["closure"] == 0 || failed["rank"] == 0 {
		t.Errorf("an obligation never failed: %v", failed)
	}
}
