package yosys

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/headway-hw/headway/internal/front/yosys/rewrite"
)

// elaboration applies the parameters and unrolls the loops, and does no more. It shows each parameter as a wire.
const elaboration = `read_verilog -sv -formal -nopp -noblackbox -pwires -defer @/` + unitFile + `
read_verilog -sv -noblackbox @/parameters.sv
hierarchy -check -top ` + wrapper + `
write_rtlil @/design.il
`

// elaborate uses Yosys's own front end, which is told that parts of the source lie beside the user's files.
func (b *builder) elaborate(ctx context.Context, top *rewrite.Module) (e elaborated, err error) {
	text := b.source.Text(func(file string) string {
		folder, _ := filepath.Split(pathOf(file))
		if _, linked := b.folders[folder]; !linked {
			alias, linkErr := b.linkFolder(fmt.Sprintf("folder%d", len(b.folders)), folder)
			b.folders[folder], err = alias, errors.Join(err, linkErr)
		}
		return b.folders[folder] + "/" + unitFile
	})
	if err = errors.Join(err, b.write(unitFile, text)); err != nil {
		return e, fmt.Errorf("%s: making a folder for Yosys: %w", b.subject, err)
	}
	if err = b.writeWrapper(top.Name); err != nil {
		return e, err
	}
	e.warnings, err = b.run(ctx, elaboration)
	if err != nil && (strings.Contains(err.Error(), "with non-constant value") || strings.Contains(err.Error(), "pwire")) { // not every parameter can be a wire
		e.warnings, err = b.run(ctx, strings.Replace(elaboration, " -pwires", "", 1))
	}
	if err != nil {
		return e, err
	}
	e.modules, err = b.netlist(ctx)
	if outer := e.modules[`\`+wrapper]; outer != nil && len(outer.Cells) == 1 {
		e.top = e.modules[outer.Cells[0].Type]
	}
	return e, err
}
