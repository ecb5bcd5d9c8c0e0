package result

import (
	"maps"
	"regexp"
	"slices"
	"sync"

	"github.com/headway-hw/headway/internal/kernel/cert"
)

// comparison matches a signal that is compared with a number, as the engines spell that.
var comparison = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`((?:\$\w+\()*[A-Za-z_][\w$.\[\]]*\)*) ([=!]=) (\d+)\b`)
})

// Compared returns the terms of p, and what its conditions compare with numbers. Any of them may be an enum.
func (p *Property) Compared() (texts []string) {
	for _, text := range slices.Concat(p.Terms, p.Measures, p.Invariant) {
		for _, match := range comparison().FindAllStringSubmatch(text, -1) {
			texts = append(texts, match[1])
		}
	}
	return append(texts, p.Terms...)
}

// Spelled returns p as people read it: with the name of each enum's value in the place of its number.
func (p *Property) Spelled() *Property {
	if len(p.Enums) == 0 {
		return p
	}
	text := func(s string) string {
		return comparison().ReplaceAllStringFunc(s, func(whole string) string {
			if match := comparison().FindStringSubmatch(whole); p.Enums[match[1]][match[3]] != "" {
				return match[1] + " " + match[2] + " " + p.Enums[match[1]][match[3]]
			}
			return whole
		})
	}
	node := func(n cert.Node) cert.Node {
		spelled := cert.Node{}
		for term, value := range n {
			if name := p.Enums[term][value]; name != "" {
				value = name
			}
			spelled[text(term)] = value
		}
		return spelled
	}
	q := *p
	q.Enums, q.Ranking, q.Cycle = nil, slices.Clone(p.Ranking), slices.Clone(p.Cycle)
	for _, list := range []*[]string{&q.Terms, &q.Measures, &q.Invariant} {
		*list = slices.Clone(*list)
		for i, s := range *list {
			(*list)[i] = text(s)
		}
	}
	for i, r := range q.Ranking {
		q.Ranking[i] = cert.Rank{Node: node(r.Node), Descriptor: slices.Clone(r.Descriptor)}
		for k, entry := range r.Descriptor {
			q.Ranking[i].Descriptor[k].Name = text(entry.Name)
		}
	}
	for i, hop := range q.Cycle {
		q.Cycle[i].Node, q.Cycle[i].Measures = node(hop.Node), maps.Clone(hop.Measures)
		for measure, change := range hop.Measures {
			delete(q.Cycle[i].Measures, measure)
			q.Cycle[i].Measures[text(measure)] = change
		}
	}
	return &q
}
