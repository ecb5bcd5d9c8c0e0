package result

import (
	"fmt"
	"math/big"
)

// Unit is what the length of a wait is counted in.
type Unit string

// The units. A fair round ends once each fairness signal has held.
const (
	Steps  Unit = "steps"
	Rounds Unit = "fair rounds"
)

// Count spells a decimal number of u. One with many digits is rounded up to a power of two.
func (u Unit) Count(number string) string {
	const mostDigits = 24
	if number == "1" {
		return "1 " + string(u[:max(len(u)-1, 0)])
	}
	if x, ok := new(big.Int).SetString(number, 10); ok && len(number) > mostDigits {
		return fmt.Sprintf("2^%d %s", x.Sub(x, big.NewInt(1)).BitLen(), u)
	}
	for i := len(number) - 3; i > 0; i -= 3 {
		number = number[:i] + "," + number[i:]
	}
	return number + " " + string(u)
}

// Bound says that no wait is longer than Most, as the checker has confirmed.
type Bound struct {
	// Most is a decimal number, and may need more than 64 bits.
	Most string `json:"most"`
	Unit Unit   `json:"unit"`
	Text string `json:"text"`
	// Was is the baseline's Most, if that was less.
	Was string `json:"was,omitempty"`
}

// Since returns b with Was set if it has grown since old. Either may be nil.
func (b *Bound) Since(old *Bound) *Bound {
	if b == nil {
		return nil
	}
	compared := *b
	compared.Was = ""
	if old != nil && old.Unit == b.Unit {
		was, wasOK := new(big.Int).SetString(old.Most, 10)
		if now, ok := new(big.Int).SetString(b.Most, 10); ok && wasOK && was.Cmp(now) < 0 {
			compared.Was = was.String()
		}
	}
	return &compared
}

// Growth says how b has grown, or is empty. B may be nil.
func (b *Bound) Growth() string {
	if b == nil || b.Was == "" {
		return ""
	}
	return fmt.Sprintf("at most %s, was %s", b.Unit.Count(b.Most), b.Unit.Count(b.Was))
}

// Wait is a real wait, which was replayed on the design: the longest that was found, or one that is too long.
type Wait struct {
	Length int  `json:"length"`
	Unit   Unit `json:"unit"`
	// From and To are its first step and the last that counts, in the waveform. A Length of 0 has none.
	From int `json:"from"`
	To   int `json:"to"`
	// Longest says that it is as long as the bound.
	Longest bool   `json:"longest"`
	Text    string `json:"text"`
}
