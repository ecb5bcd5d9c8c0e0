package store

import (
	"bytes"
	"encoding/json"
	"io"
	"iter"

	"github.com/headway-hw/headway/internal/output/result"
)

// WriteJSON writes head, with designs in the place of its own, in the shape of
// results.json. It runs designs once, and holds one at a time.
func WriteJSON(w io.Writer, head result.Run, designs iter.Seq2[*result.Design, error]) error {
	var buffer bytes.Buffer
	encoder := json.NewEncoder(&buffer)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	head.Format, head.Designs = result.Format, []result.Design{}
	if err := encoder.Encode(head); err != nil {
		return err
	}
	// The designs are the last field, so the last bracket closes their list.
	buffer.Truncate(bytes.LastIndexByte(buffer.Bytes(), ']'))
	encoder.SetIndent("    ", "  ")
	before, end := "\n    ", "]\n}\n"
	for d, err := range designs {
		if err != nil {
			return err
		}
		listed := *d
		if listed.Properties == nil {
			listed.Properties = []result.Property{}
		}
		buffer.WriteString(before)
		if err := encoder.Encode(listed); err != nil {
			return err
		}
		buffer.Truncate(buffer.Len() - len("\n"))
		if _, err := buffer.WriteTo(w); err != nil {
			return err
		}
		before, end = ",\n    ", "\n  ]\n}\n"
	}
	buffer.WriteString(end)
	_, err := buffer.WriteTo(w)
	return err
}
