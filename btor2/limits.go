package btor2

import "fmt"

// The limits keep the reading of a file under a gigabyte of memory.
const (
	// MaxWidth is the most bits in a bit vector.
	MaxWidth = 1 << 20
	// MaxArrayBits is the most bits in all words of one array.
	MaxArrayBits = 1 << 20
	// MaxGates is the most gates in a design. They are counted before any is
	// built, so without folding or sharing. Lines, inputs, latches and names
	// count as the gates that would take as much memory.
	MaxGates = 16_000_000

	maxLine = 16 << 20 // bytes
)

// What things other than gates cost, in gates.
const (
	lineCost   = 5
	signalCost = 3 // an input, latch or output of the netlist
	wordCost   = 8 // a named word
	muxCost    = 3
)

func textCost(length int) int64 { return int64(length) / 16 }

func storageCost(bits int) int64 { return int64(bits) / 4 }

// budget counts gates against MaxGates.
type budget int64

func (b *budget) spend(gates int64) error {
	if *b += budget(gates); *b > MaxGates {
		return fmt.Errorf("up to this line the design may need %d gates, which is past the limit of %d", *b, MaxGates)
	}
	return nil
}

func arrayError(indexBits, wordBits int) error {
	return fmt.Errorf("an array of 2^%d words of %d bits is past the limit of %d bits", indexBits, wordBits, MaxArrayBits)
}

// checkSize refuses a file that may be too large to build.
func (f *file) checkSize() error {
	var size budget
	for i := 1; i < len(f.nodes); i++ {
		x := &f.nodes[i]
		cost := lineCost + textCost(len(x.name))
		switch {
		case f.leavesOut(x.sort):
		case x.sort != nil && x.sort.isArray() && x.sort.bits > MaxArrayBits:
			return &Error{File: f.name, Line: x.line, Err: arrayError(x.sort.index, x.sort.element.bits)}
		case f.readsLeftOut(x):
			cost += signalCost*int64(x.sort.bits) + f.nameCost(i)
		default:
			cost += f.ownCost(x) + f.nameCost(i)
		}
		for _, r := range x.args {
			if r < 0 {
				cost += storageCost(f.node(r).sort.bits)
			}
		}
		if err := size.spend(cost); err != nil {
			return &Error{File: f.name, Line: x.line, Err: err}
		}
	}
	return nil
}

// ownCost bounds the gates, the signals and the bits that building x adds.
func (f *file) ownCost(x *node) int64 {
	switch x.op.form {
	case formSort, formSlice, formBad, formConstraint, formFair:
		return 0
	case formJustice:
		return storageCost(2 * len(f.conditions[x.extra]))
	case formOutput:
		return signalCost * int64(f.node(x.args[0]).sort.bits)
	case formInput, formState:
		if x.init != 0 && x.next == 0 {
			return (2*signalCost + muxCost) * int64(x.sort.bits)
		}
		return signalCost * int64(x.sort.bits)
	case formIte:
		return storageCost(x.sort.bits) + muxCost*int64(x.sort.bits)
	case formRead, formWrite:
		return f.accessCost(x)
	default:
		cost := storageCost(x.sort.bits)
		if x.op.gates != nil {
			width := int64(f.node(x.args[0]).sort.bits)
			cost += width * x.op.gates(width)
		}
		return cost
	}
}

func (f *file) accessCost(x *node) int64 {
	array := f.node(x.args[0]).sort
	switch _, fixed := f.fixedIndex(x); {
	case !fixed:
		return storageCost(array.bits) + muxCost*int64(array.bits) + 2<<array.index
	case x.op.form == formRead || f.writesInPlace(x):
		return storageCost(array.element.bits)
	}
	return storageCost(array.bits)
}

// nameCost bounds the words and the names of bits that a line's symbol gives.
func (f *file) nameCost(position int) int64 {
	r := f.named(position)
	if r == 0 {
		return 0
	}
	s, text := f.node(r).sort, textCost(len(f.nodes[position].name))
	return int64(s.bits/s.wordWidth())*(wordCost+text) + int64(s.bits)*(1+2*text)
}
