package yosys

import (
	"context"
	"os"
	"path/filepath"
	"slices"

	"github.com/headway-hw/headway/internal/front/verilog"
)

// preprocess reads the request's files, and then those that its libraries have for them.
func (b *builder) preprocess(ctx context.Context, r *Request) (*verilog.Unit, error) {
	r.begin("preprocessing")
	o := verilog.Options{Files: r.Files, Includes: r.Includes, Defines: b.defines, Undefines: r.Undefines, Sought: r.seek}
	if len(r.Libraries) > 0 {
		o.More = (&library{Request: r, settled: map[string]bool{}}).supply
	}
	return verilog.Preprocess(ctx, o)
}

// library finds the files of what is used and not defined.
type library struct {
	*Request
	// settled has the names that are defined, or have been sought.
	settled map[string]bool
}

// supply returns the files that t needs.
func (l *library) supply(t []verilog.Token) (files []string) {
	text := func(i int) string {
		if i < 0 || i >= len(t) {
			return ""
		}
		return t[i].Text
	}
	isName := func(i int) bool { return i < len(t) && t[i].Kind == verilog.Name && !verilog.IsKeyword(t[i].Text) }
	wanted := []string{l.Top}
	for i := range t {
		switch {
		case slices.Contains([]string{"module", "macromodule", "interface", "package"}, text(i)):
			if isName(i + 1) {
				// In a list of ports, "interface" is a type.
				l.settled[text(i+1)] = l.settled[text(i+1)] || text(i-1) != "(" && text(i-1) != ","
			} else if isName(i+2) && (text(i+1) == "automatic" || text(i+1) == "static") {
				l.settled[text(i+2)] = true
			}
		case !isName(i) || text(i-1) == "." || text(i-1) == "::":
		case text(i+1) == "::" || text(i+1) == "#" || isName(i+1) && text(i-1) != ":" ||
			isName(i+1) && text(i+2) == "(" || text(i+1) == "." && isName(i+2) && isName(i+3):
			wanted = append(wanted, text(i))
		}
	}
	for _, name := range wanted {
		if !l.settled[name] && identifier().MatchString(name) {
			l.settled[name], files = true, append(files, l.find(name)...)
		}
	}
	return files
}

// find returns the first file for name, if there is one.
func (l *library) find(name string) []string {
	extensions := l.Extensions
	if len(extensions) == 0 {
		extensions = []string{".sv", ".v"}
	}
	for _, folder := range l.Libraries {
		if !os.IsPathSeparator(folder[len(folder)-1]) {
			folder += string(filepath.Separator)
		}
		for _, extension := range extensions {
			path := folder + name + extension
			l.seek(path)
			if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
				return []string{path}
			}
		}
	}
	return nil
}
