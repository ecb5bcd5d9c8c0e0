package explain

import (
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/output/naming"
)

// folded is an expression in the steps of a wait.
type folded struct {
	text string
	// known says that it has that value there, and changed that text is no longer what it was.
	known, changed bool
	value          int
}

func constant(holds bool) folded {
	if holds {
		return folded{text: "1", known: true, changed: true, value: 1}
	}
	return folded{text: "0", known: true, changed: true}
}

// fold puts in the values that monitors have throughout a wait, where that decides a part of text.
func (g reader) fold(text string) folded {
	for start, end := range naming.Internal(text) {
		if _, ok := g.Waiting[text[start:end]]; !ok {
			continue
		}
		if tree, err := expr.Parse(text); err == nil {
			return folder{g, text}.fold(tree.Root)
		}
		break
	}
	return folded{text: text}
}

// folder folds one expression.
type folder struct {
	reader
	text string
}

func (f folder) fold(node expr.Node) folded {
	same := folded{text: f.text[node.Place().Start:node.Place().End]}
	switch x := node.(type) {
	case *expr.Name:
		if value, ok := f.Waiting[x.Path]; ok {
			return constant(value != 0)
		}
	case *expr.Selection:
		if whole := f.fold(x.X); whole.known && whole.value == 0 {
			return whole
		}
	case *expr.Group:
		if inner := f.fold(x.X); inner.known {
			return inner
		} else if inner.changed {
			return folded{text: bracketed(inner.text), changed: true}
		}
	case *expr.Unary:
		// The complement of a wider constant is another, but only a measure is one, whose value does not matter.
		if inner := f.fold(x.X); inner.known && (x.Op == "!" || x.Op == "~") {
			return constant(inner.value == 0)
		} else if inner.changed && !inner.known {
			return folded{text: x.Op + inner.text, changed: true}
		}
	case *expr.Conditional:
		if test := f.fold(x.If); test.known {
			arm := f.fold([...]expr.Node{x.Else, x.Then}[test.value])
			arm.changed = true
			return arm
		}
	case *expr.Binary:
		if x.Op == "&&" || x.Op == "||" {
			return f.junction(x, same)
		}
		number, isNumber := x.Y.(*expr.Number)
		if _, isName := x.X.(*expr.Name); isName && isNumber && (x.Op == "==" || x.Op == "!=") {
			if left := f.fold(x.X); left.known {
				return constant((number.Value.IsInt64() && number.Value.Int64() == int64(left.value)) == (x.Op == "=="))
			}
		}
	}
	return same
}

// junction folds a chain of && or of ||.
func (f folder) junction(x *expr.Binary, same folded) folded {
	var operands []folded
	op, rest := x.Op, expr.Node(x)
	for ok := true; ok && x.Op == op; x, ok = rest.(*expr.Binary) {
		operands, rest = append(operands, f.fold(x.Y)), x.X
	}
	var texts []string
	for _, operand := range slices.Backward(append(operands, f.fold(rest))) {
		if operand.known && (operand.value != 0) == (op == "||") {
			return operand
		}
		if same.changed = same.changed || operand.changed; !operand.known {
			texts = append(texts, operand.text)
		}
	}
	if len(texts) == 0 {
		return constant(op == "&&")
	} else if same.changed {
		same.text = strings.Join(texts, " "+op+" ")
	}
	return same
}

func bracketed(text string) string {
	if strings.Contains(text, " ") {
		return "(" + text + ")"
	}
	return text
}
