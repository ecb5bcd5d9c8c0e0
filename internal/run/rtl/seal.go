package rtl

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/headway-hw/headway/internal/front/yosys"
)

// Model is a design as AIGER.
type Model struct {
	Record
	AIGER []byte
}

// Record says how a model was made.
type Record struct {
	// Request is the [Key].
	Request  string   `json:"request"`
	Top      string   `json:"top"`
	Warnings []string `json:"warnings,omitempty"`
	// Inputs has each path that was looked at.
	Inputs []string `json:"inputs"`
	// Seal is empty if the model must not be used again.
	Seal string `json:"seal,omitempty"`
}

// Make builds the model of r. It seals that unless programs, which is what [Programs]
// gave, is empty, or it cannot tell what the model was made of.
func Make(ctx context.Context, r yosys.Request, programs string) (*Model, error) {
	start, seen := time.Now(), map[string]string{}
	if programs != "" {
		var mutex sync.Mutex
		r.Sought = func(path string) {
			mutex.Lock()
			defer mutex.Unlock()
			if _, known := seen[path]; !known {
				seen[path] = stateOf(path)
			}
		}
	}
	made, err := yosys.Build(ctx, r)
	if err != nil {
		return nil, err
	}
	m := &Model{Record{Request: Key(r), Top: made.Top, Warnings: made.Warnings, Inputs: slices.Sorted(maps.Keys(seen))}, made.AIGER}
	// A file that changed meanwhile may have been read in either state.
	if len(seen) > 0 && !slices.ContainsFunc(m.Inputs, func(path string) bool { return stateOf(path) != seen[path] || isWrittenSince(path, start) }) {
		m.Seal = m.seal(programs, func(path string) string { return seen[path] })
	}
	return m, nil
}

// seal is empty if the state of an input is unknown.
func (m *Model) seal(programs string, stateOf func(path string) string) string {
	states := make([]string, len(m.Inputs))
	for i, path := range m.Inputs {
		if states[i] = stateOf(path); states[i] == unknown {
			return ""
		}
	}
	return digest(programs, m.Request, m.Top, spelled(m.Warnings, m.Inputs, states), fmt.Sprintf("%x", sha256.Sum256(m.AIGER)))
}

// unknown is the state of what cannot be read, or not a second time, such as a pipe.
const unknown = ""

// stateOf stands for all that a reader would find at path.
func stateOf(path string) string {
	switch info, err := os.Stat(path); {
	case path == "":
		return unknown
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ENOTDIR):
		return "absent"
	case err != nil:
		return unknown
	case info.IsDir():
		return listing(path)
	case !info.Mode().IsRegular():
		return unknown
	}
	file, err := os.Open(path)
	if err != nil {
		return unknown
	}
	defer file.Close()
	sum := sha256.New()
	if _, err := io.Copy(sum, file); err != nil {
		return unknown
	}
	return fmt.Sprintf("file %x", sum.Sum(nil))
}

func listing(folder string) string {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return unknown
	}
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return "folder " + digest(names...)
}

// isWrittenSince covers a file of which Yosys has told only after reading it.
func isWrittenSince(path string, start time.Time) bool {
	info, err := os.Stat(path)
	return err == nil && info.ModTime().After(start) && !info.ModTime().After(time.Now())
}

func spelled(lists ...[]string) string { return fmt.Sprintf("%q", lists) }

func digest(parts ...string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(spelled(parts)))) }
