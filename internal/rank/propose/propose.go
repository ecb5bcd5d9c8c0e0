// Package propose makes the measures and the splits that refinement chooses from. A
// proposal is only a guess: the solver decides what it achieves.
//
// Each kind is one file, and one row in a table below. Refinement asks for the kinds of a
// [Stage] when those before have failed.
package propose

import (
	"cmp"
	"iter"
	"math/big"
	"slices"

	"github.com/headway-hw/headway/internal/rank/sample"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/term"
)

// Stage says when a kind is proposed.
type Stage uint8

const (
	// Common kinds are there from the start.
	Common Stage = iota
	// Rare kinds are added once, when no common split clearly helps.
	Rare
	// Tailored kinds of split are made for each component that is still stuck then.
	Tailored
)

type kind[T any] struct {
	stage   Stage
	propose func(Source) []T
}

// Of two measures that both fall, the earlier is taken.
var measureKinds = []kind[term.Term]{
	{Common, registers},
	{Common, distances},
	{Rare, recodings},
	{Rare, aliases},
	{Rare, mismatches},
	{Rare, differences},
	{Rare, sums},
	{Rare, singleBits},
}

var splitKinds = []kind[*Split]{
	{Common, states},
	{Common, comparisons},
	{Rare, endBits},
	{Tailored, thresholds},
}

// Source is what proposals are made from.
type Source struct {
	Build term.Builder
	// Registers come nearest first.
	Registers []structure.Register
	// Splits lists those so far, and Stuck is the component. Only tailored kinds read them.
	Splits []*Split
	Stuck  *sample.Survey
}

// Split is a term by which the nodes of a component may be divided.
type Split struct {
	Term term.Term
	// Register indexes the one that the term is about. Whole says that it is that register.
	Register int
	Whole    bool
	// Chain counts the thresholds, each next to the last, that lead to this one.
	Chain int
	// Used says that a component was split so. Misses counts the trials since then that fell
	// far short of their prediction. Refinement keeps both.
	Used   bool
	Misses int

	threshold *big.Int // if it came from the solver
}

// Measures returns those of a stage.
func (s Source) Measures(stage Stage) []term.Term { return collect(s, measureKinds, stage) }

// NewSplits returns those of a stage, about the nearest registers first.
func (s Source) NewSplits(stage Stage) []*Split {
	splits := collect(s, splitKinds, stage)
	slices.SortStableFunc(splits, func(a, b *Split) int { return cmp.Compare(a.Register, b.Register) })
	return splits
}

func collect[T any](s Source, kinds []kind[T], stage Stage) (all []T) {
	for _, k := range kinds {
		if k.stage == stage {
			all = append(all, k.propose(s)...)
		}
	}
	return all
}

// Words lists the nearest registers of several bits, with their indices.
func (s Source) Words() iter.Seq2[int, structure.Register] { return s.words(tuning.WordRegisters) }

func (s Source) words(most int) iter.Seq2[int, structure.Register] {
	return func(yield func(int, structure.Register) bool) {
		count := 0
		for i, w := range s.Registers {
			if w.Width() > 1 {
				count++
				if !yield(i, w) || count == most {
					return
				}
			}
		}
	}
}

func first[T any](list []T, most int) []T { return list[:min(len(list), most)] }

func successor(k *big.Int) *big.Int { return new(big.Int).Add(k, big.NewInt(1)) }
