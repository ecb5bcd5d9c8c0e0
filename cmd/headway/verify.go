package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/internal/front/option"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/source"
	"github.com/headway-hw/headway/internal/output/atomicfile"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/run/solvers"
	"github.com/headway-hw/headway/sat"
)

func verifyCommand() *cli.Command {
	var a verifyArgs
	return &cli.Command{
		Name:      "verify",
		Usage:     "check a certificate against a design, without search",
		UsageText: "headway verify [flags] DESIGN CERTIFICATE",
		Description: "Read the claim and the assumptions that are printed: they are all that was proved.\n" +
			"Exit status: 0 accepted, 1 an obligation fails, 2 bad usage or input, 3 out of time or, with --strict, a caveat.",
		Flags:  flagsOf(a.table()),
		Action: a.verify,
	}
}

type verifyArgs struct {
	designArgs
	dimacs, circuit, solver string
	json, strict            bool
	accept                  []caveat.Kind
}

func (a *verifyArgs) table() option.Table {
	t := append(a.designArgs.table(), option.Table{
		{Name: "dimacs", Value: option.Name(&a.dimacs), Usage: "write each obligation to `DIR` as a CNF that must be unsatisfiable"},
		{Name: "witness-circuit", Value: option.Name(&a.circuit), Usage: "write an accepted proof to `FILE` (.aig or .aag) for Certifaiger"},
		strictRow(&a.strict), spec.AcceptRow(&a.accept), solverRow(&a.solver), jsonRow(&a.json),
	}...)
	*t.Find("map") = mapRow(&a.mapPath)
	timeout := t.Find("timeout") // It bounds the check too.
	timeout.Category, timeout.Usage, timeout.Default = "", "give up after `TIME`", "none"
	return t
}

// ruling is what the checker makes of a certificate. A rejection refutes nothing.
type ruling string

const (
	accepted  ruling = "accepted"
	rejected  ruling = "rejected"
	undecided ruling = "undecided"
)

// verification is the JSON of verify. It leaves out the name in the certificate,
// which could say anything.
type verification struct {
	Format      int      `json:"format"`
	Design      string   `json:"design"`
	Certificate string   `json:"certificate"`
	Verdict     ruling   `json:"verdict"`
	Claim       string   `json:"claim"`
	Assumptions []string `json:"assumptions"`
	Obligation  string   `json:"obligation,omitempty"`
	Reason      string   `json:"reason,omitempty"`
	Vacuous     string   `json:"vacuous,omitempty"`
	DIMACS      []string `json:"dimacs,omitempty"`
	Circuit     string   `json:"witness_circuit,omitempty"`
	Seconds     float64  `json:"seconds"`
	// StaleBound says that a bound which was no part of the claim fails on this design, and was left out.
	StaleBound bool `json:"stale_bound,omitempty"`

	Bound   *result.Bound   `json:"bound,omitempty"`
	Vacuity result.Vacuity  `json:"vacuity,omitempty"`
	Caveats []caveat.Caveat `json:"caveats,omitempty"`
	Faults  []string        `json:"faults,omitempty"`
}

func (a *verifyArgs) verify(c *cli.Context) error {
	faults := readFlags(c, a.table())
	paths, rest := splitDesign(c)
	v := verification{Format: result.Format, Design: c.Args().Get(0)}
	if len(rest) > 0 {
		v.Certificate = rest[0]
	}
	switch {
	case len(rest) != 1:
		faults.add("verify takes two paths, DESIGN and CERTIFICATE, not %d", c.NArg())
	case v.Design == "" || v.Certificate == "":
		faults.add("a path is empty")
	case v.Certificate == source.Stdin && (v.Design == source.Stdin || a.mapPath == source.Stdin):
		faults.add("only one file can come from standard input")
	}
	if err := faults.refuse(c); err != nil {
		return err
	}
	solver, err := solvers.ByName(a.solver)
	if err != nil {
		return err
	}
	d, built, err := a.load(c, paths, false)
	if err != nil {
		return err
	}
	v.Design = d.Path
	certificate, err := cert.Read(v.Certificate)
	if err != nil {
		return err
	}
	ctx := c.Context
	if timeout := a.timeout; timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, timeout, fmt.Errorf("timed out after %v", timeout))
		defer cancel()
	}
	var proof *cert.Proof
	var checked cert.Checked
	// What holds whatever the large arrays give needs none of their words, unless it is to be exported.
	if d.IsOutline() && a.dimacs == "" && a.circuit == "" && prove.SuitsOutline(ctx, d, certificate.Claimed()) {
		proof, checked, err = v.check(ctx, d, certificate, solver)
	}
	if v.Verdict != accepted && v.Verdict != undecided {
		if d, err = d.Whole(); err != nil {
			return err
		}
		proof, checked, err = v.check(ctx, d, certificate, solver)
	}
	if bare := certificate.WithoutUnasked(); bare != nil && v.Verdict != accepted && v.Verdict != undecided {
		proof, checked, err = v.check(ctx, d, bare, solver)
		v.StaleBound = v.Verdict == accepted
	}
	if v.Verdict != accepted && v.Verdict != undecided && certificate.Claimed().Released {
		if old := built.releasedModel(ctx); old != nil {
			again := v
			if p, c, oldErr := again.check(ctx, old, certificate, solver); oldErr == nil && again.Verdict == accepted {
				v, proof, checked, err = again, p, c, nil
			}
		}
	}
	if err != nil {
		return err
	}
	if v.Verdict == accepted {
		v.examine(ctx, proof.Goal.Design, checked, solver, a.accept)
	}
	if a.dimacs != "" {
		if v.DIMACS, err = writeDIMACS(a.dimacs, proof); err != nil {
			return err
		}
	}

	var text bytes.Buffer
	v.describe(&text)
	if a.circuit != "" && v.Verdict == accepted {
		notes := io.Writer(&text)
		if a.json {
			notes = c.App.ErrWriter
		}
		if err := writeWitnessCircuit(a.circuit, proof, notes); err != nil {
			return err
		}
		v.Circuit = a.circuit
	}
	if a.json {
		err = writeJSON(c.App.Writer, &v)
	} else {
		_, err = text.WriteTo(c.App.Writer)
	}
	if exit := v.status(a.strict); err == nil && exit != statusOK {
		return exit
	}
	return err
}

// check binds c to d and rules on it. An error says that c does not fit.
func (v *verification) check(ctx context.Context, d *design.Design, c *cert.Certificate, solver sat.Factory) (*cert.Proof, cert.Checked, error) {
	proof, err := cert.Bind(d, c)
	if err != nil {
		return nil, cert.Checked{}, fmt.Errorf("%s: the certificate is malformed or does not fit the design: %w", source.Name(v.Certificate), err)
	}
	if v.Claim, v.Assumptions = naming.Of(d).Describe(c.Claimed()); v.Assumptions == nil {
		v.Assumptions = []string{}
	}
	start := time.Now()
	checked, err := cert.Check(ctx, d, c, solver)
	v.Seconds = time.Since(start).Round(time.Microsecond).Seconds()
	v.Verdict, v.Obligation, v.Reason = accepted, "", ""
	if failure, ok := errors.AsType[*cert.Failure](err); ok {
		v.Verdict, v.Obligation, v.Reason = rejected, failure.Obligation, failure.Error()
		if v.lacksOnlyBound() {
			v.Reason += `; the claim itself is proved, and the certificate is accepted without its "bound"`
		}
	} else if err != nil {
		v.Verdict, v.Reason = undecided, strings.ReplaceAll(err.Error(), "\n", ": ")
	}
	return proof, checked, nil
}

// lacksOnlyBound reports whether the obligation that fails is one of the bound, which is checked last.
func (v *verification) lacksOnlyBound() bool { return strings.HasPrefix(v.Obligation, "bound-") }

// examine adds the caveats of an accepted certificate, and marks those of these kinds.
func (v *verification) examine(ctx context.Context, d *design.Design, checked cert.Checked, solver sat.Factory, kinds []caveat.Kind) {
	r := prove.Examine(ctx, d, checked, solver)
	v.Caveats, v.Vacuity, v.Vacuous, v.Faults = slices.Concat(v.Caveats, d.Source.Caveats, r.Caveats), r.Vacuity, r.Vacuous, r.Faults
	v.Bound = r.Bound
	if len(checked.Certificate().Ranking) == 0 {
		v.Vacuous = "no first step satisfies the assumptions"
	}
	for i, c := range v.Caveats {
		v.Caveats[i].Accepted = slices.Contains(kinds, c.Kind)
	}
}

func (v *verification) status(strict bool) status {
	switch {
	case v.Verdict == rejected:
		return statusRefuted
	case v.Verdict != accepted, strict && len(caveat.Open(v.Caveats)) > 0:
		return statusUndecided
	}
	return statusOK
}

// describe cuts nothing short, and quotes what could move the cursor or pose as
// another line: a certificate must not be able to hide an assumption.
func (v *verification) describe(w io.Writer) {
	field := func(label, value string) {
		if strings.ContainsFunc(value, func(r rune) bool { return !strconv.IsPrint(r) }) {
			value = strconv.Quote(value)
		}
		if value != "" {
			fmt.Fprintf(w, "  %-12s%s\n", label, value)
		}
	}
	fmt.Fprintf(w, "%s: %s\n", source.Name(v.Certificate), v.Verdict)
	field("Design:", source.Name(v.Design))
	switch {
	case v.Verdict == accepted:
		field("Proved:", v.Claim)
	case v.lacksOnlyBound():
		field("Not proved:", "the bound on the claim that "+v.Claim)
	default:
		field("Not proved:", v.Claim)
	}
	for _, assumption := range v.Assumptions {
		field("Assuming:", assumption)
	}
	if len(v.Assumptions) == 0 {
		field("Assuming:", "nothing")
	}
	if v.Bound != nil {
		field("Bound:", v.Bound.Text)
	} else if v.StaleBound {
		field("Bound:", "none: the certificate's is not shown for this design, and was no part of the claim")
	}
	field("Vacuous:", v.Vacuous)
	for _, c := range v.Caveats {
		if c.Accepted {
			field("Accepted:", c.String())
		} else {
			field("Caveat:", c.String())
		}
	}
	for _, fault := range v.Faults {
		field("Bug:", fault)
	}
	field("Reason:", v.Reason)
	for _, path := range v.DIMACS {
		field("Wrote:", path)
	}
}

// writeDIMACS leaves no obligation of an earlier certificate in folder.
func writeDIMACS(folder string, proof *cert.Proof) (paths []string, err error) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, fmt.Errorf("--dimacs: %w", err)
	}
	pathOf := func(name string) string { return filepath.Join(folder, name+".cnf") }
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		if name, ok := strings.CutSuffix(entry.Name(), ".cnf"); ok && cert.IsObligationName(name) {
			err = errors.Join(err, os.Remove(pathOf(name)))
		}
	}
	if err != nil {
		return nil, fmt.Errorf("--dimacs: %w", err)
	}
	for _, o := range proof.Obligations() {
		if err := atomicfile.Write(pathOf(o.Name), o.WriteDIMACS); err != nil {
			// Some of the obligations would pass for all of them.
			for _, path := range paths {
				err = errors.Join(err, os.Remove(path))
			}
			return nil, err
		}
		paths = append(paths, pathOf(o.Name))
	}
	return paths, nil
}
