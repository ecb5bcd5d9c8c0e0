package cert

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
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
	p.object("a certificate", []string{"format", "claim", "ranking"}, func(key string) bool {
		switch key {
		case "format":
			c.Format = p.positive(key)
		case "claim":
			c.Claim = p.claim()
		case "monitors":
			p.list(key, func() { c.Monitors = append(c.Monitors, p.monitor()) })
		case "modules":
			p.list(key, func() { c.Modules = append(c.Modules, p.module()) })
		case "uses":
			p.list(key, func() { c.Uses = append(c.Uses, p.used()) })
		default:
			return p.proof(key, &c.Invariant, &c.Ranking)
		}
		return true
	})
	if oldest := c.OldestFormat(); c.Format < oldest && oldest == Format {
		p.fail(`"state" needs format %d`, oldest)
	} else if c.Format < oldest {
		p.fail(`"monitors", "modules" and "uses" need format %d`, oldest)
	}
	return c
}

// proof reads the field key, if it is one that every ranking has.
func (p *parser) proof(key string, invariant *[]string, ranking *[]Rank) (known bool) {
	switch key {
	case "invariant":
		*invariant = p.texts(key)
	case "ranking":
		p.list(key, func() { *ranking = append(*ranking, p.rank()) })
	default:
		return false
	}
	return true
}

func (p *parser) monitor() Monitor {
	r := p.register("a monitor", "name", "width", "next")
	return Monitor{r.Name, r.Width, r.Next.Value}
}

// register reads an object with just these keys.
func (p *parser) register(what string, keys ...string) (r claim.Register) {
	p.object(what, keys, func(key string) bool {
		switch {
		case !slices.Contains(keys, key):
			return false
		case key == "name":
			r.Name = p.text(key)
		case key == "width":
			r.Width = p.positive(key)
		case key == "init":
			r.Init = claim.Init(p.text(key))
		default:
			r.Next.Value = p.text(key)
		}
		return true
	})
	return r
}

func (p *parser) used() *Certificate {
	c := &Certificate{}
	p.object("a used certificate", []string{"claim", "ranking"}, func(key string) bool {
		switch key {
		case "claim":
			c.Claim = p.claim()
		case "monitors":
			p.list(key, func() { c.Monitors = append(c.Monitors, p.monitor()) })
		default:
			return p.proof(key, &c.Invariant, &c.Ranking)
		}
		return true
	})
	return c
}

func (p *parser) module() Module {
	m := Module{Signals: map[string]int{}}
	p.object("a module", []string{"name", "ranking"}, func(key string) bool {
		switch key {
		case "name":
			m.Name = p.text(key)
		case "signals":
			p.object("the signals", nil, func(name string) bool {
				m.Signals[name] = p.positive(name)
				return true
			})
		default:
			return p.proof(key, &m.Invariant, &m.Ranking)
		}
		return true
	})
	return m
}

func (p *parser) claim() (c claim.Claim) {
	expressions := func(key string) (list []claim.Text) {
		p.list(key, func() { list = append(list, claim.Text{Value: p.text(key)}) })
		return list
	}
	p.object("the claim", nil, func(key string) bool {
		switch key {
		case "name":
			c.Name = p.text(key)
		case "when":
			c.When.Value = p.text(key)
		case "state":
			p.list(key, func() { c.State = append(c.State, p.register("a register", "name", "width", "init", "next")) })
		case "assume":
			c.Assume = expressions(key)
		case "fair":
			c.Fair = expressions(key)
		case "reset":
			c.Reset.Value = p.text(key)
		case "reset_cycles":
			c.ResetCycles = p.positive(key)
		default:
			if !slices.Contains(claim.Keyed, claim.Kind(key)) {
				return false
			}
			if c.Kind != "" {
				p.fail("the claim has both %q and %q", c.Kind, key)
			}
			c.Kind, c.Subject.Value = claim.Kind(key), p.text(key)
		}
		return true
	})
	return c.After(c.When)
}

func (p *parser) rank() (r Rank) {
	p.object("an entry of the ranking", []string{"node", "descriptor"}, func(key string) bool {
		switch key {
		case "node":
			r.Node = Node{}
			p.object("a node", nil, func(term string) bool {
				r.Node[term] = p.text(term)
				return true
			})
		case "descriptor":
			p.list(key, func() { r.Descriptor = append(r.Descriptor, p.entry()) })
		default:
			return false
		}
		return true
	})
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

// object calls field for each key, to read the value or report an unknown key.
func (p *parser) object(what string, required []string, field func(key string) (known bool)) {
	if p.token() != json.Delim('{') {
		p.fail("%s must be an object", what)
	}
	start, seen := p.at, map[string]bool{}
	for p.err == nil && p.decoder.More() {
		key, _ := p.token().(string)
		if seen[key] {
			p.fail("%.60q stands twice in %s", key, what)
		} else if !field(key) {
			p.fail("%.60q is no field of %s", key, what)
		}
		seen[key] = true
	}
	p.token()
	for _, key := range required {
		if !seen[key] {
			p.at = start
			p.fail("%s needs the field %q", what, key)
		}
	}
}

func (p *parser) list(key string, item func()) {
	if p.token() != json.Delim('[') {
		p.fail("%q must be a list", key)
	}
	for p.err == nil && p.decoder.More() {
		item()
	}
	p.token()
}

func (p *parser) texts(key string) (texts []string) {
	p.list(key, func() { texts = append(texts, p.text(key)) })
	return texts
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
