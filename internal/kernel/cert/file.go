package cert

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"unicode/utf8"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/source"
)

// Read reads the certificate at path, which may be compressed or "-". An error
// names the file and, where there is one, the line and column.
//
// A file must mean the same to every reader. So a field that is unknown, repeated,
// null or in another letter case is refused, all of which encoding/json lets pass.
func Read(path string) (*Certificate, error) {
	data, err := source.ReadText(path)
	if err != nil {
		return nil, err
	}
	return parse(source.Name(path), data)
}

func parse(name string, data []byte) (*Certificate, error) {
	p := parser{name: name, data: data, decoder: json.NewDecoder(bytes.NewReader(data))}
	p.decoder.UseNumber()
	if err := p.identify(); err != nil {
		return nil, err
	}
	c := p.certificate()
	if p.err != nil {
		return nil, p.err
	}
	return c, nil
}

// parser keeps its first error, and reads nothing after it.
type parser struct {
	name    string
	data    []byte
	decoder *json.Decoder
	at      int // the offset of the last token
	err     error
}

func (p *parser) fail(format string, args ...any) {
	if p.err == nil {
		before := p.data[:p.at]
		line, column := 1+bytes.Count(before, []byte("\n")), 1+utf8.RuneCount(before[bytes.LastIndexByte(before, '\n')+1:])
		p.err = fmt.Errorf("%s:%d:%d: %s", p.name, line, column, fmt.Sprintf(format, args...))
	}
}

// identify makes sure of whole JSON and a known format before any other field is
// judged, since a newer format may have any.
func (p *parser) identify() error {
	switch text := bytes.TrimSpace(p.data); {
	case len(text) == 0:
		return fmt.Errorf("%s: the file is empty, and no certificate", p.name)
	case text[0] != '{':
		return fmt.Errorf(`%s: the file is no certificate, which is a JSON object as "headway check --out" writes it`, p.name)
	}
	if at := source.InvalidByte(p.data); at >= 0 { // encoding/json would replace it.
		p.at = at
		p.fail(source.NotUTF8)
		return p.err
	}
	var fields map[string]json.RawMessage
	if err := json.NewDecoder(bytes.NewReader(p.data)).Decode(&fields); errors.Is(err, io.ErrUnexpectedEOF) {
		p.at = len(p.data)
		p.fail("the file ends in the middle of the certificate; it was cut short")
		return p.err
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(p.data, &struct{}{})); ok {
		p.at = max(int(syntax.Offset)-1, 0)
		p.fail("malformed JSON: %v", syntax)
		return p.err
	}
	switch format, _ := strconv.ParseUint(string(fields["format"]), 10, 64); {
	case fields["designs"] != nil:
		return fmt.Errorf(`%s: the file holds results and is no certificate; each proof in it names its file under "certificate"`, p.name)
	case fields["format"] == nil:
		return fmt.Errorf(`%s: the file is JSON but no certificate: it has no "format"`, p.name)
	case format > Format:
		return fmt.Errorf("%s: the certificate has format %s, and this Headway reads up to format %d; use a newer one", p.name, fields["format"], Format)
	}
	return nil
}

func (p *parser) certificate() *Certificate {
	c := &Certificate{}
	known := p.proof(c)
	known["format"] = func(key string) { c.Format = p.positive(key) }
	known["modules"] = func(key string) { c.Modules = list(p, key, p.module) }
	known["uses"] = func(key string) { c.Uses = list(p, key, p.used) }
	p.object("a certificate", known, "format", "claim", "ranking")
	if oldest := c.OldestFormat(); c.Format < oldest && oldest == Format {
		p.fail(`%q needs format %d`, c.newField(), oldest)
	} else if c.Format < oldest {
		p.fail(`"monitors", "modules" and "uses" need format %d`, oldest)
	}
	return c
}

func (p *parser) used() *Certificate {
	c := &Certificate{}
	p.object("a used certificate", p.proof(c), "claim", "ranking")
	return c
}

// proof returns the fields that a certificate shares with those that it uses.
func (p *parser) proof(c *Certificate) fields {
	return fields{
		"claim":       func(string) { c.Claim = p.claim() },
		"monitors":    func(key string) { c.Monitors = list(p, key, p.monitor) },
		"definitions": func(key string) { c.Definitions = list(p, key, p.definition) },
		"lemmas":      func(key string) { c.Lemmas = p.texts(key) },
		"invariant":   func(key string) { c.Invariant = p.texts(key) },
		"ranking":     func(key string) { c.Ranking = list(p, key, p.rank) },
		"bound":       func(string) { c.Bound = p.bound() },
	}
}

func (p *parser) monitor() (m Monitor) {
	p.object("a monitor", fields{
		"name":  func(key string) { m.Name = p.text(key) },
		"width": func(key string) { m.Width = p.positive(key) },
		"next":  func(key string) { m.Next = p.text(key) },
		"init":  func(key string) { m.Init = claim.Init(p.text(key)) },
	}, "name", "width", "next")
	return m
}

func (p *parser) definition() (d Definition) {
	p.object("a definition", fields{
		"name":  func(key string) { d.Name = p.text(key) },
		"value": func(key string) { d.Value = p.text(key) },
	}, "name", "value")
	return d
}

func (p *parser) register() (r claim.Register) {
	p.object("a register", fields{
		"name":  func(key string) { r.Name = p.text(key) },
		"width": func(key string) { r.Width = p.positive(key) },
		"init":  func(key string) { r.Init = claim.Init(p.text(key)) },
		"next":  func(key string) { r.Next.Value = p.text(key) },
	}, "name", "width", "init", "next")
	return r
}

func (p *parser) module() Module {
	m := Module{Signals: map[string]int{}}
	p.object("a module", fields{
		"name":      func(key string) { m.Name = p.text(key) },
		"signals":   func(string) { p.members("the signals", func(name string) { m.Signals[name] = p.positive(name) }) },
		"invariant": func(key string) { m.Invariant = p.texts(key) },
		"ranking":   func(key string) { m.Ranking = list(p, key, p.rank) },
	}, "name", "ranking")
	return m
}

func (p *parser) claim() (c claim.Claim) {
	known := fields{
		"name":         func(key string) { c.Name = p.text(key) },
		"when":         func(key string) { c.When.Value = p.text(key) },
		"sva":          func(key string) { c.SVA = p.text(key) },
		"state":        func(key string) { c.State = list(p, key, p.register) },
		"assume":       func(key string) { c.Assume = p.expressions(key) },
		"fair":         func(key string) { c.Fair = p.expressions(key) },
		"reset":        func(key string) { c.Reset.Value = p.text(key) },
		"reset_cycles": func(key string) { c.ResetCycles = p.positive(key) },
	}
	for _, kind := range claim.Keyed {
		known[string(kind)] = func(key string) {
			if c.Kind != "" {
				p.fail("the claim has both %q and %q", c.Kind, key)
			}
			c.Kind, c.Subject.Value = kind, p.text(key)
		}
	}
	p.object("the claim", known)
	return c.After(c.When)
}

func (p *parser) rank() Rank {
	r := Rank{Node: Node{}}
	p.object("an entry of the ranking", fields{
		"node":       func(string) { p.members("a node", func(term string) { r.Node[term] = p.text(term) }) },
		"descriptor": func(key string) { r.Descriptor = list(p, key, p.entry) },
	}, "node", "descriptor")
	return r
}

func (p *parser) entry() Entry {
	token := p.token()
	if name, _ := token.(string); name != "" {
		return Entry{Name: name}
	}
	digits, _ := token.(json.Number)
	number, err := strconv.Atoi(string(digits))
	if err != nil {
		p.fail("a descriptor holds whole numbers and names")
	}
	return Entry{Number: number}
}

func (p *parser) token() json.Token {
	if p.err != nil {
		return nil
	}
	p.at = len(p.data) - len(bytes.TrimLeft(p.data[p.decoder.InputOffset():], " \t\r\n,:"))
	token, err := p.decoder.Token()
	if err != nil {
		p.fail("malformed JSON: %v", err)
	}
	return token
}

// fields has, for each key that an object may have, the function that reads its value.
type fields map[string]func(key string)

// object reads one that has no keys but the known, and all the required.
func (p *parser) object(what string, known fields, required ...string) {
	start, seen := p.members(what, func(key string) {
		if read := known[key]; read != nil {
			read(key)
		} else {
			p.fail("%.60q is no field of %s", key, what)
		}
	})
	for _, key := range required {
		if !seen[key] {
			p.at = start
			p.fail("%s needs the field %q", what, key)
		}
	}
}

// members calls read for each key of an object, and returns its offset and its keys.
func (p *parser) members(what string, read func(key string)) (start int, seen map[string]bool) {
	if p.token() != json.Delim('{') {
		p.fail("%s must be an object", what)
	}
	start, seen = p.at, map[string]bool{}
	for p.err == nil && p.decoder.More() {
		key, _ := p.token().(string)
		if seen[key] {
			p.fail("%.60q stands twice in %s", key, what)
		}
		seen[key] = true
		read(key)
	}
	p.token()
	return start, seen
}

func list[T any](p *parser, key string, item func() T) (items []T) {
	if p.token() != json.Delim('[') {
		p.fail("%q must be a list", key)
	}
	for p.err == nil && p.decoder.More() {
		items = append(items, item())
	}
	p.token()
	return items
}

func (p *parser) texts(key string) []string {
	return list(p, key, func() string { return p.text(key) })
}

func (p *parser) expressions(key string) []claim.Text {
	return list(p, key, func() claim.Text { return claim.Text{Value: p.text(key)} })
}

func (p *parser) text(key string) string {
	text, _ := p.token().(string)
	if text == "" {
		p.fail("%.60q needs a string here, and not an empty one", key)
	}
	return text
}

func (p *parser) positive(key string) int {
	digits, _ := p.token().(json.Number)
	number, err := strconv.Atoi(string(digits))
	if err != nil || number < 1 {
		p.fail("%q must be a whole number above 0", key)
	}
	return number
}
