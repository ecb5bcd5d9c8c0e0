package expr

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// edit is one change to the text of a node.
type edit struct {
	kind editKind
	node Node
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

// speller writes one reading of a tree.
type speller struct {
	*Tree
	*notes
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
		b, isBinary := s.Root.(*Binary)
		if _, isConditional := s.Root.(*Conditional); isConditional || isBinary && b.prec == precOr {
			text = "(" + text + ")"
		}
		text = strings.Join(append(s.premises, text), " && ")
	}
	return strings.TrimSpace(text)
}

// makes reports whether an edit is to be made.
func (s *speller) makes(kind editKind, n Node) bool {
	s.edits = append(s.edits, edit{kind, n})
	return !s.dropped[edit{kind, n}]
}

// spell returns the text for n. If asInteger, its parent reads a plain number as one.
func (s *speller) spell(n Node, asInteger bool) string {
	place := n.Place()
	if v := s.values[n]; asInteger && v.integer != nil {
		return s.integer(n, v.asInteger())
	}
	var text strings.Builder
	parts, at := map[Node]string{}, place.Start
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
	node      Node
	asInteger bool
}

// operands returns the nodes under n that may need an edit, from the left.
func (s *speller) operands(n Node) (list []use) {
	index := func(n Node) {
		if _, plain := n.(*Number); n != nil && !plain {
			list = append(list, use{n, true})
		}
	}
	switch n := n.(type) {
	case *Group:
		return []use{{n.X, false}}
	case *Unary:
		return []use{{n.X, false}}
	case *Builtin:
		return []use{{n.X, n.Function == "$signed"}}
	case *Binary:
		balanced := n.prec > precAnd && n.prec != precShift
		return []use{{n.X, balanced && s.values[n.Y].signed}, {n.Y, balanced && s.values[n.X].signed}}
	case *Conditional:
		return []use{{n.If, false}, {n.Then, s.values[n.Else].signed}, {n.Else, s.values[n.Then].signed}}
	case *Concatenation:
		index(n.Count)
		for _, part := range n.Parts {
			list = append(list, use{part, false})
		}
	case *Selection:
		list = []use{{n.X, false}}
		for _, sel := range n.Selects {
			index(sel.Index)
			index(sel.Second)
		}
	}
	return list
}

// literal returns x, which is not negative, in the format f.
func (f format) literal(x *big.Int) string {
	if f.signed {
		return fmt.Sprintf("%d'sd%v", f.width, x)
	}
	return fmt.Sprintf("%d'd%v", f.width, x)
}

func (f format) zero() string { return f.literal(new(big.Int)) }

// seal returns text, which has the format f, in brackets that no context passes.
func (f format) seal(text string) string {
	if f.signed {
		return "$signed(" + text + ")"
	}
	return "{" + text + "}"
}

// integer spells n, which is arithmetic on plain numbers, as the signed value v.
func (s *speller) integer(n Node, v value) string {
	text := s.Text[n.Place().Start:n.Place().End]
	if !s.makes(editLiteral, n) {
		return text
	}
	if _, ok := v.constant(); !ok {
		return fmt.Sprintf("$signed($signed(%s)[%d:0])", text, len(v.bits)-1)
	}
	x := new(big.Int)
	for i, l := range v.bits {
		x.SetBit(x, i, uint(l))
	}
	return v.format().literal(x)
}

// sealed keeps IEEE 1800 from widening n.
func (s *speller) sealed(n Node, text string) string {
	f, open := s.values[n].format(), false
	switch n := n.(type) {
	case *Number:
		if n.Size == 0 && s.makes(editLiteral, n) {
			return f.literal(n.Value)
		}
	case *Builtin:
		if n.Function == "$countones" && s.makes(editIntegers, n) {
			return fmt.Sprintf("%s[%d:0]", text, f.width-1)
		}
	case *Unary:
		open = keepsFormat(n.Op)
	case *Binary:
		open = !slices.Contains([]precedence{precOr, precAnd, precEqual, precOrder}, n.prec)
	case *Conditional:
		open = true
	}
	if open && s.makes(editFormat, n) {
		return f.seal(text)
	}
	return text
}

// widened gives n, if it is a leaf, the format that IEEE 1800 does.
func (s *speller) widened(n Node, text string) string {
	f, isLeaf := s.contexts[n]
	if !isLeaf {
		return text
	}
	switch n := n.(type) {
	case *Number:
		if n.Signed && n.Size > 0 && f.signed {
			break // it may be negative
		}
		if (n.Size == 0 || f != s.values[n].format()) && s.makes(editLiteral, n) {
			return f.literal(n.Value)
		}
		return text
	case *Builtin:
		if n.Function == "$countones" && s.makes(editIntegers, n) {
			text = "$signed(" + text + " + " + format{width: intWidth}.zero() + ")"
		}
	}
	if f == s.values[n].format() || !s.makes(editFormat, n) {
		return text
	}
	if _, isBinary := n.(*Binary); isBinary {
		text = "(" + text + ")"
	}
	return "(" + text + " + " + f.zero() + ")"
}

// guarded gives n the value of the own reading where IEEE 1800 has x. Parts has the
// text of each operand.
func (s *speller) guarded(n Node, text string, parts map[Node]string) string {
	f := s.values[n].format()
	var tests []string
	otherwise, inPart := f.zero(), false
	switch n := n.(type) {
	case *Binary:
		if !divides(n.Op) {
			return text
		}
		tests = []string{parts[n.Y] + " != " + f.zero()}
		if otherwise = "~" + otherwise; n.Op == "%" {
			otherwise = parts[n.X]
		} else if f.signed {
			otherwise = fmt.Sprintf("%s < %s ? %s : %s", parts[n.X], f.zero(), f.literal(big.NewInt(1)), otherwise)
		}
	case *Selection:
		for _, sel := range n.Selects {
			if index, ok := parts[sel.Index]; ok {
				tests, inPart = append(tests, s.inRange(sel, index)...), inPart || sel.Op != ""
			}
		}
	}
	if len(tests) == 0 || f.width == 0 {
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
	bits := make([]string, min(f.width, longestSpelling)) // only some may be x
	for i := range bits {
		bits[i] = fmt.Sprintf("{%s}[%d] === 1'b1", text, f.width-1-i)
	}
	return "{" + strings.Join(bits, ", ") + "}"
}

// inRange returns the tests that sel, whose index has the given text, selects no x.
func (s *speller) inRange(sel Select, index string) (tests []string) {
	r, ok := s.bounds[sel.Index]
	if !ok {
		return nil
	}
	f := s.alone[sel.Index].asInteger().format()
	if _, plain := sel.Index.(*Name); !plain && s.makes(editSeal, sel.Index) {
		index = f.seal(index)
	}
	low, high := r.Low(), r.High()
	if count, _ := s.alone[sel.Second].constant(); sel.Op == "+:" {
		high -= count - 1
	} else if sel.Op == "-:" {
		low += count - 1
	}
	if (f.signed || low > 0) && s.makes(editLower, sel.Index) {
		tests = append(tests, fmt.Sprintf("%s >= %d", index, low))
	}
	if !f.signed && high < 0 {
		return []string{"1'b0"}
	}
	if s.makes(editUpper, sel.Index) {
		tests = append(tests, fmt.Sprintf("%s <= %d", index, high))
	}
	return tests
}
