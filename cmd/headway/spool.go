package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/headway-hw/headway/internal/output/atomicfile"
	"github.com/headway-hw/headway/internal/output/result"
)

// spool keeps the designs of a run until its end.
type spool struct {
	atomicfile.Spool
	err error // the first
}

func (s *spool) add(d *result.Design) {
	if s.err == nil {
		s.err = json.NewEncoder(s).Encode(d)
	}
}

// all is the sequence of the designs, which may be run more than once.
func (s *spool) all(yield func(*result.Design, error) bool) {
	if s.err != nil {
		yield(nil, fmt.Errorf("cannot keep the results: %w", s.err))
		return
	}
	decoder := json.NewDecoder(s.Reader())
	for {
		d := new(result.Design)
		if err := decoder.Decode(d); errors.Is(err, io.EOF) || !yield(d, err) || err != nil {
			return
		}
	}
}
