package sva

import (
	"slices"
	"strconv"
	"strings"
)

// body reads declarations of local variables, and then a property.
func (r *reading) body(tokens Expr) *Node {
	var first []Assignment
	locals, pos := map[string]*Local{}, tokens[0].Pos
	if tokens[len(tokens)-1].Text == ";" {
		tokens = tokens[:len(tokens)-1]
	}
	statements := tokens.Split(";")
	for _, statement := range statements[:len(statements)-1] {
		if slices.ContainsFunc(statement, func(t Token) bool { return t.Text == "case" }) {
			break
		}
		var dataType Expr
		for i, item := range statement.Split(",") {
			own, name, value := declarator(item, pos)
			if i == 0 {
				dataType = own
			}
			value = withLocals(value, locals)
			if locals[name.Text] = r.declare(dataType, name); len(value) > 0 {
				first = append(first, Assignment{locals[name.Text], expression(value, name.Pos)})
			}
		}
		tokens = tokens[len(statement)+1:]
	}
	return starting(first, r.whole(withLocals(tokens, locals), r.Clock, pos))
}

// declarator cuts "type name = value" into its parts, of which the first and last may be empty.
func declarator(e Expr, pos int) (dataType Expr, name Token, value Expr) {
	head := e.Split("=")[0]
	if len(head) > 0 {
		name, pos = head[len(head)-1], head[0].Pos
	}
	if !name.IsName() || len(e) == len(head)+1 {
		Fail(pos, "expected a type, a name and perhaps a value; unpacked arrays are not supported here")
	}
	return head[: len(head)-1 : len(head)-1], name, e[min(len(head)+1, len(e)):]
}

func (r *reading) declare(dataType Expr, name Token) *Local {
	if len(dataType) > 0 && dataType[0].Text == "var" {
		dataType = dataType[1:]
	}
	if len(dataType) == 0 {
		Fail(name.Pos, "the local variable %s needs a type", name.Text)
	}
	base, _, _ := strings.Cut(name.Text, "$")
	if base == "" || base[0] == '\\' {
		base = "v"
	}
	l := &Local{Name: base + "$" + strconv.Itoa(len(r.result.Locals)+1), Type: slices.Clone(dataType)}
	r.result.Locals = append(r.result.Locals, l)
	return l
}

// withLocals returns a copy of e in which the names of local variables are marked.
func withLocals(e Expr, locals map[string]*Local) Expr {
	e = slices.Clone(e)
	for i, t := range e {
		if l := locals[t.Text]; l != nil && !member(e, i) {
			e[i].Text, e[i].Local = l.Name, l
		}
	}
	return e
}

// starting returns n with assignments that are made when it begins.
func starting(items []Assignment, n *Node) *Node {
	if len(items) == 0 {
		return n
	}
	if n.Op == disable {
		n.X = starting(items, n.X)
		return n
	}
	first := &Node{Op: Assign, Pos: n.Pos, X: &Node{Pos: n.Pos, Expr: Text("1", n.Pos)}, Items: items}
	if !n.IsSequence() {
		return &Node{Op: Overlapping, Pos: n.Pos, X: first, Y: n}
	}
	fused := &Node{Op: Delay, Pos: n.Pos, X: first, Y: n, Min: Text("0", n.Pos)}
	if !mayBeEmpty(n) {
		return fused
	}
	nothing := &Node{Op: Repeat, Pos: n.Pos, X: &Node{Pos: n.Pos, Expr: Text("1", n.Pos)}, Min: Text("0", n.Pos)}
	return &Node{Op: Either, Pos: n.Pos, X: fused, Y: &Node{Op: Intersect, Pos: n.Pos, X: n.clone(), Y: nothing}}
}

// mayBeEmpty is false only if the sequence n has no empty match, whatever its bounds are.
func mayBeEmpty(n *Node) bool {
	switch {
	case n == nil:
		return true
	case n.Op == Boolean || n.Op == Assign:
		return false
	case n.Op == Either:
		return mayBeEmpty(n.X) || mayBeEmpty(n.Y)
	case n.Op == Repeat:
		return true
	}
	return mayBeEmpty(n.X) && mayBeEmpty(n.Y)
}

func (n *Node) clone() *Node {
	if n == nil {
		return nil
	}
	c := *n
	c.X, c.Y, c.Items = n.X.clone(), n.Y.clone(), slices.Clone(n.Items)
	return &c
}
