package rtl

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/source"
	"github.com/headway-hw/headway/internal/output/store"
)

// Shelf holds the paths of earlier models, by the [Key] that their records claim.
type Shelf map[string][]string

// Add notes the models that are kept in a result folder. What cannot be read is not there.
func (s Shelf) Add(folder string) {
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if path := filepath.Join(folder, entry.Name()); strings.HasSuffix(path, store.ModelExtension) {
			if record, ok := recordOf(path); ok && record.Seal != "" {
				s[record.Request] = append(s[record.Request], path)
			}
		}
	}
}

// Find returns a model that [Make] would make of the request with this key today, or nil.
func (s Shelf) Find(key, programs string) *Model {
	for _, path := range s[key] {
		record, ok := recordOf(path)
		m := &Model{record, contentOf(path)}
		if ok && programs != "" && m.Request == key && m.Seal != "" && m.Seal == m.seal(programs, stateOf) {
			return m
		}
	}
	return nil
}

// Text returns the content of the record's file.
func (r Record) Text() []byte {
	text, _ := json.MarshalIndent(r, "", "  ") // strings cannot fail
	return append(text, '\n')
}

func recordOf(model string) (r Record, ok bool) {
	err := json.Unmarshal(contentOf(store.RecordFile(model)), &r)
	return r, err == nil
}

func contentOf(path string) []byte {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > source.MaxSize {
		return nil
	}
	data, _ := os.ReadFile(path) // less than all does not fit its seal
	return data
}
