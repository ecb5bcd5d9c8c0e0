package report

import (
	"bytes"
	"fmt"
	"io"
	"strings"
)

// writeDot writes all of g, unfolded, for Graphviz.
func (g *graph) writeDot(w io.Writer, name string) error {
	var text bytes.Buffer
	fmt.Fprintf(&text, "digraph headway {\n  graph [label=%s, labelloc=t, fontname=Helvetica];\n", dotString(name))
	text.WriteString("  node [shape=box, style=rounded, fontname=Helvetica];\n")
	clusters := 0
	var write func(parts []*component, indent string)
	write = func(parts []*component, indent string) {
		for _, c := range parts {
			if c.parts == nil {
				fmt.Fprintf(&text, "%sn%d [label=%s];\n", indent, c.end, dotString(append([]string{"#" + c.rows()}, g.facts(c.first)...)...))
				continue
			}
			clusters++
			fmt.Fprintf(&text, "%ssubgraph cluster%d {\n%[1]s  graph [label=%[3]s, style=rounded];\n", indent, clusters, dotString(c.caption()))
			write(c.parts, indent+"  ")
			text.WriteString(indent + "}\n")
		}
	}
	write(g.root.parts, "  ")
	for _, a := range g.arcs {
		style := ""
		if a.falls {
			style = " [color=forestgreen, penwidth=2]"
		}
		fmt.Fprintf(&text, "  n%d -> n%d%s;\n", a.from+1, a.to+1, style)
	}
	text.WriteString("}\n")
	_, err := text.WriteTo(w)
	return err
}

// dotString quotes lines as a label that Graphviz shows as they are. It would
// otherwise expand escapes such as \N and entities such as &lt;.
func dotString(lines ...string) string {
	const longestLine = 300
	quoted := make([]string, len(lines))
	for i, line := range lines {
		line = strings.ReplaceAll(clip(line, longestLine), `\`, `\\`)
		quoted[i] = strings.ReplaceAll(strings.ReplaceAll(line, `"`, `\"`), "&", "&amp;")
	}
	return `"` + strings.Join(quoted, `\n`) + `"`
}
