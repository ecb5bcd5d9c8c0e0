package propose

// endBits split by the parity and by the sign of a word.
func endBits(s Source) (splits []*Split) {
	for i, w := range s.Words() {
		if !w.IsMachine() {
			splits = append(splits, &Split{Term: w.Bit(0), Register: i}, &Split{Term: w.Bit(w.Width() - 1), Register: i})
		}
	}
	return splits
}
