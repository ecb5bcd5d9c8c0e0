package verilog

import (
	"maps"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

var (
	// directives are the standard's. No macro may have such a name.
	directives = setOf(`__FILE__ __LINE__ begin_keywords celldefine default_nettype define else elsif
		end_keywords endcelldefine endif ifdef ifndef include line nounconnected_drive pragma resetall
		timescale unconnected_drive undef undefineall`)

	// harmless has the directives that change no value, each with the forms of its operands.
	// Most steer the timing or the fault simulation of older tools.
	harmless = func() map[string][]pattern {
		amount, unit := form(`\d+`), form(`[munpf]?s\b`)
		table := map[string][]pattern{
			"timescale":               {amount, unit, form(`/`), amount, unit},
			"begin_keywords":          {form(`"1(364|800)-[\w-]+"`)},
			"default_decay_time":      {form(`infinite\b|[\d.]+`)},
			"default_trireg_strength": {amount},
		}
		for name := range setOf(`celldefine endcelldefine end_keywords nounconnected_drive protect endprotect
			delay_mode_distributed delay_mode_path delay_mode_unit delay_mode_zero accelerate noaccelerate
			autoexpand_vectornets expand_vectornets noexpand_vectornets remove_gatenames noremove_gatenames
			remove_netnames noremove_netnames suppress_faults nosuppress_faults enable_portfaults disable_portfaults`) {
			table[name] = nil
		}
		return table
	}()

	netType   = form(`(wire|tri|tri0|tri1|wand|triand|wor|trior|trireg|uwire|none)\b`)
	lineForms = []pattern{form(`[1-9]\d{0,8}\b`), form(`"([^"\\\n]|\\.)*"`), form(`[012]\b`)}
	envelope  = form(`\s*protect\b.*\b(begin_protected|data_block|key_block)\b`)
)

const encrypted = "encrypted source cannot be read; give the plain text, or a model of the module"

// pattern is compiled when it is first needed, for most commands read no Verilog.
type pattern func() *regexp.Regexp

func form(text string) pattern {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(?:` + text + `)`) })
}

// backtick handles the directive or the use of a macro that comes next.
func (p *preprocessor) backtick() error {
	name := p.usedName()
	p.take(1 + len(name))
	switch {
	case isConditional(name):
		return p.conditional(name)
	case p.isDefined(name):
		return p.expand(name)
	case p.quoter != nil && directives[name]:
		return p.errorf("`%s cannot stand in a string made with `\"", name)
	}
	p.out.write(" ", p.at)
	switch name {
	case "":
		return p.refuse("", "a backtick must be followed by the name of a macro or a directive")
	case "define":
		return p.define()
	case "undef":
		macro, err := p.macroName(name)
		delete(p.macros, macro)
		return err
	case "undefineall":
		p.macros = maps.Clone(p.given)
		return nil
	case "include":
		return p.include()
	case "line":
		return p.line()
	case "pragma":
		return p.pragma()
	case "resetall":
		p.out.write("`default_nettype wire ", p.at)
		return nil
	case "default_nettype":
		words, err := p.operands(name, netType)
		p.out.write("`default_nettype "+strings.Join(words, "")+" ", p.at)
		return err
	case "unconnected_drive":
		return p.refuse("`"+name, "`unconnected_drive is not modelled; connect the ports instead")
	case "protected", "protected128":
		return p.refuse("`"+name, encrypted)
	}
	if forms, ok := harmless[name]; ok {
		_, err := p.operands(name, forms...)
		return err
	}
	return p.refuse("`"+name, "the macro `%s is not defined", name)
}

// macroName reads the name that a directive is about.
func (p *preprocessor) macroName(directive string) (string, error) {
	at := p.at
	p.take(blankLen(p.rest))
	if n := nameLen(p.rest); n > 0 {
		return p.take(n), nil
	}
	return "", errorAt(at, "`%s must be followed by the name of a macro", directive)
}

// seekOperand expands macros and skips blanks, until other text or the line's end is next.
func (p *preprocessor) seekOperand() error {
	for {
		p.take(spacesLen(p.rest))
		if p.rest != "" || p.macro == "" {
			name := p.usedName()
			if !strings.HasPrefix(p.rest, "/*") && !p.isDefined(name) && (p.macro == "" || !isConditional(name)) {
				return nil
			}
		}
		if err := p.step(); err != nil {
			return err
		}
	}
}

// operands reads one operand of each form. What follows them on the line is source.
func (p *preprocessor) operands(directive string, forms ...pattern) ([]string, error) {
	var words []string
	for _, form := range forms {
		if err := p.seekOperand(); err != nil {
			return nil, err
		}
		word := form().FindString(p.rest)
		if word == "" {
			return nil, p.badOperand(directive)
		}
		words = append(words, p.take(len(word)))
	}
	return words, nil
}

func (p *preprocessor) badOperand(directive string) error {
	if name := p.usedName(); name != "" && !directives[name] {
		return p.errorf("the macro `%s is not defined", name)
	}
	if rest := p.rest[:lineLen(p.rest)]; rest != "" {
		return p.errorf("`%s cannot take %.30q", directive, rest)
	}
	return p.errorf("`%s is cut short", directive)
}

func (p *preprocessor) line() error {
	words, err := p.operands("line", lineForms...)
	if err != nil {
		return err
	}
	next, _ := strconv.Atoi(words[0]) // the form has seen to it
	name := strings.NewReplacer(`\\`, `\`, `\"`, `"`).Replace(words[1][1 : len(words[1])-1])
	for i := len(p.frames) - 1; ; i-- {
		if f := p.frames[i]; f.macro == "" {
			f.at = Place{name, next - 1}
			return nil
		}
	}
}

// pragma drops the line, up to a comment or a directive.
func (p *preprocessor) pragma() error {
	if envelope().MatchString(p.rest[:lineLen(p.rest)]) {
		return p.refuse("`pragma", encrypted)
	}
	for p.rest != "" {
		kind, text := cut(p.rest, false)
		if text == "\n" || isComment(text) || kind == usePiece && directives[text[1:]] {
			break
		}
		p.take(len(text))
	}
	return nil
}
