package yosys

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/internal/front/yosys/lower"
	"github.com/headway-hw/headway/internal/front/yosys/rewrite"
	"github.com/headway-hw/headway/internal/front/yosys/slang"
)

// readSlang elaborates the rewritten source, and lowers no process. It accepts what simulators commonly do.
const readSlang = "read_slang -j1 --no-proc --no-synthesis-define --no-default-translate-off-format --diag-json @/diagnostics.json" +
	" --allow-use-before-declare --allow-hierarchical-const --allow-toplevel-iface-ports --allow-genblk-reference" +
	" --allow-merging-ansi-ports --relax-enum-conversions --relax-string-conversions" +
	" --max-constexpr-steps 10000000 --max-hierarchy-depth 1000 --error-limit 0" +
	" -Wnone -Wimplicit-net -Wno-index-oob -Wno-range-oob -Wno-range-width-oob -Wno-implicit-port-type-mismatch"

// Slang unrolls a loop that depends on a signal up to its limit, so that is low at first. The loops
// of an initial block, which fill memories, cannot depend on one.
const fewTurns, manyTurns = 1 << 14, 1 << 26

// elaborateBySlang gives the design in the form that read_verilog would.
func (b *builder) elaborateBySlang(ctx context.Context, top *rewrite.Module) (e elaborated, err error) {
	command := readSlang + " --top " + top.Name
	for _, o := range b.overrides {
		if !slices.Contains(top.Parameters, o.name) {
			return e, fmt.Errorf("--param: %s has no parameter %s; it has %s", top.Name, o.name, lower.Some(top.Parameters))
		}
		command += " -G " + o.name + "=" + o.value
	}
	if err := b.source.Select(top.Name); err != nil {
		return e, err
	}
	b.turns, b.source.Hidden = fewTurns, append(b.source.Hidden, top.Links...)
	for again := true; again; {
		if err := b.writeForSlang(); err != nil {
			return e, fmt.Errorf("%s: making a folder for Yosys: %w", b.subject, err)
		}
		output, err := b.start(ctx, fmt.Sprintf("%s --unroll-limit %d @/%s\nwrite_rtlil @/design.il\n", command, b.turns, unitFile))
		switch {
		case errors.Is(err, errStopped):
			return e, fmt.Errorf("%s: %w", b.subject, err)
		case b.missesSlang(output):
			return e, errNoSlang
		}
		if again, err = b.diagnose(output, err, &e.warnings); err != nil {
			return e, err
		}
	}
	if e.modules, err = b.netlist(ctx); err != nil {
		return e, err
	}
	e.top, err = slang.Normalize(e.modules)
	if fault, placed := errors.AsType[*slang.Error](err); placed {
		err = &verilog.Error{Place: b.source.Place(fault.Line), Message: fault.Message}
	}
	return e, err
}

// writeForSlang writes the rewritten source, and what it includes.
func (b *builder) writeForSlang() (err error) {
	loads := 0
	text := b.source.SlangText(unitFile, func(file, text string) string {
		folder, _ := filepath.Split(pathOf(file))
		if b.mirrors[folder] == "" {
			b.mirrors[folder] = deepest(b.path(fmt.Sprintf("mirror%d", len(b.mirrors))))
			err = errors.Join(err, mirror(folder, b.mirrors[folder]))
		}
		loads++
		path := filepath.Join(b.mirrors[folder], fmt.Sprintf("%s%d", own, loads))
		inside, relErr := filepath.Rel(b.path(""), path)
		if err = errors.Join(err, relErr); err == nil {
			_ = os.Remove(path) // it may be a link to a file of the user's
			err = os.WriteFile(path, []byte(text), 0o600)
		}
		return filepath.ToSlash(inside)
	})
	_ = os.Remove(b.path("diagnostics.json")) // there is none before the first run
	return errors.Join(err, b.write(unitFile, text))
}

// diagnostic is a message of slang's.
type diagnostic struct {
	Severity, Message, OptionName, Location, SymbolPath string
}

// line returns that of the rewritten source, or 0.
func (d diagnostic) line() int {
	_, place, _ := strings.Cut(d.Location, unitFile+":")
	number, _, _ := strings.Cut(place, ":")
	line, _ := strconv.Atoi(number)
	return line
}

// mostErrors is how many of slang's errors are passed on.
const mostErrors = 5

// diagnose explains a run of slang that ended with cause, or reports that it is to be run again.
func (b *builder) diagnose(output string, cause error, warnings *[]string) (again bool, err error) {
	var list []diagnostic
	if data, err := os.ReadFile(b.path("diagnostics.json")); err == nil {
		if err := json.Unmarshal(data, &list); err != nil && cause == nil {
			return false, fmt.Errorf("%s: reading slang's messages: %w", b.subject, err)
		}
	}
	faults, forgotten := map[string]int{}, map[int]bool{}
	for _, d := range list {
		message, at := d.Message, b.subject
		if place := b.source.Place(d.line()); place.Line > 0 {
			at = place.String()
		} else if strings.HasPrefix(d.Location, "<") {
			at = "--param"
		}
		_, number, refuses := strings.Cut(d.Message, rewrite.Refused)
		switch i, _ := strconv.Atoi(number); {
		case refuses && i < len(b.source.Refusals):
			return false, b.source.Refusals[i]
		case d.OptionName == "implicit-net":
			name := strings.TrimSuffix(strings.TrimPrefix(d.Message, "implicit net '"), "' created")
			if warning := at + ": " + name + " is implicitly declared"; b.source.Implicit[name] {
				if len(*warnings) < mostWarnings && !slices.Contains(*warnings, warning) {
					*warnings = append(*warnings, warning)
				}
				continue
			}
			message = name + " is not declared"
		case d.Severity != "error" && d.Severity != "fatal":
			continue
		case strings.HasPrefix(message, "unroll limit") && b.turns == fewTurns && b.source.Initial[b.source.Place(d.line())]:
			b.turns = manyTurns
			return true, nil
		case forgotten[d.line()] || b.source.Forget(d.line()):
			again, forgotten[d.line()] = true, true
			continue
		case strings.HasPrefix(message, "unknown module '"):
			message = "the module " + strings.Split(message, "'")[1] + " is missing; add its file, or an empty module with its ports"
		case strings.HasPrefix(message, "use of undeclared identifier '"):
			message = strings.Replace(message[strings.IndexByte(message, '\'')+1:], "'", " is not declared", 1)
		default:
			message = "slang: " + message
		}
		if text := at + ": " + b.restore(message); faults[text] == 0 {
			faults[text] = len(faults) + 1
		}
	}
	texts := slices.SortedFunc(maps.Keys(faults), func(x, y string) int { return faults[x] - faults[y] })
	switch {
	case len(texts) > mostErrors:
		return false, fmt.Errorf("%s\nand %d more errors", strings.Join(texts[:mostErrors], "\n"), len(texts)-mostErrors)
	case len(texts) > 0:
		return false, errors.New(strings.Join(texts, "\n"))
	case cause != nil && !again:
		return false, b.failure(output, cause)
	}
	return again, nil
}
