package spec

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/option"
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/source"
)

// Table lists the settings. Each is a key at the top of a file and in a property, and a flag.
func (s *Settings) Table() option.Table { return settings(&s.Assumptions, &s.Options) }

func settings(a *claim.Assumptions, o *Options) option.Table {
	return slices.Concat(option.Table{
		{Name: "assume", Value: option.Expressions(&a.Assume), Usage: "`E` holds at every step; or, in SVA, no attempt of it fails"},
		{Name: "fair", Value: option.Expressions(&a.Fair), Usage: "`E` holds infinitely often"},
		{Name: "reset", Value: option.Expression(&a.Reset), Usage: "`E` holds in the first step and never again (one only)"},
		{Name: "reset-cycles", Value: option.Count(&a.ResetCycles), Usage: "hold --reset for `N` steps", Default: "1"},
	}.Under(option.Environment), option.Table{
		{Name: "within", Value: length(&o.Within), Usage: "no wait of a liveness property lasts over `N` steps, or with fairness N fair rounds"},
		{Name: "worst-case", Value: option.Bool(&o.WorstCase), Usage: "search for the longest wait, and give its waveform"},
	}.Under(option.Properties), option.Table{
		{Name: "ghost", Value: option.Expressions(&o.Ghost)},
		{Name: "let", Value: option.Expressions(&o.Let)},
		{Name: "abstract", Value: option.Expressions(&o.Abstract), Usage: "tell states apart by the value of `E`"},
		{Name: "measure", Value: option.Expressions(&o.Measure), Usage: "`E` counts down"},
		{Name: "invariant", Value: option.Expressions(&o.Invariant), Usage: "`E` may hold at every step: use it if it can be proved"},
		{Name: "cut", Value: option.Expressions(&o.Cut), Usage: "first search with the signal or memory `SIGNAL` free, and without the logic behind it"},
		{Name: "no-refine", Value: option.Bool(&o.NoRefine), Usage: "prove with the given terms alone"},
	}.Under(option.Proof), option.Table{
		{Name: "timeout", Value: option.Duration(&o.Timeout), Usage: "give up on a property after `TIME`", Default: DefaultTimeout.String()},
		{Name: "max-nodes", Value: option.Count(&o.MaxNodes), Usage: "give up on an abstraction of more than `N` nodes"},
		{Name: "memory", Value: o.Memory.Value(), Usage: "give up on a property that needs more than `SIZE`, such as 4G", Default: "none"},
		{Name: "expect", Value: expectation(&o.Expect)},
		AcceptRow(&o.Accept),
	}.Under(option.Running))
}

// AcceptRow is the setting that commands without a spec file have too.
func AcceptRow(to *[]caveat.Kind) option.Row {
	parse := func(text claim.Text) (caveat.Kind, error) { return caveat.Parse(text.Value) }
	return option.Row{
		Name: "accept", Value: option.Items(to, option.Words, parse, func(k caveat.Kind) string { return string(k) }),
		Usage: "accept the caveats of each `KIND` in a list, such as vacuous,dead-end",
	}
}

// keys lists the keys of a [[property]] table of a file in folder, in the order of writing.
func (p *Property) keys(folder string) option.Table {
	keys := option.Table{
		{Name: "name", Value: option.Name(&p.Name)},
		{Name: "design", Value: path(&p.Design, folder)},
		{Name: "map", Value: path(&p.Map, folder)},
		{Name: "when", Value: option.Expression(&p.When)},
	}
	for _, kind := range claim.Keyed {
		keys = append(keys, option.Row{Name: kind.Key(), Value: subject(&p.Claim, kind)})
	}
	return slices.Concat(keys, option.Table{{Name: "uses", Value: option.Expressions(&p.Uses)}}, settings(&p.Assumptions, &p.Options), p.Verilog.keys(folder))
}

// keys lists the keys at the top of a file, whose version goes to format.
func (f *File) keys(format *int) option.Table {
	return slices.Concat(option.Table{
		{Name: "format", Value: option.Count(format)},
		{Name: "design", Value: path(&f.Design, filepath.Dir(f.Path))},
		{Name: "map", Value: path(&f.Map, filepath.Dir(f.Path))},
	}, f.Verilog.keys(filepath.Dir(f.Path)), f.Table())
}

// propertyKey names the array of tables that holds the properties.
const propertyKey = "property"

func keyOfRow(r option.Row) string { return cmp.Or(r.Key, strings.ReplaceAll(r.Name, "-", "_")) }

func find(keys option.Table, key string) *option.Row {
	if i := slices.IndexFunc(keys, func(r option.Row) bool { return keyOfRow(r) == key }); i >= 0 {
		return &keys[i]
	}
	return nil
}

// subject is that of c if c is of this kind, which it becomes when the key is read.
func subject(c *claim.Claim, kind claim.Kind) option.Value {
	to := &c.Subject
	if c.Kind != "" && c.Kind.Key() != kind.Key() {
		to = new(claim.Text)
	}
	return option.Scalar(to, option.String, func(text claim.Text) (claim.Text, error) {
		c.Kind = kind
		return text, nil
	}, func(text claim.Text) string { return text.Value })
}

// path takes both slashes as separators, so a file means the same on every system.
func path(to *string, folder string) option.Value {
	return option.Scalar(to, option.String, func(text claim.Text) (string, error) {
		if text.Value == source.Stdin {
			return text.Value, nil
		}
		return resolve(filepath.FromSlash(strings.ReplaceAll(text.Value, `\`, "/")), folder), nil
	}, func(path string) string { return relative(path, folder) })
}

// length is that of a wait, which may need more than 64 bits.
func length(to *string) option.Value {
	return option.Checked(to, option.Number, "a whole number from 0 on", func(text string) (string, bool) {
		n, ok := goal.Natural(text)
		return n.String(), ok
	}, func(text string) string { return text })
}

func expectation(to *Expectation) option.Value {
	parse := func(text string) (Expectation, bool) {
		return Expectation(text), text == string(Pass) || text == string(Fail)
	}
	return option.Checked(to, option.String, `"pass" or "fail"`, parse, func(e Expectation) string { return string(e) })
}
