package spec

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/headway-hw/headway/internal/front/option"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/source"
)

// maxSize bounds the bytes of a spec file, whose syntax tree is many times larger.
const maxSize = 4 << 20

// opening matches comments and then an assignment or the header of a property.
var opening = regexp.MustCompile(`^(\s|#.*\n)*(\[+\s*["']?property|["']?[\w-]+["']?[ \t]*=)`)

// Recognise reports whether text begins as a spec file does, and no design can.
func Recognise(text []byte) bool { return opening.Match(text) }

// Read reads the spec file at path, or standard input for "-". It fills in each
// property's Design and Map, but does not merge the file's Settings into it.
// The error has one line for each fault, as "file:line:column: cause".
func Read(path string) (*File, error) {
	data, err := source.ReadText(path)
	if err != nil {
		return nil, err
	}
	if len(data) > maxSize {
		return nil, fmt.Errorf("%s: larger than the limit of %d MiB for a spec file", source.Name(path), maxSize>>20)
	}
	return parse(path, data)
}

func parse(path string, data []byte) (*File, error) {
	r := &reader{locator: locator{name: source.Name(path), data: data}, file: &File{Path: path}}
	r.top = newTable(r.file.keys(&r.format), 0)
	r.parser.Reset(data)
	r.readAll()
	if r.format > Format {
		// The other faults may well be what is new.
		return nil, fmt.Errorf("%s: format %d is newer than this version of Headway, which reads format %d; upgrade Headway",
			r.place(r.top.seen["format"]), r.format, Format)
	}
	if r.parser.Error() == nil {
		r.finish()
	}
	if err := r.report(); err != nil {
		return nil, err
	}
	return r.file, nil
}

// reader holds one file on its way to a File.
type reader struct {
	locator
	parser unstable.Parser
	faults []fault

	file       *File
	format     int
	top        *table
	properties []propertyTable
}

// table is the top of the file or one property.
type table struct {
	keys   option.Table
	offset int
	seen   map[string]int // the offset of each key that was given
	// misspelt is set by an unknown key, after which a missing one is no news.
	misspelt bool
	// family is the header of a property that stands for several.
	family claim.Text
}

type propertyTable struct {
	*table
	property *Property
}

func newTable(keys option.Table, offset int) *table {
	return &table{keys: keys, offset: offset, seen: map[string]int{}}
}

func (t *table) has(name string) bool {
	_, ok := t.seen[name]
	return ok
}

func (r *reader) readAll() {
	current := r.top // nil in a table that was refused
	var inner *pairs
	for r.parser.NextExpression() {
		switch node := r.parser.Expression(); {
		case node.Kind != unstable.KeyValue:
			if inner = r.readPairsHeader(node); inner == nil {
				current = r.readHeader(node)
			}
		case inner != nil:
			r.readUnderHeader(inner, node)
		case current != nil:
			r.readKey(current, node)
		}
	}
	if err := r.parser.Error(); err != nil {
		offset := len(r.data)
		if syntax, ok := errors.AsType[*unstable.ParserError](err); ok && len(syntax.Highlight) > 0 {
			offset = int(r.parser.Range(syntax.Highlight).Offset)
		}
		if at := source.InvalidByte(r.data); at >= 0 {
			r.fail(at, source.NotUTF8)
		} else {
			r.fail(offset, "not valid TOML: %v", err)
		}
	}
}

// keyOf returns the key of a header or an assignment, and its offset.
func keyOf(node *unstable.Node) (name string, offset int) {
	var parts []string
	for it := node.Key(); it.Next(); {
		if parts == nil {
			offset = int(it.Node().Raw.Offset)
		}
		parts = append(parts, string(it.Node().Data))
	}
	return strings.Join(parts, "."), offset
}

func (r *reader) readHeader(node *unstable.Node) *table {
	name, offset := keyOf(node)
	switch {
	case name != propertyKey:
		r.fail(offset, "unknown table %.60q; the tables are [[property]], [params], [sweep] and [defines]", name)
		r.top.misspelt = true
		return nil
	case node.Kind != unstable.ArrayTable:
		r.fail(offset, "a property needs double brackets: [[property]]")
	case r.top.has(propertyKey):
		r.fail(offset, "[[property]] cannot add to a list that was given as property = [...]")
	}
	return r.addProperty(offset)
}

func (r *reader) addProperty(offset int) *table {
	p := new(Property)
	t := newTable(p.keys(filepath.Dir(r.file.Path)), offset)
	t.keys = append(t.keys, option.Row{Name: familyKey, Value: option.Expression(&t.family)})
	r.properties = append(r.properties, propertyTable{t, p})
	return t
}

func (r *reader) readKey(t *table, node *unstable.Node) {
	if r.readPairs(t, node) {
		return
	}
	name, offset := keyOf(node)
	if t.has(name) {
		r.fail(offset, "%s is given twice; the first is on line %d", name, r.line(t.seen[name]))
		return
	}
	var err error
	switch f := find(t.keys, name); {
	case f != nil:
		err = r.readValue(f.Value, node.Value())
	case t == r.top && name == propertyKey:
		err = r.readInlineProperties(node.Value())
	default:
		r.fail(offset, "unknown key %.60q%s", name, r.hint(t, name))
		t.misspelt = true
		return
	}
	t.seen[name] = offset
	if err != nil {
		r.fail(offset, "%s %v", name, err)
	}
}

// readInlineProperties reads the value of property = [{...}, {...}].
func (r *reader) readInlineProperties(list *unstable.Node) error {
	errShape := errors.New("must be a list of tables; begin each with a line [[property]]")
	if list.Kind != unstable.Array {
		return errShape
	}
	for items := list.Children(); items.Next(); {
		if items.Node().Kind != unstable.InlineTable {
			return errShape
		}
		t := r.addProperty(int(items.Node().Raw.Offset))
		for keys := items.Node().Children(); keys.Next(); {
			r.readKey(t, keys.Node())
		}
	}
	return nil
}

// finish checks what no single key shows, and hands the properties to the file.
func (r *reader) finish() {
	switch {
	case r.top.has("design") || r.top.hasSources() || r.top.misspelt:
	case len(r.properties) == 0:
		r.fail(0, `no design is named; add a line such as design = "top.aig" or sources = ["top.sv"]`)
	case r.top.has("map"):
		r.fail(r.top.seen["map"], "map needs a design beside it")
	}
	r.expandFamilies()
	for _, t := range r.properties {
		r.checkClaim(t.table)
		p := t.property
		p.Claim = p.After(p.When)
		if t.has("within") && p.Kind != "" && !p.Kind.MayWait() {
			r.fail(t.seen["within"], "within bounds a wait, and needs reaches, often, builtin or assert")
		}
		if r.file.NoRefine && t.has("no_refine") && !p.NoRefine {
			r.fail(t.seen["no_refine"], "a property cannot undo no_refine = true at the top of the file; set it in the properties that need it")
		}
		// A map fits one design only, so it is inherited with the design or not at all.
		if !t.has("design") && !t.hasSources() {
			p.Design, p.Map = r.file.Design, cmp.Or(p.Map, r.file.Map)
			if !r.top.has("design") && !r.top.hasSources() && !r.top.misspelt && !t.misspelt {
				r.fail(t.offset, "the property has no design; name one here or at the top of the file")
			}
		}
		r.file.Properties = append(r.file.Properties, *p)
	}
	r.finishVerilog()
	r.checkTitles()
}

func (r *reader) checkClaim(t *table) {
	var claims []string
	for _, kind := range claim.Keyed {
		if t.has(kind.Key()) {
			claims = append(claims, kind.Key())
		}
	}
	switch {
	case len(claims) > 1:
		r.fail(t.offset, "the property has %s; give each a [[property]] of its own", strings.Join(claims, " and "))
	case t.misspelt:
	case t.has("when") && !t.has("reaches"):
		r.fail(t.seen["when"], "when needs reaches, which says what must follow")
	case len(claims) == 0:
		r.fail(t.offset, "the property claims nothing; give it reaches, often, always, well_founded, builtin, assert or cover")
	}
}

// checkTitles refuses two properties that results could not tell apart: those of
// one name, and those of one title on one design. Designs in Verilog may each have the same names.
func (r *reader) checkTitles() {
	named, titled := map[[2]string]int{}, map[[3]string]int{}
	for _, t := range r.properties {
		p := t.property
		verilog := p.Verilog.ID()
		name, title := [2]string{verilog, p.Name}, [3]string{verilog, p.Design, p.Title()}
		if first, ok := titled[title]; ok && first == t.offset && p.Title() != "" {
			r.fail(t.offset, "several members of the family are called %.60q; put each index in the name, as in ${i}", p.Title())
		} else if first, ok := named[name]; ok && p.Name != "" {
			r.fail(t.seen["name"], "the name %.60q is already taken on line %d", p.Name, r.line(first))
		} else if first, ok := titled[title]; ok && p.Title() != "" {
			r.fail(t.offset, "the property on line %d is also called %.60q; give each its own name", r.line(first), p.Title())
		} else {
			named[name], titled[title] = t.seen["name"], t.offset
		}
	}
}
