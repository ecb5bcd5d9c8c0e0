package yosys

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// module is the part of Yosys's JSON that the warnings need.
type module struct {
	Attributes struct{ Top json.RawMessage }
	Ports      map[string]struct {
		Direction string
		Bits      []bit
	}
	Cells    map[string]cell
	Netnames map[string]struct{ Bits []bit }
}

type cell struct {
	Type       string
	Attributes struct{ Src string }
	Parameters struct {
		ClockEnable string `json:"CLK_ENABLE"`
		Polarity    string `json:"CLK_POLARITY"`
		Trigger     string `json:"TRG_POLARITY"`
		Flavor      string `json:"FLAVOR"`
	}
	Directions  map[string]string `json:"port_directions"`
	Connections map[string][]bit
}

// bit is a net's number, or a constant in quotes.
type bit string

func (b *bit) UnmarshalJSON(text []byte) error {
	*b = bit(text)
	return nil
}

func (b bit) constant() bool { return b[0] == '"' }

// clock returns the net on whose edge c acts, if there is one.
func (c *cell) clock() (net bit, rising, ok bool) {
	if trigger := c.Connections["TRG"]; len(trigger) == 1 {
		return trigger[0], strings.HasSuffix(c.Parameters.Trigger, "1"), true
	}
	nets := c.Connections["CLK"]
	if len(nets) != 1 || strings.HasSuffix(c.Parameters.ClockEnable, "0") {
		return "", false, false
	}
	return nets[0], strings.HasSuffix(c.Parameters.Polarity, "1"), true
}

type set[T comparable] map[T]bool

// survey is what the flattened top module holds.
type survey struct {
	names                          map[bit]string
	inputs, driven, read           set[bit]
	rising, falling                set[bit]
	latched, contested             set[bit]
	tied                           set[string]
	boxes, covers, undriven, inout set[string]
}

// inspect returns the warnings about a flattened design in Yosys's JSON.
func inspect(text []byte) ([]string, error) {
	var file struct{ Modules map[string]*module }
	if err := json.Unmarshal(text, &file); err != nil {
		return nil, fmt.Errorf("reading Yosys's netlist: %w", err)
	}
	for _, m := range file.Modules {
		if m.Attributes.Top != nil {
			return newSurvey(m).warnings(), nil
		}
	}
	return nil, errors.New("the netlist from Yosys has no top module")
}

func newSurvey(m *module) *survey {
	s := &survey{
		names: map[bit]string{}, inputs: set[bit]{}, driven: set[bit]{}, read: set[bit]{},
		rising: set[bit]{}, falling: set[bit]{}, latched: set[bit]{}, contested: set[bit]{}, tied: set[string]{},
		boxes: set[string]{}, covers: set[string]{}, undriven: set[string]{}, inout: set[string]{},
	}
	for name, port := range m.Ports {
		if port.Direction == "inout" {
			s.inout[name] = true
		}
		if port.Direction != "output" {
			s.name(name, port.Bits)
			for _, b := range port.Bits {
				s.inputs[b] = true
				s.drive(b)
				if b.constant() {
					s.tied[name] = true
				}
			}
		}
	}
	for name, c := range m.Cells {
		s.add(name, &c)
	}
	// A net goes by the name nearest to the top.
	byDepth := func(a, b string) int {
		return cmp.Or(cmp.Compare(strings.Count(a, "."), strings.Count(b, ".")), cmp.Compare(a, b))
	}
	for _, name := range slices.SortedFunc(maps.Keys(m.Netnames), byDepth) {
		if strings.Contains(name, "$") {
			continue
		}
		bits := m.Netnames[name].Bits
		_, isPort := m.Ports[name]
		for _, b := range bits {
			if !b.constant() && !s.driven[b] && s.names[b] == "" && (isPort || s.read[b]) {
				s.undriven[name] = true
			}
		}
		s.name(name, bits)
	}
	return s
}

// drive notes a driver of b. A constant is a driver too.
func (s *survey) drive(b bit) {
	if s.driven[b] || b.constant() {
		s.contested[b] = true
	}
	s.driven[b] = true
}

func (s *survey) name(name string, bits []bit) {
	for i, b := range bits {
		switch {
		case s.names[b] != "" || b.constant():
		case len(bits) == 1:
			s.names[b] = name
		default:
			s.names[b] = fmt.Sprintf("%s[%d]", name, i)
		}
	}
}

func (s *survey) add(name string, c *cell) {
	if !strings.HasPrefix(c.Type, "$") || strings.HasPrefix(c.Type, "$paramod") {
		s.boxes[name] = true
		for port, bits := range c.Connections {
			for _, b := range bits {
				s.driven[b] = s.driven[b] || c.Directions[port] != "input"
			}
		}
		return
	}
	for port, bits := range c.Connections {
		for _, b := range bits {
			if c.Directions[port] == "output" {
				s.drive(b)
			} else if port != "CLK" && port != "TRG" {
				s.read[b] = true
			}
		}
	}
	if net, rising, ok := c.clock(); ok && rising {
		s.rising[net] = true
	} else if ok {
		s.falling[net] = true
	}
	switch {
	case strings.Contains(c.Type, "dlatch"):
		for _, b := range c.Connections["Q"] {
			s.latched[b] = true
		}
	case c.Type == "$cover" || c.Parameters.Flavor == "cover":
		if name[0] == '$' {
			name = c.Attributes.Src[strings.LastIndexByte(c.Attributes.Src, '|')+1:]
		}
		s.covers[name] = true
	}
}

func (s *survey) warnings() []string {
	clocks := maps.Clone(s.rising)
	maps.Copy(clocks, s.falling)
	named := func(nets set[bit], keep func(bit) bool) set[string] {
		names := set[string]{}
		for b := range nets {
			if keep(b) {
				names[cmp.Or(s.names[b], "an unnamed signal")] = true
			}
		}
		return names
	}
	var list []string
	warn := func(format string, names set[string]) {
		if len(names) > 0 {
			list = append(list, fmt.Sprintf(format, some(slices.Sorted(maps.Keys(names)))))
		}
	}
	all := func(bit) bool { return true }
	if len(clocks) > 1 {
		warn("more than one clock (%s): the model steps every register in every step, as if they were one clock", named(clocks, all))
	}
	warn("both edges of a clock are used (%s): the model steps the registers of both at once",
		named(s.rising, func(b bit) bool { return s.falling[b] }))
	warn("a gated or derived clock (%s): its registers step in every step, even when it stands still; write an enable instead",
		named(clocks, func(b bit) bool { return !s.inputs[b] }))
	warn("a clock is read as data (%s): there it is a free input, unrelated to the steps",
		named(clocks, func(b bit) bool { return s.inputs[b] && s.read[b] }))
	warn("level-sensitive latches (%s): the model samples them once in each step, and misses pulses in between", named(s.latched, all))
	warn("black boxes (%s): their outputs take any value in each step, so a hang may not be real", s.boxes)
	contested := named(s.contested, func(b bit) bool { return len(s.tied) == 0 || !b.constant() })
	maps.Copy(contested, s.tied)
	warn("wires with more than one driver (%s): the model follows only one, so a proof may not hold", contested)
	warn("undriven wires (%s): they take any value in each step", s.undriven)
	warn("inout ports (%s): the model has no tri-state values, and does not resolve two drivers", s.inout)
	warn("cover statements are ignored (%s)", s.covers)
	return list
}
