package assertion

import (
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
)

// walker finds the scopes, the declarations and the assertions of a unit. It passes over what it
// does not know, for Yosys has the last word on syntax.
type walker struct {
	*pass
	// i is the position of the next token, and item that of the current item.
	i, item int
	scope   *scope
	// process is the current always block, initial block, task or function, or nil.
	process *process
	depth   int
	// ignoring is set within an action block, which is left out.
	ignoring bool
}

func (w *walker) peek(n int) string { return at(w.unit, w.i+n) }

func (w *walker) at(list ...string) bool { return slices.Contains(list, w.peek(0)) }

func (w *walker) done() bool { return w.i >= len(w.unit) }

func (w *walker) place() verilog.Place { return w.unit[min(w.i, len(w.unit)-1)].Place }

// skip takes the next token if it is one of list.
func (w *walker) skip(list ...string) bool {
	found := w.at(list...)
	if found {
		w.i++
	}
	return found
}

// span takes the tokens before the next stop outside brackets, or else before the end of a block.
func (w *walker) span(stop string) tokens {
	start := w.i
	for depth := 0; !w.done() && (depth > 0 || w.peek(0) != stop) && (!isEnd(w.peek(0)) || stop == ")" && w.at("endcase")); w.i++ {
		depth = max(depth+verilog.Nesting(w.peek(0)), 0)
	}
	return w.unit[start:w.i:w.i]
}

func isEnd(word string) bool { return strings.HasPrefix(word, "end") && verilog.IsKeyword(word) }

// sentence takes the tokens up to a semicolon, and returns them without it.
func (w *walker) sentence() tokens {
	start := w.i
	t := w.span(";")
	if w.noteCalls(start); !w.skip(";") && len(t) == 0 && !w.done() {
		w.i++
	}
	return t
}

// brackets takes a pair of parentheses, if one comes, and returns what is between them.
func (w *walker) brackets() (inside tokens) {
	if w.skip("(") {
		inside = w.span(")")
		w.skip(")")
	}
	return inside
}

// group is brackets for an expression that stays in the design.
func (w *walker) group() tokens {
	defer w.noteCalls(w.i)
	return w.brackets()
}

// label takes ": name", if that follows, and returns the name.
func (w *walker) label() (name string) {
	if w.at(":") && isName(w.unit, w.i+1) {
		name, w.i = w.peek(1), w.i+2
	}
	return name
}

// prefix takes the attributes and the "name :" that come next, and returns the name.
func (w *walker) prefix() (name string) {
	for {
		switch {
		case w.skip("(*"):
			w.span("*)")
			w.skip("*)")
		case name == "" && isName(w.unit, w.i) && w.peek(1) == ":":
			name, w.i = w.peek(0), w.i+2
		default:
			return name
		}
	}
}

// through takes all up to the keyword end, and the label after it. It returns the tokens before end.
func (w *walker) through(end string) tokens {
	start, first := w.i, w.place()
	for !w.skip(end) {
		if w.i++; w.done() {
			fail(first, "syntax error: %s is missing", end)
		}
	}
	defer w.label()
	return w.unit[start : w.i-1]
}

// open enters a new scope, until the function that it returns is called.
func (w *walker) open(kind scopeKind, name string) (leave func()) {
	outer := w.scope
	w.scope = newScope(outer, kind)
	if w.scope.start = w.i; name != "" {
		outer.addBlock(name, w.scope)
	}
	w.scopes = append(w.scopes, w.scope)
	return func() { w.scope = outer }
}

// descend counts a level of nesting, until the function that it returns is called.
func (w *walker) descend() (ascend func()) {
	if w.depth++; w.depth > maxNesting {
		fail(w.place(), "this is nested more than %d deep", maxNesting)
	}
	w.spend(0, w.place())
	return func() { w.depth-- }
}

// items reads those of the current scope, and the keyword that ends it.
func (w *walker) items(end string) {
	for !w.done() && !w.at(end) {
		w.readItem()
	}
	w.scope.end = w.i
	w.skip(end)
	w.label()
}

// passedOver has the ends of the items that hold no hardware.
var passedOver = map[string]string{
	"class": "endclass", "covergroup": "endgroup", "specify": "endspecify", "primitive": "endprimitive", "config": "endconfig",
}

func (w *walker) readItem() {
	defer w.descend()()
	w.item, w.scope.item = w.i, w.i
	start := w.i
	label := w.prefix()
	if w.peek(1) == "class" && !w.at("typedef") && !isEnd(w.peek(0)) && w.at("virtual", "interface") {
		w.i++
	}
	switch word := w.peek(0); {
	case w.done() || isEnd(word) && w.i > start:
	case w.unit[w.i].Kind == verilog.Directive || w.at("generate", "endgenerate", ";"):
		w.i++
	case passedOver[word] != "":
		w.through(passedOver[word])
	case w.at("module", "macromodule", "interface", "program", "package"):
		w.element()
	case w.at("import", "export"):
		w.imports()
	case w.at("function", "task"):
		w.subroutine()
	case w.at("property", "sequence", "let"):
		w.define(start)
	case w.at("clocking") || w.at("default", "global") && w.peek(1) == "clocking":
		w.clocking(start)
	case w.at("default") && w.peek(1) == "disable":
		w.defaultDisable(start)
	case w.at("checker"):
		w.checkers[w.peek(1)] = true
		w.through("endchecker")
		for i := start; i < w.i; i++ { // Only an instance would make them count.
			w.seen[i] = true
		}
		w.replace(start, w.i, nil)
	case w.at("modport"):
		w.modport()
	case w.at("always", "always_ff", "always_comb", "always_latch", "initial", "final"):
		w.readProcess()
	case w.atCheck():
		w.check(start, label)
	case w.at("begin", "if", "for", "case"):
		w.generate(label)
	default:
		w.plainItem(start)
	}
}

// plainItem reads a declaration, an instance, a bind or an assignment.
func (w *walker) plainItem(start int) {
	calls := len(w.calls)
	t := w.sentence()
	kind := instantiated(t)
	switch {
	case w.checkers[at(t, kind)] && (isName(t, kind+1) || at(t, kind+1) == "#"):
		w.calls = w.calls[:calls]
		w.replace(start, w.i, w.refusal(w.scope, errorAt(t[0].Place, "%s is a checker, which is not supported; make it a module", t[kind].Text)))
	case !slices.Contains([]string{"assign", "bind", "defparam", "alias", "extern"}, at(t, 0)):
		w.scope.declare(t, false)
	}
}

// instantiated returns the position of what the item t would be an instance of. In a bind, that is
// the first name which follows its target with nothing between them.
func instantiated(t tokens) (i int) {
	for at(t, 0) == "bind" && i < len(t) && (i < 2 || !isName(t, i) || !isName(t, i-1) && at(t, i-1) != "]") {
		i++
	}
	if at(t, i+1) == "::" {
		return i + 2
	}
	return i
}

// element reads a module, an interface, a program or a package.
func (w *walker) element() {
	keyword, kind, known := strings.TrimPrefix(w.peek(0), "macro"), moduleScope, w.modules
	if keyword == "package" {
		kind, known = packageScope, w.packages
	}
	w.i++
	w.skip("automatic", "static")
	defer w.open(kind, "")()
	w.scope.name, known[w.peek(0)] = w.peek(0), w.scope
	for w.i = min(w.i+1, len(w.unit)); w.at("import"); {
		w.imports()
	}
	if w.skip("#") {
		w.scope.declare(w.group(), true)
	}
	w.scope.declare(w.group(), false)
	w.items("end" + keyword)
}

// imports reads an import or an export, and takes out the names whose declarations go.
func (w *walker) imports() {
	start := w.i
	t := w.sentence()
	var kept [][]verilog.Token
	parts := verilog.Split(t[1:], ",")
	for _, part := range parts {
		switch from := w.packages[at(part, 0)]; {
		case t[0].Text == "export" && at(part, len(part)-1) == "*":
			w.scope.export(from)
		case from == nil || len(part) != 3:
		case part[2].Text == "*":
			w.scope.Imports = append(w.scope.Imports, &from.Names)
		case from.Declared[part[2].Text] != nil:
			if w.scope.Declared[part[2].Text] = from.Declared[part[2].Text]; from.Declared[part[2].Text].role == named {
				continue
			}
		}
		kept = append(kept, part)
	}
	w.shorten(start, parts, kept)
}

// export makes all names of the package from, or of each that s imports if that is nil, names of s too.
func (s *scope) export(from *scope) {
	for _, imported := range s.Imports {
		for name, y := range imported.Declared {
			if (from == nil || imported == &from.Names) && s.Declared[name] == nil {
				s.Declared[name] = y
			}
		}
	}
}

// shorten replaces the sentence at start, a keyword and a list of parts, by one with only those that are kept.
func (w *walker) shorten(start int, parts, kept []tokens) {
	switch {
	case len(kept) == len(parts):
	case len(kept) == 0:
		w.replace(start, w.i, nil)
	default:
		w.replace(start, w.i, code(w.unit[start].Place, "% % ;", w.unit[start:start+1], joined(kept, ",")))
	}
}

// modport takes the clocking blocks out of a modport.
func (w *walker) modport() {
	start := w.i
	t := w.sentence()
	if !verilog.Mentions(t, "clocking") {
		return
	}
	var kept []tokens
	for _, part := range verilog.Split(t[1:], ",") {
		if len(part) < 3 {
			return
		}
		ports := slices.DeleteFunc(verilog.Split(part[2:len(part)-1], ","), func(port tokens) bool { return at(port, 0) == "clocking" })
		if len(ports) > 0 {
			kept = append(kept, code(part[0].Place, "% ( % )", part[:1], joined(ports, ",")))
		}
	}
	w.shorten(start, append(kept, nil), kept)
}

// generate reads a generate construct.
func (w *walker) generate(label string) {
	switch {
	case w.skip("if"):
		w.group()
		if w.generateBlock(""); w.skip("else") {
			w.generateBlock("")
		}
	case w.skip("for"):
		header := w.group()
		defer w.open(generateScope, "")() // for the variable alone
		if w.scope.genvar = at(header, 0); w.scope.genvar == "genvar" {
			w.scope.genvar = at(header, 1)
			w.scope.add(w.scope.genvar, symbol{role: constant})
		}
		w.generateBlock("")
		w.scope.parent.adoptBlocks(w.scope)
	case w.at("case"):
		w.cases(func() { w.generateBlock("") })
	default:
		w.generateBlock(label)
	}
}

func (w *walker) generateBlock(label string) {
	if isName(w.unit, w.i) && w.peek(1) == ":" && w.peek(2) == "begin" {
		label = w.prefix()
	}
	if !w.skip("begin") {
		defer w.open(generateScope, "")()
		isBranch := w.at("if", "case") // as after "else if"
		if w.readItem(); isBranch {
			w.scope.parent.adoptBlocks(w.scope)
		}
		w.scope.bare, w.scope.end = true, w.i
		return
	}
	if name := w.label(); name != "" {
		label = name
	}
	defer w.open(generateScope, label)()
	w.items("end")
}

// cases reads a case, of statements or of items.
func (w *walker) cases(body func()) {
	w.i++
	w.group()
	w.skip("inside", "matches")
	for !w.done() && !isEnd(w.peek(0)) {
		if start := w.i; !w.skip("default") {
			n := verilog.Find(w.unit[w.i:], ":", ";")
			if n < 0 {
				fail(w.place(), "syntax error: this item of a case has no colon")
			}
			w.i += n
			w.noteCalls(start)
		}
		w.skip(":")
		body()
	}
	w.skip("endcase")
}

// clocking reads a clocking block, or the choice of one as the default.
func (w *walker) clocking(start int) {
	first, outer, name := w.unit[w.i], w.scope, ""
	w.skip("default", "global")
	if w.i++; isName(w.unit, w.i) {
		name, w.i = w.peek(0), w.i+1
	}
	event := &phrase{w.unit[w.i-1 : w.i], outer, start}
	if w.skip("@") {
		if event.tokens = w.event(); len(event.tokens) == 0 {
			fail(first.Place, "syntax error: this @ has no event")
		}
		leave := w.open(clockingScope, name)
		w.scope.clock = event
		w.clockingItems()
		if leave(); !w.skip("endclocking") {
			fail(first.Place, "syntax error: this clocking has no endclocking")
		}
		w.label()
	} else if name == "" || !w.skip(";") {
		fail(first.Place, "syntax error: a clocking block needs an event, such as @(posedge clk)")
	}
	switch first.Text {
	case "default":
		w.setDefault(&outer.clock, event, first.Place, "clocking")
	case "global":
		outer.global = event
	}
	w.replace(start, w.i, w.emptyItem())
}

// clockingItems reads those of a clocking block.
func (w *walker) clockingItems() {
	var plain []*symbol // the inputs that have the default skew
	defaultSkew := false
	for !w.done() && !isEnd(w.peek(0)) {
		if w.prefix(); w.at("property", "sequence", "let") {
			w.define(-1)
			continue
		}
		t := w.span(";")
		w.skip(";")
		if at(t, 0) == "default" && at(t, 1) == "input" {
			_, defaultSkew = skewOf(t[2:])
		}
		if !slices.Contains([]string{"input", "inout"}, at(t, 0)) {
			continue
		}
		own, skewed := skewOf(t[1:])
		for _, part := range verilog.Split(t, ",") {
			left, value := withValue(part)
			n := declaredName(left)
			switch {
			case n < 0:
				continue
			case skewed:
				value = nil
			case len(value) == 0:
				value = left[n : n+1]
			}
			if w.scope.add(left[n].Text, symbol{role: sample, source: value}); !own {
				plain = append(plain, w.scope.Declared[left[n].Text])
			}
		}
	}
	for i := 0; defaultSkew && i < len(plain); i++ {
		plain[i].source = nil
	}
}

// skewOf reports whether t begins with a skew, and whether that is another than #1step.
func skewOf(t tokens) (given, other bool) {
	given = slices.Contains([]string{"#", "posedge", "negedge", "edge"}, at(t, 0))
	return given, given && !strings.HasPrefix(at(t, 0)+at(t, 1)+at(t, 2), "#1step")
}

// event takes what follows an @, and returns it without its parentheses.
func (w *walker) event() tokens {
	if w.at("(") {
		return w.brackets()
	}
	start := w.i
	for w.i = min(w.i+1, len(w.unit)); w.at(".") && isName(w.unit, w.i+1); {
		w.i += 2
	}
	return w.unit[start:w.i]
}

func (w *walker) defaultDisable(start int) {
	first := w.place()
	t := w.span(";")
	if !w.skip(";") || len(t) < 4 || t[2].Text != "iff" {
		fail(first, "syntax error: expected default disable iff CONDITION;")
	}
	w.setDefault(&w.scope.disable, &phrase{t[3:], w.scope, start}, first, "disable iff")
	w.replace(start, w.i, w.emptyItem())
}

func (w *walker) setDefault(field **phrase, value *phrase, at verilog.Place, what string) {
	if *field != nil {
		w.scope.tail = append(w.scope.tail, w.refusal(w.scope, errorAt(at, "this scope has a default %s already", what))...)
	}
	*field = value
}

// emptyItem returns what stands in the place of an item that is left out. The sole item of a
// generate block needs something.
func (w *walker) emptyItem() tokens {
	if w.scope.kind == generateScope && w.scope.start == w.item && at(w.unit, w.item-1) != "begin" {
		return code(w.unit[w.item].Place, ";")
	}
	return nil
}
