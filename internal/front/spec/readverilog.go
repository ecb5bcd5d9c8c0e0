package spec

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/headway-hw/headway/internal/kernel/claim"
)

// isPairs reports whether a key's list of NAME=VALUE may also be written as a table.
func isPairs(key string) bool { return key == "params" || key == "sweep" || key == "defines" }

// pairs is such a table, in any of TOML's three spellings.
type pairs struct {
	owner *table
	key   string
}

// readPairsHeader begins [params] or [property.params]. It returns nil for another header.
func (r *reader) readPairsHeader(node *unstable.Node) *pairs {
	name, offset := keyOf(node)
	p := &pairs{r.top, name}
	if key, nested := strings.CutPrefix(name, propertyKey+"."); nested && len(r.properties) > 0 && !r.top.has(propertyKey) {
		p = &pairs{r.properties[len(r.properties)-1].table, key}
	}
	if !isPairs(p.key) || node.Kind != unstable.Table {
		return nil
	}
	if p.owner.has(p.key) {
		r.fail(offset, "%s is given twice; the first is on line %d", p.key, r.line(p.owner.seen[p.key]))
	}
	p.owner.seen[p.key] = offset
	return p
}

// readUnderHeader reads a line below such a header, where a setting of the owner would be lost.
func (r *reader) readUnderHeader(p *pairs, node *unstable.Node) {
	name, offset := keyOf(node)
	if find(p.owner.keys, name) != nil {
		r.fail(offset, "%s stands in the table %s; move it above that, or write %[2]s = { ... } if it is meant", name, p.key)
		return
	}
	r.readPair(p, name, offset, node.Value())
}

// readPairs reads params = {N = 4} or params.N = 4, and reports whether node is either.
func (r *reader) readPairs(t *table, node *unstable.Node) bool {
	name, offset := keyOf(node)
	key, inner, dotted := strings.Cut(name, ".")
	if !isPairs(key) || !dotted && node.Value().Kind != unstable.InlineTable {
		return false
	}
	if t.has(key) && (!dotted || !t.has(key+".")) {
		r.fail(offset, "%s is given twice; the first is on line %d", key, r.line(t.seen[key]))
		return true
	}
	if t.seen[key] = offset; dotted {
		t.seen[key+"."] = offset
		r.readPair(&pairs{t, key}, inner, offset, node.Value())
		return true
	}
	for items := node.Value().Children(); items.Next(); {
		inner, offset := keyOf(items.Node())
		r.readPair(&pairs{t, key}, inner, offset, items.Node().Value())
	}
	return true
}

func (r *reader) readPair(p *pairs, name string, offset int, value *unstable.Node) {
	whole := p.key + "." + name
	if p.owner.has(whole) || name == "" || strings.ContainsAny(name, ".= \t") {
		r.fail(offset, "%.60q is given twice, or is not a plain Verilog name", name)
		return
	}
	p.owner.seen[whole] = offset
	add := func(item *unstable.Node) {
		text, err := r.pairValue(p.key, item)
		if err == nil {
			err = find(p.owner.keys, p.key).Add(claim.Text{Value: name + "=" + text})
		}
		if err != nil {
			r.fail(offset, "%.60s %v", whole, err)
		}
	}
	if p.key != "sweep" {
		add(value)
		return
	}
	count := 0
	for items := value.Children(); value.Kind == unstable.Array && items.Next(); count++ {
		add(items.Node())
	}
	if count == 0 {
		r.fail(offset, "%.60s must be a list of one value or more, such as [2, 4, 8]", whole)
	}
}

// pairValue returns a value as it would follow the "=" of a flag.
func (r *reader) pairValue(key string, node *unstable.Node) (string, error) {
	switch text := string(node.Data); {
	case node.Kind == unstable.String:
		return text, nil
	case node.Kind == unstable.Bool && text == "true":
		return "1", nil
	case node.Kind == unstable.Bool && key == "defines":
		return "", errors.New("would be defined even as false; write 0, or list it in undefines")
	case node.Kind == unstable.Bool:
		return "0", nil
	case node.Kind == unstable.Integer, node.Kind == unstable.Float:
		var parsed struct{ N any }
		if err := toml.Unmarshal([]byte("N = "+text), &parsed); err != nil {
			return "", fmt.Errorf("is not a number that TOML can hold; put %.60s in quotes", text)
		} else if n, whole := parsed.N.(int64); whole {
			return strconv.FormatInt(n, 10), nil
		}
		return strings.TrimPrefix(text, "+"), nil
	case node.Kind == unstable.Array && key == "params":
		return "", errors.New("has several values, and so belongs in sweep")
	}
	return "", errors.New("must be a number or a string")
}

// verilogKey returns the first key of t that is about Verilog, or "".
func verilogKey(t *table) string {
	for _, row := range new(Verilog).keys("") {
		if t.has(keyOfRow(row)) {
			return keyOfRow(row)
		}
	}
	return ""
}

func (t *table) hasSources() bool { return t.has("sources") || t.has("lists") }

// checkVerilog checks the keys of one table, which are in v. Whole has the top's too.
func (r *reader) checkVerilog(t *table, v, whole Verilog) {
	key := verilogKey(t)
	switch {
	case t.hasSources() && t.has("design"):
		r.fail(t.seen["design"], "design and %s both name the design; keep one", key)
	case t.hasSources() && !whole.IsDesign():
		r.fail(t.seen[key], "%s must not be empty", key)
	case whole.IsDesign() && t.has("map") && !t.has("design"):
		r.fail(t.seen["map"], "map goes with AIGER only; Verilog holds its own names")
	case t.has("sweep") && isTooLarge(whole.Sweep):
		r.fail(t.seen["sweep"], "the sweep has more than the limit of %d points", MaxPoints)
	}
	seen := map[string]bool{}
	for _, pair := range v.Sweep {
		switch name, value, _ := strings.Cut(pair, "="); {
		case value == "":
			r.fail(t.seen["sweep"], "sweep gives %.60q no value; write sweep = { DEPTH = [2, 4, 8] }", name)
		case seen[pair]:
			r.fail(t.seen["sweep"], "sweep has %.60q twice", pair)
		case !seen[name] && hasName(v.Params, name):
			r.fail(t.seen["sweep"], "%.60q is in params too; keep one", name)
		}
		seen[pair], seen[nameOf(pair)] = true, true
	}
}

// finishVerilog checks the keys about Verilog, once each property knows whether its design is a file.
func (r *reader) finishVerilog() {
	const stray = "%s goes with Verilog, which sources or lists must name"
	f := r.file
	r.checkVerilog(r.top, f.Verilog, f.Verilog)
	used := r.top.hasSources() || r.top.misspelt
	for _, t := range r.properties {
		key, whole := verilogKey(t.table), t.property.Verilog
		if !t.has("design") {
			whole = f.Verilog.With(whole)
		}
		if used = used || t.hasSources(); key != "" && !t.hasSources() && !whole.IsDesign() && !t.misspelt && !r.top.misspelt {
			r.fail(t.seen[key], stray, key)
		} else {
			r.checkVerilog(t.table, t.property.Verilog, whole)
		}
	}
	if key := verilogKey(r.top); key != "" && !used && (r.top.has("design") || slices.ContainsFunc(r.properties, func(t propertyTable) bool { return t.has("design") })) {
		r.fail(r.top.seen[key], stray, key)
	}
}
