package expr_test

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/expr"
)

// ranges makes dimensions of pairs of bounds.
func ranges(bounds ...int) (list []design.Range) {
	for i := 0; i < len(bounds); i += 2 {
		list = append(list, design.Range{Left: bounds[i], Right: bounds[i+1]})
	}
	return list
}

// indices lists those of r from the left.
func indices(r design.Range) (list []int) {
	step := 1
	if r.Left > r.Right {
		step = -1
	}
	for i := r.Left; i != r.Right+step; i += step {
		list = append(list, i)
	}
	return list
}

// paths lists name with all indices of the dimensions, from the left.
func paths(name string, dimensions []design.Range) (list []string) {
	if len(dimensions) == 0 {
		return []string{name}
	}
	for _, i := range indices(dimensions[0]) {
		list = append(list, paths(fmt.Sprintf("%s[%d]", name, i), dimensions[1:])...)
	}
	return list
}

// declare adds a signal or an array. The function value gives each word's.
func (s *scope) declare(name string, shape design.Shape, value func(word string, width int) *big.Int, gaps ...int) {
	if len(shape.Unpacked) > 0 {
		s.symbols[name] = []expr.Symbol{{Shape: shape}}
	}
	width := len(paths("", shape.Packed))
	for _, word := range paths(name, shape.Unpacked) {
		s.add(word, width, 0, value(word, width), gaps...)
		s.symbols[word][0].Shape = design.Shape{Packed: shape.Packed, Signed: shape.Signed}
	}
}

func always(x int) func(string, int) *big.Int {
	return func(string, int) *big.Int { return big.NewInt(int64(x)) }
}

func shapedScope() *scope {
	s := sampleScope()
	s.declare("high", design.Shape{Packed: ranges(7, 4)}, always(0b0110))
	s.declare("up", design.Shape{Packed: ranges(0, 3)}, always(0b1000))
	s.declare("cnt", design.Shape{Packed: ranges(3, 0), Signed: true}, always(-2))
	s.declare("lane", design.Shape{Packed: ranges(1, 0, 0, 3)}, always(0x92))
	s.declare("torn", design.Shape{Packed: ranges(1, 0, 1, 2)}, always(0), 0)
	s.declare("ram", design.Shape{Unpacked: ranges(4, 1), Packed: ranges(2, 0), Signed: true}, always(-1))
	s.declare("grid", design.Shape{Unpacked: ranges(0, 1, -2, -1), Packed: ranges(3, 0)}, always(9))
	s.declare("lost", design.Shape{Unpacked: ranges(0, 1)}, always(0))
	delete(s.symbols, "lost[1]")
	s.declare("misfit", design.Shape{Packed: ranges(3, 0)}, always(0))
	s.symbols["misfit"][0].Packed = ranges(4, 0)
	return s
}

func TestDeclaredValues(t *testing.T) {
	for text, want := range map[string]string{
		"high[5]": "1'd1", "high[7:6]": "2'd1", "up[0]": "1'd1", "up[0:1]": "2'd2", "up[0 +: 3]": "3'd4", "up[1 -: 2]": "2'd2",
		"cnt < 0": "1'd1", "cnt >= -1": "1'd0", "cnt == -2": "1'd1", "cnt[3:0] < 0": "1'd0", "{cnt} == 14": "1'd1", "cnt >>> 1": "4'd15",
		"lane[1]": "4'd9", "lane[0][2]": "1'd1", "lane[one][0:1]": "2'd2", "lane[1:0]": "8'd146",
		"ram[4] < 0": "1'd1", "ram[p] == -1": "1'd1", "ram[p][2:0] < 0": "1'd0", "ram[wide]": "3'd7", "ram[a]": "3'd0",
		"grid[1][-2]": "4'd9", "grid[one][$signed(p)][3]": "1'd1", "lost[0]": "1'd0",
	} {
		if got := shapedScope().eval(t, text); got != want {
			t.Errorf("%s = %s, want %s", text, got, want)
		}
	}
}

func TestDeclaredErrors(t *testing.T) {
	for text, want := range map[string]string{
		"high[0]": "high has the bits [7:4]", "up[4]": "up has the bits [0:3]", "up[3:0]": "[0:3], so the lower index comes first",
		"up[3 +: 2]": "out of range", "lane[2]": "lane has the bits [1:0][0:3]", "lane[1][4]": "lane[1] has the bits [0:3]",
		"ram[0]": "ram has the words [4:1]", "grid[1][0]": "grid has the words [0:1][-2:-1]", "ram": "name one of its words, such as ram[4]",
		"grid[1]": "such as grid[0][-2]", "ram[2:1]": "is an array", "lost[1]": "lacks the word lost[1]", "lost[one]": "lacks the word lost[1]",
		"torn":   "lacks torn[0][2] (synthesis drops constant and unread bits); select bits that it has: {torn[1][1:2], torn[0][1]}",
		"misfit": "do not fit the shape",
	} {
		_, err := expr.Compile(text, shapedScope())
		if fault := new(expr.Error); !errors.As(err, &fault) || !strings.Contains(fault.Cause, want) {
			t.Errorf("%s: got %v\nwant %s", text, err, want)
		}
	}
}

func randomRanges(rng *rand.Rand, count int) (list []design.Range) {
	for range count {
		left := rng.IntN(9) - 4
		list = append(list, design.Range{Left: left, Right: left + rng.IntN(7) - 3})
	}
	return list
}

// Each select gives the bits that a table from declared indices to bits has, and 0 for others.
func TestSelectsAgreeWithATable(t *testing.T) {
	for seed := range uint64(3000) {
		rng := rand.New(rand.NewPCG(seed, 0))
		shape := design.Shape{Unpacked: randomRanges(rng, rng.IntN(3)), Packed: randomRanges(rng, 1+rng.IntN(2))}
		s, table := newScope(), map[string]uint{}
		s.declare("z", shape, func(word string, _ int) *big.Int {
			x := new(big.Int)
			for _, bit := range paths(word, shape.Packed) {
				table[bit] = rng.UintN(2)
				x.SetBit(x.Lsh(x, 1), 0, table[bit])
			}
			return x
		})
		dimensions := slices.Concat(shape.Unpacked, shape.Packed)
		depth := len(shape.Unpacked) + rng.IntN(len(shape.Packed)+1)
		text, path, rest, refused := "z", "z", dimensions[depth:], false
		for i, r := range dimensions[:depth] {
			at := r.Low() - 1 + rng.IntN(r.Size()+2)
			index, fixed := fmt.Sprint(at), rng.IntN(2) == 0
			if !fixed {
				index = fmt.Sprint("k", i)
				s.declare(index, design.Shape{Packed: ranges(4, 0), Signed: r.Low() < 1 || rng.IntN(2) == 0}, always(at))
			}
			part := design.Range{Left: at, Right: at}
			if i == depth-1 && i >= len(shape.Unpacked) {
				switch more := rng.IntN(3); rng.IntN(3) {
				case 0:
					index, part.Left = fmt.Sprintf("%s +: %d", index, more+1), at+more
				case 1:
					index, part.Right = fmt.Sprintf("%s -: %d", index, more+1), at-more
				}
				if r.Left < r.Right {
					part.Left, part.Right = part.Right, part.Left
				}
				if fixed && rng.IntN(2) == 0 {
					index = fmt.Sprintf("%d:%d", part.Left, part.Right)
				}
				rest = append([]design.Range{part}, rest...)
			} else {
				path += fmt.Sprintf("[%d]", at)
			}
			text, refused = text+"["+index+"]", refused || fixed && (part.Low() < r.Low() || part.High() > r.High())
		}
		if refused {
			if _, err := expr.Compile(text, s); err == nil || !strings.Contains(err.Error(), "out of range") {
				t.Fatalf("seed %d: %s of %v: got %v", seed, text, shape, err)
			}
			continue
		}
		bits, x := paths(path, rest), new(big.Int)
		for _, bit := range bits {
			x.SetBit(x.Lsh(x, 1), 0, table[bit])
		}
		if got, want := s.eval(t, text), fmt.Sprintf("%d'd%v", len(bits), x); got != want {
			t.Fatalf("seed %d: %s of %v is %s, want %s", seed, text, shape, got, want)
		}
	}
}
