package rewrite

import (
	"strings"

	"github.com/headway-hw/headway/internal/front/yosys/rtlil"
)

// Facts returns what the wires of m say about each name, by the kind of fact. A name has the path
// of its scope within m.
func Facts(m *rtlil.Module) map[string]rtlil.Values {
	facts := map[string]rtlil.Values{}
	for _, w := range m.Wires {
		scope, _, found := strings.Cut(w.Name[1:], Prefix+"facts")
		if !found {
			continue
		}
		if strings.HasSuffix(scope, Unit+".") {
			scope = ""
		}
		for attribute, value := range w.Attributes {
			if fact, found := strings.CutPrefix(attribute, FactMark); found {
				kind, name, _ := strings.Cut(fact, ":")
				if facts[scope+name] == nil {
					facts[scope+name] = rtlil.Values{}
				}
				facts[scope+name][kind] = value
			}
		}
	}
	return facts
}
