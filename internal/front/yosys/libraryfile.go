package yosys

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/internal/front/filelist"
	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/internal/kernel/source"
)

// readUnit preprocesses the request's files and its library files, and leaves out
// each module of the latter that nothing needs or that is defined before.
func (b *builder) readUnit(ctx context.Context, r *Request) (*verilog.Unit, error) {
	whole, known, isLibrary := *r, map[string]bool{}, map[string]bool{}
	for i, path := range slices.Concat(r.Files, r.LibraryFiles) {
		id := filelist.Identity(path)
		if i >= len(r.Files) && !known[id] {
			whole.Files, isLibrary[source.Name(path)] = append(slices.Clip(whole.Files), path), true
		}
		known[id] = true
	}
	unit, err := b.preprocess(ctx, &whole)
	if err != nil || len(isLibrary) == 0 {
		return unit, err
	}
	parts := partsOf(unit.Tokens, isLibrary)
	keepNeeded(parts, append([]string{r.Top}, r.BlackBoxes...))
	unit.Tokens = nil
	for _, p := range parts {
		if p.kept {
			unit.Tokens = append(unit.Tokens, p.tokens...)
			continue
		}
		first, last := p.tokens[0], p.tokens[len(p.tokens)-1]
		unit.Hidden = slices.DeleteFunc(unit.Hidden, func(hidden []verilog.Token) bool {
			return len(hidden) > 0 && hidden[0].File == first.File && first.Line < hidden[0].Line && hidden[0].Line < last.Line
		})
		for _, t := range p.tokens {
			if t.Kind == verilog.Directive { // it lasts beyond the module
				unit.Tokens = append(unit.Tokens, t)
			}
		}
	}
	return unit, nil
}

// part is a module or a primitive with its attributes, or else what lies between two.
type part struct {
	tokens []verilog.Token
	name   string
	kept   bool
}

// partsOf splits t. All is kept but the modules of libraries.
func partsOf(t []verilog.Token, isLibrary map[string]bool) (parts []part) {
	done, start, name, depth := 0, 0, "", 0
	for i := 0; i < len(t); i++ {
		switch t[i].Text {
		case "module", "macromodule", "primitive":
			if i > 0 && t[i-1].Text == "extern" {
				continue
			}
			if depth++; depth == 1 {
				start, name = done+attributesAt(t[done:i]), ""
				if k := slices.IndexFunc(t[i:], func(t verilog.Token) bool { return !verilog.IsKeyword(t.Text) }); k >= 0 {
					name = t[i+k].Text
				}
			}
		case "endmodule", "endprimitive":
			if depth--; depth == 0 {
				if i+2 < len(t) && t[i+1].Text == ":" {
					i += 2
				}
				parts = append(parts, part{t[done:start], "", true}, part{t[start : i+1], name, !isLibrary[t[start].File]})
				done = i + 1
			}
		}
	}
	return append(parts, part{t[done:], "", true})
}

// attributesAt returns where the attributes begin with which t ends.
func attributesAt(t []verilog.Token) int {
	start := len(t)
	for i := start - 1; i >= 0 && t[start-1].Text == "*)"; i-- {
		if t[i].Text == "(*" {
			start = i
		}
	}
	return start
}

// keepNeeded keeps the first module of each name that is wanted, or that a kept part mentions.
func keepNeeded(parts []part, wanted []string) {
	offered := map[string]*part{}
	mention := func(p *part) {
		for i, t := range p.tokens {
			if t.Kind == verilog.Name && (i == 0 || p.tokens[i-1].Text != ".") {
				wanted = append(wanted, t.Text)
			}
		}
	}
	for i := range parts {
		p := &parts[i]
		if offered[p.name] == nil {
			offered[p.name] = p
		}
		if p.kept {
			mention(p)
		}
	}
	for len(wanted) > 0 {
		p := offered[wanted[0]]
		if wanted = wanted[1:]; p != nil && !p.kept {
			p.kept = true
			mention(p)
		}
	}
}
