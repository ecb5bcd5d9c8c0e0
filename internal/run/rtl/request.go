package rtl

import (
	"cmp"
	"encoding/json"
	"os"

	"github.com/headway-hw/headway/internal/front/filelist"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/front/yosys"
)

// Request joins v with what its sources come to. Where both speak, v counts. Without
// a program, that of the environment is taken.
func Request(v spec.Verilog, listed *filelist.Contents, program string) yosys.Request {
	v.Sources = nil
	v = spec.Verilog{
		Top: listed.Top, Params: listed.Params, Defines: listed.Defines, Undefines: listed.Undefines, BlackBoxes: listed.BlackBoxes,
		Includes: listed.Includes, Libraries: listed.Libraries, LibraryFiles: listed.LibraryFiles, Extensions: listed.Extensions,
	}.With(v)
	return yosys.Request{
		Files: listed.Files, Top: v.Top, Params: spec.LastValues(v.Params), Defines: v.Defines, Undefines: v.Undefines,
		Includes: v.Includes, Libraries: v.Libraries, LibraryFiles: v.LibraryFiles, Extensions: v.Extensions, BlackBoxes: v.BlackBoxes,
		Clocks: v.Clocks, Ratios: v.Ratios, LockStep: v.LockStep,
		Frontend: yosys.Frontend(cmp.Or(v.Frontend, string(yosys.Auto))), Program: cmp.Or(program, os.Getenv("YOSYS")),
	}
}

// Key is the same for requests that give the same model of the same files, with the same
// programs. It covers every field but the limits and the name of the program.
func Key(r yosys.Request) string {
	r.Program, r.Timeout, r.Memory = "", 0, 0
	text, err := json.Marshal(r)
	if err != nil {
		panic("a request is not plain data: " + err.Error())
	}
	// JSON has one spelling for all bytes that are not UTF-8.
	return digest(string(text), spelled(r.Files, r.Includes, r.Libraries, r.LibraryFiles, r.Params, r.Defines))
}
