package btor2

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/headway-hw/headway/netlist"
)

// The sorts of randomArrays. With a limit of keptBits, an outline keeps the small array alone.
const (
	bit, index, element, small, large, nested = 1, 2, 3, 4, 5, 6

	arraySorts = "1 sort bitvec 1 / 2 sort bitvec 2 / 3 sort bitvec 3 / 4 sort array 1 3 / 5 sort array 2 3 / 6 sort array 2 4"
	keptBits   = 6
)

// randomArrays returns a file with every kind of line that can have an array. Each value has a name.
// Reads has, in order, those of the values that an outline leaves free.
func randomArrays(rng *rand.Rand) (text string, reads []string) {
	text, last, values := arraySorts, nested, map[int][]int{}
	add := func(keyword string, sort int, operands ...any) int {
		last++
		text += fmt.Sprintf(" / %d %s %d %s v%[1]d", last, keyword, sort, strings.TrimSpace(fmt.Sprintln(operands...)))
		if keyword != "init" && keyword != "next" {
			values[sort] = append(values[sort], last)
		}
		return last
	}
	pick := func(sort int) int { return values[sort][rng.IntN(len(values[sort]))] }
	for sort := bit; sort <= nested; sort++ {
		add("input", sort)
	}
	var states [][2]int
	for range 25 {
		sort, array := 1+rng.IntN(nested), small+rng.IntN(3)
		at, word := map[int]int{small: bit, large: index, nested: index}[array], map[int]int{small: element, large: element, nested: small}[array]
		switch kind := rng.IntN(6); {
		case kind == 0:
			add("write", array, pick(array), pick(at), pick(word))
		case kind == 1:
			add("ite", sort, pick(bit), pick(sort), pick(sort))
		case kind <= 3:
			states = append(states, [2]int{sort, add("state", sort)})
		case kind == 4:
			add("read", word, pick(array), pick(at))
		default:
			add([]string{"eq", "neq"}[rng.IntN(2)], bit, pick(array), pick(array))
		}
		if line := text[strings.LastIndex(text, "/"):]; array != small && (strings.Contains(line, "read") || strings.Contains(line, "eq ")) {
			reads = append(reads, fmt.Sprint("v", last))
		}
	}
	for _, state := range states {
		switch sort := state[0]; rng.IntN(8) {
		case 0:
			add("init", sort, state[1], pick(sort))
		case 1:
			add("init", sort, state[1], values[sort][0])
		case 2, 3: // which stands after the state, and may be one word for all
			word := map[int]int{small: element, large: element, nested: small}[sort]
			add("init", sort, state[1], add("input", max(word, min(sort, element))))
		}
		if rng.IntN(3) > 0 {
			add("next", state[0], state[1], pick(state[0]))
		}
	}
	return text, reads
}

// A run of the whole design is one of the outline, with the same names and positions.
func TestOutlineHasEveryRun(t *testing.T) {
	rng, outlines := rand.New(rand.NewPCG(3, 4)), 0
	for range 600 {
		text, reads := randomArrays(rng)
		m, outline, err := ReadOutline(strings.NewReader(lines(text)), "t.btor2", keptBits)
		whole, wholeErr := Read(strings.NewReader(lines(text)), "t.btor2")
		if fmt.Sprint(err) != fmt.Sprint(wholeErr) {
			t.Fatalf("the outline gives %v, and the whole %v:\n%s", err, wholeErr, lines(text))
		}
		if err == nil && outline != nil {
			outlines++
			compareRuns(t, rng, m.Netlist, whole.Netlist, outline, reads)
		}
		if t.Failed() {
			t.Fatal(lines(text))
		}
	}
	if outlines < 200 {
		t.Errorf("only %d files had an outline", outlines)
	}
}

func compareRuns(t *testing.T, rng *rand.Rand, n, whole *circuit, outline *Outline, reads []string) {
	t.Helper()
	var results vec
	for _, name := range reads {
		for _, w := range whole.Words() {
			if w.Name == name || strings.HasPrefix(w.Name, name+"[") {
				results = append(results, w.Bits...)
			}
		}
	}
	s, truth := newSim(t, n), newSim(t, whole)
	for step := range 4 {
		for _, input := range whole.Inputs {
			truth.Set(input.Lit, rng.Uint64())
		}
		for i := 0; step == 0 && i < len(whole.Latches); i++ {
			truth.Set(whole.Latches[i].Lit, rng.Uint64())
		}
		if step == 0 {
			truth.ResetLatches()
		}
		truth.Eval()
		rest := results
		for i, position := range outline.Inputs {
			if position >= 0 {
				s.Set(n.Inputs[i].Lit, truth.Value(whole.Inputs[position].Lit))
			} else {
				s.Set(n.Inputs[i].Lit, truth.Value(rest[0]))
				rest = rest[1:]
			}
		}
		for i := 0; step == 0 && i < len(n.Latches); i++ {
			s.Set(n.Latches[i].Lit, truth.Value(whole.Latches[outline.Latches[i]].Lit))
		}
		if step == 0 {
			s.ResetLatches()
		}
		s.Eval()
		for i, latch := range n.Latches {
			if s.Value(latch.Lit) != truth.Value(whole.Latches[outline.Latches[i]].Lit) {
				t.Errorf("step %d: latch %d is not latch %d of the whole", step, i, outline.Latches[i])
			}
		}
		for _, w := range whole.Words() {
			array, _, _ := strings.Cut(w.Name, "[")
			same := func(a, b netlist.Lit) bool { return s.Value(a) == truth.Value(b) }
			if !slices.Contains(outline.Arrays, array) && !slices.EqualFunc(word(t, n, w.Name), w.Bits, same) {
				t.Errorf("step %d: %s differs", step, w.Name)
			}
		}
		s.Advance()
		truth.Advance()
	}
}

func TestOutlineLimits(t *testing.T) {
	const huge = "1 sort bitvec 20 / 2 sort bitvec 64 / 3 sort array 1 2 / 4 state 3 m / 5 input 1 / 6 read 2 4 5 r"
	m, outline, err := ReadOutline(strings.NewReader(lines(huge)), "t.btor2", 100)
	if err != nil || outline == nil || m.Netlist.NumVars() != 1+20+64 {
		t.Errorf("got %v and %v, want an outline with the address and the word", outline, err)
	}
	_, _, err = ReadOutline(strings.NewReader(lines(huge+" / 7 output 4")), "t.btor2", 100)
	if want := "t.btor2:3: an array of 2^20 words of 64 bits is past the limit of 1048576 bits"; fmt.Sprint(err) != want {
		t.Errorf("an array that is an output: got %v, want %s", err, want)
	}
}
