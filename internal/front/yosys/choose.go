package yosys

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/internal/front/yosys/lower"
	"github.com/headway-hw/headway/internal/kernel/caveat"
)

// yosysMacro is defined at first, as a source may have its checks under it.
const yosysMacro = "YOSYS"

// build reads the design. Some projects take the macro YOSYS to mean the old front end, and under it
// have what no standard reader accepts. So a design that is refused is tried without it.
func (b *builder) build(ctx context.Context, r *Request) (*Model, error) {
	b.clocking.Memory = b.limits.memory
	asked := slices.ContainsFunc(b.defines[len(predefined):], func(d verilog.Define) bool { return d.Name == yosysMacro })
	asked = asked || slices.Contains(r.Undefines, yosysMacro)
	without := *r
	without.Undefines = append(slices.Clip(r.Undefines), yosysMacro)
	readWithout := sync.OnceValues(func() (*verilog.Unit, error) { return b.readUnit(ctx, &without) })
	unit, refusal := b.readUnit(ctx, r)
	if refusal == nil {
		if _, tested := unit.Tested[yosysMacro]; tested && !asked {
			if other, err := readWithout(); err == nil {
				if lines, more := onlyIn(other, unit); more {
					unit.Tested[yosysMacro] = lines
				}
			}
		}
		var m *Model
		if m, refusal = b.choose(ctx, r, unit); isFinal(ctx, refusal) {
			return m, refusal
		}
	}
	if asked || r.Frontend == Classic || b.knownToLackSlang() || ctx.Err() != nil {
		return nil, refusal
	}
	other, err := readWithout()
	if err != nil || unit != nil && (slices.Equal(unit.Tokens, other.Tokens) || losesChecks(other, unit)) {
		return nil, refusal
	}
	b.remarks = []string{"the macro YOSYS is left undefined, since with it: " + firstLine(refusal)}
	if unit == nil {
		b.caveats = []caveat.Caveat{{Kind: caveat.HiddenCheck, Message: b.remarks[0] + "; a check under it is not made. -U YOSYS says that this is meant"}}
	}
	m, err := b.buildWith(ctx, &without, *other, Slang)
	switch {
	case isFinal(ctx, err):
		return m, err
	case errors.Is(err, errNoSlang) || firstLine(err) == firstLine(refusal):
		return nil, refusal
	}
	return nil, fmt.Errorf("%w\nAnd without the macro YOSYS: %w", refusal, err)
}

// isFinal reports whether another way of reading could do no better than one that ended with err.
func isFinal(ctx context.Context, err error) bool {
	return err == nil || ctx.Err() != nil || errors.Is(err, errStopped) || errors.Is(err, lower.ErrTooLarge)
}

func firstLine(err error) string {
	line, _, _ := strings.Cut(err.Error(), "\n")
	return line
}

// onlyIn returns the lines on which u has a check, or an instance with one, and other has none.
// More says that u has more of them in all.
func onlyIn(u, other *verilog.Unit) (lines []verilog.Place, more bool) {
	checked, shared, surplus := verilog.FindChecked(u.Tokens), map[verilog.Place]bool{}, 0
	for i, t := range other.Tokens {
		if checked.At(other.Tokens, i) {
			shared[t.Place], surplus = true, surplus-1
		}
	}
	for i, t := range u.Tokens {
		if !checked.At(u.Tokens, i) {
			continue
		}
		if surplus++; !shared[t.Place] {
			lines = append(lines, t.Place)
		}
	}
	return lines, surplus > 0
}

// losesChecks reports whether u lacks a check on a line on which other has one.
func losesChecks(u, other *verilog.Unit) bool {
	lines, _ := onlyIn(other, u)
	return len(lines) > 0
}

// choose reads unit with the front end that r asks for. If both refuse it, the error is slang's.
func (b *builder) choose(ctx context.Context, r *Request, unit *verilog.Unit) (m *Model, refusal error) {
	if r.Frontend == Classic {
		return b.buildWith(ctx, r, *unit, Classic)
	}
	if refusal = errNoSlang; !b.knownToLackSlang() {
		if m, refusal = b.buildWith(ctx, r, *unit, Slang); isFinal(ctx, refusal) {
			return m, refusal
		}
	}
	switch lacks := errors.Is(refusal, errNoSlang) || !b.hasSlang(ctx); {
	case lacks && r.Frontend == Slang:
		return nil, fmt.Errorf("%s: %w. %s", b.subject, errNoSlang, howToGetSlang)
	case r.Frontend == Slang:
		return nil, refusal
	case !lacks:
		b.remarks = []string{"Yosys's own front end reads the source, since slang does not: " + firstLine(refusal)}
		if m, err := b.buildWith(ctx, r, *unit, Classic); isFinal(ctx, err) {
			return m, err
		}
		return nil, refusal
	}
	if m, refusal = b.buildWith(ctx, r, *unit, Classic); !isFinal(ctx, refusal) && needsSlang(refusal, unit) {
		refusal = fmt.Errorf("%w\nIf this is legal SystemVerilog, it needs slang, which this Yosys lacks. %s", refusal, howToGetSlang)
	}
	return m, refusal
}
