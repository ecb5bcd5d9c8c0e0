package cert

import "encoding/json"

// bound reads the field of that name.
func (p *parser) bound() *Bound {
	b := &Bound{}
	p.object("a bound", fields{
		"most":      func(key string) { b.Most = p.text(key) },
		"unasked":   func(key string) { b.Unasked = p.text(key) },
		"invariant": func(key string) { b.Invariant = p.texts(key) },
		"spans":     func(key string) { b.Spans = list(p, key, p.span) },
		"count": func(string) {
			b.Count = &Certificate{}
			known := p.proof(b.Count)
			for _, key := range []string{"claim", "lemmas", "bound"} {
				delete(known, key)
			}
			p.object("a count", known, "ranking")
		},
	}, "most")
	return b
}

func (p *parser) span() (s Span) {
	p.object("a span", fields{
		"at":   func(key string) { s.At = list(p, key, func() int { return p.positive(key) }) },
		"rule": func(key string) { s.Rule = Rule(p.text(key)) },
		"low":  func(key string) { s.Low = p.text(key) },
		"high": func(key string) { s.High = p.text(key) },
		"alone": func(key string) {
			if s.Alone = p.token() == json.Token(true); !s.Alone {
				p.fail("%q must be true, or left out", key)
			}
		},
	}, "at", "rule")
	return s
}

// bound writes b, unless it is nil, as a further field of an object whose fields are indented depth times.
func (w *writer) bound(depth int, b *Bound) {
	if b == nil {
		return
	}
	w.put(","+lineAt(depth)+`"bound": {`+lineAt(depth+1)+`"most": `, b.Most)
	if b.Unasked != "" {
		w.put(","+lineAt(depth+1)+`"unasked": `, b.Unasked)
	}
	if len(b.Invariant) > 0 {
		w.list(depth+1, "invariant", len(b.Invariant), func(i int) { w.put("", b.Invariant[i]) })
	}
	if len(b.Spans) > 0 {
		w.list(depth+1, "spans", len(b.Spans), func(i int) { w.put("", b.Spans[i]) })
	}
	if b.Count != nil {
		var fields writer
		fields.additions(depth+2, &Certificate{Monitors: b.Count.Monitors, Definitions: b.Count.Definitions})
		fields.proof(depth+2, b.Count.Invariant, b.Count.Ranking)
		w.WriteString("," + lineAt(depth+1) + `"count": {` + fields.String()[len(","):] + lineAt(depth+1) + "}")
	}
	w.WriteString(lineAt(depth) + "}")
}
