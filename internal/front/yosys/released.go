package yosys

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/headway-hw/headway/designs"
	"github.com/headway-hw/headway/internal/front/verilog"
)

// releasedScript follows the choice of the top. An @ stands for the folder of Headway's
// files. Each command may move a latch, so none may change.
const releasedScript = `setattr -unset keep_hierarchy
setattr -mod -unset keep_hierarchy
proc -norom
flatten -wb
write_json @/flat.json
check
delete t:* t:$* %d t:$paramod* %u
script @/aiger.ys
scc -select
select -clear
scc -expect 0
techmap -max_iter 1 -map @/probes.sv t:$live t:$assert %u c:$* %d
expose w:*` + probeMark + `*
write_aiger -symbols @/model.aig
`

// BuildReleased returns the AIGER file that Yosys's own passes make of r, which has a Top. Certificates
// of formats 1 and 2 were made for that model, and may name its latches by position. It has
// the faults that [Build] avoids, so it serves for nothing else.
func BuildReleased(ctx context.Context, r Request) ([]byte, error) {
	b, err := newBuilder(&r)
	if err != nil {
		return nil, err
	}
	defer b.close()
	if err := b.mirrorWorkingFolder(); err != nil {
		return nil, fmt.Errorf("%s: making a folder for Yosys: %w", b.subject, err)
	}
	script, err := b.releasedReads(&r)
	if err != nil {
		return nil, fmt.Errorf("%s: making a folder for Yosys: %w", b.subject, err)
	}
	shared, err := designs.Files.ReadFile("yosys/aiger.ys")
	if err = errors.Join(err, b.write("aiger.ys", string(shared)), b.write("probes.sv", probes), b.writeWrapper(r.Top)); err != nil {
		return nil, err
	}
	if len(b.overrides) == 0 {
		script += "hierarchy -check -top \\" + r.Top + "\n"
	} else {
		script += "read_verilog -sv @/parameters.sv\nhierarchy -check -top " + wrapper + "\n" +
			"setattr -mod -set top 1 " + wrapper + "/top %M\ndelete " + wrapper + "\n"
	}
	if _, err := b.run(ctx, script+releasedScript); err != nil {
		return nil, err
	}
	probed, err := b.read("model.aig")
	if err != nil {
		return nil, err
	}
	var named bytes.Buffer
	if err := label(&named, probed); err != nil {
		return nil, fmt.Errorf("%s: %w", b.subject, err)
	}
	return named.Bytes(), nil
}

// releasedReads returns the command by which Yosys reads the user's own files.
func (b *builder) releasedReads(r *Request) (string, error) {
	command := "read_verilog -sv -formal -defer"
	for i, folder := range r.Includes {
		alias, err := b.linkFolder(fmt.Sprintf("include%d", i), folder)
		if err != nil {
			return "", err
		}
		command += " -I" + alias
	}
	command += " " + own + "/defines.sv"
	for i, file := range r.Files {
		alias, err := b.linkFile(fmt.Sprintf("source%d", i), file)
		if err != nil {
			return "", err
		}
		command += " " + alias
	}
	return command + "\n", b.write("defines.sv", directives(b.defines[len(predefined):], r.Undefines))
}

func directives(defines []verilog.Define, undefines []string) string {
	var text strings.Builder
	for _, d := range defines {
		fmt.Fprintf(&text, "`define %s %s\n", d.Name, d.Text)
	}
	for _, name := range undefines {
		fmt.Fprintf(&text, "`undef %s\n", name)
	}
	return text.String()
}

var inertName = pattern(`^\w[\w.-]*$`)

// linkFile returns an inert path to file, from which its neighbours can be reached.
func (s *stage) linkFile(name, file string) (alias string, err error) {
	folder, base := filepath.Split(file)
	if inertName().MatchString(base) {
		alias, err = s.linkFolder(name, folder)
		return alias + "/" + base, err
	}
	target, err := physical(file)
	if err != nil {
		return "", err
	}
	copied := deepest(s.path(name + "-mirror"))
	if err := mirror(folder, copied); err != nil {
		return "", err
	}
	alias = own + "/" + name + "/"
	s.aliases = append(s.aliases, alias+own, file, alias, folder)
	if err := os.Symlink(copied, s.path(name)); err != nil {
		return "", err
	}
	return alias + own, os.Symlink(target, filepath.Join(copied, own))
}
