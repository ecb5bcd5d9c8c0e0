package design

// An outline is a design without its large arrays or memories: what is read from one is free. Every run of
// the design is a run of its outline, and a name means on the outline what it means on the design, or
// else is ambiguous there. So a certificate that holds for the outline holds for the design as it
// stands, and need not say which it was checked on. A trace of the outline shows nothing until [Design.Ground] has
// given it the true reads.

import (
	"bytes"
	"slices"
	"strings"
	"sync"

	"github.com/headway-hw/headway/btor2"
	"github.com/headway-hw/headway/netlist"
)

// MostArrayBits is the size of the largest array that an outline keeps.
const MostArrayBits = 1 << 14

// outline relates a design to its whole.
type outline struct {
	*btor2.Outline
	whole func() (*Design, error)
}

// LoadOutline is like [Load], and returns the design's outline if it has one.
func LoadOutline(path, mapPath string) (*Design, error) { return loadWith(path, mapPath, readOutline) }

func readOutline(path, name string, data []byte) (*Design, error) {
	model, left, err := btor2.ReadOutline(bytes.NewReader(data), name, MostArrayBits)
	if err != nil {
		return nil, err
	}
	d := &Design{Path: path, Netlist: model.Netlist, model: model}
	if left != nil {
		d.outline = &outline{left, sync.OnceValues(func() (*Design, error) { return readBTOR2(path, name, data) })}
	}
	return d, nil
}

// outlineMemories makes d the outline that its Source says it is.
func (d *Design) outlineMemories() {
	o := &btor2.Outline{Inputs: make([]int, len(d.Netlist.Inputs))}
	for _, m := range d.Source.Memories {
		if len(m.Elements) > 0 {
			o.Arrays = append(o.Arrays, m.Name)
		}
		for _, r := range m.Reads {
			copy(o.Inputs[r.Input:], slices.Repeat([]int{-1}, m.Width))
		}
	}
	for i, position := 0, 0; i < len(o.Inputs); i++ {
		if o.Inputs[i] == 0 {
			o.Inputs[i], position = position, position+1
		}
	}
	for i := range d.Netlist.Latches {
		o.Latches = append(o.Latches, i)
	}
	d.outline = &outline{o, sync.OnceValues(d.expand)}
}

// IsOutline reports whether d lacks arrays.
func (d *Design) IsOutline() bool { return d.outline != nil }

// Whole returns the design as read, which is d unless that is an outline. The arrays are expanded
// once, and may be too large for it.
func (d *Design) Whole() (*Design, error) {
	if d.outline == nil {
		return d, nil
	}
	return d.outline.whole()
}

// ArrayReads returns the positions of the inputs that stand for what an outline reads from its arrays.
func (d *Design) ArrayReads() (inputs []int) {
	for i := 0; d.outline != nil && i < len(d.outline.Inputs); i++ {
		if d.outline.Inputs[i] < 0 {
			inputs = append(inputs, i)
		}
	}
	return inputs
}

// LacksArray reports whether name is that of an array which d leaves out, or of a part of one.
func (d *Design) LacksArray(name string) bool {
	return d.outline != nil && slices.ContainsFunc(d.outline.Arrays, func(array string) bool {
		rest, ok := strings.CutPrefix(strings.TrimPrefix(name, `\`), strings.TrimPrefix(array, `\`))
		return ok && (rest == "" || rest[0] == '[')
	})
}

// lacking is what a name stands for if it may mean something that an outline lacks.
func lacking(name string) []netlist.Word {
	return slices.Repeat([]netlist.Word{{Name: name, Bits: netlist.Vec{netlist.Missing}}}, 2)
}

// positions returns those that the latches ('l') or the inputs ('i') of an outline have in the whole.
func (o *outline) positions(list byte) []int {
	if list == 'l' {
		return o.Latches
	}
	return o.Inputs
}
