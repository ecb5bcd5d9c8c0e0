package yosys

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/headway-hw/headway/internal/front/verilog"
)

// Identity tells one Yosys from another without starting it, by the place, the size and the time of
// its file. The default program is "yosys".
func Identity(program string) (string, error) {
	path, err := locate(cmp.Or(program, "yosys"))
	if err != nil {
		return "", err
	}
	if path, err = filepath.EvalSymlinks(path); err != nil {
		return "", err
	}
	info, err := os.Stat(path)
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("%s %d %d", path, info.Size(), info.ModTime().UnixNano()), nil
}

// errNoSlang says that the Yosys lacks that front end.
var errNoSlang = errors.New("this Yosys has no slang")

const howToGetSlang = "Yosys 0.69 and later have it built in: install one with " +
	`"micromamba create -n yosys -c conda-forge yosys" or from https://github.com/YosysHQ/oss-cad-suite-build, and name it with --yosys`

// withoutSlang has the identity of each Yosys that is known to lack it.
var withoutSlang sync.Map

func (b *builder) knownToLackSlang() bool {
	identity, _ := Identity(b.program)
	_, found := withoutSlang.Load(identity)
	return found
}

// missesSlang reports whether what Yosys has printed says that it lacks slang, and remembers that.
func (b *builder) missesSlang(output string) bool {
	misses := strings.Contains(output, "No such command: read_slang")
	if identity, err := Identity(b.program); misses && err == nil {
		withoutSlang.Store(identity, true)
	}
	return misses
}

// hasSlang asks Yosys.
func (b *builder) hasSlang(ctx context.Context) bool {
	output, _ := b.start(ctx, "read_slang\n") // it fails either way
	return !b.missesSlang(output)
}

// needsSlang reports whether slang might read the unit, for which Yosys's own front end has this error.
func needsSlang(err error, unit *verilog.Unit) bool {
	says := func(phrases ...string) bool {
		return slices.ContainsFunc(phrases, func(phrase string) bool { return strings.Contains(err.Error(), phrase) })
	}
	modern := slices.ContainsFunc(unit.Tokens, func(t verilog.Token) bool {
		return slices.Contains([]string{"package", "interface", "typedef", "type", "'{", "::", "return", "break", "foreach", "inside", "always_comb"}, t.Text)
	})
	return says("syntax error", "not supported", "supported only", "is no package", "only slang") || modern && says("Yosys")
}
