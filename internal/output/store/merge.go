package store

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"iter"
	"os"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/output/result"
)

// Merged is several results as one run. It keeps where each design is, and reads
// it again when it is needed.
type Merged struct {
	// Head is the run without its designs.
	Head result.Run
	// Gaps names each shard that is missing, and each run that was interrupted.
	Gaps []string

	// Accept lists kinds of caveat to accept, besides those that the inputs did.
	Accept []caveat.Kind

	inputs  []string
	entries []*entry
}

// part is one results file.
type part struct {
	location
	head    result.Run
	info    os.FileInfo
	entries []*entry
	// empty says that it has neither a verdict nor an error.
	empty bool
}

// entry is a design of the merged run, or else an error of an input or of a whole run.
type entry struct {
	from  *part
	at    span
	order int
	// refused has that error, if from is nil.
	refused *result.Design
	// home is the folder of the design's files, and folder the one they move to.
	home, folder string
	// model is the name of the design's model in the merged folder.
	model string
	// lost says, for each file of evidence that could not be copied, why not.
	lost map[string]string
}

// Merge joins result folders or files. The shards of a run take the order that
// the whole run would have had, and runs that of their first mention.
//
// An input that cannot be read, or that repeats another, becomes a design with an
// error, so that it neither costs the others nor goes unseen. So does a run that
// checked nothing. If one input is strict, the merge is.
func Merge(inputs []string) *Merged {
	m := &Merged{Head: result.Run{Format: result.Format}, inputs: inputs}
	var runs [][]*part
	var refused []*entry
	for _, input := range inputs {
		l := locate(input)
		p, err := readPart(l)
		if err != nil {
			refused = append(refused, refusal(l, err.Error()))
			continue
		}
		i := slices.IndexFunc(runs, func(run []*part) bool { return sameRun(run[0], p) })
		if i < 0 {
			runs = append(runs, []*part{p})
			continue
		}
		j := slices.IndexFunc(runs[i], func(q *part) bool { return q.index() == p.index() })
		if j < 0 {
			runs[i] = append(runs[i], p)
			continue
		}
		if runs[i][j].head.Interrupted && !p.head.Interrupted {
			runs[i][j], p = p, runs[i][j]
		}
		refused = append(refused, refusal(p.location, fmt.Sprintf("%s: %s is repeated; the one in %s is used", p.file, p.title(), runs[i][j].file)))
	}
	for _, run := range runs {
		m.add(run)
	}
	m.entries = append(m.entries, refused...)
	slices.Sort(m.Head.MissingShards)
	m.Head.MissingShards = slices.Compact(m.Head.MissingShards)
	return m
}

func refusal(l location, why string) *entry {
	return &entry{refused: &result.Design{Path: l.file, Error: why, Properties: []result.Property{}}}
}

func readPart(l location) (p *part, err error) {
	p = &part{location: l, empty: true}
	if p.info, err = os.Stat(l.file); err != nil {
		return nil, fmt.Errorf("%s: %w", l.file, cause(err))
	}
	if !p.info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: not a regular file", l.file)
	}
	p.head, err = scan(l, func(d *result.Design, at span) {
		p.entries = append(p.entries, &entry{from: p, at: at, order: d.Order, home: homeOf(d)})
		p.empty = p.empty && d.Error == "" && len(d.Properties) == 0
	})
	return p, err
}

func sameRun(p, q *part) bool {
	if a, b := p.head.Shard, q.head.Shard; a != nil && b != nil {
		return a.Count == b.Count && a.Plan == b.Plan
	}
	return os.SameFile(p.info, q.info)
}

// index is 0 for a run that is no shard.
func (p *part) index() int {
	if p.head.Shard == nil {
		return 0
	}
	return p.head.Shard.Index
}

func (p *part) title() string {
	if s := p.head.Shard; s != nil {
		return fmt.Sprintf("shard %d/%d", s.Index, s.Count)
	}
	return "the run"
}

// add appends the parts of one run, and notes what it lacks.
func (m *Merged) add(run []*part) {
	slices.SortFunc(run, func(p, q *part) int { return cmp.Compare(p.index(), q.index()) })
	start, gaps, present := len(m.entries), len(m.Gaps), map[int]bool{}
	for _, p := range run {
		m.entries, present[p.index()] = append(m.entries, p.entries...), true
		m.Head.Strict = m.Head.Strict || p.head.Strict
		for _, v := range p.head.Vanished { // each shard knows of the designs
			if !slices.Contains(m.Head.Vanished, v) {
				m.Head.Vanished = append(m.Head.Vanished, v)
			}
		}
		for _, index := range p.head.MissingShards {
			m.lack(index, "%s: shard %d was missing when these results were merged", p.file, index)
		}
		if p.head.Interrupted {
			m.Head.Interrupted = true
			m.lack(p.index(), "%s: %s was interrupted", p.file, p.title())
		}
	}
	if s := run[0].head.Shard; s != nil {
		slices.SortStableFunc(m.entries[start:], func(a, b *entry) int { return cmp.Compare(a.order, b.order) })
		for index := 1; index <= s.Count; index++ {
			if !present[index] {
				m.lack(index, "shard %d/%d is missing from the run of %s", index, s.Count, run[0].file)
			}
		}
	}
	if err := checkWhole(run); err != nil && len(m.Gaps) == gaps {
		m.entries = append(m.entries, &entry{refused: result.RunError(err)})
	}
}

// checkWhole finds the errors that only all the parts of a run show together.
func checkWhole(run []*part) (err error) {
	if s := run[0].head.Shard; s != nil {
		for _, name := range s.Unmatched {
			if !slices.ContainsFunc(run, func(p *part) bool { return !slices.Contains(p.head.Shard.Unmatched, name) }) {
				err = errors.Join(err, fmt.Errorf("%s: --property: no property is called %q, in any shard of the run", run[0].file, name))
			}
		}
	}
	if err == nil && !slices.ContainsFunc(run, func(p *part) bool { return !p.empty }) {
		return fmt.Errorf("%s: %w", run[0].file, ErrNothingChecked)
	}
	return err
}

// ErrNothingChecked is the error of a whole run without a verdict.
var ErrNothingChecked = errors.New("the run checked no property")

func (m *Merged) lack(shard int, format string, args ...any) {
	m.Gaps = append(m.Gaps, fmt.Sprintf(format, args...))
	if shard > 0 {
		m.Head.MissingShards = append(m.Head.MissingShards, shard)
	}
}

// Designs may be run several times. After [Merged.Write], the paths of evidence and
// pages are those of the new folder. Before it there are none, for no one folder
// holds the files.
func (m *Merged) Designs() iter.Seq2[*result.Design, error] {
	return func(yield func(*result.Design, error) bool) {
		for _, e := range m.entries {
			d, err := m.load(e)
			if err == nil {
				e.relocate(d)
			}
			if !yield(d, err) || err != nil {
				return
			}
		}
	}
}

// load returns the design with the paths that its own folder has.
func (m *Merged) load(e *entry) (*result.Design, error) {
	if e.from == nil {
		return new(*e.refused), nil
	}
	d, err := e.from.design(e.at)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", e.from.file, cause(err))
	}
	d.Order = 0
	d.Accept(m.Accept)
	return d, nil
}

func (p *part) design(at span) (*result.Design, error) {
	file, err := p.open()
	if err != nil {
		return nil, err
	}
	defer file.Close()
	now, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if !os.SameFile(now, p.info) || now.Size() != p.info.Size() || !now.ModTime().Equal(p.info.ModTime()) {
		return nil, errChanged
	}
	text := make([]byte, at.end-at.start)
	if _, err := file.ReadAt(text, at.start); err != nil {
		return nil, err
	}
	return decodeDesign(bytes.TrimLeft(text, ", \t\r\n"))
}
