package spec

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// A family is text that is written once for all values of some indices:
//
//	for i in 0..3, j in 0..3, i != j: !(grant[${i}] && grant[${j}])
//	$countones({for i in 0..3: client[${i}].busy})
//
// Its members are made by replacing text, before any expression is read.

// The limits of all families of a file together.
const (
	maxMembers      = 1 << 20
	maxMembersBytes = 16 * maxSize
)

var (
	familyStart = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\s*for\s+\w+\s+in\b`) })
	rangeSyntax = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?s)^\s*([A-Za-z_]\w*)\s+in\b(.+?)\.\.(.+)$`) })

	errTooManyMembers = fmt.Errorf("the families of the file have more than %d members or %d MiB", maxMembers, maxMembersBytes>>20)
)

// indices gives the value of each index in one member.
type indices map[string]int64

// expander counts the work of one file.
type expander struct{ members, bytes int }

// each calls member for the values of a header such as "i in 0..3, j in 0..i, j != 1". The first
// index changes slowest.
func (e *expander) each(header string, outer indices, member func(indices) error) error {
	var visit func(clauses []string, at indices) error
	visit = func(clauses []string, at indices) error {
		if len(clauses) == 0 {
			return member(at)
		}
		m := rangeSyntax().FindStringSubmatch(clauses[0])
		if m == nil {
			holds, err := at.evaluate(clauses[0])
			if err != nil || holds == 0 {
				return err
			}
			return visit(clauses[1:], at)
		}
		if _, taken := at[m[1]]; taken {
			return fmt.Errorf("the index %s is already in use", m[1])
		}
		low, err := at.evaluate(m[2])
		if err != nil {
			return err
		}
		high, err := at.evaluate(m[3])
		inner := indices{}
		maps.Copy(inner, at)
		for i := low; i <= high && err == nil; i++ {
			if e.members++; e.members > maxMembers {
				return errTooManyMembers
			}
			inner[m[1]] = i
			err = visit(clauses[1:], inner)
		}
		return err
	}
	clauses := strings.Split(header, ",")
	if !rangeSyntax().MatchString(clauses[0]) {
		return fmt.Errorf(`%.60q does not begin with an index and its range, such as "i in 0..3"`, header)
	}
	return visit(clauses, outer)
}

// items returns the members of an item of a list, which is itself if it does not begin with for.
func (e *expander) items(text string, at indices) (members []string, err error) {
	if !familyStart().MatchString(text) {
		text, err = e.text(text, at)
		return []string{text}, err
	}
	header, body, found := strings.Cut(strings.TrimSpace(text)[len("for"):], ":")
	if !found || strings.TrimSpace(body) == "" {
		return nil, fmt.Errorf(`%.60q needs a colon and then what to repeat, as in "for i in 0..3: ready[${i}]"`, text)
	}
	err = e.each(header, at, func(at indices) error {
		member, err := e.text(strings.TrimSpace(body), at)
		members = append(members, member)
		return err
	})
	// Within another family an empty one is a natural end, and alone it is a slip.
	if err == nil && members == nil && len(at) == 0 {
		err = fmt.Errorf("the family %.60q has no member; a range runs upwards", strings.TrimSpace(header))
	}
	return members, err
}

// text replaces each ${...} within a family by its value, and each {for ...} by a concatenation
// whose first member is the least significant.
func (e *expander) text(text string, at indices) (string, error) {
	var out strings.Builder
	for {
		open := strings.IndexByte(text, '{')
		if open < 0 {
			break
		}
		index := open > 0 && text[open-1] == '$' && len(at) > 0
		if !index && !familyStart().MatchString(text[open+1:]) {
			out.WriteString(text[:open+1])
			text = text[open+1:]
			continue
		}
		inside, rest, closed := cutBraces(text[open+1:])
		if !closed {
			return "", fmt.Errorf("the brace of %.60q is not closed", text[open:])
		}
		if index {
			value, err := at.evaluate(inside)
			if err != nil {
				return "", err
			}
			out.WriteString(text[:open-1] + strconv.FormatInt(value, 10))
		} else {
			parts, err := e.items(inside, at)
			if err != nil {
				return "", err
			}
			if slices.Reverse(parts); parts == nil {
				return "", fmt.Errorf("the concatenation %.60q has no member", inside)
			}
			out.WriteString(text[:open+1] + strings.Join(parts, ", ") + "}")
		}
		text = rest
	}
	out.WriteString(text)
	if e.bytes += out.Len(); e.bytes > maxMembersBytes {
		return "", errTooManyMembers
	}
	return out.String(), nil
}

// cutBraces cuts text, which follows an opening brace, at the closing one.
func cutBraces(text string) (inside, rest string, closed bool) {
	depth := 1
	for i := range len(text) {
		switch text[i] {
		case '{':
			depth++
		case '}':
			if depth--; depth == 0 {
				return text[:i], text[i+1:], true
			}
		}
	}
	return "", "", false
}

// evaluate computes with whole numbers, which do not wrap.
func (at indices) evaluate(text string) (int64, error) {
	text = strings.Join(strings.Fields(text), " ")
	tree, err := parser.ParseExpr(text)
	value := int64(0)
	if err != nil {
		err = errNoInteger
	} else {
		value, err = at.value(tree)
	}
	if err != nil {
		return 0, fmt.Errorf("%.60q %w", text, err)
	}
	return value, nil
}

var errNoInteger = errors.New("is no expression of decimal numbers and indices with + - * / %, comparisons, && and ||")

func (at indices) value(node ast.Expr) (int64, error) {
	switch n := node.(type) {
	case *ast.ParenExpr:
		return at.value(n.X)
	case *ast.BasicLit:
		if x, err := strconv.ParseInt(n.Value, 10, 32); err == nil {
			return x, nil
		}
	case *ast.Ident:
		if x, known := at[n.Name]; known {
			return x, nil
		}
		return 0, fmt.Errorf("reads %s, which is no index here", n.Name)
	case *ast.UnaryExpr:
		if x, err := at.value(n.X); n.Op == token.SUB {
			return -x, err
		}
	case *ast.BinaryExpr:
		x, err := at.value(n.X)
		if err != nil {
			return 0, err
		}
		y, err := at.value(n.Y)
		if err != nil {
			return 0, err
		}
		return apply(n.Op, x, y)
	}
	return 0, errNoInteger
}

func apply(op token.Token, x, y int64) (int64, error) {
	truths := map[token.Token]bool{
		token.EQL: x == y, token.NEQ: x != y, token.LSS: x < y, token.LEQ: x <= y, token.GTR: x > y, token.GEQ: x >= y,
		token.LAND: x != 0 && y != 0, token.LOR: x != 0 || y != 0,
	}
	value, known := map[token.Token]int64{token.ADD: x + y, token.SUB: x - y, token.MUL: x * y}[op]
	switch holds, isTruth := truths[op]; {
	case isTruth && holds:
		return 1, nil
	case isTruth:
		return 0, nil
	case (op == token.QUO || op == token.REM) && y <= 0:
		return 0, errors.New("divides by a number that is not positive")
	case op == token.QUO: // Both round down, so that (i - 1) % n goes round a ring.
		return (x - (x%y+y)%y) / y, nil
	case op == token.REM:
		return (x%y + y) % y, nil
	case !known:
		return 0, errNoInteger
	case value < math.MinInt32 || value > math.MaxInt32:
		return 0, errors.New("needs more than 32 bits")
	}
	return value, nil
}
