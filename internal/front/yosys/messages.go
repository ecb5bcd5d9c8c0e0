package yosys

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/headway-hw/headway/internal/front/yosys/rewrite"
)

// pattern compiles a regular expression when it is first used, since mostWarnings commands use none.
func pattern(text string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(text) })
}

var (
	// unitPlace matches a place in the rewritten source.
	unitPlace = pattern(regexp.QuoteMeta(own) + `/(?:folder\d+/)?` + regexp.QuoteMeta(unitFile) + `:(\d+)(?:\.\d+-\d+\.\d+)?`)
	placed    = pattern(`^\S+:\d+\S*: ERROR: `)
	refused   = pattern(regexp.QuoteMeta(rewrite.Refused) + `(\d+)`)
	missing   = pattern("Module `\\\\(\\S+)' referenced in module")
	implicit  = pattern("(?m)^(\\S+): Warning: Identifier `\\\\?(\\S*)' is implicitly declared")
	// rounded matches a real parameter, of which Yosys passes on six decimals.
	rounded = pattern(`(?m)^(\S+): Warning: Replacing floating point parameter \S+ = (\S+) with`)
	// vanished matches a real value that becomes 0. Yosys does that to a condition too, which is true unless it is 0.
	vanished = pattern(`(?m)^(\S+): Warning: converting real value (-?[1-9]\S*) to binary (?:\d+'s?)?0+\.$`)
	// immaterial matches the warnings that change no verdict, or that Headway gives more exactly.
	immaterial = pattern(`Replacing memory|Replacing floating|converting real value|is assigned in a continuous assignment|is assigned in a block|` +
		`limited support for tri-state|` + regexp.QuoteMeta(rewrite.Prefix))
)

// explain puts the user's places and names into a message of Yosys's.
func (b *builder) explain(message string) string {
	message = unitPlace().ReplaceAllStringFunc(message, func(place string) string {
		line, _ := strconv.Atoi(unitPlace().FindStringSubmatch(place)[1])
		if at := b.source.Place(line); at.Line > 0 {
			return at.String()
		}
		return b.subject
	})
	return strings.NewReplacer(wrapper, "--param", "--param:0:", "--param:").Replace(b.restore(message))
}

// failure explains a run of Yosys that printed output and ended with cause.
func (b *builder) failure(output string, cause error) error {
	at := strings.Index(output, "ERROR: ")
	if at < 0 {
		return errors.New(strings.TrimSpace(fmt.Sprintf("%s: Yosys failed: %v\n%s", b.subject, cause, b.explain(output))))
	}
	message := strings.TrimSpace(output[strings.LastIndexByte(output[:at], '\n')+1:])
	if found := refused().FindStringSubmatch(message); found != nil && b.source != nil {
		if i, _ := strconv.Atoi(found[1]); i < len(b.source.Refusals) {
			return b.source.Refusals[i]
		}
	}
	if found := missing().FindStringSubmatch(message); found != nil && b.source != nil && b.source.Uses[found[1]].Line > 0 {
		return fmt.Errorf("%s: the module %s is missing; add its file, or an empty module with its ports", b.source.Uses[found[1]], found[1])
	}
	text := b.explain(strings.Replace(message, "ERROR: ", "Yosys: ", 1))
	if !placed().MatchString(message) {
		return fmt.Errorf("%s: %s", b.subject, text)
	}
	return errors.New(text)
}

// misread refuses what Yosys only warns of: a name of which it has made a new wire, or a number that it has rounded.
func (b *builder) misread(output string) error {
	if b.source == nil {
		return nil
	}
	for _, found := range implicit().FindAllStringSubmatch(output, -1) {
		switch at, name := b.explain(found[1]), found[2]; {
		case strings.HasPrefix(name, "$") && !strings.Contains(name, "."):
			return fmt.Errorf("%s: %s is not supported", at, name)
		case strings.Contains(name, "."):
			return fmt.Errorf("%s: %s is no name in this module, and a name in another is not supported; "+
				"bring the signal out through a port, or bind a checking module there", at, name)
		case !b.source.Implicit[name]:
			return fmt.Errorf("%s: %s is not declared", at, name)
		}
	}
	for _, found := range rounded().FindAllStringSubmatch(output, -1) {
		if !strings.HasSuffix(found[2], "00") || strings.Trim(found[2], "-0.") == "" {
			return fmt.Errorf("%s: Yosys would round this real parameter to %s; pass a whole number in a smaller unit", b.explain(found[1]), found[2])
		}
	}
	if found := vanished().FindStringSubmatch(output); found != nil {
		return fmt.Errorf("%s: Yosys would take the real value %s for 0, even as a condition; compare it with 0, or round it with $rtoi", b.explain(found[1]), found[2])
	}
	return nil
}

const mostWarnings = 20

// warnings returns the first line of each warning in output that may matter, once.
func (b *builder) warnings(output string) []string {
	var list []string
	seen := map[string]bool{}
	for line := range strings.Lines(output) {
		if !strings.Contains(line, "Warning: ") || immaterial().MatchString(line) || seen[line] {
			continue
		}
		seen[line] = true
		list = append(list, b.explain(strings.Replace(strings.TrimRight(line, ":\r\n"), "Warning: ", "Yosys: ", 1)))
	}
	if len(list) > mostWarnings {
		list = append(list[:mostWarnings], fmt.Sprintf("Yosys gave %d more warnings", len(list)-mostWarnings))
	}
	return list
}
