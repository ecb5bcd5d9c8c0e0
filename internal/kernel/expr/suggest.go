package expr

import (
	"cmp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// failUnknown refuses p, which is stem and then any indices.
func (c *compiler) failUnknown(p *Name, stem string) {
	near := c.nearNames(p, stem)
	if len(near) == 0 {
		c.fail(p.Start, "unknown signal %q", clip(p.Path))
	}
	c.fail(p.Start, "unknown signal %q; did you mean %s?", clip(p.Path), strings.Join(near, " or "))
}

// nearNames returns the scope's likeliest few names, as they can be typed.
func (c *compiler) nearNames(p *Name, stem string) []string {
	const most = 3
	type match struct {
		distance int
		name     string
	}
	var best []match
	full, stem := strings.ToLower(p.Path), strings.ToLower(stem)
	for name := range c.scope.Names() {
		m := match{name: name}
		// A longer name that the text spells out only lacks its quotes.
		if len(name) <= len(p.Path) || !strings.HasPrefix(c.text[p.Start:], name) {
			m.distance = distance(full, stem, strings.ToLower(name))
		}
		if m.distance == far || slices.Contains(best, m) {
			continue
		}
		best = append(best, m)
		slices.SortFunc(best, func(a, b match) int {
			return cmp.Or(a.distance-b.distance, len(a.name)-len(b.name), strings.Compare(a.name, b.name))
		})
		best = best[:min(len(best), most)]
	}
	if len(best) > 0 && best[0].distance == 0 {
		// The text spells a name out, so slips in its first part are no explanation.
		best = slices.DeleteFunc(best, func(m match) bool { return m.distance > 0 })
	}
	names := make([]string, len(best))
	for i, m := range best {
		names[i] = Quote(m.name)
	}
	return names
}

// far is the distance of names that are not worth suggesting.
const far = 100

// distance ranks name as a correction of full, whose start is stem: first
// another letter case, then another place in the hierarchy, then slips of the
// hand. All three are in lower case.
func distance(full, stem, name string) int {
	switch {
	case name == full || name == stem:
		return 1
	case lastComponent(name) == lastComponent(stem) || strings.HasPrefix(name, stem+"["):
		return 2
	}
	best := min(edits(stem, name), edits(lastComponent(stem), lastComponent(name))+1)
	if full != stem {
		best = min(best, edits(full, name))
	}
	return min(2+best, far)
}

// edits returns the edit distance, or far if it is too large for a slip.
func edits(typed, name string) int {
	const longest = 200 // the comparison takes quadratic time
	allowed := min((len(typed)+3)/3, 3, len(typed)-1)
	if len(typed) > longest || len(name) > len(typed)+allowed || len(name) < len(typed)-allowed {
		return far
	}
	if d := levenshtein.ComputeDistance(typed, name); d <= allowed {
		return d
	}
	return far
}

func lastComponent(name string) string { return name[strings.LastIndexAny(name, ".:")+1:] }
