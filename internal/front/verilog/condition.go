package verilog

// condition is an `ifdef or `ifndef that has not met its `endif.
type condition struct {
	at Place
	// taken says that a branch has been chosen, or that none may be.
	taken   bool
	sawElse bool
	// reading says that the present branch is the chosen one.
	reading bool
}

func isConditional(name string) bool {
	return name == "ifdef" || name == "ifndef" || name == "elsif" || name == "else" || name == "endif"
}

func (f *frame) skipping() bool {
	return len(f.conditions) > 0 && !f.conditions[len(f.conditions)-1].reading
}

// conditional obeys the named directive, and skips to the next text that counts.
func (p *preprocessor) conditional(name string) error {
	err := p.branch(name)
	for quoted := false; err == nil && p.skipping(); {
		if p.rest == "" {
			return p.unclosed()
		}
		kind, text := cut(p.rest, quoted)
		if kind == openComment {
			return &Error{p.at, errOpenComment.Error()}
		}
		p.take(len(text))
		quoted = quoted != (kind == quotePiece) && text != "\n"
		if kind == usePiece && isConditional(text[1:]) {
			err = p.branch(text[1:])
		}
	}
	return err
}

func (p *preprocessor) branch(name string) error {
	if name == "ifdef" || name == "ifndef" {
		p.conditions = append(p.conditions, condition{at: p.at, taken: p.skipping()})
	}
	if len(p.conditions) == 0 {
		return p.errorf("this `%s has no `ifdef in %s", name, p.scope())
	}
	c := &p.conditions[len(p.conditions)-1]
	holds := true
	switch {
	case name == "endif":
		p.conditions = p.conditions[:len(p.conditions)-1]
		return nil
	case c.sawElse:
		return p.errorf("this `%s follows the `else of the `ifdef on line %d", name, c.at.Line)
	case name == "else":
		c.sawElse = true
	default:
		macro, err := p.macroName(name)
		if err != nil {
			return err
		}
		holds, p.out.unit.Tested[macro] = p.isDefined(macro) != (name == "ifndef"), nil
	}
	c.reading = holds && !c.taken
	c.taken = c.taken || holds
	return nil
}

func (f *frame) unclosed() error {
	return errorAt(f.conditions[len(f.conditions)-1].at, "this `ifdef or `ifndef has no `endif in %s", f.scope())
}

func (f *frame) scope() string {
	if f.macro == "" {
		return "its file"
	}
	return "the macro `" + f.macro
}
