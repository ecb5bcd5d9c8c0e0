package design

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/headway-hw/headway/aiger"
	"github.com/headway-hw/headway/netlist"
)

// commentMark begins the line of an AIGER file's comment that holds a Source, as JSON.
const commentMark = "\nheadway-source "

// commentFormat is the newest version of that line. One without Memories has version 1.
const commentFormat = 2

const misfit = "the comment that lists what the model assumes does not fit the circuit; make the file again, or remove its comment"

// comment is a Source in a file. Each of its literals is 0, 1, or two more than the position of an output.
type comment struct {
	Format int `json:"format"`
	// Counts tie it to the circuit: the inputs, latches and outputs.
	Counts [3]int `json:"counts"`
	Source
}

func counts(n *netlist.Netlist) [3]int { return [3]int{len(n.Inputs), len(n.Latches), len(n.Outputs)} }

// literals returns all of them, in a copy that s becomes.
func (s *Source) literals() (all []*netlist.Lit) {
	for _, list := range []*[]Statement{&s.Bad, &s.Justice, &s.Constraints, &s.Fairness} {
		*list = slices.Clone(*list)
		for i := range *list {
			all = append(all, &(*list)[i].Trigger, &(*list)[i].Choice, &(*list)[i].Goal)
			if concurrent := (*list)[i].SVA; concurrent != nil {
				own := *concurrent
				own.Leaves, own.Locals, (*list)[i].SVA = slices.Clone(own.Leaves), slices.Clone(own.Locals), &own
				for k := range own.Leaves {
					all = appendBits(all, &own.Leaves[k].Bits)
				}
				for k := range own.Locals {
					all = appendBits(all, &own.Locals[k])
				}
			}
		}
	}
	s.Memories = slices.Clone(s.Memories)
	for i := range s.Memories {
		all = s.Memories[i].literals(all)
	}
	return appendBits(all, (*netlist.Vec)(&s.Ticks))
}

// appendBits makes *bits a copy, and appends its literals to all.
func appendBits(all []*netlist.Lit, bits *netlist.Vec) []*netlist.Lit {
	*bits = slices.Clone(*bits)
	for i := range *bits {
		all = append(all, &(*bits)[i])
	}
	return all
}

// WriteAIGER writes d with its names and its Source. It adds outputs to d.Netlist for those that need one.
func (d *Design) WriteAIGER(w io.Writer, format aiger.Format) error {
	n := d.Netlist
	if aiger.Expose(n); d.Source.Top == "" {
		return aiger.Write(w, n, format)
	}
	position := map[netlist.Lit]int{}
	for i, output := range n.Outputs {
		position[output.Lit] = i
	}
	c := comment{Format: 1, Source: d.Source}
	if len(c.Memories) > 0 {
		c.Format = commentFormat
	}
	for _, l := range c.literals() {
		if *l <= netlist.True {
			continue
		}
		if _, found := position[*l]; !found {
			position[*l], n.Outputs = len(n.Outputs), append(n.Outputs, netlist.Signal{Lit: *l})
		}
		*l = netlist.Lit(position[*l] + 2)
	}
	c.Counts = counts(n)
	text, err := json.Marshal(c)
	if err == nil {
		err = aiger.Write(w, n, format)
	}
	if err == nil {
		_, err = fmt.Fprintf(w, "c%s%s\n", commentMark, text)
	}
	return err
}

// readSource returns what the comment of the AIGER file data says about its circuit n.
func readSource(data []byte, n *netlist.Netlist) (Source, error) {
	at := bytes.LastIndex(data, []byte(commentMark))
	if at < 0 {
		return Source{}, nil
	}
	var c comment
	if err := json.NewDecoder(bytes.NewReader(data[at+len(commentMark):])).Decode(&c); err != nil {
		return Source{}, fmt.Errorf("the comment that lists what the model assumes is damaged: %w", err)
	}
	if c.Format > commentFormat {
		return Source{}, fmt.Errorf("the model has format %d, and needs a newer Headway", c.Format)
	}
	fits := c.Top != "" && c.link() && c.Counts == counts(n) && len(c.Bad) == len(n.Bad) && len(c.Justice) == len(n.Justice) &&
		len(c.Constraints) == len(n.Constraints) && len(c.Fairness) == len(n.Fairness)
	for _, l := range c.literals() {
		if fits = fits && int64(*l)-2 < int64(len(n.Outputs)); fits && *l > netlist.True {
			*l = n.Outputs[*l-2].Lit
		}
	}
	isRead := make([]bool, len(n.Inputs))
	for _, m := range c.Memories {
		fits = fits && m.fits(isRead)
	}
	for _, f := range c.Free {
		fits = fits && !slices.ContainsFunc(f.Inputs, func(i int) bool { return i < 0 || i >= len(n.Inputs) || isRead[i] })
	}
	if !fits {
		return Source{}, errors.New(misfit)
	}
	return c.Source, nil
}
