package design

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/headway-hw/headway/aiger"
	"github.com/headway-hw/headway/btor2"
	"github.com/headway-hw/headway/internal/kernel/source"
	"github.com/headway-hw/headway/netlist"
)

// Design is a circuit and the file that it came from. One made from a Path and a
// Netlist alone counts as AIGER.
type Design struct {
	Path    string
	Netlist *netlist.Netlist
	// InMemory is set if other tools cannot open Path, or would find another circuit there.
	InMemory bool
	Source   Source

	model *btor2.Model // nil for AIGER
	// outline is nil unless arrays are left out.
	outline *outline
	// file is nil unless the design is the whole of an outline in AIGER.
	file *outlineFile
}

// Load reads the design at path, with the names of the Yosys map file at mapPath
// unless that is empty. Either may be "-" for standard input. Every error names
// the file at fault.
func Load(path, mapPath string) (*Design, error) {
	d, err := loadWith(path, mapPath, readBTOR2)
	if err != nil {
		return nil, err
	}
	return d.Whole()
}

func loadWith(path, mapPath string, readWords func(path, name string, data []byte) (*Design, error)) (*Design, error) {
	if path == source.Stdin && mapPath == source.Stdin {
		return nil, errors.New("the design and its map cannot both come from standard input")
	}
	data, err := source.ReadText(path)
	if err != nil {
		return nil, err
	}
	name := source.Name(path)
	kind, err := identify(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if kind == formatAIGER {
		return (&Design{Path: path}).readAIGER(data, name, mapPath)
	}
	if mapPath != "" {
		return nil, fmt.Errorf("%s: a map file (%s) goes with AIGER only; this design is BTOR2, which holds its own names",
			name, source.Name(mapPath))
	}
	return readWords(path, name, data)
}

func readBTOR2(path, name string, data []byte) (*Design, error) {
	model, err := btor2.Read(bytes.NewReader(data), name)
	if err != nil {
		return nil, err
	}
	return &Design{Path: path, Netlist: model.Netlist, model: model}, nil
}

// FromAIGER reads a design that is in no file. Its Path is name. It may be an outline.
func FromAIGER(name string, data []byte) (*Design, error) {
	return (&Design{Path: name, InMemory: true}).readAIGER(data, name, "")
}

func (d *Design) readAIGER(data []byte, name, mapPath string) (_ *Design, err error) {
	if d.Netlist, err = readCircuit(data, name, mapPath); err != nil {
		return nil, err
	}
	if d.Source, err = readSource(data, d.Netlist); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if len(d.Source.Memories) > 0 {
		d.outlineMemories()
	}
	return d, nil
}

func readCircuit(data []byte, name, mapPath string) (*netlist.Netlist, error) {
	if mapPath == "" {
		return aiger.Read(bytes.NewBuffer(data), name)
	}
	names, err := source.ReadText(mapPath)
	if err != nil {
		return nil, err
	}
	return aiger.ReadMapped(bytes.NewBuffer(data), name, bytes.NewBuffer(names), source.Name(mapPath))
}

// WriteWitness writes t, a trace of d.Netlist, in the witness format that goes
// with the design's. The property is one of the file's, such as "j0" or "b1", or
// empty. AIGER must name one, so it then says "j0", or "b0" if t has no loop.
func (d *Design) WriteWitness(w io.Writer, property string, t *netlist.Trace) (err error) {
	if d.model != nil {
		return d.model.WriteWitness(w, property, t)
	}
	if d.file != nil {
		if t, err = d.file.trace(d.Netlist, t); err != nil {
			return err
		}
	}
	standIn := "j0"
	if t.Loop == netlist.NoLoop {
		standIn = "b0"
	}
	return aiger.WriteWitness(w, cmp.Or(property, standIn), t)
}

// WitnessExtension returns the usual end of a witness's file name, with its dot.
func (d *Design) WitnessExtension() string {
	if d.model != nil {
		return ".wit"
	}
	return ".aiw"
}
