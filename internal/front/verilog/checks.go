package verilog

import "slices"

var checkWords = []string{"assert", "assume", "restrict", "cover", "bind", "$error", "$fatal"}

// Checked is a set of modules and interfaces that have checks, by name.
type Checked map[string]bool

// FindChecked returns those of t that have a check, a bind to them, or an instance of another such one.
func FindChecked(t []Token) Checked {
	var open, found []string
	users := map[string][]string{}
	for i, token := range t {
		if token.Text == "bind" {
			found = append(found, TextAt(t, i+1))
		}
		switch next := TextAt(t, i+1); {
		case token.Text == "module" || token.Text == "macromodule" || token.Text == "interface" && len(open) == 0:
			if next == "automatic" || next == "static" {
				next = TextAt(t, i+2)
			}
			open = append(open, next)
		case len(open) == 0:
		case token.Text == "endmodule" || token.Text == "endinterface":
			open = open[:len(open)-1]
		case slices.Contains(checkWords, token.Text):
			found = append(found, open[0], open[len(open)-1])
		case mayInstantiate(t, i):
			users[token.Text] = append(users[token.Text], open[len(open)-1])
		}
	}
	checked := Checked{}
	for i := 0; i < len(found); i++ {
		if name := found[i]; !checked[name] {
			checked[name], found = true, append(found, users[name]...)
		}
	}
	return checked
}

// At reports whether t[i] begins a check, a bind, or an instance of one of c.
func (c Checked) At(t []Token, i int) bool {
	return slices.Contains(checkWords, t[i].Text) || c[t[i].Text] && mayInstantiate(t, i)
}

func mayInstantiate(t []Token, i int) bool {
	isName := func(i int) bool { return i < len(t) && t[i].Kind == Name && !IsKeyword(t[i].Text) }
	return isName(i) && (isName(i+1) || TextAt(t, i+1) == "#")
}
