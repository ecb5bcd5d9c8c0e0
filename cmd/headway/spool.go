package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/headway-hw/headway/internal/output/result"
)

// spool keeps the designs of a run until its end: the latest in memory, and the others
// in a temporary file.
type spool struct {
	// folder is for the file, or empty for the system's choice.
	folder string
	file   *os.File
	size   int64
	tail   bytes.Buffer
	err    error // the first
}

func (s *spool) add(d *result.Design) {
	const mostInMemory = 1 << 18
	if s.err == nil && s.tail.Len() > mostInMemory {
		s.err = s.spill()
	}
	if s.err == nil {
		s.err = json.NewEncoder(&s.tail).Encode(d)
	}
}

func (s *spool) spill() (err error) {
	if s.file == nil {
		if s.file, err = os.CreateTemp(s.folder, ".headway-*.tmp"); err != nil {
			return err
		}
		_ = os.Remove(s.file.Name()) // where an open file can go, a kill leaves nothing
	}
	written, err := s.tail.WriteTo(s.file)
	s.size += written
	return err
}

// all is the sequence of the designs, which may be run more than once.
func (s *spool) all(yield func(*result.Design, error) bool) {
	if s.err != nil {
		yield(nil, fmt.Errorf("cannot keep the results: %w", s.err))
		return
	}
	decoder := json.NewDecoder(io.MultiReader(io.NewSectionReader(s.file, 0, s.size), bytes.NewReader(s.tail.Bytes())))
	for {
		d := new(result.Design)
		if err := decoder.Decode(d); errors.Is(err, io.EOF) || !yield(d, err) || err != nil {
			return
		}
	}
}

func (s *spool) close() {
	if s.file != nil {
		s.file.Close()
		_ = os.Remove(s.file.Name()) // it may be gone already
	}
}
