package wave

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/netlist"
)

// period is the length of a step in nanoseconds.
const period = 10

// WriteVCD writes h as a value change dump, with the design's signals in the
// scope "design" and those of the property in "headway". Step k begins at 10k ns.
// The same hang always gives the same bytes.
func WriteVCD(w io.Writer, h *hang.Hang) error {
	d := &dump{out: bufio.NewWriterSize(w, 1<<16)}
	own, user := newScope("headway"), newScope("design")
	clock, counter, loop := d.marker(own, "clock", 1), d.marker(own, "step", 32), d.marker(own, "loop", 1)
	var ofGoal, ofDesign traces
	for _, word := range propertyWords(h) {
		own.declare(word, design.Shape{}, ofGoal.follow(d, word.Bits))
	}
	n := h.Goal.Design.Netlist
	for _, word := range slices.Concat(n.Words(), nameless(n, naming.Of(h.Goal.Design))) {
		if len(word.Bits) > 0 {
			var home *scope
			shape := h.Goal.Design.Source.Shape(word.Name)
			home, word.Name = user.descend(word.Name)
			home.declare(word, shape, ofDesign.follow(d, word.Bits))
			if shape.Type != nil {
				ofDesign.declareParts(d, home, word, shape)
			}
		}
	}
	fmt.Fprint(d.out, "$version Headway $end\n$timescale 1ns $end\n")
	own.write(d.out)
	user.write(d.out)
	fmt.Fprint(d.out, "$enddefinitions $end\n")

	err := h.Replay(func(step int, design, goal *netlist.Sim) error {
		first := step == 0
		d.time(step * period)
		if first {
			d.text = append(d.text, "$dumpvars\n"...)
		}
		d.bit(clock, '1')
		d.text = strconv.AppendInt(append(d.text, 'b'), int64(step), 2)
		d.endVector(counter)
		if step == h.Trace.Loop {
			d.bit(loop, '1')
		} else if first {
			d.bit(loop, '0')
		}
		ofGoal.dump(d, goal, first)
		ofDesign.dump(d, design, first)
		if first {
			d.text = append(d.text, "$end\n"...)
		}
		d.time(step*period + period/2)
		d.bit(clock, '0')
		return d.emit()
	})
	if err != nil {
		return err
	}
	d.time(len(h.Trace.Inputs) * period)
	if err := d.emit(); err != nil {
		return err
	}
	return d.out.Flush()
}

// propertyWords names the signals of the goal's netlist that explain h.
func propertyWords(h *hang.Hang) []netlist.Word {
	g := h.Goal
	var words []netlist.Word
	add := func(name string, bits ...netlist.Lit) {
		words = append(words, netlist.Word{Name: name, Bits: bits})
	}
	switch {
	case g.Relation != nil: // it is about two traces
	case h.Trace.Loop == netlist.NoLoop:
		add("bad", g.Bad)
	case g.Builtin == "":
		add("goal", g.Good)
	}
	if h.Goal.Claim.Kind == claim.Responds {
		add("condition", g.Trigger)
	}
	for _, f := range g.Fair {
		add("fair_"+f.Name, f.Lit)
	}
	for _, m := range g.Monitors {
		add(m.Name[1:], m.Bits...) // without its $
	}
	return words
}

// dump is a VCD file that is being written.
type dump struct {
	out   *bufio.Writer // keeps the first error
	text  []byte        // the changes of one step
	codes int
}

// newCode returns a fresh identifier. Letters alone cannot be taken for a keyword,
// a time or a value's digits.
func (d *dump) newCode() string {
	const letters = "acdefghijkmnopqstvyACDEFGIJKMNOPQSTVY"
	var code []byte
	d.codes++
	for rest := d.codes; rest > 0; rest /= len(letters) {
		code = append(code, letters[rest%len(letters)])
	}
	return string(code)
}

// marker declares a signal that is in no netlist, and returns its code.
func (d *dump) marker(s *scope, name string, width int) string {
	code := d.newCode()
	s.declare(netlist.Word{Name: name, Bits: make(netlist.Vec, width)}, design.Shape{}, code)
	return code
}

func (d *dump) time(t int) {
	d.text = append(strconv.AppendInt(append(d.text, '#'), int64(t), 10), '\n')
}

func (d *dump) bit(code string, digit byte) {
	d.text = append(append(append(d.text, digit), code...), '\n')
}

func (d *dump) endVector(code string) {
	d.text = append(append(append(d.text, ' '), code...), '\n')
}

func (d *dump) emit() error {
	_, err := d.out.Write(d.text)
	d.text = d.text[:0]
	return err
}

// traces are the dumped vectors of one netlist. Aliases share one.
type traces struct {
	probes []probe
	codes  []string
	byBits map[string]string
	// enums has the strings that show a probe's value by name.
	enums map[string][]enumTrace
}

// follow returns the code under which bits are dumped.
func (t *traces) follow(d *dump, bits netlist.Vec) string {
	if t.byBits == nil {
		t.byBits = map[string]string{}
	}
	k := key(bits)
	if t.byBits[k] == "" {
		t.byBits[k] = d.newCode()
		t.probes, t.codes = append(t.probes, newProbe(bits)), append(t.codes, t.byBits[k])
	}
	return t.byBits[k]
}

type enumTrace struct {
	code   string
	values []design.Enumerator
}

// declareParts adds a scope with the members of a struct. Beside each enum it adds a string with the
// name of its value, as GTKWave and Surfer read it.
func (t *traces) declareParts(d *dump, home *scope, w netlist.Word, shape design.Shape) {
	whole := w.Name
	for _, p := range PartsOf(w, shape) {
		inside, code := home, t.follow(d, p.Bits)
		if p.Name != whole {
			inside, p.Name = home.descendBeside(p.Name)
			inside.declare(p.Word, p.Shape, code)
		}
		if values := p.Shape.Enum(); len(values) > 0 {
			if t.enums == nil {
				t.enums = map[string][]enumTrace{}
			}
			e := enumTrace{d.newCode(), values}
			t.enums[code] = append(t.enums[code], e)
			inside.variables = append(inside.variables, fmt.Sprintf("$var string 1 %s %s $end\n", e.code, inside.claim(p.Name+"_name")))
		}
	}
}

// dump writes the values that have changed, or else all.
func (t *traces) dump(d *dump, s *netlist.Sim, all bool) {
	for i := range t.probes {
		p := &t.probes[i]
		switch {
		case !p.sample(s) && !all:
			continue
		case len(p.digits) == 1:
			d.bit(t.codes[i], p.digits[0])
		default:
			d.text = append(append(d.text, 'b'), p.digits...)
			d.endVector(t.codes[i])
		}
		for _, e := range t.enums[t.codes[i]] {
			d.text = append(append(d.text, 's'), harmless(cmp.Or(enumName(e.values, p.digits), string(p.digits)))...)
			d.endVector(e.code)
		}
	}
}
