package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/internal/front/option"
	"github.com/headway-hw/headway/internal/front/yosys/lower"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/kernel/source"
	"github.com/headway-hw/headway/internal/output/explain"
	"github.com/headway-hw/headway/internal/output/wave"
	"github.com/headway-hw/headway/netlist"
)

func signalsCommand() *cli.Command {
	var a signalsArgs
	return &cli.Command{
		Name:        "signals",
		Usage:       "list a design's names, widths, kinds, reset values and properties",
		UsageText:   "headway signals [flags] DESIGN [PATTERN]",
		Description: "PATTERN is a part of a name or, with * and ?, a whole name. Letter case does not matter.",
		Flags:       flagsOf(a.table()),
		Action:      a.signals,
	}
}

type signalsArgs struct {
	designArgs
	json bool
}

func (a *signalsArgs) table() option.Table { return append(a.designArgs.table(), jsonRow(&a.json)) }

// listing is what signals prints. Scripts rely on its JSON names.
type listing struct {
	Path      string        `json:"path"`
	Inputs    int           `json:"inputs"`
	Latches   int           `json:"latches"`
	Gates     int           `json:"gates"`
	Signals   []signalRow   `json:"signals"`
	Arrays    []arrayRow    `json:"arrays,omitempty"`
	Constants []constantRow `json:"constants,omitempty"`
	// Types are numbered from 1.
	Types      []*design.Type `json:"types,omitempty"`
	Properties []propertyRow  `json:"properties"`
}

type signalRow struct {
	Name      string `json:"name"`
	Width     int    `json:"width"`
	Offset    int    `json:"offset,omitempty"`
	Kind      string `json:"kind"`
	Reset     string `json:"reset,omitempty"`
	Missing   []int  `json:"missing,omitempty"`
	Ambiguous bool   `json:"ambiguous,omitempty"`
	design.Shape
}

// arrayRow is a declared array. Its words are signals.
type arrayRow struct {
	Name string `json:"name"`
	design.Shape
}

// constantRow is a parameter, or a name of an enum.
type constantRow struct {
	Name  string `json:"name"`
	Width int    `json:"width"`
	Value string `json:"value"`
}

type propertyRow struct {
	ID   string `json:"id"`
	Kind string `json:"kind"`
	Name string `json:"name,omitempty"`
}

func (a *signalsArgs) signals(c *cli.Context) error {
	if err := readFlags(c, a.table()).refuse(c); err != nil {
		return err
	}
	paths, rest := splitDesign(c)
	if len(paths) == 0 || len(rest) > 1 {
		return usageError("signals", "signals takes a design and at most one pattern")
	}
	d, _, err := a.load(c, paths, true)
	if err != nil {
		return err
	}
	pattern, err := compilePattern(strings.Join(rest, ""))
	if err != nil {
		return usageError("signals", "bad pattern: %v", err)
	}
	l := listSignals(d, pattern)
	if len(rest) == 1 && len(l.Signals)+len(l.Arrays)+len(l.Constants)+len(l.Properties) == 0 {
		complain(c.App.ErrWriter, fmt.Sprintf("%s: no name matches %q", source.Name(d.Path), rest[0]))
	}
	if a.json {
		return writeJSON(c.App.Writer, &l)
	}
	return l.writeText(c.App.Writer)
}

func listSignals(d *design.Design, pattern *regexp.Regexp) listing {
	n := d.Netlist
	l := listing{
		Path: d.Path, Inputs: len(n.Inputs), Latches: len(n.Latches), Gates: n.NumGates(),
		Signals: []signalRow{}, Properties: propertyRows(n), Types: d.Source.Types,
	}
	for _, w := range allWords(n) {
		if pattern.MatchString(w.Name) {
			l.Signals = append(l.Signals, describe(n, w, d.Source.Shape(w.Name)))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(d.Source.Shapes)) {
		if shape := d.Source.Shapes[name]; len(shape.Unpacked) > 0 && pattern.MatchString(name) {
			l.Arrays = append(l.Arrays, arrayRow{name, shape})
		}
	}
	for _, name := range slices.Sorted(maps.Keys(d.Source.Constants)) {
		if c := d.Source.Constants[name]; len(c.Unpacked) == 0 && pattern.MatchString(name) {
			bits := make(netlist.Vec, c.Bits())
			for i := range bits {
				bits[i] = c.Bit(i)
			}
			l.Constants = append(l.Constants, constantRow{name, len(bits), resetValue(n, bits, c.Signed)})
		}
	}
	l.Properties = slices.DeleteFunc(l.Properties, func(p propertyRow) bool {
		return !pattern.MatchString(p.ID) && !pattern.MatchString(p.Name)
	})
	return l
}

// compilePattern takes brackets and dots as they are, since names are full of them.
func compilePattern(pattern string) (*regexp.Regexp, error) {
	text := regexp.QuoteMeta(pattern)
	if strings.ContainsAny(pattern, "*?") {
		text = "^" + strings.NewReplacer(`\\`, `\\`, `\*`, ".*", `\?`, ".").Replace(text) + "$"
	}
	return regexp.Compile("(?i)" + text)
}

// allWords returns the words by name, and then, by position, each input, latch
// and output that is in none of them.
func allWords(n *netlist.Netlist) []netlist.Word {
	words := slices.Clone(n.Words())
	slices.SortStableFunc(words, func(a, b netlist.Word) int { return strings.Compare(a.Name, b.Name) })
	words = append(words, wave.Unnamed(n)...)
	for i, output := range n.Outputs {
		if output.Name == "" {
			words = append(words, wave.ByPosition(n, "o", i, output.Lit))
		}
	}
	return words
}

func describe(n *netlist.Netlist, w netlist.Word, shape design.Shape) signalRow {
	row := signalRow{
		Name: w.Name, Width: len(w.Bits), Offset: w.Offset, Missing: w.Gaps(), Ambiguous: len(n.Lookup(w.Name)) > 1,
		Shape: shape,
	}
	if len(shape.Packed) == 1 {
		for i, gap := range row.Missing {
			row.Missing[i] = shape.Packed[0].Index(gap - w.Offset)
		}
		slices.Sort(row.Missing)
	}
	var has [netlist.KindAnd + 1]bool
	for _, l := range w.Bits {
		if l != netlist.Missing {
			has[n.Kind(l.Var())] = true
		}
	}
	switch {
	case has[netlist.KindAnd] || has[netlist.KindInput] && has[netlist.KindLatch]:
		row.Kind = "wire"
	case has[netlist.KindInput]:
		row.Kind = "input"
	case has[netlist.KindLatch]:
		row.Kind, row.Reset = "register", resetValue(n, w.Bits, shape.Signed)
	default:
		row.Kind, row.Reset = "constant", resetValue(n, w.Bits, shape.Signed)
	}
	return row
}

// resetValue returns the first value of latches and constants: a decimal number,
// "any", "computed", or else the bits, with x for a free one and ? for a missing one.
func resetValue(n *netlist.Netlist, bits netlist.Vec, signed bool) string {
	var digits []byte
	for _, l := range slices.Backward(bits) {
		first := l
		if l != netlist.Missing && l > netlist.True {
			first = n.Latches[n.Position(l.Var())].Init.NotIf(l.Negated())
		}
		switch {
		case l == netlist.Missing:
			digits = append(digits, '?')
		case first <= netlist.True:
			digits = append(digits, '0'+byte(first))
		case first == l:
			digits = append(digits, 'x')
		default:
			return "computed"
		}
	}
	if value, ok := wave.Decimal(digits, signed); ok {
		return value
	}
	if strings.Trim(string(digits), "x") == "" {
		return "any"
	}
	return fmt.Sprintf("%d'b%s", len(digits), digits)
}

func propertyRows(n *netlist.Netlist) []propertyRow {
	rows := []propertyRow{}
	add := func(kind string, index int, name string) {
		rows = append(rows, propertyRow{ID: kind[:1] + strconv.Itoa(index), Kind: kind, Name: name})
	}
	for i, j := range n.Justice {
		add("justice", i, j.Name)
	}
	for i, s := range n.Bad {
		add("bad", i, s.Name)
	}
	for i, s := range n.Constraints {
		add("constraint", i, s.Name)
	}
	for i, s := range n.Fairness {
		add("fairness", i, s.Name)
	}
	return rows
}

func (l *listing) writeText(w io.Writer) error {
	buffer := bufio.NewWriter(w) // keeps the first error for Flush
	fmt.Fprintf(buffer, "%s: %s, %s, %s\n", source.Name(l.Path),
		explain.Count(l.Inputs, "input"), explain.Count(l.Latches, "latch"), explain.Count(l.Gates, "gate"))
	table := tabwriter.NewWriter(buffer, 0, 0, 2, ' ', 0)
	if len(l.Signals) > 0 {
		fmt.Fprint(table, "\nNAME\tWIDTH\tKIND\tRESET\n")
	}
	for _, s := range l.Signals {
		fmt.Fprintf(table, "%s\t%d\t%s\t%s%s\n", expr.Quote(s.Name), s.Width, s.Kind, cmp.Or(s.Reset, "-"), s.notes())
	}
	if len(l.Arrays) > 0 {
		fmt.Fprint(table, "\nARRAY\tWORDS\n")
	}
	for _, a := range l.Arrays {
		fmt.Fprintf(table, "%s\t%s\n", expr.Quote(a.Name), design.Dimensions(a.Unpacked))
	}
	if len(l.Constants) > 0 {
		fmt.Fprint(table, "\nCONSTANT\tWIDTH\tVALUE\n")
	}
	for _, c := range l.Constants {
		fmt.Fprintf(table, "%s\t%d\t%s\n", expr.Quote(c.Name), c.Width, c.Value)
	}
	if len(l.Properties) > 0 {
		fmt.Fprint(table, "\nPROPERTY\tKIND\tNAME\n")
	}
	for _, p := range l.Properties {
		fmt.Fprintf(table, "%s\t%s\t%s\n", p.ID, p.Kind, cmp.Or(p.Name, "-"))
	}
	return cmp.Or(table.Flush(), buffer.Flush())
}

func (s signalRow) notes() string {
	var notes []string
	if s.Signed {
		notes = append(notes, "signed")
	}
	if plain := []design.Range{{Left: s.Width - 1}}; len(s.Packed) > 0 && !slices.Equal(s.Packed, plain) {
		notes = append(notes, "bits "+design.Dimensions(s.Packed))
	} else if s.Offset != 0 {
		notes = append(notes, fmt.Sprintf("bits [%d:%d]", s.Offset+s.Width-1, s.Offset))
	}
	if s.Type != nil {
		var names []string
		for _, m := range s.Type.Members {
			names = append(names, "."+m.Name)
		}
		for _, e := range s.Type.Values {
			names = append(names, e.Name)
		}
		notes = append(notes, lower.Some(names))
	}
	if len(s.Missing) > 0 {
		notes = append(notes, "missing bits "+ranges(s.Missing))
	}
	if s.Ambiguous {
		notes = append(notes, "ambiguous")
	}
	if len(notes) == 0 {
		return ""
	}
	return "  (" + strings.Join(notes, "; ") + ")"
}

// ranges spells rising numbers as "0, 3-7".
func ranges(numbers []int) string {
	var parts []string
	for i := 0; i < len(numbers); i++ {
		first := numbers[i]
		for i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			i++
		}
		if first == numbers[i] {
			parts = append(parts, strconv.Itoa(first))
		} else {
			parts = append(parts, fmt.Sprintf("%d-%d", first, numbers[i]))
		}
	}
	return strings.Join(parts, ", ")
}
