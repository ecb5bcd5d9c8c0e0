package rewrite

import (
	"cmp"
	"slices"
)

// instance passes on an item that instantiates a module.
func (p *parser) instance() {
	module := p.next()
	p.used[module.Text], p.Uses[plain(module.Text)] = true, module.Place
	t := p.sentence()
	if what := p.foreign[module.Text]; what != "" && (!p.Slang || what != "an interface") {
		p.refuse(module.Place, "%s is %s, which is not supported; use a module", module.Text, what)
		return
	}
	if p.Slang {
		p.slangInstance(module, t)
		return
	}
	p.write(module)
	inside := cmp.Or(p.definitions[module.Text], &scope{})
	for len(t) > 0 {
		n := find(t, "(")
		if n < 0 || closing(t, n) < 0 {
			p.write(p.expression(t)...)
			break
		}
		end := closing(t, n)
		p.write(t[:n+1]...)
		p.arguments(t[n+1:end], func(position int, name string, value tokens) tokens {
			if name != "" && p.final && inside.Declared != nil && inside.Declared[name] == nil {
				p.refuse(p.last.Place, "%s has no port or parameter %s", module.Text, name)
			}
			if textAt(t, n-1) == "#" {
				return p.override(inside.argument(inside.parameters, position, name), value)
			}
			if !p.bound {
				p.allowImplicit(value)
			}
			return p.connection(inside.argument(inside.ports, position, name), value)
		})
		p.write(t[end])
		t = t[end+1:]
	}
	p.print(";")
}

// arguments passes on ports or parameters, by name or by position, each in the form that rewrite gives it.
func (p *parser) arguments(list tokens, rewrite func(position int, name string, value tokens) tokens) {
	for i, port := range split(list, ",") {
		if i > 0 {
			p.print(",")
		}
		if len(port) > 0 {
			p.last = port[0]
		}
		if port = p.withoutAttributes(port); textAt(port, 0) == "." && textAt(port, 2) == "(" && len(port) > 3 {
			p.write(slices.Concat(port[:3], rewrite(i, port[1].Text, port[3:len(port)-1]), port[len(port)-1:])...)
		} else {
			p.write(rewrite(i, "", port)...)
		}
	}
}
