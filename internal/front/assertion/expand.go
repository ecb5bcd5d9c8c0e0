package assertion

import (
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
)

// definition is a named sequence, a named property or a let.
type definition struct {
	keyword string
	name    verilog.Token
	formals []formal
	body    tokens
}

// formal is an argument of a definition, or one of its local variables.
type formal struct {
	name string
	// dataType is empty if the actual is taken as it is.
	dataType tokens
	// unpacked has the dimensions after its name.
	unpacked tokens
	// value is the default, or the first value.
	value tokens
	// direction is set for a local variable that is an argument.
	direction string
}

var (
	untypedWords = words("untyped sequence property event")
	directions   = words("input output inout")
)

// define reads a definition. It is left out from start on, unless that is negative.
func (w *walker) define(start int) {
	d := &definition{keyword: w.peek(0)}
	if w.i++; !isName(w.unit, w.i) {
		fail(w.unit[w.i-1].Place, "syntax error: this %s has no name", d.keyword)
	}
	d.name, w.i = w.unit[w.i], w.i+1
	d.formals = formals(w.brackets())
	if d.keyword == "let" {
		w.skip("=")
		from := w.i
		d.body = w.span(";")
		if w.skip(";"); w.dialect == Slang && start >= 0 && !w.samples(d.body) {
			w.noteCalls(from)
			w.scope.add(d.name.Text, symbol{role: opaque, body: d.body})
			return
		}
		w.hasLets = true
	} else if w.at(";") {
		d.body = w.through("end" + d.keyword)[1:]
	}
	if len(d.body) == 0 {
		fail(d.name.Place, "syntax error in the %s %s", d.keyword, d.name.Text)
	}
	if w.scope.add(d.name.Text, symbol{role: named, definition: d}); start >= 0 {
		w.replace(start, w.i, w.emptyItem())
	}
}

// formals reads a list of arguments or variables. One that is only a name is like the one before it.
func formals(list tokens) (all []formal) {
	var f formal
	for _, part := range verilog.Split(list, ",") {
		left, value := withValue(part)
		n := declaredName(left)
		if n < 0 {
			fail(list[0].Place, "syntax error: an argument or a variable has no name")
		} else if n > 0 {
			f = formal{dataType: left[:n]}
		}
		if at(f.dataType, 0) == "local" {
			if f.direction, f.dataType = "input", f.dataType[1:]; slices.Contains(directions, at(f.dataType, 0)) {
				f.direction, f.dataType = f.dataType[0].Text, f.dataType[1:]
			}
		}
		if at(f.dataType, 0) == "var" {
			f.dataType = f.dataType[1:]
		}
		if slices.Contains(untypedWords, at(f.dataType, 0)) {
			f.dataType = nil
		} else if len(f.dataType) > 0 && slices.Contains([]string{"[", "signed", "unsigned"}, f.dataType[0].Text) {
			f.dataType = code(list[0].Place, "logic %", f.dataType)
		}
		f.name, f.unpacked, f.value = left[n].Text, left[n+1:], value
		all = append(all, f)
	}
	return all
}

// split returns the local variables that d declares, and what follows them.
func (d *definition) split() (variables []formal, body tokens) {
	for body = d.body; ; {
		n := verilog.Find(body, ";")
		if n < 0 {
			return variables, body
		}
		left, _ := withValue(body[:n])
		if n == len(body)-1 || declaredName(left) < 1 || verilog.Mentions(left, "case") {
			if last := len(body) - 1; body[last].Text == ";" {
				body = body[:last]
			}
			return variables, body
		}
		variables, body = append(variables, formals(body[:n])...), body[n+1:]
	}
}

// expansion writes out the definitions that an assertion or an expression uses, as Annex F of
// the standard does.
type expansion struct {
	*pass
	// use is the scope in which the result will stand, and where its place.
	use   *scope
	where verilog.Place
	open  []*definition
	// declarations are the items that the result needs.
	declarations tokens
	// variables are its local variables, and copies the wires for actuals of which a part is selected.
	variables, copies []variable
	// sampledAt has the event of each clocking block of which it reads an input.
	sampledAt []tokens
}

type variable struct {
	// name is the new one, and written that in the source.
	name, written   string
	dataType, value tokens
}

// frame says what the names of some tokens mean.
type frame struct {
	home *scope
	// from is the position of their item, or 0 if that does not matter.
	from int
	// path leads to the instance that has home.
	path  tokens
	bound map[string]binding
}

// binding is what a formal stands for.
type binding struct{ actual, dataType tokens }

// move returns what stands for f in the scope use, from which path leads to its instance.
func (p *pass) move(f *phrase, path tokens, use *scope) tokens {
	x := expansion{pass: p, use: use, where: f.tokens[0].Place}
	return x.write(f.tokens, frame{home: f.home, from: f.from, path: path})
}

func (x *expansion) write(t tokens, f frame) (out tokens) {
	for i := 0; i < len(t); {
		piece, end := x.piece(t, i, f)
		from := len(out)
		if out = append(out, piece...); len(piece) > 0 {
			out[from].Spaced = t[i].Spaced
		}
		if x.spend(len(piece), t[i].Place); len(out) > MaxTokens {
			fail(t[i].Place, "this expands to more than %d tokens, which is the limit", MaxTokens)
		}
		i = end
	}
	return out
}

// piece returns the new form of what begins at t[i], and the position after that.
func (x *expansion) piece(t tokens, i int, f frame) (piece tokens, end int) {
	if b, isFormal := f.bound[t[i].Text]; isFormal && isFree(t, i) {
		return x.actual(b, at(t, i+1) == "." || at(t, i+1) == "[" && !isRepetition(t, i+1)), i + 1
	}
	r := x.resolve(t, i, f.home)
	switch {
	case r.symbol != nil && (r.role == named || r.role == sample):
		path := f.path
		if r.path != nil {
			if path = r.path; r.home.kind == clockingScope { // which is gone
				path = path[:len(path)-2]
			}
			path = x.write(path, f)
		}
		if len(path) == 0 {
			path = f.path
		}
		if r.role == sample {
			defer x.nest(t[i].Place)()
			if r.source == nil {
				fail(t[i].Place, "an assertion may read an input of a clocking block only if its skew is #1step")
			}
			event := x.write(r.home.clock.tokens, frame{home: r.home.parent, path: path})
			if !slices.ContainsFunc(x.sampledAt, func(t tokens) bool { return spelled(t) == spelled(event) }) {
				x.sampledAt = append(x.sampledAt, event)
			}
			return x.actual(binding{actual: selfDetermined(x.write(r.source, frame{home: r.home.parent, path: path}))}, false), r.end
		}
		actuals, end := arguments(t, r.end)
		if method := at(t, end+1); at(t, end) == "." && r.definition.keyword == "sequence" {
			fail(t[i].Place, "the method .%s of a sequence is not supported; write the sequence itself before |-> or ##0", method)
		}
		return x.instance(r.symbol, path, x.bind(r.definition, actuals, f, t[i].Place), t[i].Place), end
	case isFree(t, i):
		return x.qualified(t[i], f), i + 1
	}
	return t[i : i+1], i + 1
}

// qualified returns the name as it has to be written where it is used.
func (x *expansion) qualified(name verilog.Token, f frame) tokens {
	name.Spaced = false
	meant, here := f.home.Lookup(name.Text), x.use.Lookup(name.Text)
	switch {
	case meant == nil && f.home.kind == packageScope: // so that it cannot be taken for a name of its user's
		return code(name.Place, "% :: %", f.home.name, tokens{name})
	case meant != nil && meant.hidesLater(name.Text, f.from):
		fail(x.where, "%s at %s is hidden by a later declaration; rename one", name.Text, name.Place)
	case meant != nil && meant.home.kind == packageScope && (meant != here || x.use.importsInBlock(name.Text)):
		return code(name.Place, "% :: %", meant.home.name, tokens{name})
	case f.path != nil && (meant == nil || meant.home.host() != nil):
		return append(slices.Clone(f.path), name)
	case meant != here:
		fail(x.where, "%s means something else here than at %s; rename one", name.Text, name.Place)
	}
	return tokens{name}
}

// importsInBlock reports whether a name means something else in s than where the probes of s stand.
func (s *scope) importsInBlock(name string) bool {
	return s.host() != nil && s.host().Lookup(name) != s.Lookup(name)
}

// actual returns b as an operand. Selected says that a select or a member follows.
func (x *expansion) actual(b binding, selected bool) tokens {
	t, where := b.actual, b.actual[0].Place
	isTyped := b.dataType != nil && at(t, 0) != "$"
	switch {
	case !isTyped && (len(t) == 1 || isPath(t)):
		return t
	case selected && (isTyped || x.dialect == Slang):
		v := variable{name: x.newName(), dataType: b.dataType, value: t}
		if !isTyped {
			v.dataType = code(where, "type ( % )", t)
		}
		x.copies = append(x.copies, v)
		return code(where, v.name)
	case !isTyped && closing(t, 0) == len(t)-1 && t[0].Text == "(":
		return t
	case !isTyped:
		return parenthesised(t)
	case len(b.dataType) == 1 || isPath(b.dataType) && at(b.dataType, len(b.dataType)-1) != "]":
		return parenthesised(code(where, "% ' ( % )", b.dataType, t))
	}
	name := x.newName()
	x.declarations = append(x.declarations, code(where, "typedef % % ;", b.dataType, name)...)
	return parenthesised(code(where, "% ' ( % )", name, t))
}

// bind returns the actuals that are given to d, written out, by their formals' names.
func (x *expansion) bind(d *definition, actuals []tokens, f frame, where verilog.Place) map[string]tokens {
	defer x.nest(where)()
	given := map[string]tokens{}
	for i, actual := range actuals {
		var name string
		switch {
		case at(actual, 0) == "." && at(actual, 2) == "(" && closing(actual, 2) == len(actual)-1:
			name, actual = actual[1].Text, actual[3:len(actual)-1]
		case i >= len(d.formals):
			fail(where, "the %s %s is given %d arguments, and takes %d", d.keyword, d.name.Text, len(actuals), len(d.formals))
		default:
			name = d.formals[i].name
		}
		if _, twice := given[name]; twice || !slices.ContainsFunc(d.formals, func(f formal) bool { return f.name == name }) {
			fail(where, "the %s %s has no argument %s, or is given it twice", d.keyword, d.name.Text, name)
		}
		given[name] = x.write(actual, f)
	}
	return given
}

// nest counts a level of calls within calls, until the function that it returns is called.
func (p *pass) nest(at verilog.Place) (leave func()) {
	if p.nesting++; p.nesting > MaxDepth {
		panic(fatal{errorAt(at, "calls are nested more than %d deep, which is the limit", MaxDepth)})
	}
	return func() { p.nesting-- }
}

// instance returns the body of the definition y, in parentheses.
func (x *expansion) instance(y *symbol, path tokens, given map[string]tokens, where verilog.Place) tokens {
	d := y.definition
	if slices.Contains(x.open, d) {
		fail(where, "the %s %s uses itself, and recursion is not supported; write it with always or until", d.keyword, d.name.Text)
	} else if len(x.open) == MaxDepth {
		fail(where, "sequences and properties are nested more than %d deep, which is the limit", MaxDepth)
	}
	x.open = append(x.open, d)
	defer func() { x.open = x.open[:len(x.open)-1] }()

	f := frame{home: y.home, from: y.from, path: path, bound: map[string]binding{}}
	variables, body := d.split()
	var first, last []tokens // the assignments at its start and at its end
	for i, formal := range slices.Concat(d.formals, variables) {
		actual, dataType, isVariable := given[formal.name], x.write(formal.dataType, f), i >= len(d.formals)
		if len(actual) == 0 {
			actual = x.write(formal.value, f)
		}
		if len(actual) == 0 && !isVariable {
			fail(where, "the %s %s needs its argument %s, which has no default", d.keyword, d.name.Text, formal.name)
		}
		if !isVariable && formal.direction == "" {
			switch {
			case x.isVariable(actual) && isAssigned(body, formal.name):
				dataType = nil
			case dataType == nil && d.keyword != "let":
				actual = selfDetermined(actual)
			case dataType != nil && len(formal.unpacked) > 0:
				dataType = x.arrayType(dataType, x.write(formal.unpacked, f))
			}
			f.bound[formal.name] = binding{actual, dataType}
			continue
		}
		if len(dataType) == 0 || len(formal.unpacked) > 0 {
			fail(d.name.Place, "the local variable %s needs a packed type", formal.name)
		}
		v := variable{name: x.newName(), written: formal.name, dataType: dataType}
		x.variables, f.bound[formal.name] = append(x.variables, v), binding{actual: code(where, v.name)}
		if len(actual) > 0 && formal.direction != "output" {
			first = append(first, code(where, "% = %", v.name, actual))
		}
		if formal.direction == "output" || formal.direction == "inout" {
			last = append(last, code(where, "% = %", actual, v.name))
		}
	}
	h, body := splitHead(x.write(body, f))
	if len(body) == 0 {
		fail(d.name.Place, "syntax error: the %s %s is empty", d.keyword, d.name.Text)
	}
	if last != nil {
		body = code(where, "( ( % ) , % )", body, joined(last, ","))
	}
	switch begun := code(where, "( 1 , % )", joined(first, ",")); {
	case first == nil:
	case d.keyword == "property":
		body = code(where, "% |-> ( % )", begun, body)
	case mayBeEmpty(body): // which ##0 would lose
		body = code(where, "( % ## 0 ( % ) ) or ( ( % ) intersect 1 [ * 0 ] )", begun, body, body)
	default:
		body = code(where, "% ## 0 ( % )", begun, body)
	}
	if y.home.kind == clockingScope {
		h = code(where, "@ ( % ) %", x.write(y.home.clock.tokens, frame{home: y.home.parent, path: path}), h)
	}
	if len(h) > 0 {
		body = slices.Concat(h, body)
	}
	return parenthesised(body)
}

// arrayType returns a name for an unpacked array. Its elements are those of an actual in their order, whatever their indices.
func (x *expansion) arrayType(element, dimensions tokens) tokens {
	if x.dialect != Slang {
		fail(x.where, "an argument with unpacked dimensions needs slang; leave out its type")
	}
	name := x.newName()
	x.declarations = append(x.declarations, code(x.where, "typedef % % % ;", element, name, dimensions)...)
	return code(x.where, name)
}

// isAssigned reports whether some match item in t assigns to name.
func isAssigned(t tokens, name string) bool {
	for i := range t {
		if t[i].Text == name && (slices.Contains(blockingAssigners, at(t, i+1)) || at(t, i-1) == "++" || at(t, i-1) == "--") {
			return true
		}
	}
	return false
}

// mayBeEmpty is false only if the sequence t has no empty match.
func mayBeEmpty(t tokens) bool {
	for i := range t {
		count := at(t, i+2)
		if isRepetition(t, i) && t[i+1].Text != "+" && (count == "" || count[0] == '0' || strings.Trim(count, "0123456789") != "") {
			return true
		}
	}
	return false
}

func (x *expansion) isVariable(t tokens) bool {
	return len(t) == 1 && slices.ContainsFunc(x.variables, func(v variable) bool { return v.name == t[0].Text })
}

// splitHead parts the clocks and the disable conditions that govern all of a property from the rest.
func splitHead(t tokens) (head, rest tokens) {
	for range MaxDepth {
		n := 0
		switch t = unwrapped(t); {
		case at(t, 0) == "@":
			_, n = eventAt(t, 0)
		case at(t, 0) == "disable" && at(t, 1) == "iff" && at(t, 2) == "(":
			n = closing(t, 2) + 1
		}
		if n == 0 {
			break
		}
		head, t = append(head, t[:n]...), t[n:]
	}
	return head, t
}

// eventAt returns the event that follows the @ at t[i], and the position after it.
func eventAt(t tokens, i int) (event tokens, end int) {
	if end = i + 2; at(t, i+1) == "(" {
		end = closing(t, i+1) + 1
	}
	for at(t, i+1) != "(" && at(t, end) == "." {
		end += 2
	}
	if end <= i || end > len(t) || len(unwrapped(t[i+1:end])) == 0 {
		fail(t[i].Place, "syntax error: this @ has no event")
	}
	return unwrapped(t[i+1 : end]), end
}
