package sva

import (
	"errors"
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/netlist"
)

// MaxBound is the greatest delay or number of repetitions.
const MaxBound = 1<<31 - 2

// Closed reads a text that needs nothing but a design's signals, and gives each range its values.
// Every error is an [*Error].
func Closed(text string) (_ *Property, err error) {
	defer Catch(&err)
	tokens := Lex(text, 0)
	initial := len(tokens) > 0 && tokens[0].Text == "initial"
	if initial {
		tokens = tokens[1:]
	}
	p, err := Parser{}.Parse(tokens)
	if err != nil {
		return nil, err
	}
	p.Initial = initial
	for n := range p.Body.All() {
		if len(n.Min) == 0 {
			continue
		}
		n.Low = Constant(n.Min)
		if n.High = n.Low; n.Max.Is("$") {
			n.High = Unbounded
		} else if len(n.Max) > 0 {
			if n.High = Constant(n.Max); n.High < n.Low {
				Fail(n.Pos, "the range [%d:%d] ends before it begins", n.Low, n.High)
			}
		}
	}
	return p, nil
}

// functions lists those that an expression has in SVA alone.
var functions = strings.Fields("$past $rose $fell $stable $changed $sampled $onehot $onehot0 $isunknown $countbits")

// IsTemporal reports whether text is meant as SVA: it has an operator or a function of SVA, and is
// no expression as it stands. So a signal may be called weak or until.
func IsTemporal(text string) bool {
	tokens, marked := Expr(Lex(text, 0)), false
	var calls []string
	for i, t := range tokens {
		if temporal(tokens, i) || t.Text == "initial" || slices.Contains(functions, t.Text) {
			if marked = true; t.IsName() && !slices.Contains(calls, t.Text) {
				calls = append(calls, t.Text)
			}
		}
	}
	if !marked {
		return false
	}
	_, err := expr.Parse(text)
	return err != nil || len(expr.Calls(text, calls...)) > 0
}

// Constant returns the value of e, and calls [Fail] unless that is a number from 0 to [MaxBound].
func Constant(e Expr) int {
	var v expr.Value
	tree, err := expr.Parse(e.String())
	if err == nil {
		v, err = tree.ElaborateIEEE(noNames{netlist.New()})
	}
	value, ok := int64(0), err == nil && v.Unknown == nil && (!v.Signed || v.Bits.Sign() == netlist.False)
	for _, bit := range slices.Backward(v.Bits) {
		value = min(2*value+int64(bit), MaxBound+1)
	}
	if !ok || value > MaxBound {
		Fail(e[0].Pos, "expected a constant from 0 to %d, found %.40q", MaxBound, e.String())
	}
	return int(value)
}

type noNames struct{ n *netlist.Netlist }

func (s noNames) Netlist() *netlist.Netlist  { return s.n }
func (noNames) Resolve(string) []expr.Symbol { return nil }
func (noNames) Names() iter.Seq[string]      { return slices.Values([]string(nil)) }
func (noNames) Call(string, []string) (netlist.Vec, error) {
	return nil, errors.ErrUnsupported
}

// Locate returns err, if it is an [*Error] in text, as one that shows its column.
func Locate(text string, err error) error {
	var fault *Error
	if !errors.As(err, &fault) {
		return err
	}
	return &expr.Error{Text: text, Column: utf8.RuneCountInString(text[:min(fault.Pos, len(text))]) + 1, Cause: fault.Cause}
}
