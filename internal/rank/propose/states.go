package propose

import "github.com/headway-hw/headway/internal/rank/tuning"

// states split by every value of a register that is narrow, or that the design decodes.
func states(s Source) (splits []*Split) {
	for i, w := range first(s.Registers, tuning.SplitRegisters) {
		if w.Width() <= tuning.NarrowWidth || len(w.Equals) >= tuning.DecodedValues {
			splits = append(splits, &Split{Term: w.Term, Register: i, Whole: true})
		}
	}
	return splits
}
