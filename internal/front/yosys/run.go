package yosys

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/internal/front/yosys/lower"
	"github.com/headway-hw/headway/internal/front/yosys/rewrite"
	"github.com/headway-hw/headway/internal/kernel/caveat"
)

// builder runs Yosys for one request.
type builder struct {
	*stage
	root    string // of the stage
	program string
	subject string // the file to blame when no other is known
	limits  limits

	defines   []verilog.Define
	overrides []override
	clocking  lower.Options
	// source is what Yosys is given, unless that is the user's own files.
	source *rewrite.Source
	// folders has the link to each folder with a source file.
	folders map[string]string
	// remarks and caveats say how the design came to be read.
	remarks []string
	caveats []caveat.Caveat
	// turns is how far slang unrolls a loop.
	turns int
	// mirrors has, for slang, the mirror of each folder with a source that reads a memory's file.
	mirrors map[string]string
}

func newBuilder(r *Request) (b *builder, err error) {
	defines, macroErr := r.macros()
	overrides, paramErr := r.overrides()
	clocking, clockErr := r.clocking()
	if err := errors.Join(r.check(), macroErr, paramErr, clockErr); err != nil {
		return nil, err
	}
	b = &builder{subject: r.Files[0], limits: r.limits(), defines: defines, overrides: overrides, clocking: clocking, folders: map[string]string{}, mirrors: map[string]string{}}
	if b.program, err = locate(cmp.Or(r.Program, "yosys")); err != nil {
		return nil, fmt.Errorf("%s: %w", b.subject, err)
	}
	if b.root, err = os.MkdirTemp("", "headway-yosys-"); err == nil {
		if b.stage, err = newStage(b.root); err == nil {
			return b, nil
		}
		b.close()
	}
	return nil, fmt.Errorf("%s: making a folder for Yosys: %w", b.subject, err)
}

func (b *builder) close() { _ = os.RemoveAll(b.root) } // it is the system's to clean up otherwise

func locate(program string) (string, error) {
	path, err := exec.LookPath(program)
	if err != nil {
		return "", fmt.Errorf("reading Verilog needs Yosys, but %q cannot be run: %w\n"+
			`Install it with "apt install yosys" or "brew install yosys", or from https://github.com/YosysHQ/oss-cad-suite-build;`+"\n"+
			"if it is not on PATH, name it with --yosys or the variable YOSYS", program, errors.Unwrap(err))
	}
	return filepath.Abs(path)
}

// wrapper instantiates the top to set its parameters, because Yosys's -chparam
// makes every number unsigned and takes no strings.
const wrapper = "headway$parameters"

func (b *builder) writeWrapper(top string) error {
	b.aliases = append(b.aliases, own+"/parameters.sv", "--param")
	var list []string
	for _, o := range b.overrides {
		if constantName().MatchString(o.value) && !strings.Contains(o.value, "::") {
			return fmt.Errorf("--param %s: the value %s is a name, and only slang can look that up; a string has double quotes", o.name, o.value)
		}
		list = append(list, "."+o.name+"("+o.value+")")
	}
	return b.write("parameters.sv", fmt.Sprintf("module %s; \\%s #(%s) top(); endmodule\n", wrapper, top, strings.Join(list, ", ")))
}

// start runs a script, in which @ stands for the folder of Headway's files, and returns what Yosys prints.
func (b *builder) start(ctx context.Context, script string) (output string, err error) {
	if err := b.write("run.ys", strings.ReplaceAll(script, "@", own)); err != nil {
		return "", err
	}
	command := exec.Command(b.program, "-q", "-s", own+"/run.ys")
	command.Dir = b.dir
	return runLimited(ctx, command, b.limits)
}

// run starts a script, and returns Yosys's warnings.
func (b *builder) run(ctx context.Context, script string) ([]string, error) {
	output, err := b.start(ctx, script)
	switch {
	case errors.Is(err, errStopped):
		return nil, fmt.Errorf("%s: %w", b.subject, err)
	case err != nil:
		return nil, b.failure(output, err)
	}
	return b.warnings(output), b.misread(output)
}

func (b *builder) read(name string) ([]byte, error) {
	data, err := os.ReadFile(b.path(name))
	if err != nil {
		return nil, fmt.Errorf("%s: %s ended without writing its result; is it Yosys?", b.subject, b.program)
	}
	return data, nil
}
