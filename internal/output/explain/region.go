package explain

import (
	"cmp"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/cert"
)

// Columns returns the keys that occur in rows: first those in known, in that
// order, and then the others, sorted.
func Columns[M ~map[string]V, V ~string](known []string, rows []M) []string {
	left := map[string]bool{}
	for _, row := range rows {
		for key := range row {
			left[key] = true
		}
	}
	var keys []string
	for _, key := range known {
		if left[key] {
			keys = append(keys, key)
			delete(left, key)
		}
	}
	return append(keys, slices.Sorted(maps.Keys(left))...)
}

func nodesOf(ranks []cert.Rank) []cert.Node {
	nodes := make([]cert.Node, len(ranks))
	for i, r := range ranks {
		nodes[i] = r.Node
	}
	return nodes
}

// region says what sets the nodes of part apart within whole, such as
// "`loc` is 3..5", or returns "". What it says holds at every node of part, and
// perhaps at others too.
func (a *arguer) region(part, whole []cert.Rank) string {
	const mostFacts, mostSpans = 2, 4
	var facts []string
	for like := nodesOf(whole); len(facts) < mostFacts && len(like) > len(part); {
		fact, fewest := "", like
		for _, term := range a.terms {
			values := valuesOf(term, part)
			spans := spansOf(values)
			if len(spans) == 0 || len(spans) > mostSpans {
				continue
			}
			rest := slices.DeleteFunc(slices.Clone(like), func(n cert.Node) bool {
				value, has := n[term]
				return has && !values[value]
			})
			if len(rest) < len(fewest) {
				fact, fewest = a.fact(term, strings.Join(spans, " or ")), rest
			}
		}
		if fact == "" {
			break
		}
		facts, like = append(facts, fact), fewest
	}
	return strings.Join(facts, " and ")
}

// fact says that term has values, as a truth value if it looks like a comparison.
func (a *arguer) fact(term, values string) string {
	if strings.ContainsAny(term, "=<>") {
		switch values {
		case "0":
			values = "false"
		case "1":
			values = "true"
		}
	}
	return a.code(term) + " is " + a.clip(values, longestName)
}

// valuesOf returns the values that term takes in ranks, or nil if a node lacks it.
func valuesOf(term string, ranks []cert.Rank) map[string]bool {
	values := map[string]bool{}
	for _, r := range ranks {
		value, has := r.Node[term]
		if !has {
			return nil
		}
		values[value] = true
	}
	return values
}

// spansOf sorts decimal values, and joins consecutive ones as in "3..5".
func spansOf(values map[string]bool) []string {
	sorted := slices.SortedFunc(maps.Keys(values), func(a, b string) int {
		return cmp.Or(len(a)-len(b), strings.Compare(a, b))
	})
	var spans []string
	for i := 0; i < len(sorted); i++ {
		first := sorted[i]
		for i+1 < len(sorted) && follows(sorted[i], sorted[i+1]) {
			i++
		}
		if sorted[i] != first {
			first = fmt.Sprintf("%s..%s", first, sorted[i])
		}
		spans = append(spans, first)
	}
	return spans
}

func follows(before, after string) bool {
	n, ok := new(big.Int).SetString(before, 10)
	return ok && n.Add(n, big.NewInt(1)).String() == after
}
