package prove

import (
	"strings"

	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/output/result"
)

// asCover turns the result for the claim that no attempt succeeds into that of the cover. Neither
// answer fails a run: a trace is what was asked for, and a proof that there is none is a caveat.
func asCover(r *result.Property) {
	switch r.Verdict {
	case result.Refuted:
		r.Verdict, r.Cover = result.Proved, result.Reached
		if i := strings.LastIndex(r.Claim, " succeeds "); i >= 0 {
			r.Claim = r.Claim[:i] + strings.Replace(r.Claim[i:], " no ", " a ", 1)
		}
		r.Trace.Violated, r.Trace.Never = "", ""
	case result.Proved:
		r.Cover = result.Unreachable
		r.Caveats = append(r.Caveats, caveat.Caveat{Kind: caveat.UnreachableCover, Message: "no run meets the cover", Source: r.Source})
	case result.Undecided:
		r.Cover = result.Open
	}
}
