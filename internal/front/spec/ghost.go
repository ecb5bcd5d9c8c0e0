package spec

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/headway-hw/headway/internal/kernel/claim"
)

var (
	ghostSyntax = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?s)^\s*(?:\[\s*(\d{1,7})\s*:\s*0\s*\]\s*)?(\$[A-Za-z_]\w*)\s*(?:=\s*([\w']+)\s*)?(?:,\s*next\b\s*(\S.*))?$`)
	})
	letSyntax = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?s)^\s*(\$[A-Za-z_]\w*)\s*=\s*([^=\s].*)$`) })
	literal   = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(?:(\d*)'([bodh]))?(\w+)$`) })
)

// parseGhost reads "[7:0] $name = first, next expression", of which only the name is needed.
func parseGhost(text claim.Text) (claim.Register, error) {
	m := ghostSyntax().FindStringSubmatch(text.Value)
	if m == nil {
		return claim.Register{}, fmt.Errorf(`%.60q is no ghost such as "[7:0] $mark = any" or "[3:0] $age = 0, next $age + 1"`, text.Value)
	}
	high, _ := strconv.Atoi(m[1]) // 0 if there is no range
	r := claim.Register{Name: m[2], Width: high + 1, Init: claim.Init(cmp.Or(m[3], "0")), Next: claim.Text{Value: cmp.Or(m[4], m[2]), Place: text.Place}}
	if r.Init != claim.Any {
		first, ok := number(string(r.Init))
		if !ok || first.BitLen() > r.Width {
			return r, fmt.Errorf("the %d-bit ghost %s cannot start at %.40s; give a number that fits, or any", r.Width, r.Name, r.Init)
		}
		r.Init = claim.Init(first.String())
	}
	return r, nil
}

// number reads an unsigned literal of Verilog.
func number(text string) (*big.Int, bool) {
	const longest = 1 << 16 // parsing is quadratic
	m := literal().FindStringSubmatch(strings.ToLower(text))
	if m == nil || len(text) > longest {
		return nil, false
	}
	x, ok := new(big.Int).SetString(strings.ReplaceAll(m[3], "_", ""), map[string]int{"": 10, "b": 2, "o": 8, "d": 10, "h": 16}[m[2]])
	size, err := strconv.Atoi(m[1])
	return x, ok && (err != nil || x.BitLen() <= size)
}

func parseLet(text claim.Text) (claim.Definition, error) {
	m := letSyntax().FindStringSubmatch(text.Value)
	if m == nil {
		return claim.Definition{}, fmt.Errorf(`%.60q is no definition such as "$fill = wr - rd"`, text.Value)
	}
	return claim.Definition{Name: m[1], Value: claim.Text{Value: m[2], Place: text.Place}}, nil
}

// Declare adds registers and definitions to the ghosts and the lets of o.
func (o *Options) Declare(registers []claim.Register, definitions []claim.Definition) {
	o.Ghost, o.Let = slices.Clip(o.Ghost), slices.Clip(o.Let)
	for _, r := range registers {
		text := fmt.Sprintf("%s = %s", r.Name, r.Init)
		if r.Width > 1 {
			text = fmt.Sprintf("[%d:0] %s", r.Width-1, text)
		}
		if r.Next.Value != r.Name {
			text += ", next " + r.Next.Value
		}
		o.Ghost = append(o.Ghost, claim.Text{Value: text, Place: r.Next.Place})
	}
	for _, d := range definitions {
		o.Let = append(o.Let, claim.Text{Value: d.Name + " = " + d.Value.Value, Place: d.Value.Place})
	}
}

// declared returns the ghosts and the lets of o. An error names its place.
func (o Options) declared() (registers []claim.Register, definitions []claim.Definition, err error) {
	places := map[string]string{}
	note := func(name string, text claim.Text, fault error) {
		if first, taken := places[name]; taken && fault == nil {
			fault = fmt.Errorf("%s is already declared at %s", name, first)
		}
		if places[name] = text.Place; fault != nil {
			err = cmp.Or(err, fmt.Errorf("%s: %w", text.Place, fault))
		}
	}
	for _, text := range o.Ghost {
		r, fault := parseGhost(text)
		registers = append(registers, r)
		note(r.Name, text, fault)
	}
	for _, text := range o.Let {
		d, fault := parseLet(text)
		definitions = append(definitions, d)
		note(d.Name, text, fault)
	}
	return registers, definitions, err
}

// Ghosts returns what the proof of p may read beside its claim: the other ghosts, and the lets.
func (p Property) Ghosts() ([]claim.Register, []claim.Definition, error) {
	registers, definitions, err := p.declared()
	return slices.DeleteFunc(registers, p.hasRegister), definitions, err
}

func (p Property) hasRegister(r claim.Register) bool {
	return slices.ContainsFunc(p.State, func(own claim.Register) bool { return own.Name == r.Name })
}

// Resolved returns p with a claim that stands alone: the lets in it are written out, and the
// ghosts that it reads are its registers. So are those of the used claims, which must have been
// resolved. Doing it again changes nothing.
func (p Property) Resolved(used ...claim.Claim) (Property, error) {
	registers, definitions, err := p.declared()
	if err != nil {
		return p, err
	}
	title := p.Title()
	p.Assume, p.Fair, p.State = slices.Clone(p.Assume), slices.Clone(p.Fair), slices.Clone(p.State)
	var read []string
	inline := func(text *claim.Text) {
		value, tooLong := claim.Inline(text.Value, definitions)
		if tooLong != nil {
			err = errors.Join(err, fmt.Errorf("%s: %w", text.Place, tooLong))
		}
		text.Value, read = value, append(read, value)
	}
	for _, text := range p.conditions() {
		inline(text)
	}
	var inherited []claim.Register
	for _, c := range used {
		for _, r := range c.State {
			read, inherited = append(read, r.Name), append(inherited, r)
		}
	}
	registers, _ = claim.Needed(read, registers, definitions)
	for i := range registers {
		inline(&registers[i].Next)
	}
	for _, r := range append(registers, inherited...) {
		if !p.hasRegister(r) {
			p.State = append(p.State, r)
		}
	}
	if p.Title() != title {
		p.Name = title
	}
	return p, err
}

// conditions returns the expressions of the claim and its assumptions.
func (p *Property) conditions() []*claim.Text {
	texts := []*claim.Text{&p.When, &p.Reset}
	if p.Kind != claim.Builtin {
		texts = append(texts, &p.Subject)
	}
	for _, list := range [][]claim.Text{p.Assume, p.Fair} {
		for i := range list {
			texts = append(texts, &list[i])
		}
	}
	return texts
}
