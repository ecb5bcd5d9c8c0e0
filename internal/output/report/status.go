package report

import (
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/output/result"
)

// status is a verdict as the reader should weigh it. The worst is the least.
type status int

const (
	unreadable status = iota
	refuted
	unexpectedProof
	undecided
	vacuous
	caveated
	expectedFailure
	proved
	statuses
)

func statusOf(p *result.Property) status {
	switch {
	case p.Verdict == result.Refuted && p.ExpectedToFail:
		return expectedFailure
	case p.Verdict == result.Refuted:
		return refuted
	case p.Verdict != result.Proved:
		return undecided
	case p.ExpectedToFail:
		return unexpectedProof
	case p.Vacuous != "":
		return vacuous
	case len(caveat.Open(p.Caveats)) > 0:
		return caveated
	}
	return proved
}

// Class names s in the style sheet and in the index's filter.
func (s status) Class() string {
	return [...]string{"error", "refuted", "unexpected", "undecided", "vacuous", "caveat", "expected", "proved"}[s]
}

// Label names s for the reader.
func (s status) Label() string {
	return [...]string{
		"error", "refuted", "proved, expected to fail", "undecided", "proved, but vacuous", "proved, with caveats", "refuted as expected", "proved",
	}[s]
}

// severity orders results, worst first. Within a status, the newly broken lead.
func severity(s status, c result.News) int {
	if c == result.Broken {
		return 2 * int(s)
	}
	return 2*int(s) + 1
}
