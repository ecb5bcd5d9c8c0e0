package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/output/result"
)

// mostShards bounds the list of missing shards that a damaged count can cause.
const mostShards = 1_000_000

var (
	errForeign = errors.New("not a results file of Headway")
	errChanged = errors.New("the file changed during the merge")
)

// Read reads a results.json, given the file or its folder. Each path of evidence
// or of a page in the result is, by its spelling, inside the folder. It may still
// lead through a symbolic link: open it with [os.Root].
func Read(dirOrFile string) (*result.Run, error) {
	designs := []result.Design{}
	run, err := scan(locate(dirOrFile), func(d *result.Design, _ span) { designs = append(designs, *d) })
	if err != nil {
		return nil, err
	}
	run.Designs = designs
	return &run, nil
}

// location is a results file. One that was found in a folder must not lead out of it.
type location struct {
	file  string
	found bool
}

func locate(dirOrFile string) location {
	if info, err := os.Stat(dirOrFile); err == nil && info.IsDir() {
		return location{filepath.Join(dirOrFile, ResultsFile), true}
	}
	return location{file: dirOrFile}
}

func (l location) folder() string { return filepath.Dir(l.file) }

func (l location) open() (*os.File, error) {
	if l.found {
		return openInside(l.folder(), ResultsFile)
	}
	return os.Open(l.file)
}

// openInside opens a regular file, and follows no link out of folder.
func openInside(folder, name string) (*os.File, error) {
	root, err := os.OpenRoot(folder)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	if info, err := root.Stat(name); err != nil {
		return nil, err
	} else if !info.Mode().IsRegular() {
		return nil, errors.New("not a regular file")
	}
	return root.Open(name)
}

// span is the bytes of a design in its file, perhaps after a comma.
type span struct{ start, end int64 }

// scan visits each design of a file, and returns the other fields.
func scan(l location, visit func(*result.Design, span)) (result.Run, error) {
	file, err := l.open()
	if err != nil {
		return result.Run{}, fmt.Errorf("%s: %w", l.file, cause(err))
	}
	defer file.Close()
	decoder := json.NewDecoder(file)
	head, err := decodeRun(decoder, visit)
	syntax, isSyntax := errors.AsType[*json.SyntaxError](err)
	switch {
	case err == nil:
		return head, nil
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF), isSyntax && strings.Contains(syntax.Error(), "unexpected end"):
		err = errors.New("the file is cut short")
	case isSyntax && hasMark(file):
		err = errors.New("the file begins with a byte-order mark; save it as UTF-8 without one, or write it with --out")
	case isSyntax:
		err = fmt.Errorf("%w, or damaged after byte %d: %w", errForeign, decoder.InputOffset(), err)
	}
	return result.Run{}, fmt.Errorf("%s: %w", l.file, err)
}

// hasMark reports whether file begins with a byte-order mark, as PowerShell's > adds.
func hasMark(file io.ReaderAt) bool {
	var start [2]byte
	_, err := file.ReadAt(start[:], 0)
	return err == nil && slices.Contains([]string{"\xef\xbb", "\xff\xfe", "\xfe\xff"}, string(start[:]))
}

// cause drops the operation and the path from an error of package os.
func cause(err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		return inner.Err
	}
	return err
}

// decodeRun takes the fields in any order, for a script may have sorted them. A
// fault in a design is held back until the format is known, which may explain it.
func decodeRun(decoder *json.Decoder, visit func(*result.Design, span)) (head result.Run, err error) {
	if err := expect(decoder, '{'); err != nil {
		return head, err
	}
	var fault error
	fields, listed := map[string]json.RawMessage{}, false
	for decoder.More() {
		token, err := decoder.Token()
		if err != nil {
			return head, err
		}
		key, _ := token.(string)
		if key != "designs" {
			var value json.RawMessage
			if err := decoder.Decode(&value); err != nil {
				return head, err
			}
			if fields[key] = value; key == "format" && json.Unmarshal(value, &head.Format) == nil && head.Format > result.Format {
				return head, fmt.Errorf("format %d is newer than this Headway, which reads up to %d; upgrade it", head.Format, result.Format)
			}
			continue
		}
		if err := expect(decoder, '['); err != nil {
			return head, err
		}
		listed = true
		for number := 1; decoder.More(); number++ {
			start := decoder.InputOffset()
			var text json.RawMessage
			if err := decoder.Decode(&text); err != nil {
				return head, err
			}
			if d, err := decodeDesign(text); err == nil {
				visit(d, span{start, decoder.InputOffset()})
			} else if fault == nil {
				fault = fmt.Errorf("design %d: %w", number, err)
			}
		}
		if err := expect(decoder, ']'); err != nil {
			return head, err
		}
	}
	if err := expect(decoder, '}'); err != nil {
		return head, err
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return head, fmt.Errorf("%w: more follows its end", errForeign)
	}
	if head.Format < 1 || !listed {
		return head, fmt.Errorf(`%w: it lacks "format" or "designs"`, errForeign)
	}
	text, err := json.Marshal(fields)
	if err == nil {
		err = json.Unmarshal(text, &head)
	}
	if s := head.Shard; err == nil && s != nil && (s.Index < 1 || s.Index > s.Count || s.Count > mostShards) {
		err = fmt.Errorf("there is no shard %d/%d", s.Index, s.Count)
	}
	return head, errors.Join(err, fault)
}

func expect(decoder *json.Decoder, want json.Delim) error {
	token, err := decoder.Token()
	if err == nil && token != want {
		return errForeign
	}
	return err
}

func decodeDesign(text []byte) (*result.Design, error) {
	var d result.Design
	if err := json.Unmarshal(text, &d); err != nil {
		return nil, err
	}
	if d.Properties == nil {
		return nil, errors.New(`it lacks "properties"`)
	}
	for i := range d.Properties {
		if err := checkProperty(&d.Properties[i]); err != nil {
			return nil, fmt.Errorf("property %q: %w", d.Properties[i].Name, err)
		}
	}
	if d.Model != "" && !isModelFile(d.Model) {
		return nil, fmt.Errorf("%q is not the name of a model in the result folder", d.Model)
	}
	for _, name := range append(evidenceOf(&d), &d.Report) {
		if *name != "" && !isInside(*name) {
			return nil, fmt.Errorf("the path %q does not lead into the result folder", *name)
		}
	}
	return &d, nil
}

// checkProperty makes sure of what those who show a property rely on.
func checkProperty(p *result.Property) error {
	if p.Verdict != result.Proved && p.Verdict != result.Refuted && p.Verdict != result.Undecided {
		return fmt.Errorf("unknown verdict %q", p.Verdict)
	}
	for _, arc := range p.Graph {
		if min(arc[0], arc[1]) < 0 || max(arc[0], arc[1]) >= len(p.Ranking) {
			return fmt.Errorf("the arc %v leaves the ranking", arc)
		}
	}
	if p.Trace != nil {
		for _, s := range p.Trace.Signals {
			if len(s.Values) != len(p.Trace.Shown) {
				return fmt.Errorf("the signal %q has %d values for %d steps", s.Name, len(s.Values), len(p.Trace.Shown))
			}
		}
	}
	return nil
}

// isInside also refuses what is a drive or a separator on Windows, or a scheme in a link.
func isInside(name string) bool {
	return name != "." && path.Clean(name) == name && filepath.IsLocal(name) && !strings.ContainsAny(name, "\\:\x00")
}

// evidenceOf returns the fields of d that name a file of evidence.
func evidenceOf(d *result.Design) (names []*string) {
	for i := range d.Properties {
		names = append(names, d.Properties[i].Evidence()...)
	}
	return names
}
