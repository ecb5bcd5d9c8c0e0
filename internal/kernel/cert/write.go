package cert

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/claim"
)

// Write writes c as JSON, with a line for each invariant and each node.
func Write(w io.Writer, c *Certificate) error {
	var out writer
	out.put("{\n  \"format\": ", c.Format)
	out.claim(",\n  ", c.Claim)
	out.additions(1, c)
	out.proof(1, c.Invariant, c.Ranking)
	out.bound(1, c.Bound)
	if len(c.Modules) > 0 {
		out.list(1, "modules", len(c.Modules), func(i int) {
			m := c.Modules[i]
			out.put("{\n      \"name\": ", m.Name)
			if len(m.Signals) > 0 {
				out.put(",\n      \"signals\": ", m.Signals)
			}
			out.proof(3, m.Invariant, m.Ranking)
			out.WriteString("\n    }")
		})
	}
	if len(c.Uses) > 0 {
		out.list(1, "uses", len(c.Uses), func(i int) {
			out.claim("{\n      ", c.Uses[i].Claim)
			out.additions(3, c.Uses[i])
			out.proof(3, c.Uses[i].Invariant, c.Uses[i].Ranking)
			out.bound(3, c.Uses[i].Bound)
			out.WriteString("\n    }")
		})
	}
	out.WriteString("\n}\n")
	if out.err != nil {
		return out.err
	}
	_, err := out.WriteTo(w)
	return err
}

// writer gathers the text and its errors.
type writer struct {
	bytes.Buffer
	err error
}

func (w *writer) put(before string, value any) {
	w.WriteString(before)
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	w.err = errors.Join(w.err, encoder.Encode(value))
	w.Truncate(w.Len() - 1) // the encoder's line end
}

// claim writes the field "claim" on one line, without what is not set.
func (w *writer) claim(before string, c claim.Claim) {
	var state []Monitor
	for _, r := range c.State {
		state = append(state, Monitor{r.Name, r.Width, r.Next.Value, r.Init})
	}
	w.WriteString(before + `"claim": {`)
	separator := ""
	field := func(key string, value any) {
		if !reflect.ValueOf(value).IsZero() {
			w.put(separator+strconv.Quote(key)+":", value)
			separator = ","
		}
	}
	field("name", c.Name)
	field(c.Kind.Key(), c.Subject.Value)
	field("sva", c.SVA)
	field("when", c.When.Value)
	field("state", state)
	field("assume", claim.Values(c.Assume))
	field("fair", claim.Values(c.Fair))
	field("reset", c.Reset.Value)
	field("reset_cycles", c.ResetCycles)
	w.WriteString("}")
}

// list writes a further field of an object whose fields are indented depth times.
func (w *writer) list(depth int, name string, length int, item func(int)) {
	line := lineAt(depth)
	fmt.Fprintf(w, ",%s%q: [", line, name)
	for i := range length {
		if i > 0 {
			w.WriteString(",")
		}
		w.WriteString(line + "  ")
		item(i)
	}
	w.WriteString(line + "]")
}

// lineAt begins a line that is indented depth times.
func lineAt(depth int) string { return "\n" + strings.Repeat("  ", depth) }

// additions writes what a proof adds to the goal of its claim.
func (w *writer) additions(depth int, c *Certificate) {
	if len(c.Lemmas) > 0 {
		w.list(depth, "lemmas", len(c.Lemmas), func(i int) { w.put("", c.Lemmas[i]) })
	}
	if len(c.Monitors) > 0 {
		w.list(depth, "monitors", len(c.Monitors), func(i int) { w.put("", c.Monitors[i]) })
	}
	if len(c.Definitions) > 0 {
		w.list(depth, "definitions", len(c.Definitions), func(i int) { w.put("", c.Definitions[i]) })
	}
}

func (w *writer) proof(depth int, invariant []string, ranking []Rank) {
	if len(invariant) > 0 {
		w.list(depth, "invariant", len(invariant), func(i int) { w.put("", invariant[i]) })
	}
	w.list(depth, "ranking", len(ranking), func(i int) {
		r := ranking[i]
		if r.Node == nil {
			r.Node = Node{}
		}
		w.put("", r)
	})
}
