package main

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/abstract"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/run/runner"
	"github.com/headway-hw/headway/internal/run/solvers"
	"github.com/headway-hw/headway/sat"
)

// defaultTimeout holds where neither a flag nor a spec file sets one.
const defaultTimeout = 10 * time.Second

func checkFlags() []cli.Flag {
	const properties, environment, proof, running = "Properties:", "Environment:", "Proof:", "Running:"
	list := func(category, name, usage string) cli.Flag {
		// The blank that ends an escaped identifier matters, and so do columns.
		return &cli.StringSliceFlag{Category: category, Name: name, Usage: usage, KeepSpace: true}
	}
	single := func(category, name, usage, byDefault string) cli.Flag {
		return &cli.StringFlag{Category: category, Name: name, Usage: usage, DefaultText: byDefault}
	}
	toggle := func(category, name, usage string) cli.Flag {
		return &cli.BoolFlag{Category: category, Name: name, Usage: usage, DisableDefaultText: true}
	}
	return slices.Concat([]cli.Flag{
		list(properties, "reaches", "every fair run reaches `E`"),
		list(properties, "when", "with --reaches: each `A` is followed by E, in that step or later"),
		list(properties, "often", "on every fair run `E` holds infinitely often"),
		list(properties, "always", "`E` holds at every reachable step"),
		list(properties, "well-founded", "the relation `E` between reachable steps a and b has no infinite chain"),
		list(properties, "property", "check the property `NAME` of the spec file or design, such as j0"),
		toggle(properties, "outputs-are-bad", "take each output as a bad state, as old AIGER files do"),
		list(environment, "assume", "`E` holds at every step"),
		list(environment, "fair", "`E` holds infinitely often"),
		list(environment, "reset", "`E` holds in the first step and never again (one only)"),
		single(environment, "reset-cycles", "hold --reset for `N` steps", "1"),
		list(proof, "abstract", "tell states apart by the value of `E`"),
		list(proof, "measure", "`E` counts down"),
		list(proof, "invariant", "`E` may hold at every step: use it if it can be proved"),
		toggle(proof, "no-refine", "prove with the given terms alone"),
		single(proof, "engine", "use the engine `NAME`: "+strings.Join(engines(), ", "), autoEngine),
		toggle(proof, "no-simplify", "give the engines the circuit as it is"),
		single(proof, "save-spec", "write the properties and the terms that prove them to `FILE`", ""),
		single(running, "timeout", "give up on a property after `TIME`", defaultTimeout.String()),
		single(running, "memory", "give up on a property that needs more than `SIZE`, such as 4G", "none"),
		single(running, "max-nodes", "give up on an abstraction of more than `N` nodes", strconv.Itoa(abstract.DefaultMaxNodes)),
		single(running, "jobs", "check `N` properties at a time", "one for each processor"),
		single(running, "out", "write results, reports and evidence to `DIR`, and resume an unfinished run there", ""),
		single(running, "baseline", "try the proofs of the earlier run in `DIR` first, and show what has changed", ""),
		single(running, "shard", "check part `I/N` of the designs, counted from 1", ""),
		&cli.BoolFlag{Name: workerFlag, Hidden: true},
		solverFlag(running),
		mapFlag(),
		jsonFlag(),
	}, caveatFlags(running), verilogFlags())
}

func readCheckFlags(c *cli.Context) (request runner.Request, options runner.Options, err error) {
	f := flagReader{c: c}
	request = runner.Request{
		Paths:         c.Args().Slice(),
		Claims:        f.claims(),
		Only:          c.StringSlice("property"),
		OutputsAreBad: c.Bool("outputs-are-bad"),
		Map:           f.path("map"),
		Defaults:      spec.Settings{Options: spec.Options{Timeout: defaultTimeout}},
		Settings: spec.Settings{
			Assumptions: claim.Assumptions{
				Assume:      f.texts("assume"),
				Fair:        f.texts("fair"),
				Reset:       f.text("reset"),
				ResetCycles: f.count("reset-cycles"),
			},
			Options: spec.Options{
				Abstract:  f.texts("abstract"),
				Measure:   f.texts("measure"),
				Invariant: f.texts("invariant"),
				NoRefine:  c.Bool("no-refine"),
				Timeout:   f.duration("timeout"),
				Memory:    f.size("memory"),
				MaxNodes:  f.count("max-nodes"),
				Accept:    f.kinds("accept"),
			},
		},
	}
	options = runner.Options{Workers: cmp.Or(f.count("jobs"), runtime.GOMAXPROCS(0)), Out: f.path("out"), Shard: f.shard()}
	if f.solver(); c.IsSet("solver") {
		options.Solver = c.String("solver")
	}
	options.Engine, options.NoSimplify, options.Strict = f.engine(), c.Bool("no-simplify"), c.Bool("strict")
	if request.OutputsAreBad && len(request.Claims) > 0 && len(request.Only) == 0 {
		f.fail("--outputs-are-bad adds to the design's own properties, but other flags state properties in their place; add --always '!$o0' and so on")
	}
	f.path("baseline")
	f.path("save-spec")
	if len(request.Paths) == 0 {
		f.fail("check needs a design, a spec file or a folder")
	} else if slices.Contains(request.Paths, "") {
		f.fail("a path is empty")
	}
	return request, options, errors.Join(f.errs...)
}

// flagReader gathers the faults of all flags. A flag that is not set reads as zero.
type flagReader struct {
	c    *cli.Context
	errs []error
}

func (f *flagReader) fail(format string, args ...any) {
	f.errs = append(f.errs, fmt.Errorf(format, args...))
}

// claims pairs each --when with the --reaches of the same rank.
func (f *flagReader) claims() (claims []spec.Property) {
	when, reaches := f.texts("when"), f.texts("reaches")
	if len(when) > 0 && len(when) != len(reaches) {
		f.fail("--when needs --reaches, which says what must follow: one for each, but there are %d and %d", len(when), len(reaches))
	}
	for i, e := range reaches {
		c := claim.Claim{Kind: claim.Reaches, Subject: e}
		if i < len(when) {
			c = c.After(when[i])
		}
		claims = append(claims, spec.Property{Claim: c})
	}
	for _, e := range f.texts("often") {
		claims = append(claims, spec.Property{Claim: claim.Claim{Kind: claim.Often, Subject: e}})
	}
	for _, e := range f.texts("always") {
		claims = append(claims, spec.Property{Claim: claim.Claim{Kind: claim.Always, Subject: e}})
	}
	for _, e := range f.texts("well-founded") {
		claims = append(claims, spec.Property{Claim: claim.Claim{Kind: claim.WellFounded, Subject: e}})
	}
	return claims
}

func (f *flagReader) texts(name string) (texts []claim.Text) {
	for _, value := range f.c.StringSlice(name) {
		if strings.TrimSpace(value) == "" {
			f.fail("--%s must not be empty", name)
		}
		texts = append(texts, claim.Text{Value: value, Place: "--" + name})
	}
	return texts
}

func (f *flagReader) text(name string) claim.Text {
	texts := f.texts(name)
	if len(texts) == 0 {
		return claim.Text{}
	}
	if len(texts) > 1 {
		f.fail("--%s is given %d times; join the expressions into one", name, len(texts))
	}
	return texts[0]
}

func (f *flagReader) kinds(name string) (kinds []caveat.Kind) {
	for _, list := range f.c.StringSlice(name) {
		for word := range strings.SplitSeq(list, ",") {
			kind, err := caveat.Parse(strings.TrimSpace(word))
			if err != nil {
				f.fail("--%s: %v", name, err)
			}
			kinds = append(kinds, kind)
		}
	}
	return caveat.Union(kinds)
}

func (f *flagReader) path(name string) string {
	if f.c.IsSet(name) && f.c.String(name) == "" {
		f.fail("--%s must not be empty", name)
	}
	return f.c.String(name)
}

func (f *flagReader) solver() sat.Factory {
	solver, err := solvers.ByName(f.c.String("solver"))
	if err != nil {
		f.fail("--solver: %v", err)
	}
	return solver
}

// autoEngine lets the engines take turns.
const autoEngine = "auto"

func engines() []string {
	if slices.Contains(prove.Engines, autoEngine) {
		return prove.Engines
	}
	return append([]string{autoEngine}, prove.Engines...)
}

// engine is empty for the default.
func (f *flagReader) engine() string {
	name := f.c.String("engine")
	if f.c.IsSet("engine") && !slices.Contains(engines(), name) {
		f.fail("--engine must be one of %s, not %q%s", strings.Join(engines(), ", "), name, nearest(name, "", engines()))
	}
	if name == autoEngine {
		return ""
	}
	return name
}

func (f *flagReader) count(name string) int {
	if !f.c.IsSet(name) {
		return 0
	}
	n, err := strconv.ParseInt(f.c.String(name), 10, 32)
	if err != nil || n < 1 {
		f.fail("--%s must be a whole number from 1 to 2147483647, not %q", name, f.c.String(name))
	}
	return int(n)
}

func (f *flagReader) size(name string) spec.Size {
	size, ok := spec.ParseSize(f.c.String(name))
	if !ok && f.c.IsSet(name) {
		f.fail("--%s must be a size above 0 with its unit, such as 500M or 4G, not %q", name, f.c.String(name))
	}
	return size
}

func (f *flagReader) shard() *result.Shard {
	if !f.c.IsSet("shard") {
		return nil
	}
	left, right, _ := strings.Cut(f.c.String("shard"), "/")
	index, indexErr := strconv.ParseInt(left, 10, 31)
	count, countErr := strconv.ParseInt(right, 10, 31)
	if indexErr != nil || countErr != nil || index < 1 || index > count {
		f.fail("--shard must be I/N with I from 1 to N, such as 2/8, not %q", f.c.String("shard"))
	}
	return &result.Shard{Index: int(index), Count: int(count)}
}

func (f *flagReader) duration(name string) time.Duration {
	if !f.c.IsSet(name) {
		return 0
	}
	d, err := time.ParseDuration(f.c.String(name))
	if err != nil || d <= 0 {
		f.fail("--%s must be a time above 0 with its unit, such as 10s or 2m30s, not %q", name, f.c.String(name))
	}
	return d
}
