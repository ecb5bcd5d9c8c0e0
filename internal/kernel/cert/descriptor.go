package cert

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
)

// Node maps terms, as typed, to their values in decimal. Nodes need not all
// have the same terms.
type Node map[string]string

// Rank is a node's place in the ranking.
type Rank struct {
	Node       Node       `json:"node"`
	Descriptor Descriptor `json:"descriptor"`
}

// Descriptor is a node's rank, read from the left: a component's number, then
// the measure that falls inside it and the number of an inner component, and so
// on. The last entry is 0 if no step is left, or else names the fairness signal
// that is false on all that are. Numbers thus stand at the even indices.
type Descriptor []Entry

// Entry is a number, or the name of a measure or fairness signal.
type Entry struct {
	Number int
	Name   string // empty for a number
}

// String returns the name or the number.
func (e Entry) String() string {
	if e.Name != "" {
		return e.Name
	}
	return strconv.Itoa(e.Number)
}

// String returns the entries, such as "(4, runs, 11, 0)".
func (d Descriptor) String() string {
	parts := make([]string, len(d))
	for i, e := range d {
		parts[i] = e.String()
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

// MarshalJSON writes a JSON number or string.
func (e Entry) MarshalJSON() ([]byte, error) {
	if e.Name == "" {
		return strconv.AppendInt(nil, int64(e.Number), 10), nil
	}
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(e.Name)
	return []byte(text.String()), err
}

// UnmarshalJSON reads a whole number or a string that is not empty.
func (e *Entry) UnmarshalJSON(data []byte) error {
	*e = Entry{}
	if number, err := strconv.Atoi(string(data)); err == nil {
		e.Number = number
	} else if json.Unmarshal(data, &e.Name) != nil || e.Name == "" {
		return fmt.Errorf("a descriptor holds whole numbers and names, not %.40s", data)
	}
	return nil
}
