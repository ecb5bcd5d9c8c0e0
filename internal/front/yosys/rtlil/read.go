package rtlil

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Read parses text, until ctx ends.
func Read(ctx context.Context, text string) (Design, error) {
	r := reader{design: Design{}}
	number := 0
	for line := range strings.Lines(text) {
		if number++; number%4096 == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		r.rest = strings.TrimSpace(line)
		if r.rest != "" && r.rest[0] != '#' {
			r.statement(r.word())
		}
		if r.fault != "" {
			return nil, fmt.Errorf("line %d of Yosys's netlist: %s", number, r.fault)
		}
	}
	if r.module != nil {
		return nil, fmt.Errorf("the netlist from Yosys ends inside the module %s", r.module.Name)
	}
	return r.design, nil
}

type reader struct {
	design Design
	rest   string // of the line
	fault  string

	attributes Values // for the next statement
	module     *Module
	wires      map[string]*Wire
	cell       *Cell
	process    *Process
	switches   []*Switch // that are open
}

func (r *reader) fail(format string, args ...any) {
	if r.fault == "" {
		r.fault = fmt.Sprintf(format, args...)
	}
}

func (r *reader) word() (word string) {
	word, r.rest, _ = strings.Cut(r.rest, " ")
	r.rest = strings.TrimLeft(r.rest, " ")
	return word
}

func (r *reader) number(text string) int {
	x, err := strconv.Atoi(text)
	if err != nil {
		r.fail("%q is no number", text)
	}
	return x
}

// value reads the name and the value of an attribute or a parameter.
func (r *reader) value(into *Values) {
	name := r.word()
	for name == "signed" || name == "real" || name == "unsized" {
		name = r.word()
	}
	value := r.rest
	if unquoted, err := strconv.Unquote(value); err == nil {
		value = unquoted
	}
	if *into == nil {
		*into = Values{}
	}
	(*into)[strings.TrimPrefix(name, `\`)] = value
}

func (r *reader) statement(keyword string) {
	if keyword == "attribute" {
		r.value(&r.attributes)
		return
	}
	attributes := r.attributes
	r.attributes = nil
	switch {
	case r.cell != nil:
		r.inCell(keyword)
	case r.process != nil:
		r.inProcess(keyword, attributes)
	case r.module != nil:
		r.inModule(keyword, attributes)
	case keyword == "module":
		r.module, r.wires = &Module{Name: r.word(), Attributes: attributes}, map[string]*Wire{}
		r.design[r.module.Name] = r.module
	case keyword != "autoidx":
		r.fail("unexpected %q", keyword)
	}
}

func (r *reader) inModule(keyword string, attributes Values) {
	m := r.module
	switch keyword {
	case "parameter":
	case "wire":
		w, _ := r.declaration()
		w.Attributes, w.Index = attributes, len(m.Wires)
		m.Wires, r.wires[w.Name] = append(m.Wires, w), w
	case "memory":
		w, size := r.declaration()
		m.Memories = append(m.Memories, &Memory{Name: w.Name, Attributes: attributes, Width: w.Width, Size: size, Offset: w.Offset})
	case "cell":
		r.cell = &Cell{Type: r.word(), Name: r.word(), Attributes: attributes, Ports: map[string]Signal{}}
		m.Cells = append(m.Cells, r.cell)
	case "process":
		r.process = &Process{Name: r.word(), Attributes: attributes}
		m.Processes = append(m.Processes, r.process)
	case "connect":
		m.Connections = append(m.Connections, r.assignment())
	case "end":
		r.module = nil
	default:
		r.fail("unexpected %q in a module", keyword)
	}
}

var directions = map[string]Direction{"input": Input, "output": Output, "inout": Inout}

// declaration reads the options and the name of a wire or a memory.
func (r *reader) declaration() (w *Wire, size int) {
	w = &Wire{Width: 1}
	for w.Name = r.word(); r.rest != ""; w.Name = r.word() {
		switch w.Name {
		case "width":
			w.Width = r.number(r.word())
		case "size":
			size = r.number(r.word())
		case "offset":
			w.Offset = r.number(r.word())
		case "upto":
			w.Upto = true
		case "signed":
			w.Signed = true
		case "input", "output", "inout":
			w.Direction, w.Port = directions[w.Name], r.number(r.word())
		default:
			r.fail("unexpected %q in a declaration", w.Name)
		}
	}
	return w, size
}

func (r *reader) inCell(keyword string) {
	switch keyword {
	case "parameter":
		r.value(&r.cell.Parameters)
	case "connect":
		name := strings.TrimPrefix(r.word(), `\`)
		r.cell.Ports[name] = r.signal()
	case "end":
		r.cell = nil
	default:
		r.fail("unexpected %q in a cell", keyword)
	}
}

func (r *reader) inProcess(keyword string, attributes Values) {
	p, branch := r.process, &r.process.Root
	var open *Switch
	if len(r.switches) > 0 {
		if open = r.switches[len(r.switches)-1]; len(open.Cases) > 0 {
			branch = open.Cases[len(open.Cases)-1]
		}
	}
	switch {
	case keyword == "assign":
		if a := r.assignment(); len(a.Left) > 0 {
			branch.Actions = append(branch.Actions, a)
		}
	case keyword == "switch":
		s := &Switch{Attributes: attributes, Signal: r.signal()}
		branch.Switches, r.switches = append(branch.Switches, s), append(r.switches, s)
	case keyword == "case" && open != nil:
		c := &Case{}
		for r.rest != "" && r.fault == "" {
			c.Patterns = append(c.Patterns, r.signal())
			r.rest = strings.TrimLeft(r.rest, ", ")
		}
		open.Cases = append(open.Cases, c)
	case keyword == "sync":
		s := &Sync{Event: Event(r.word())}
		if r.rest != "" {
			s.Signal = r.signal()
		}
		p.Syncs = append(p.Syncs, s)
	case keyword == "update" && len(p.Syncs) > 0:
		s := p.Syncs[len(p.Syncs)-1]
		s.Updates = append(s.Updates, r.assignment())
	case keyword == "memwr" && len(p.Syncs) > 0:
		s := p.Syncs[len(p.Syncs)-1]
		s.Writes = append(s.Writes, Write{Memory: r.word(), Address: r.signal(), Data: r.signal(), Enable: r.signal()})
	case keyword == "end" && open != nil:
		r.switches = r.switches[:len(r.switches)-1]
	case keyword == "end":
		r.process = nil
	default:
		r.fail("unexpected %q in a process", keyword)
	}
}

func (r *reader) assignment() Assignment {
	a := Assignment{Left: r.signal(), Right: r.signal()}
	if a.Left.Width() != a.Right.Width() {
		r.fail("the sides of an assignment differ in width")
	}
	return a
}

// Width returns the number of bits.
func (s Signal) Width() (width int) {
	for _, c := range s {
		width += c.Width
	}
	return width
}

func (r *reader) signal() (s Signal) {
	word := r.word()
	switch {
	case word == "":
		r.fail("a signal is missing")
		return nil
	case word == "{":
		for !strings.HasPrefix(r.rest, "}") && r.fault == "" {
			part := r.signal()
			slices.Reverse(part)
			s = append(s, part...)
		}
		r.word()
		slices.Reverse(s)
		return s
	case word[0] != '\\' && word[0] != '$':
		return r.constant(word)
	}
	w := r.wires[word]
	if w == nil {
		r.fail("there is no wire %s", word)
		return nil
	}
	high, low := w.Width-1, 0
	if strings.HasPrefix(r.rest, "[") {
		first, last, isRange := strings.Cut(strings.Trim(r.word(), "[]"), ":")
		if high = r.number(first); isRange {
			low = r.number(last)
		} else {
			low = high
		}
	}
	if low < 0 || high >= w.Width || high < low-1 {
		r.fail("%s has no bits %d to %d", word, low, high)
	}
	return Signal{{Wire: w, Start: low, Width: high - low + 1}}
}

func (r *reader) constant(word string) Signal {
	size, digits, sized := strings.Cut(word, "'")
	if !sized {
		return Signal{{Width: 32, Digits: fmt.Sprintf("%032b", uint32(r.number(word)))}}
	}
	width, digits := r.number(size), strings.TrimPrefix(digits, "s")
	switch {
	case width <= 0:
		return nil
	case len(digits) == 1:
		if digits == "1" {
			digits = strings.Repeat("0", width-1) + digits
		} else {
			digits = strings.Repeat(digits, width)
		}
	case len(digits) != width:
		r.fail("the constant %s has the wrong number of digits", word)
	}
	return Signal{{Width: width, Digits: digits}}
}
