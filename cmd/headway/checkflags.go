package main

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/abstract"
	"github.com/headway-hw/headway/internal/front/option"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/run/runner"
)

// checkArgs is what the command line of check asks for.
type checkArgs struct {
	request runner.Invocation
	options runner.Options
	when    []claim.Text
	// subjects has the expressions of each of claimFlags.
	subjects           [len(claimFlags)][]claim.Text
	saveSpec, baseline string
	json, full         bool
}

// claimFlags state a property each time that they are given.
var claimFlags = [...]struct {
	kind  claim.Kind
	usage string
}{
	{claim.Reaches, "every fair run reaches `E`"},
	{claim.Often, "on every fair run `E` holds infinitely often"},
	{claim.Always, "`E` holds at every reachable step"},
	{claim.WellFounded, "the relation `E` between reachable steps a and b has no infinite chain"},
	{claim.Assert, "no attempt of the SVA property `P` fails"},
	{claim.Cover, "find a run on which an attempt of the SVA property `P` succeeds"},
}

// repeated lists the flags that bear on a verdict, and so are in the command that repeats it.
// Those that a spec file can set too are rows of [spec.Settings.Table].
func (a *checkArgs) repeated() option.Table {
	o, engines := &a.options, prove.Engines
	t := slices.Concat(option.Table{
		{Name: "engine", Value: option.Choice(&o.Prove.Engine, engines), Usage: "use the engine `NAME`: " + strings.Join(engines, ", "), Default: engines[0]},
		{Name: "no-simplify", Value: option.Bool(&o.Prove.NoSimplify), Usage: "give the engines the circuit as it is"},
	}.Under(option.Proof), option.Table{strictRow(&o.Strict), solverRow(&o.Solver)}.Under(option.Running),
		a.request.Settings.Table(), option.Table{mapRow(&a.request.Map)})
	t.Find("max-nodes").Default = strconv.Itoa(abstract.DefaultMaxNodes)
	return t
}

// table lists all flags.
func (a *checkArgs) table() (t option.Table) {
	for i, f := range claimFlags {
		t = append(t, option.Row{Name: f.kind.Flag(), Value: option.Expressions(&a.subjects[i]), Usage: f.usage})
	}
	r, o := &a.request, &a.options
	return slices.Concat(append(t, option.Table{
		{Name: "when", Value: option.Expressions(&a.when), Usage: "with --reaches: each `A` is followed by E, in that step or later"},
		{Name: "property", Value: option.Strings(&r.Only), Usage: "check the property `NAME` of the spec file or design, such as j0"},
		{Name: "outputs-are-bad", Value: option.Bool(&r.OutputsAreBad), Usage: "take each output as a bad state, as old AIGER files do"},
	}...).Under(option.Properties), a.repeated(), option.Table{
		{Name: "explain", Value: option.Choice(&o.Prove.Explain, prove.Explanations), Usage: "explain a hang so far, by `LEVEL`: off, cause, advice, or more for a longer search", Default: prove.Explanations[0]},
		{Name: "save-spec", Value: option.Name(&a.saveSpec), Usage: "write the properties and the terms that prove them to `FILE`"},
	}.Under(option.Proof), option.Table{
		{Name: "jobs", Value: option.Count(&o.Workers), Usage: "check `N` properties at a time", Default: "one for each processor"},
		{Name: "out", Value: option.Name(&o.Out), Usage: "write results, reports and evidence to `DIR`, and resume an unfinished run there"},
		{Name: "baseline", Value: option.Name(&a.baseline), Usage: "try the proofs of the earlier run in `DIR` first, and show what has changed"},
		{Name: "shard", Value: shardValue(&o.Shard), Usage: "check part `I/N` of the designs, counted from 1"},
	}.Under(option.Running), option.Table{
		jsonRow(&a.json), {Name: "full", Value: option.Bool(&a.full), Usage: "print the whole of each proof, hang and cycle, and not one screen"},
	}, verilogRows(&r.Verilog, &r.Yosys))
}

// read fills a from the command line.
func (a *checkArgs) read(c *cli.Context) error {
	faults, r := readFlags(c, a.table()), &a.request
	r.Paths, r.Defaults.Timeout = c.Args().Slice(), spec.DefaultTimeout
	a.options.Workers, a.options.Repeat = cmp.Or(a.options.Workers, runtime.GOMAXPROCS(0)), a.repeated().Args()
	for i, f := range claimFlags {
		if count := len(a.subjects[i]); f.kind == claim.Reaches && len(a.when) > 0 && len(a.when) != count {
			faults.add("--when needs --reaches, which says what must follow: one for each, but there are %d and %d", len(a.when), count)
		}
		for k, subject := range a.subjects[i] {
			stated := claim.Claim{Kind: f.kind, Subject: subject}
			if f.kind == claim.Reaches && k < len(a.when) {
				stated = stated.After(a.when[k])
			}
			r.Claims = append(r.Claims, spec.Property{Claim: stated})
		}
	}
	if r.OutputsAreBad && len(r.Claims) > 0 && len(r.Only) == 0 {
		faults.add("--outputs-are-bad adds to the design's own properties, but other flags state properties in their place; add --always '!$o0' and so on")
	}
	mayWait := func(p spec.Property) bool { return p.Kind.MayWait() }
	if s := r.Settings; (s.Within != "" || s.WorstCase) && len(r.Claims) > 0 && len(r.Only) == 0 && !slices.ContainsFunc(r.Claims, mayWait) {
		faults.add("--within and --worst-case are about waits, and need --reaches, --often or --assert")
	}
	if len(r.Paths) == 0 {
		faults.add("check needs a design, a spec file or a folder")
	} else if slices.Contains(r.Paths, "") {
		faults.add("a path is empty")
	}
	return faults.refuse(c)
}

func shardValue(to **result.Shard) option.Value {
	return option.Checked(to, option.String, "I/N with I from 1 to N, such as 2/8", func(text string) (*result.Shard, bool) {
		left, right, _ := strings.Cut(text, "/")
		index, indexErr := strconv.ParseInt(left, 10, 31)
		count, countErr := strconv.ParseInt(right, 10, 31)
		return &result.Shard{Index: int(index), Count: int(count)}, indexErr == nil && countErr == nil && index >= 1 && index <= count
	}, func(s *result.Shard) string { return fmt.Sprintf("%d/%d", s.Index, s.Count) })
}
