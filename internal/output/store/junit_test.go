package store

import (
	"bytes"
	"encoding/xml"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/output/result"
)

// rules are those of Jenkins's junit-10.xsd, for the elements that Headway writes.
var rules = map[string]struct{ required, optional, children string }{
	"testsuites": {"", "name time tests failures errors", "testsuite"},
	"testsuite":  {"name tests failures errors", "time skipped", "testcase"},
	"testcase":   {"name", "time classname", "skipped error failure system-out system-err"},
	"skipped":    {optional: "type message"},
	"error":      {optional: "type message"},
	"failure":    {optional: "type message"},
	"system-out": {},
	"system-err": {},
}

var plainTime = regexp.MustCompile(`^\d+\.\d{3}$`)

type element struct {
	XMLName    xml.Name
	Attributes []xml.Attr `xml:",any,attr"`
	Children   []element  `xml:",any"`
}

func (e element) check(t *testing.T, seen map[string]bool) {
	name := e.XMLName.Local
	rule, missing := rules[name], strings.Fields(rules[name].required)
	seen[name] = true
	for _, a := range e.Attributes {
		missing = slices.DeleteFunc(missing, func(required string) bool { return required == a.Name.Local })
		if !slices.Contains(strings.Fields(rule.required+" "+rule.optional), a.Name.Local) || a.Name.Local == "time" && !plainTime.MatchString(a.Value) {
			t.Errorf("%s may not have %s=%q", name, a.Name.Local, a.Value)
		}
	}
	if len(missing) > 0 {
		t.Errorf("%s lacks %s", name, missing)
	}
	for _, child := range e.Children {
		if !slices.Contains(strings.Fields(rule.children), child.XMLName.Local) {
			t.Errorf("%s may not hold %s", name, child.XMLName.Local)
		}
		child.check(t, seen)
	}
}

func TestJUnitKeepsToTheSchemaOfJenkins(t *testing.T) {
	designs := read(t, stored).Designs
	designs = append(designs, result.Design{Path: "top", Properties: []result.Property{
		{Name: "slow", Verdict: result.Proved, Seconds: 1e21, Faults: []string{"\x00"}, Caveats: []caveat.Caveat{{Kind: caveat.DeadEnd}}},
		{Name: "known", Verdict: result.Refuted, ExpectedToFail: true, Seconds: 1e-9},
	}})
	head := result.Run{Strict: true, Interrupted: true, MissingShards: []int{2}, Vanished: []result.Vanished{{Path: "gone"}}}
	var text bytes.Buffer
	check(t, writeJUnit(&text, head, All(designs)))
	var root element
	check(t, xml.Unmarshal(text.Bytes(), &root))
	seen := map[string]bool{}
	if root.check(t, seen); len(seen) != len(rules) {
		t.Errorf("the file has only %v", seen)
	}
}
