package wave

import (
	"bufio"
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/netlist"
)

// Viewers keep names and paths in buffers of fixed size.
const (
	longestName = 120
	deepestPath = 24
)

// scope is a module of a VCD file's header.
type scope struct {
	name      string
	variables []string // their declarations
	uses      map[string]int
	children  []*scope
	byName    map[string]*scope
}

func newScope(name string) *scope {
	return &scope{name: name, uses: map[string]int{}, byName: map[string]*scope{}}
}

// descend returns the scope that a name with dots lies in, and the name there.
func (s *scope) descend(name string) (*scope, string) { return s.walk(name, (*scope).claim) }

// descendBeside is descend for a member, whose scope has the name of its struct's variable.
func (s *scope) descendBeside(name string) (*scope, string) {
	return s.walk(name, func(_ *scope, name string) string { return harmless(name) })
}

func (s *scope) walk(name string, spell func(*scope, string) string) (*scope, string) {
	for range deepestPath {
		head, rest, _ := strings.Cut(name, ".")
		if head == "" || rest == "" {
			break
		}
		if s.byName[head] == nil {
			s.byName[head] = newScope(spell(s, head))
			s.children = append(s.children, s.byName[head])
		}
		s, name = s.byName[head], rest
	}
	return s, name
}

// claim returns a harmless form of name that nothing else in s has.
func (s *scope) claim(name string) string {
	name = harmless(name)
	unique := name
	for s.uses[unique] > 0 {
		s.uses[name]++
		unique = name + "~" + strconv.Itoa(s.uses[name])
	}
	s.uses[unique]++
	return unique
}

// declare adds a variable. VCD has one range for each, so several packed dimensions are
// flattened, and its only signed type is integer.
func (s *scope) declare(w netlist.Word, shape design.Shape, code string) {
	name, kind, bits := s.claim(w.Name), "wire", design.Range{Left: w.Offset + len(w.Bits) - 1, Right: w.Offset}
	if len(shape.Packed) == 1 && shape.Fits(len(w.Bits)) {
		bits = shape.Packed[0]
	}
	if len(w.Bits) > 1 {
		name += " " + bits.String()
	} else if bits.Right != 0 {
		name += fmt.Sprintf(" [%d]", bits.Right)
	}
	if shape.Signed && len(w.Bits) > 1 {
		kind = "integer"
	}
	s.variables = append(s.variables, fmt.Sprintf("$var %s %d %s %s $end\n", kind, len(w.Bits), code, name))
}

func (s *scope) write(out *bufio.Writer) {
	fmt.Fprintf(out, "$scope module %s $end\n", s.name)
	for _, declaration := range s.variables {
		fmt.Fprint(out, declaration)
	}
	for _, child := range s.children {
		child.write(out)
	}
	fmt.Fprint(out, "$upscope $end\n")
}

var (
	plainName = regexp.MustCompile(`^\w+(\[-?\d+\])*$`)
	oddText   = regexp.MustCompile(`\W+`)
)

// harmless returns name as one token that is neither a keyword nor a range.
func harmless(name string) string {
	if len(name) > longestName {
		name = name[:longestName/2] + "_" + name[len(name)-longestName/2:]
	}
	if plainName.MatchString(name) {
		return name
	}
	return cmp.Or(oddText.ReplaceAllString(name, "_"), "_")
}
