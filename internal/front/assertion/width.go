package assertion

import (
	"slices"

	"github.com/headway-hw/headway/internal/front/verilog"
)

// ownWidth is an expression in its own width and with its own sign, as both front ends take it.
// The second operand gives only the sign.
const ownWidth = "( 1'b1 ? $signed ( % ) : ( % ) )"

var (
	// widening are the operators whose value depends on the expression around them.
	widening = words("+ - * / % ** ~ & | ^ ~^ ^~ << <<< >> >>>")
	// oneBit are the operators that bind less than most of those, and give one bit.
	oneBit = words("&& || -> <->")
	// temporal are the tokens that show that an actual is no expression.
	temporal = append(words(`## |-> |=> #-# #=# @ and or not intersect within throughout first_match strong weak if case implies iff
		until s_until until_with s_until_with nexttime s_nexttime always s_always eventually s_eventually
		accept_on reject_on sync_accept_on sync_reject_on posedge negedge edge dist`), blockingAssigners...)
)

// selfDetermined returns an argument cast to its own type, as the standard has it for $sampled and
// for an untyped formal: p(x + 4'd1) wraps round, whatever p compares it with.
func selfDetermined(t tokens) tokens {
	plain := unwrapped(t)
	_, end := ownWidthAt(t, 0)
	isBit := verilog.Find(plain, oneBit...) >= 0 && !verilog.Mentions(plain, "?")
	if end == len(t) || isPath(plain) || isBit || !verilog.Mentions(t, widening...) || verilog.Mentions(t, temporal...) {
		return t
	}
	for i := range t {
		if isRepetition(t, i) {
			return t
		}
	}
	return code(t[0].Place, ownWidth, t, t)
}

// ownWidthAt returns the expression of an [ownWidth] that begins at t[i], and the position after
// that. If there is none, the position is i.
func ownWidthAt(t tokens, i int) (e tokens, end int) {
	if at(t, i+3) != "$signed" || at(t, i+4) != "(" || closing(t, i+4) <= i+5 {
		return nil, i
	}
	e = t[i+5 : closing(t, i+4)]
	whole := code(t[i].Place, ownWidth, e, e)
	if end = i + len(whole); end > len(t) || !slices.EqualFunc(t[i:end], whole, func(a, b verilog.Token) bool { return a.Text == b.Text }) {
		return nil, i
	}
	return e, end
}

// withoutCasts returns a copy of t with only parentheses for each [ownWidth].
func withoutCasts(t tokens) (out tokens) {
	for i := 0; i < len(t); i++ {
		from, spaced := len(out), t[i].Spaced
		if e, end := ownWidthAt(t, i); end > i {
			out, i = append(out, parenthesised(withoutCasts(e))...), end-1
			out[from].Spaced = spaced
		} else {
			out = append(out, t[i])
		}
	}
	return out
}
