package reading

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/expr"
)

// edit is one change to the text of a node.
type edit struct {
	kind editKind
	node expr.Node
}

// editKind orders the edits by how gladly a reader does without them.
type editKind int

const (
	editGuard    editKind = iota // give a value in place of x
	editSeal                     // keep the context out of an index in a guard
	editLower                    // test the lower bound of an index
	editUpper                    // test its upper bound
	editPremise                  // make the whole false where this is x
	editFormat                   // give an operand its width
	editIntegers                 // give $countones its width
	editLiteral                  // give a number its size
)

// The binary operators whose operands or result do not have the format of the whole.
var (
	logical     = strings.Fields("|| &&")
	comparisons = strings.Fields("== != === !== < <= > >=")
	shifts      = strings.Fields("<< >> <<< >>>")
)

// speller writes one reading of a tree.
type speller struct {
	*expr.Tree
	*expr.Notes
	ieee bool
	// strict makes the whole condition false where any part is x.
	strict  bool
	dropped map[edit]bool

	// These come from the latest spelling.
	edits    []edit
	premises []string
}

// shortest returns a spelling that is right and needs all its edits, or "".
func (s *speller) shortest(right func(string) bool) string {
	best := s.condition()
	if !right(best) {
		return ""
	}
	edits := slices.Clone(s.edits)
	slices.Reverse(edits)
	slices.SortStableFunc(edits, func(a, b edit) int { return int(a.kind - b.kind) })
	for _, e := range edits {
		s.dropped[e] = true
		if text := s.condition(); text == best || right(text) {
			best = text
		} else {
			delete(s.dropped, e)
		}
	}
	return best
}

func (s *speller) condition() string {
	s.edits, s.premises = s.edits[:0], nil
	text := s.spell(s.Root, false)
	if len(s.premises) > 0 {
		b, isBinary := s.Root.(*expr.Binary)
		if _, isConditional := s.Root.(*expr.Conditional); isConditional || isBinary && b.Op == "||" {
			text = "(" + text + ")"
		}
		text = strings.Join(append(s.premises, text), " && ")
	}
	return strings.TrimSpace(text)
}

// makes reports whether an edit is to be made.
func (s *speller) makes(kind editKind, n expr.Node) bool {
	s.edits = append(s.edits, edit{kind, n})
	return !s.dropped[edit{kind, n}]
}

// spell returns the text for n. If asInteger, its parent reads a plain number as one.
func (s *speller) spell(n expr.Node, asInteger bool) string {
	place := n.Place()
	if v := s.Operands[n]; asInteger && v.Plain {
		return s.integer(n, v)
	}
	var text strings.Builder
	parts, at := map[expr.Node]string{}, place.Start
	for _, o := range s.operands(n) {
		parts[o.node] = s.spell(o.node, o.asInteger)
		text.WriteString(s.Text[at:o.node.Place().Start] + parts[o.node])
		at = o.node.Place().End
	}
	text.WriteString(s.Text[at:place.End])
	switch {
	case text.Len() > longestSpelling:
		return "?" // which is never right
	case s.ieee:
		return s.widened(n, s.guarded(n, text.String(), parts))
	}
	return s.sealed(n, s.guarded(n, text.String(), parts))
}

type use struct {
	node      expr.Node
	asInteger bool
}

// operands returns the nodes under n that may need an edit, from the left.
func (s *speller) operands(n expr.Node) (list []use) {
	index := func(n expr.Node) {
		if _, plain := n.(*expr.Number); n != nil && !plain {
			list = append(list, use{n, true})
		}
	}
	switch n := n.(type) {
	case *expr.Group:
		return []use{{n.X, false}}
	case *expr.Unary:
		return []use{{n.X, false}}
	case *expr.Builtin:
		return []use{{n.X, n.Function == "$signed"}}
	case *expr.Binary:
		balanced := !slices.Contains(logical, n.Op) && !slices.Contains(shifts, n.Op)
		return []use{{n.X, balanced && s.Operands[n.Y].Signed}, {n.Y, balanced && s.Operands[n.X].Signed}}
	case *expr.Conditional:
		return []use{{n.If, false}, {n.Then, s.Operands[n.Else].Signed}, {n.Else, s.Operands[n.Then].Signed}}
	case *expr.Concatenation:
		index(n.Count)
		for _, part := range n.Parts {
			list = append(list, use{part, false})
		}
	case *expr.Selection:
		list = []use{{n.X, false}}
		for _, sel := range n.Selects {
			index(sel.Index)
			index(sel.Second)
		}
	}
	return list
}

// format is the width and the sign of a value.
type format expr.Format

func formatOf(v expr.Value) format { return format{Width: len(v.Bits), Signed: v.Signed} }

// literal returns x, which is not negative, in the format f.
func (f format) literal(x *big.Int) string {
	if f.Signed {
		return fmt.Sprintf("%d'sd%v", f.Width, x)
	}
	return fmt.Sprintf("%d'd%v", f.Width, x)
}

func (f format) zero() string { return f.literal(new(big.Int)) }

// seal returns text, which has the format f, in brackets that no context passes.
func (f format) seal(text string) string {
	if f.Signed {
		return "$signed(" + text + ")"
	}
	return "{" + text + "}"
}

// integer spells n, which is arithmetic on plain numbers, as a signed value.
func (s *speller) integer(n expr.Node, v expr.Note) string {
	text := s.Text[n.Place().Start:n.Place().End]
	if !s.makes(editLiteral, n) {
		return text
	}
	if !v.Constant {
		return fmt.Sprintf("$signed($signed(%s)[%d:0])", text, len(v.Integer.Bits)-1)
	}
	x := new(big.Int)
	for i, l := range v.Integer.Bits {
		x.SetBit(x, i, uint(l))
	}
	return formatOf(v.Integer).literal(x)
}

// sealed keeps IEEE 1800 from widening n.
func (s *speller) sealed(n expr.Node, text string) string {
	f, open := format(s.Operands[n].Format), false
	switch n := n.(type) {
	case *expr.Number:
		if n.Size == 0 && s.makes(editLiteral, n) {
			return f.literal(n.Value)
		}
	case *expr.Builtin:
		if n.Function == "$countones" && s.makes(editIntegers, n) {
			return fmt.Sprintf("%s[%d:0]", text, f.Width-1)
		}
	case *expr.Unary:
		open = expr.KeepsFormat(n.Op)
	case *expr.Binary:
		open = !slices.Contains(logical, n.Op) && !slices.Contains(comparisons, n.Op)
	case *expr.Conditional:
		open = true
	}
	if open && s.makes(editFormat, n) {
		return f.seal(text)
	}
	return text
}

// widened gives n, if it is a leaf, the format that IEEE 1800 does.
func (s *speller) widened(n expr.Node, text string) string {
	context, isLeaf := s.Contexts[n]
	f := format(context)
	if !isLeaf {
		return text
	}
	switch n := n.(type) {
	case *expr.Number:
		if n.Signed && n.Size > 0 && f.Signed {
			break // it may be negative
		}
		if (n.Size == 0 || f != format(s.Operands[n].Format)) && s.makes(editLiteral, n) {
			return f.literal(n.Value)
		}
		return text
	case *expr.Builtin:
		if n.Function == "$countones" && s.makes(editIntegers, n) {
			text = "$signed(" + text + " + " + format{Width: expr.IntWidth}.zero() + ")"
		}
	}
	if f == format(s.Operands[n].Format) || !s.makes(editFormat, n) {
		return text
	}
	if _, isBinary := n.(*expr.Binary); isBinary {
		text = "(" + text + ")"
	}
	return "(" + text + " + " + f.zero() + ")"
}

// guarded gives n the value of the own reading where IEEE 1800 has x. Parts has the
// text of each operand.
func (s *speller) guarded(n expr.Node, text string, parts map[expr.Node]string) string {
	f := format(s.Operands[n].Format)
	var tests []string
	otherwise, inPart := f.zero(), false
	switch n := n.(type) {
	case *expr.Binary:
		if n.Op != "/" && n.Op != "%" {
			return text
		}
		tests = []string{parts[n.Y] + " != " + f.zero()}
		if otherwise = "~" + otherwise; n.Op == "%" {
			otherwise = parts[n.X]
		} else if f.Signed {
			otherwise = fmt.Sprintf("%s < %s ? %s : %s", parts[n.X], f.zero(), f.literal(big.NewInt(1)), otherwise)
		}
	case *expr.Selection:
		for _, sel := range n.Selects {
			if index, ok := parts[sel.Index]; ok {
				tests, inPart = append(tests, s.inRange(sel, index)...), inPart || sel.Op != ""
			}
		}
	}
	if len(tests) == 0 || f.Width == 0 {
		return text
	}
	test := strings.Join(tests, " && ")
	if s.strict && s.makes(editPremise, n) {
		s.premises = append(s.premises, test)
	}
	switch {
	case !s.makes(editGuard, n):
		return text
	case !inPart:
		return fmt.Sprintf("(%s ? %s : %s)", test, text, otherwise)
	}
	bits := make([]string, min(f.Width, longestSpelling)) // only some may be x
	for i := range bits {
		bits[i] = fmt.Sprintf("{%s}[%d] === 1'b1", text, f.Width-1-i)
	}
	return "{" + strings.Join(bits, ", ") + "}"
}

// inRange returns the tests that sel, whose index has the given text, selects no x.
func (s *speller) inRange(sel expr.Select, index string) (tests []string) {
	r, ok := s.Bounds[sel.Index]
	if !ok {
		return nil
	}
	f := formatOf(s.Alone[sel.Index].Integer)
	if _, plain := sel.Index.(*expr.Name); !plain && s.makes(editSeal, sel.Index) {
		index = f.seal(index)
	}
	low, high := r.Low(), r.High()
	if count := s.Alone[sel.Second].Index; sel.Op == "+:" {
		high -= count - 1
	} else if sel.Op == "-:" {
		low += count - 1
	}
	if (f.Signed || low > 0) && s.makes(editLower, sel.Index) {
		tests = append(tests, fmt.Sprintf("%s >= %d", index, low))
	}
	if !f.Signed && high < 0 {
		return []string{"1'b0"}
	}
	if s.makes(editUpper, sel.Index) {
		tests = append(tests, fmt.Sprintf("%s <= %d", index, high))
	}
	return tests
}
