package btor2

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// Random programs share, name and overwrite arrays, so that a write which
// wrongly reuses its operand's bits shows.
func TestArraysAgainstGoArrays(t *testing.T) {
	const size = 8
	rng := rand.New(rand.NewPCG(7, 8))
	for range 500 {
		text := "1 sort bitvec 1 / 2 sort bitvec 3 / 3 sort bitvec 4 / 4 sort array 2 3 / 5 input 4 m"
		inputs, want := map[string]int{}, map[string]int{}
		ids, arrays := []int{5}, [][size]int{{}}
		for i := range size {
			arrays[0][i] = rng.IntN(16)
			inputs[fmt.Sprintf("m[%d]", i)] = arrays[0][i]
		}
		last := 5
		add := func(format string, args ...any) int {
			last++
			text += fmt.Sprintf(" / %d %s", last, fmt.Sprintf(format, args...))
			return last
		}
		scalar := func(sortID, values int) (id, value int) {
			if value = rng.IntN(values); rng.IntN(2) == 0 {
				id = add("constd %d %d", sortID, value)
			} else {
				name := fmt.Sprint("x", last)
				id, inputs[name] = add("input %d %s", sortID, name), value
			}
			if rng.IntN(3) == 0 {
				return -id, values - 1 - value
			}
			return id, value
		}
		for step := range 12 {
			a, b, name := max(len(ids)-1-rng.IntN(2), 0), rng.IntN(len(ids)), fmt.Sprint("v", step)
			index, at := scalar(2, size)
			switch rng.IntN(7) {
			case 0, 1:
				add("read 3 %d %d %s", ids[a], index, name)
				want[name] = arrays[a][at]
			case 2:
				add("eq 1 %d %d %s", ids[a], ids[b], name)
				want[name] = int(truth(arrays[a] == arrays[b]).Int64())
			case 3:
				condition, c := scalar(1, 2)
				ids = append(ids, add("ite 4 %d %d %d", condition, ids[a], ids[b]))
				arrays = append(arrays, arrays[[]int{b, a}[c]])
			default:
				data, value := scalar(3, 16)
				written := arrays[a]
				written[at] = value
				ids, arrays = append(ids, add("write 4 %d %d %d", ids[a], index, data)), append(arrays, written)
				if rng.IntN(3) == 0 {
					text += " " + name
					for i, value := range written {
						want[fmt.Sprintf("%s[%d]", name, i)] = value
					}
				}
			}
		}
		n := mustRead(t, text).Netlist
		s := newSim(t, n)
		for name, value := range inputs {
			set(s, word(t, n, name), num(value))
		}
		s.Eval()
		for name, value := range want {
			if got := get(s, word(t, n, name)); got.Cmp(num(value)) != 0 {
				t.Fatalf("%s = %v, want %d, with %v in\n%s", name, got, value, inputs, lines(text))
			}
		}
	}
}

func TestArrayOfArrays(t *testing.T) {
	n := mustRead(t, "1 sort bitvec 1 / 2 sort bitvec 2 / 3 sort bitvec 4 / 4 sort array 2 3 / 5 sort array 1 4 / "+
		"6 input 5 m / 7 input 1 i / 8 input 2 j / 9 read 4 6 7 / 10 read 3 9 8 got / 11 write 5 6 -7 9 copied").Netlist
	s := newSim(t, n)
	for k := range 8 {
		set(s, word(t, n, fmt.Sprintf("m[%d][%d]", k/4, k%4)), num(k+3))
	}
	for k := range 8 {
		set(s, word(t, n, "i"), num(k/4))
		set(s, word(t, n, "j"), num(k%4))
		s.Eval()
		for _, name := range []string{"got", fmt.Sprintf("copied[0][%d]", k%4), fmt.Sprintf("copied[1][%d]", k%4)} {
			if got := get(s, word(t, n, name)); got.Cmp(num(k+3)) != 0 {
				t.Errorf("at [%d][%d], %s = %v, want %d", k/4, k%4, name, got, k+3)
			}
		}
	}
}

// Yosys fills a memory by one write for each word. A copy for each would be past
// the size limit.
func TestLargeROM(t *testing.T) {
	const size = 4096
	var text strings.Builder
	text.WriteString("1 sort bitvec 12 / 2 sort array 1 1 / 3 state 2 rom / 4 next 2 3 3 / 10 state 2")
	for i := range size {
		id := 11 + 2*i
		fmt.Fprintf(&text, " / %d constd 1 %d / %d write 2 %d %[1]d -%[1]d", id, i, id+1, id-1)
	}
	fmt.Fprintf(&text, " / 5 init 2 3 %d", 10+2*size)
	n := mustRead(t, text.String()).Netlist
	s := newSim(t, n)
	s.Reset()
	for i := range size {
		if got := get(s, word(t, n, fmt.Sprintf("rom[%d]", i))); got.Cmp(num(size-1-i)) != 0 {
			t.Fatalf("rom[%d] = %v, want %d", i, got, size-1-i)
		}
	}
}
