package yosys

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	placed     = regexp.MustCompile(`^(\S+):(\d+): ERROR: `)
	concurrent = regexp.MustCompile(`\|->|\|=>|##|\bproperty\s*\(\s*@|^\s*(property|sequence|default\s+(clocking|disable))\b|\bdisable\s+iff\b`)
	// immaterial matches the warnings that change no verdict, or that Headway gives more exactly.
	immaterial = regexp.MustCompile(`Replacing memory|is used but has no driver|found logic loop|Treating undriven bit|` +
		`Selection .* didn't match|is assigned in a continuous assignment|multiple conflicting drivers`)
)

const concurrentHint = "Yosys's own front end does not read concurrent assertions. " +
	`Write "always @* if (req) assert property (s_eventually ack);", or use --when and --reaches; see docs/yosys.md`

// failure explains a run of Yosys that printed output and ended with cause.
func (b *builder) failure(output string, cause error) error {
	if loops, _ := os.ReadFile(b.path("loops.txt")); len(loops) > 0 && strings.Contains(output, "SCCs") {
		var names []string
		for line := range strings.FieldsSeq(string(loops)) {
			if _, name, _ := strings.Cut(line, "/"); name != "" && name[0] != '$' {
				names = append(names, name)
			}
		}
		slices.Sort(names)
		through := ""
		if len(names) > 0 {
			through = " through " + some(names)
		}
		return fmt.Errorf("%s: there is a combinational loop%s; break it with a register", b.subject, through)
	}
	at := strings.Index(output, "ERROR: ")
	if at < 0 {
		return errors.New(strings.TrimSpace(fmt.Sprintf("%s: Yosys failed: %v\n%s", b.subject, cause, b.restore(output))))
	}
	message := strings.TrimSpace(output[strings.LastIndexByte(output[:at], '\n')+1:])
	text := strings.ReplaceAll(b.restore(strings.Replace(message, "ERROR: ", "Yosys: ", 1)), wrapper, "--param")
	text = strings.Replace(text, "--param:0:", "--param:", 1)
	place := placed.FindStringSubmatch(message)
	if place == nil {
		return fmt.Errorf("%s: %s", b.subject, text)
	}
	if strings.Contains(message, "syntax error") && concurrent.MatchString(b.linesAt(place[1], place[2])) {
		text += "\n" + concurrentHint
	}
	return errors.New(text)
}

// linesAt returns a line of a file that Yosys read and the line before it, or nothing.
func (b *builder) linesAt(path, line string) string {
	if !filepath.IsAbs(path) {
		path = b.dir + string(filepath.Separator) + path
	}
	data, _ := os.ReadFile(path)
	lines := strings.Split(string(data), "\n")
	n, err := strconv.Atoi(line)
	if err != nil || n < 1 || n > len(lines) {
		return ""
	}
	return lines[n-1] + "\n" + lines[max(n-2, 0)] + lines[n-1]
}

// warnings returns the first line of each warning in output that may matter, once.
func (b *builder) warnings(output string) []string {
	const most = 20
	var list []string
	seen := map[string]bool{}
	for line := range strings.Lines(output) {
		if !strings.Contains(line, "Warning: ") || immaterial.MatchString(line) || seen[line] {
			continue
		}
		seen[line] = true
		list = append(list, b.restore(strings.Replace(strings.TrimRight(line, ":\r\n"), "Warning: ", "Yosys: ", 1)))
	}
	if len(list) > most {
		list = append(list[:most], fmt.Sprintf("Yosys gave %d more warnings", len(list)-most))
	}
	return list
}

// some lists the first few names.
func some(names []string) string {
	const shown = 6
	if len(names) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
	}
	return strings.Join(names, ", ")
}
