package runner

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/atomicfile"
	"github.com/headway-hw/headway/internal/output/wave"
	"github.com/headway-hw/headway/internal/prove"
)

const certificateExtension, waveExtension = ".cert.json", ".vcd"

// extensions has those of both formats of witness, for a design may change its own.
var extensions = []string{certificateExtension, waveExtension, ".wit", ".aiw"}

// evidence is the place of one property's files. With no Root, there are none.
type evidence struct {
	Root string
	Stem string // relative to Root, with slashes
}

// folders returns the folder of each job's evidence.
func (p *Plan) folders() []string {
	names := make([]string, len(p.Jobs))
	for i, job := range p.Jobs {
		if o := job.Origin; o != nil && o.Spec != "" {
			names[i] = folderOfPoint(o.Spec, o.Label)
		} else {
			names[i] = folderOf(job.name())
		}
	}
	return distinct(names)
}

// places returns the place of each of a job's properties.
func (r *run) places(job int, properties []spec.Property) []evidence {
	stems := make([]string, len(properties))
	for i, p := range properties {
		stems[i] = stemOf(p.Title())
	}
	places := make([]evidence, len(properties))
	for i, stem := range distinct(stems) {
		places[i] = evidence{r.Out, path.Join(r.folders[job], stem)}
	}
	return places
}

var builtinStem = regexp.MustCompile(`^[jb]\d+$`)

// clearUnread removes the evidence for all that was asked of a design that can no
// longer be read. Other files in its folder may be the user's, and stay.
func (r *run) clearUnread(job int) (err error) {
	if r.Out == "" {
		return nil
	}
	var properties []spec.Property
	own := false
	for _, task := range r.plan.Jobs[job].Tasks {
		properties, own = append(properties, task.Property), own || task.Title() == ""
	}
	if own {
		entries, _ := os.ReadDir(filepath.Join(r.Out, r.folders[job])) // no folder, no evidence
		for _, entry := range entries {
			if stem, _, _ := strings.Cut(entry.Name(), "."); builtinStem.MatchString(stem) {
				err = errors.Join(err, evidence{r.Out, path.Join(r.folders[job], stem)}.clear())
			}
		}
	}
	for _, e := range r.places(job, properties) {
		err = errors.Join(err, e.clear())
	}
	return err
}

func (e evidence) path(extension string) string {
	return filepath.Join(e.Root, filepath.FromSlash(e.Stem)+extension)
}

// clear removes the files of an earlier verdict, but for those with a spared extension.
func (e evidence) clear(spared ...string) error {
	if e.Root == "" {
		return nil
	}
	for state := 0; ; state++ {
		found := false
		for _, extension := range extensions {
			if slices.Contains(spared, extension) {
				continue
			}
			err := os.Remove(e.path(stateInfix(state) + extension))
			if err != nil && !errors.Is(err, fs.ErrNotExist) {
				return fmt.Errorf("cannot write evidence: %w", err)
			}
			found = found || err == nil
		}
		if state > 0 && !found {
			return nil
		}
	}
}

// stateInfix sets apart the files of a cycle's states, which count from 1.
func stateInfix(state int) string {
	if state == 0 {
		return ""
	}
	return fmt.Sprintf(".state%d", state)
}

// write replaces the files by those of o, and names them in its result, or else leaves none.
func (e evidence) write(d *design.Design, o *prove.Outcome) (err error) {
	if o.Certificate != nil {
		// It is replaced in one step: a run that resumes may need it as its baseline.
		err = e.clear(certificateExtension)
	} else {
		err = e.clear()
	}
	if err != nil {
		return err
	}
	file := func(extension string, write func(io.Writer) error) string {
		if e.Root == "" || err != nil {
			return ""
		}
		err = atomicfile.Write(e.path(extension), write)
		return e.Stem + extension
	}
	if o.Certificate != nil {
		o.Result.Certificate = file(certificateExtension, func(w io.Writer) error { return cert.Write(w, o.Certificate) })
	}
	if o.Hang != nil {
		o.Result.Witness = file(d.WitnessExtension(), o.Hang.WriteWitness)
		o.Result.VCD = file(waveExtension, func(w io.Writer) error { return wave.WriteVCD(w, o.Hang) })
	}
	for i, h := range o.Cycle {
		state, infix := &o.Result.States[i], stateInfix(i+1)
		state.Witness = file(infix+d.WitnessExtension(), h.WriteWitness)
		state.VCD = file(infix+waveExtension, func(w io.Writer) error { return wave.WriteVCD(w, h) })
		o.Result.Witness, o.Result.VCD = o.Result.States[0].Witness, o.Result.States[0].VCD
	}
	if err != nil {
		return errors.Join(err, e.clear())
	}
	return nil
}
