package runner

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/atomicfile"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/output/store"
	"github.com/headway-hw/headway/internal/prove"
)

const entryExtension = ".entry"

// Resumable reports whether an unfinished run has left verdicts in out.
func Resumable(out string) bool {
	entries, _ := os.ReadDir(filepath.Join(out, store.Journal)) // no journal, no verdicts
	return slices.ContainsFunc(entries, func(e os.DirEntry) bool { return strings.HasSuffix(e.Name(), entryExtension) })
}

// entry is the verdict on a request. It is good for another with the same Key, while the
// files of evidence are as they were. A proof is then still only a suggestion: see resume.
type entry struct {
	Key      string
	Evidence string
	Result   result.Property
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

// key stands for all that the answer to q depends on, but the design's place in the plan.
func (q *request) key(digest string) string {
	sum, plain := sha256.New(), *q
	plain.Index, plain.Options.Chain, plain.Earlier, plain.Resumed, plain.Files.Root = 0, cert.Chain{}, nil, nil, ""
	fmt.Fprintln(sum, program(), digest)
	if json.NewEncoder(sum).Encode(plain) != nil || cert.Write(sum, &cert.Certificate{Chain: q.Options.Chain}) != nil {
		return ""
	}
	return fmt.Sprintf("%x", sum.Sum(nil))
}

func (e evidence) entryPath() string {
	return filepath.Join(e.Root, store.Journal, strings.ReplaceAll(e.Stem, "/", ".")+entryExtension)
}

// digestOf stands for the files that r names. It is empty if one is missing.
func (e evidence) digestOf(r *result.Property) string {
	var paths []string
	for _, name := range r.Evidence() {
		paths = append(paths, filepath.Join(e.Root, filepath.FromSlash(*name)))
	}
	return digest(paths...)
}

// recall returns the verdict that an unfinished run got for q, or nil.
func (q *request) recall(digest string) *result.Property {
	if q.Files.Root == "" || digest == "" {
		return nil
	}
	var e entry
	text, err := os.ReadFile(q.Files.entryPath())
	if err != nil || json.Unmarshal(text, &e) != nil || e.Key == "" ||
		e.Key != q.key(digest) || e.Evidence == "" || e.Evidence != q.Files.digestOf(&e.Result) {
		return nil
	}
	return &e.Result
}

// record keeps a for recall.
func (q *request) record(digest string, a *answer) error {
	if q.Files.Root == "" || digest == "" {
		return nil
	}
	text, err := json.Marshal(entry{Key: q.key(digest), Evidence: q.Files.digestOf(&a.Result), Result: a.Result})
	if err != nil {
		return err
	}
	return atomicfile.Write(q.Files.entryPath(), atomicfile.From(bytes.NewReader(text)))
}

// resume checks the proof of q.Resumed as if it were a stranger's. It returns nil if the
// checker does not accept it. The journal then gives only the account of how it was found,
// and the caveats that today's search does not find again.
func (q *request) resume(ctx context.Context, d *design.Design, options prove.Options) (*prove.Outcome, error) {
	old := q.Resumed
	outcome, err := prove.Recheck(ctx, d, *q.Property, options, (&earlier{q.Files.Root, *old}).read())
	if outcome == nil || err != nil {
		return nil, err
	}
	r := &outcome.Result
	r.Engine, r.Reused, r.Seconds = old.Engine, old.Reused, old.Seconds
	r.Terms, r.Measures, r.Nodes, r.Arcs = old.Terms, old.Measures, old.Nodes, old.Arcs
	if len(old.Ranking) == 0 {
		r.Ranking = nil
	}
	if old.InvariantSize > 0 {
		r.Invariant, r.InvariantSize = r.Invariant[:min(len(r.Invariant), len(old.Invariant))], len(r.Invariant)
	}
	r.Faults = caveat.Union(old.Faults, r.Faults)
	for _, c := range old.Caveats {
		if !slices.ContainsFunc(r.Caveats, func(now caveat.Caveat) bool { return now.Kind == c.Kind && now.Source == c.Source }) {
			c.Accepted = false
			r.Caveats = append(r.Caveats, c)
		}
	}
	if r.Vacuous == "" && old.Vacuous != "" {
		r.Vacuous, r.Vacuity = old.Vacuous, old.Vacuity
	}
	return outcome, nil
}
