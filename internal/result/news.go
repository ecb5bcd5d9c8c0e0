package result

// News is how a verdict differs from the baseline's. It is empty if there is nothing to tell.
type News string

// The kinds of news.
const (
	// Broken was proved and no longer is, or is newly and unexpectedly refuted.
	Broken News = "broken"
	// Fixed is newly proved, and not expected to fail.
	Fixed News = "fixed"
)

// News compares p's verdict with p.Was.
func (p *Property) News() News {
	switch {
	case p.Was == "" || p.Was == p.Verdict, p.Verdict == Proved && p.ExpectedToFail:
		return ""
	case p.Verdict == Proved:
		return Fixed
	case p.Was == Proved, p.Verdict == Refuted && !p.ExpectedToFail:
		return Broken
	}
	return ""
}
