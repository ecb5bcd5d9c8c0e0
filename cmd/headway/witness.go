package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/headway-hw/headway/aiger"
	"github.com/headway-hw/headway/internal/front/option"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/output/atomicfile"
	"github.com/headway-hw/headway/internal/output/witness"
	"github.com/headway-hw/headway/netlist"
)

// writeWitnessCircuit writes the witness circuit of proof to path, and its model
// beside it unless the design's file serves. It says on out how to check them.
func writeWitnessCircuit(path string, proof *cert.Proof, out io.Writer) error {
	if proof.Goal.Relation != nil {
		return errors.New("--witness-circuit: the format cannot state that a relation is well-founded; use --dimacs")
	}
	ext, format := filepath.Ext(path), aiger.ASCII
	if strings.EqualFold(ext, ".aig") {
		format = aiger.Binary
	} else if !strings.EqualFold(ext, ".aag") {
		return fmt.Errorf("%s: the name of a witness circuit must end in .aig or .aag", path)
	}
	type file struct {
		kind, path string
		circuit    *netlist.Netlist
	}
	designPath := proof.Goal.Design.Path
	model, files := designPath, []file{{"witness circuit", path, witness.Circuit(proof)}}
	if proof.Goal.Design.InMemory || !witness.FileIsModel(proof.Goal) {
		model = strings.TrimSuffix(path, ext) + ".model" + ext
		// The model goes first, so that a failure leaves no witness without one.
		files = []file{{"model", model, witness.Model(proof.Goal)}, files[0]}
	}
	for _, f := range files {
		if isSameFile(f.path, designPath) {
			return fmt.Errorf("%s: the %s would replace the design; choose another name", f.path, f.kind)
		}
	}
	var report strings.Builder
	for _, f := range files {
		if err := atomicfile.Write(f.path, func(w io.Writer) error { return aiger.Write(w, f.circuit, format) }); err != nil {
			return err
		}
		fmt.Fprintf(&report, "wrote the %s %s\n", f.kind, printable(f.path))
	}
	_, err := fmt.Fprintf(out, "%sto check it: certifaiger %s %s check.aig (every output of check.aig must be unsatisfiable)\n",
		&report, asShellWord(model), asShellWord(path))
	return err
}

func isSameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// asShellWord quotes s for a message, in which it must not begin another line.
func asShellWord(s string) string { return strings.ReplaceAll(option.Shell(s), "\n", `\n`) }
