package runner

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/headway-hw/headway/internal/atomicfile"
	"github.com/headway-hw/headway/internal/cert"
	"github.com/headway-hw/headway/internal/store"
)

// journalFolder, in the output folder, exists from the start of a run until the run is
// complete. It has an entry for each property with a verdict, and the results that the
// run replaces.
const journalFolder = ".resume"

// Begin readies out for a run, and reports whether one there was left unfinished. The
// summaries of an earlier run are put aside, so that none can pass for this one's.
func Begin(out string) (unfinished bool, err error) {
	journal := filepath.Join(out, journalFolder)
	_, err = os.Stat(journal)
	unfinished = err == nil
	if err := os.MkdirAll(journal, 0o777); err != nil {
		return false, err
	}
	for _, name := range []string{store.ResultsFile, store.JUnitFile} {
		path := filepath.Join(out, name)
		if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() {
			continue
		}
		if unfinished {
			err = os.Remove(path)
		} else {
			err = os.Rename(path, filepath.Join(journal, name))
		}
		if err != nil {
			return false, err
		}
	}
	return unfinished, nil
}

// End says that the run in out is complete: the next one starts afresh.
func End(out string) error { return os.RemoveAll(filepath.Join(out, journalFolder)) }

// entry is the answer to an order. It is good for another with the same Key, while the
// files of evidence are as they were.
type entry struct {
	Key      string
	Evidence string
	Answer   *answer
}

// program tells one build of Headway from another.
var program = sync.OnceValue(func() string {
	path, _ := os.Executable() // Stat refuses an empty path
	info, err := os.Stat(path)
	if err != nil {
		return ""
	}
	return fmt.Sprint(info.Size(), info.ModTime().UnixNano())
})

// key stands for all that the answer to o depends on, but the design's place in the plan.
func (o *order) key(digest string) string {
	sum, plain := sha256.New(), *o
	plain.Index, plain.Chain, plain.Earlier, plain.Files.Root = 0, cert.Chain{}, nil, ""
	fmt.Fprintln(sum, program(), digest)
	if json.NewEncoder(sum).Encode(plain) != nil || cert.Write(sum, &cert.Certificate{Chain: o.Chain}) != nil {
		return ""
	}
	return fmt.Sprintf("%x", sum.Sum(nil))
}

func (e evidence) entryPath() string {
	return filepath.Join(e.Root, journalFolder, strings.ReplaceAll(e.Stem, "/", ".")+".entry")
}

// digestOf stands for the files that a names. It is empty if one is missing.
func (e evidence) digestOf(a *answer) string {
	paths := []string{a.Result.Certificate, a.Result.Witness, a.Result.VCD}
	for _, state := range a.Result.States {
		paths = append(paths, state.Witness, state.VCD)
	}
	for i, path := range paths {
		if path != "" {
			paths[i] = filepath.Join(e.Root, filepath.FromSlash(path))
		}
	}
	return digest(paths...)
}

// recall returns the answer that an unfinished run got for o, or nil.
func (o *order) recall(digest string) *answer {
	if o.Files.Root == "" || digest == "" {
		return nil
	}
	var e entry
	text, err := os.ReadFile(o.Files.entryPath())
	if err != nil || json.Unmarshal(text, &e) != nil || e.Answer == nil || e.Key == "" ||
		e.Key != o.key(digest) || e.Evidence == "" || e.Evidence != o.Files.digestOf(e.Answer) {
		return nil
	}
	return e.Answer
}

// record keeps a for recall.
func (o *order) record(digest string, a *answer) error {
	if o.Files.Root == "" || digest == "" {
		return nil
	}
	text, err := json.Marshal(entry{Key: o.key(digest), Evidence: o.Files.digestOf(a), Answer: a})
	if err != nil {
		return err
	}
	return atomicfile.Write(o.Files.entryPath(), func(w io.Writer) error {
		_, err := w.Write(text)
		return err
	})
}

// sweep removes from folder what a killed process was about to write.
func sweep(folder string) {
	entries, _ := os.ReadDir(folder) // no folder, no litter
	for _, entry := range entries {
		if name := entry.Name(); strings.HasPrefix(name, ".headway-") && strings.HasSuffix(name, ".tmp") {
			_ = os.Remove(filepath.Join(folder, name)) // litter does no harm
		}
	}
}
