package result

import "fmt"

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

// Vanished is a design of the baseline, or one of its properties, that is no longer checked.
type Vanished struct {
	Path string `json:"path"`
	// Property and Was, its verdict, are empty if the whole design is gone.
	Property string  `json:"property,omitempty"`
	Was      Verdict `json:"was,omitempty"`
}

func (v Vanished) String() string {
	if v.Property == "" {
		return v.Path + ": the whole design"
	}
	return fmt.Sprintf("%s: %s, was %s", v.Path, v.Property, v.Was)
}
