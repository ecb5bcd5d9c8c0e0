package sva

import (
	"slices"
	"strconv"
	"strings"
)

// Declaration is a named sequence or property. An instance is its body with the actual arguments
// in place of the formal ones, as in Annex F.4.1.
type Declaration struct {
	Name    Token
	formals []formal
	body    Expr
}

type formal struct {
	name                Token
	dataType, otherwise Expr
	local               bool
}

// expansion is the chain of instances from whose bodies a token comes.
type expansion struct {
	of     *Declaration
	caller *expansion
}

// Declare reads a declaration, from "sequence" or "property" up to and with the keyword that ends
// it. A fault in its body is found where it is used. Every error is an [*Error].
func Declare(tokens []Token) (_ *Declaration, err error) {
	defer Catch(&err)
	if len(tokens) == 0 {
		Fail(0, "the declaration is empty")
	}
	last := tokens[len(tokens)-1]
	if len(tokens) < 3 || last.Text != "end"+tokens[0].Text || !tokens[1].IsName() {
		Fail(tokens[0].Pos, "a %s needs a name, a body and end%[1]s", tokens[0].Text)
	}
	d, p := &Declaration{Name: tokens[1]}, &parser{rest: tokens[2 : len(tokens)-1], end: last.Pos}
	if p.peek().Text == "(" {
		if list := p.bracket("("); len(list) > 0 {
			for _, item := range list.Split(",") {
				d.addFormal(item)
			}
		}
	}
	if !p.accept(";") {
		p.unexpected(`";"`)
	}
	d.body = p.rest
	return d, nil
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

func (d *Declaration) addFormal(item Expr) {
	var f formal
	f.dataType, f.name, f.otherwise = declarator(item, d.Name.Pos)
	if len(f.dataType) == 0 && len(d.formals) > 0 { // A type holds until the next one.
		f.dataType, f.local = d.formals[len(d.formals)-1].dataType, d.formals[len(d.formals)-1].local
	}
	d.formals = append(d.formals, f)
	if len(f.dataType) > 0 && f.dataType[0].Text == "local" {
		d.formals[len(d.formals)-1].local, d.formals[len(d.formals)-1].dataType = true, f.dataType[1:]
	}
}

// nameLength counts the tokens of the name, such as p::a or a.b, with which e begins.
func nameLength(e Expr) int {
	length := 1
	for length+1 < len(e) && member(e, length+1) && e[length+1].IsName() {
		length += 2
	}
	return length
}

// named returns the declaration whose name begins at e[i], and the length of that name.
func (r *reading) named(e Expr, i int) (*Declaration, int) {
	if r.Lookup == nil || i >= len(e) || !e[i].IsName() || e[i].Local != nil || member(e, i) {
		return nil, 0
	}
	for length := min(nameLength(e[i:]), MaxNesting|1); length > 0; length -= 2 {
		if d := r.Lookup(e[i : i+length]); d != nil {
			return d, length
		}
	}
	return nil, 0
}

func (r *reading) spend(tokens, pos int) {
	if r.copied += tokens; r.copied > MaxTokens {
		Fail(pos, "the property is too large: the limit is %d tokens after expansion", MaxTokens)
	}
}

// instance reads the arguments after name, and returns the tree of d for them.
func (p *parser) instance(d *Declaration, name Expr) *Node {
	pos := name[0].Pos
	for e := name[0].from; e != nil; e = e.caller {
		if e.of == d {
			Fail(pos, "%s is recursive, which is not supported", d.Name.Text)
		}
	}
	var list Expr
	if p.peek().Text == "(" {
		list = p.bracket("(")
	}
	if p.peek().Text == "." {
		Fail(pos, "the methods triggered and matched of a sequence are not supported")
	}
	from, meanings := &expansion{d, name[0].from}, map[string]Expr{}
	own := func(e Expr) Expr {
		e = slices.Clone(e)
		for i := range e {
			e[i].from = from
		}
		return e
	}
	var first []Assignment
	for i, actual := range d.actuals(list, pos) {
		f := d.formals[i]
		if len(actual) == 0 {
			actual = own(f.otherwise)
		}
		switch dataType := p.substitute(f.dataType, meanings); {
		case len(actual) == 0:
			Fail(pos, "%s needs an argument for %s", d.Name.Text, f.name.Text)
		case !f.local:
			meanings[f.name.Text] = p.typed(dataType, actual)
		case len(dataType) == 0 || dataType[0].Text == "output" || dataType[0].Text == "inout":
			Fail(f.name.Pos, "a local argument must be an input, and have a type")
		default:
			if dataType[0].Text == "input" {
				dataType = dataType[1:]
			}
			first = append(first, Assignment{p.declare(dataType, f.name, meanings), p.expression(actual, pos)})
		}
	}
	return p.starting(first, p.body(p.substitute(own(d.body), meanings), p.clock, pos))
}

// actuals returns an argument for each formal, which is empty if list has none.
func (d *Declaration) actuals(list Expr, pos int) []Expr {
	actuals := make([]Expr, len(d.formals))
	if len(list) == 0 {
		return actuals
	}
	for i, actual := range list.Split(",") {
		if len(actual) >= 4 && actual[0].Text == "." && actual.Closing(2) == len(actual)-1 {
			name := actual[1].Text
			if i = slices.IndexFunc(d.formals, func(f formal) bool { return f.name.Text == name }); i < 0 {
				Fail(actual[1].Pos, "%s has no argument %s", d.Name.Text, name)
			}
			actual = actual[3 : len(actual)-1]
		}
		if i >= len(actuals) || actuals[i] != nil {
			Fail(pos, "%s has too many arguments: it takes %d", d.Name.Text, len(actuals))
		}
		actuals[i] = actual
	}
	return actuals
}

// typed returns what stands for a formal of that type.
func (r *reading) typed(dataType, actual Expr) Expr {
	switch {
	case len(dataType) == 0 || slices.ContainsFunc([]string{"untyped", "sequence", "property", "event"}, dataType.Is):
		if isPrimary(actual) {
			return actual
		}
		return actual.enclosed()
	case len(actual) == 1 && actual[0].Local != nil && actual[0].Local.Type.String() == dataType.String():
		return actual
	case r.Cast != nil:
		return r.Cast(dataType, actual).enclosed()
	}
	pos := actual[0].Pos
	return slices.Concat(Text("type", pos), dataType.enclosed(), Text("'", pos), actual.enclosed()).enclosed()
}

// isPrimary reports whether e is one token, or a name with selects, which a select may follow.
func isPrimary(e Expr) bool {
	for i := 1; i < len(e); i++ {
		if e[i].Text == "[" && e.Closing(i) > 0 {
			i = e.Closing(i)
		} else if !member(e, i) && !member(e, i+1) {
			return false
		}
	}
	return true
}

// substitute returns e with each name that has a meaning replaced by it.
func (r *reading) substitute(e Expr, meanings map[string]Expr) (out Expr) {
	for i, t := range e {
		meaning, found := meanings[t.Text]
		if !found || member(e, i) {
			meaning = e[i : i+1]
		}
		r.spend(len(meaning), t.Pos)
		out = append(out, meaning...)
		out[len(out)-len(meaning)].Spaced = t.Spaced
	}
	return out
}

// declare adds a local variable, for which name stands from now on.
func (r *reading) declare(dataType Expr, name Token, meanings map[string]Expr) *Local {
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
	meanings[name.Text] = Expr{{Text: l.Name, Pos: name.Pos, Local: l, from: name.from}}
	return l
}

// body reads declarations of local variables, and then a property.
func (r *reading) body(tokens, clock Expr, pos int) *Node {
	var first []Assignment
	meanings := map[string]Expr{}
	if len(tokens) > 0 && tokens[len(tokens)-1].Text == ";" {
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
				dataType = withLocals(own, meanings)
			}
			value = withLocals(value, meanings)
			if l := r.declare(dataType, name, meanings); len(value) > 0 {
				first = append(first, Assignment{l, r.expression(value, name.Pos)})
			}
		}
		tokens = tokens[len(statement)+1:]
	}
	return r.starting(first, r.whole(withLocals(tokens, meanings), clock, pos))
}

// withLocals is substitute for local variables, which the names in an actual argument never mean.
func withLocals(e Expr, locals map[string]Expr) Expr {
	e = slices.Clone(e)
	for i, t := range e {
		if l := locals[t.Text]; l != nil && !member(e, i) && t.from == l[0].from {
			e[i].Text, e[i].Local = l[0].Text, l[0].Local
		}
	}
	return e
}

// starting returns n with assignments that are made when it begins.
func (r *reading) starting(items []Assignment, n *Node) *Node {
	if len(items) == 0 {
		return n
	}
	if n.Op == disable {
		n.X = r.starting(items, n.X)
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
	return &Node{Op: Either, Pos: n.Pos, X: fused, Y: &Node{Op: Intersect, Pos: n.Pos, X: r.clone(n), Y: nothing}}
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

func (r *reading) clone(n *Node) *Node {
	if n == nil {
		return nil
	}
	r.spend(1+len(n.Expr), n.Pos)
	c := *n
	c.X, c.Y, c.Items = r.clone(n.X), r.clone(n.Y), slices.Clone(n.Items)
	return &c
}
