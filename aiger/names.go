package aiger

import (
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/headway-hw/headway/netlist"
)

// symbolNames returns what the Name fields of n say about its words. It looks at
// nothing else in the file, so writing n and reading it gives the same answer.
func symbolNames(n *netlist.Netlist) *nameTable {
	z := findZinit(n)
	t := new(nameTable)
	for i, input := range n.Inputs {
		if !z.initInputs[i] {
			t.addSymbol(input.Name, "", input.Lit)
		}
	}
	for i, latch := range n.Latches {
		value, prefix := z.register(i)
		t.addSymbol(latch.Name, prefix, value)
	}
	for _, output := range n.Outputs {
		t.addSymbol(output.Name, "", output.Lit)
	}
	return t
}

// addSymbol gives l each name in symbol, without prefix.
func (t *nameTable) addSymbol(symbol, prefix string, l netlist.Lit) {
	for alias := range aliases(symbol) {
		name, index := splitIndex(strings.TrimPrefix(alias, prefix))
		t.add(name, bit{index, l})
	}
}

// aliases yields the names in a symbol.
func aliases(symbol string) iter.Seq[string] {
	return func(yield func(string) bool) {
		if symbol != "" && !hasBlank(symbol) || isPhrase(symbol) {
			yield(symbol)
			return
		}
		for alias := range strings.FieldsFuncSeq(symbol, isBlank) {
			if !yield(alias) {
				return
			}
		}
	}
}

func hasBlank(symbol string) bool {
	for i := range len(symbol) {
		if isBlank(rune(symbol[i])) {
			return true
		}
	}
	return false
}

// isPhrase reports whether symbol is one name with blanks in it, such as
// "state = idle", and not a list of names as Yosys writes.
func isPhrase(symbol string) bool {
	if !hasBlank(symbol) {
		return false
	}
	for part := range strings.FieldsFuncSeq(symbol, isBlank) {
		if !standsAlone(part) {
			return true
		}
	}
	return false
}

// standsAlone reports whether part can be one name in a list: it is no operator
// and no half of a bracket.
func standsAlone(part string) bool {
	return strings.ContainsFunc(part, func(c rune) bool { return c == '_' || unicode.IsLetter(c) || unicode.IsDigit(c) }) &&
		strings.Count(part, "(") == strings.Count(part, ")") &&
		strings.Count(part, "[") == strings.Count(part, "]")
}

// allStartWith reports whether symbol has names, and each is prefix and more.
func allStartWith(symbol, prefix string) bool {
	if !strings.HasPrefix(symbol, prefix) {
		return false
	}
	return !slices.ContainsFunc(slices.Collect(aliases(symbol)), func(alias string) bool {
		return alias == prefix || !strings.HasPrefix(alias, prefix)
	})
}

// splitIndex splits "name[index]". Any other text is all name, with noIndex.
func splitIndex(alias string) (name string, index int32) {
	open := strings.LastIndexByte(alias, '[')
	if open <= 0 || !strings.HasSuffix(alias, "]") {
		return alias, noIndex
	}
	digits := alias[open+1 : len(alias)-1]
	value, err := strconv.ParseInt(digits, 10, 32)
	if err != nil || strconv.FormatInt(value, 10) != digits || value == noIndex {
		return alias, noIndex
	}
	return alias[:open], int32(value)
}

func joinIndex(name string, index int) string { return name + "[" + strconv.Itoa(index) + "]" }
