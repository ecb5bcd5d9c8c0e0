package rewrite

import (
	"slices"

	"github.com/headway-hw/headway/internal/verilog"
)

// instance passes on an item that instantiates a module.
func (p *parser) instance() {
	module := p.next()
	p.used[module.Text], p.Uses[plain(module.Text)] = true, module.Place
	t := p.sentence()
	if what := p.foreign[module.Text]; what != "" {
		p.refuse(module.Place, "%s is %s, which is not supported; use a module", module.Text, what)
		return
	}
	p.write(module)
	for len(t) > 0 {
		n := find(t, "(")
		if n < 0 || closing(t, n) < 0 {
			p.write(p.expression(t)...)
			break
		}
		end := closing(t, n)
		if p.write(t[:n+1]...); textAt(t, n-1) == "#" {
			p.arguments(t[n+1:end], func(i int, name string, value tokens) tokens { return p.override(module.Text, i, name, value) })
		} else {
			p.arguments(t[n+1:end], func(_ int, _ string, value tokens) tokens { return p.connection(value) })
		}
		p.write(t[end])
		t = t[end+1:]
	}
	p.print(";")
}

// arguments passes on ports or parameters, by name or by position, each in the form that rewrite gives it.
func (p *parser) arguments(list tokens, rewrite func(position int, name string, value tokens) tokens) {
	for i, port := range split(list, ",") {
		if i > 0 {
			p.write(verilog.Token{Text: ",", Place: p.out[len(p.out)-1].Place})
		}
		if port = p.withoutAttributes(port); textAt(port, 0) == "." && textAt(port, 2) == "(" && len(port) > 3 {
			p.write(slices.Concat(port[:3], rewrite(i, port[1].Text, port[3:len(port)-1]), port[len(port)-1:])...)
		} else {
			p.write(rewrite(i, "", port)...)
		}
	}
}
