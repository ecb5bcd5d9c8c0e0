package explain

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/structure/logic"
)

var (
	// An index is a number, or ends a name that a proof has made up, as in $ahead2. A latch's position is none.
	index = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?:\$[a-z]{2,}(?:\d+_)?|\b)(\d{1,9})\b`) })
	// The first alternatives pass over what is no signal: words, a sized number, a function.
	signalName = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`<[a-z][^<>]*>|\d*'\w+|\$\w+\(|\\\S+|[A-Za-z_$][\w$]*(?:(?:\[\d+\])*\.[\w$]+)*`)
	})
)

// family is texts that are the same but for one index.
type family struct {
	// text has the index as i, or is the only member.
	text    string
	indices []int
	members []int
}

// each returns such as "i in 0..3", or "i = 3, 2, 0" if their order matters and they do not rise.
func (f family) each(ordered bool) string {
	texts := logic.Map(f.indices, strconv.Itoa)
	if ordered && !slices.IsSorted(f.indices) {
		if n := len(texts); n > 6 {
			texts = slices.Concat(texts[:3], []string{"...", texts[n-1]})
		}
		return "i = " + strings.Join(texts, ", ")
	}
	values := map[string]bool{}
	for _, text := range texts {
		values[text] = true
	}
	return "i in " + strings.Join(spansOf(values), ", ")
}

// families groups texts, in the order of their first members. A family has at least that many, and if
// adjacent is set they follow each other.
func families(texts []string, least int, adjacent bool) (list []family) {
	shapes, numbers := make([][]string, len(texts)), make([][]int, len(texts))
	alike := map[string][]int{}
	keys := make([]string, len(texts))
	for i, text := range texts {
		done := 0
		for _, at := range index().FindAllStringSubmatchIndex(text, -1) {
			n, _ := strconv.Atoi(text[at[2]:at[3]])
			shapes[i], numbers[i], done = append(shapes[i], text[done:at[2]]), append(numbers[i], n), at[3]
		}
		shapes[i] = append(shapes[i], text[done:])
		keys[i] = strings.Join(shapes[i], "\x00")
		alike[keys[i]] = append(alike[keys[i]], i)
	}
	taken := make([]bool, len(texts))
	for first, text := range texts {
		if taken[first] {
			continue
		}
		f, varying := family{text: text, members: []int{first}}, []bool(nil)
		for _, other := range alike[keys[first]] {
			if other <= first || taken[other] || adjacent && other != f.members[len(f.members)-1]+1 {
				continue
			}
			fresh := !slices.ContainsFunc(f.members, func(m int) bool { return texts[m] == texts[other] })
			if moved, ok := shift(numbers[first], numbers[other]); ok && fresh && (varying == nil || slices.Equal(varying, moved)) {
				varying, f.members = moved, append(f.members, other)
			}
		}
		if len(f.members) < least || strings.Contains(text, "[i]") {
			f.members = f.members[:1]
		} else {
			lead := slices.Index(varying, true)
			f.text = indexed(shapes[first], numbers[first], varying, numbers[first][lead])
			f.indices = logic.Map(f.members, func(m int) int { return numbers[m][lead] })
		}
		for _, m := range f.members {
			taken[m] = true
		}
		list = append(list, f)
	}
	return list
}

// shift says which of the numbers differ, and whether they all do so by the same amount.
func shift(from, to []int) (moved []bool, ok bool) {
	by := 0
	for i := range from {
		step := to[i] - from[i]
		if moved = append(moved, step != 0); step != 0 && by != 0 && step != by {
			return nil, false
		} else if step != 0 {
			by = step
		}
	}
	return moved, by != 0
}

// indexed joins the parts of a text with its numbers, and writes those that vary by their distance from the first that does.
func indexed(parts []string, numbers []int, varying []bool, first int) string {
	text := parts[0]
	for k, n := range numbers {
		i := "i"
		if n != first {
			i = fmt.Sprintf("i%+d", n-first)
		}
		switch before := text[max(len(text)-1, 0):]; {
		case !varying[k]:
			text += strconv.Itoa(n)
		case before == "_" || before >= "a" && before <= "z":
			text += "{" + i + "}"
		case n == first || before == "[" || before == ":":
			text += i
		default:
			text += "(" + i + ")"
		}
		text += parts[k+1]
	}
	return text
}

// signalsOf returns the signals that expressions read, those that most of them read first.
func (a *arguer) signalsOf(expressions []string) (names []string) {
	counts := map[string]int{}
	for expressions = slices.Clip(expressions); len(expressions) > 0; expressions = expressions[1:] {
		for _, name := range signalName().FindAllString(expressions[0], -1) {
			if strings.ContainsAny(name, "<'(") && name[0] != '\\' || a.constants[name] {
				continue
			}
			counts[name]++
			if value, madeUp := a.behind[name]; counts[name] == 1 && madeUp {
				expressions = append(expressions, value)
			} else if counts[name] == 1 && name != goal.FairName && name != goal.TiedName {
				names = append(names, name)
			}
		}
	}
	slices.SortStableFunc(names, func(x, y string) int { return counts[y] - counts[x] })
	return names
}

// registers lists the first few of those. The members of an array of instances count as one.
func (a *arguer) registers(expressions ...string) string {
	const most = 6
	names := a.signalsOf(expressions)
	all := len(names)
	groups := families(names[:min(all, mostSiblings)], 2, false)
	names = nil
	for _, f := range groups[:min(len(groups), most)] {
		names, all = append(names, a.code(f.text)), all-len(f.members)
	}
	if all > 0 {
		names = append(names, Count(all, "other"))
	} else if names == nil {
		return "the monitors"
	}
	return naming.List(names, "and")
}
