package yosys

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/headway-hw/headway/designs"
)

// Model is what Yosys made of a request.
type Model struct {
	// Top is the top module's name, which is a plain identifier.
	Top string
	// AIGER is a binary file with symbols.
	AIGER []byte
	// Warnings say where the model may differ from the hardware.
	Warnings []string
}

// wrapper instantiates the top to set its parameters, because Yosys's -chparam
// makes every number unsigned and takes no strings.
const wrapper = "headway$parameters"

// lowering follows the choice of the top. An @ stands for the folder of Headway's
// files. Deleting a black box leaves its outputs undriven, and so free.
const lowering = `setattr -unset keep_hierarchy
setattr -mod -unset keep_hierarchy
proc -norom
flatten -wb
write_json @/flat.json
check
delete t:* t:$* %d t:$paramod* %u
script @/aiger.ys
scc -select
tee -q -o @/loops.txt select -list
select -clear
scc -expect 0
techmap -max_iter 1 -map @/probes.sv t:$live t:$assert %u c:$* %d
expose w:*` + probeMark + `*
write_aiger -symbols @/model.aig
`

// Build runs Yosys on r, until ctx ends. It writes only to a temporary folder, which
// it removes. Errors name the user's files, and lines where Yosys gives them.
func Build(ctx context.Context, r Request) (*Model, error) {
	macros, macroErr := r.macros()
	overrides, paramErr := r.overrides()
	if err := errors.Join(r.check(), macroErr, paramErr); err != nil {
		return nil, err
	}
	program, err := locate(cmp.Or(r.Program, "yosys"))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.Files[0], err)
	}
	root, err := os.MkdirTemp("", "headway-yosys-")
	if err != nil {
		return nil, fmt.Errorf("%s: making a folder for Yosys: %w", r.Files[0], err)
	}
	defer os.RemoveAll(root)
	if root, err = physical(root); err != nil {
		return nil, err
	}
	s, err := newStage(root, &r, macros)
	if err != nil {
		return nil, fmt.Errorf("%s: making a folder for Yosys: %w", r.Files[0], err)
	}
	b := builder{stage: s, program: program, subject: r.Files[0], limits: r.limits()}
	if r.Top == "" {
		if r.Top, err = b.onlyTop(ctx); err != nil {
			return nil, err
		}
	}
	return b.model(ctx, r.Top, overrides)
}

func locate(program string) (string, error) {
	path, err := exec.LookPath(program)
	if err != nil {
		return "", fmt.Errorf("reading Verilog needs Yosys, but %q cannot be run: %w\n"+
			`Install it with "apt install yosys" or "brew install yosys", or from https://github.com/YosysHQ/oss-cad-suite-build;`+"\n"+
			"if it is not on PATH, name it with --yosys or the variable YOSYS", program, errors.Unwrap(err))
	}
	return filepath.Abs(path)
}

type builder struct {
	*stage
	program string
	subject string // the file to blame when Yosys names none
	limits  limits
}

// run runs a script, and returns Yosys's warnings.
func (b *builder) run(ctx context.Context, script string) ([]string, error) {
	if err := b.write("run.ys", strings.ReplaceAll(script, "@", own)); err != nil {
		return nil, err
	}
	command := exec.Command(b.program, "-q", "-s", own+"/run.ys")
	command.Dir = b.dir
	output, err := runLimited(ctx, command, b.limits)
	switch {
	case errors.Is(err, errStopped):
		return nil, fmt.Errorf("%s: %w", b.subject, err)
	case err != nil:
		return nil, b.failure(output, err)
	}
	return b.warnings(output), nil
}

// onlyTop returns the one module that has a body and that no other instantiates.
func (b *builder) onlyTop(ctx context.Context) (string, error) {
	if _, err := b.run(ctx, fmt.Sprintf(b.reads, "")+"write_rtlil @/modules.il\n"); err != nil {
		return "", err
	}
	text, err := b.read("modules.il")
	if err != nil {
		return "", err
	}
	var tops []string
	used, blackBox := map[string]bool{}, false
	for line := range strings.Lines(string(text)) {
		switch words := strings.Fields(line); {
		case len(words) < 2:
		case strings.HasPrefix(line, `attribute \blackbox `):
			blackBox = true
		case words[0] == "cell":
			used[strings.TrimPrefix(words[1], `\`)] = true
		case words[0] == "module":
			if !blackBox {
				tops = append(tops, strings.TrimPrefix(words[1], `\`))
			}
			blackBox = false
		}
	}
	tops = slices.DeleteFunc(tops, func(name string) bool { return used[name] })
	slices.Sort(tops)
	switch {
	case len(tops) == 0:
		return "", fmt.Errorf("%s: there is no module that could be the top", b.subject)
	case len(tops) > 1:
		return "", fmt.Errorf("%s: choose the top module with --top: it could be %s", b.subject, some(tops))
	case !identifier.MatchString(tops[0]):
		return "", fmt.Errorf("%s: the top module's name, %q, is not a plain Verilog name", b.subject, tops[0])
	}
	return tops[0], nil
}

func (b *builder) model(ctx context.Context, top, overrides string) (*Model, error) {
	shared, err := designs.Files.ReadFile("yosys/aiger.ys")
	if err != nil {
		return nil, err
	}
	instance := fmt.Sprintf("module %s; \\%s #(%s) top(); endmodule\n", wrapper, top, overrides)
	if err := errors.Join(b.write("aiger.ys", string(shared)), b.write("probes.sv", probes), b.write("parameters.sv", instance)); err != nil {
		return nil, err
	}
	script := fmt.Sprintf(b.reads, "-defer")
	if overrides == "" {
		script += "hierarchy -check -top \\" + top + "\n"
	} else {
		script += "read_verilog -sv @/parameters.sv\nhierarchy -check -top " + wrapper + "\n" +
			"setattr -mod -set top 1 " + wrapper + "/top %M\ndelete " + wrapper + "\n"
	}
	warnings, err := b.run(ctx, script+lowering)
	if err != nil {
		return nil, err
	}
	flat, err := b.read("flat.json")
	if err != nil {
		return nil, err
	}
	found, err := inspect(flat)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", b.subject, err)
	}
	for i := range found {
		found[i] = b.restore(found[i])
	}
	probed, err := b.read("model.aig")
	if err != nil {
		return nil, err
	}
	var named bytes.Buffer
	if err := label(&named, probed); err != nil {
		return nil, fmt.Errorf("%s: %w", b.subject, err)
	}
	return &Model{Top: top, AIGER: named.Bytes(), Warnings: append(found, warnings...)}, nil
}

func (b *builder) read(name string) ([]byte, error) {
	data, err := os.ReadFile(b.path(name))
	if err != nil {
		return nil, fmt.Errorf("%s: %s ended without writing its result; is it Yosys?", b.subject, b.program)
	}
	return data, nil
}
