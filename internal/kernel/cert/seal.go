package cert

// A bound that nobody asked for must not cost a certificate its life when the design changes, but a false
// one that somebody wrote is to be refused. A seal tells them apart. No proof rests on it: whoever forges
// one has the bound left out, and not accepted.

import (
	"fmt"
	"hash/crc32"
)

func (b *Bound) checksum() string {
	return fmt.Sprintf("%08x", crc32.ChecksumIEEE(fmt.Append(nil, b.Most, b.Invariant, b.Spans)))
}

// Sealed returns c with its bound, which it must have, marked as found beside the proof, or else as claimed.
func (c *Certificate) Sealed(unasked bool) *Certificate {
	sealed, b := *c, *c.Bound
	if sealed.Bound, b.Unasked = &b, ""; unasked {
		b.Unasked = b.checksum()
	}
	return &sealed
}

// WithoutUnasked returns c without the bounds whose seals are whole, or nil if it has none or its own must stay.
func (c *Certificate) WithoutUnasked() *Certificate {
	found := false
	strip := func(p Certificate) *Certificate {
		if p.Bound != nil && p.Bound.Unasked == p.Bound.checksum() {
			p.Bound, found = nil, true
		}
		return &p
	}
	bare := strip(*c)
	bare.Uses = nil
	for _, u := range c.Uses {
		bare.Uses = append(bare.Uses, strip(*u))
	}
	if !found || bare.Bound != nil {
		return nil
	}
	return bare
}
